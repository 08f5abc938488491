/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An image that equals the one before is not painted again. That the pictures
 * are right among all other drawing is checked in canvas.c. */

#include "support/play.h"
#include "support/writer.h"

/* Large enough for the workers to decode it. */
#define SIDE 80
#define N_COPIES 4

typedef struct
{
  const char *name;
  guint mode, side;
  guint alpha;
  gboolean has_back;
} Film;

static const Film films[] = {
  { "opaque", 1, SIDE, 0xff, FALSE },
  { "opaque-on-a-cleared-canvas", 3, SIDE, 0xff, FALSE },
  { "opaque-patch", 1, SIDE - 10, 0xff, FALSE },
  { "translucent-on-a-cleared-canvas", 3, SIDE, 0x80, FALSE },
  { "translucent-on-a-colour", 3, SIDE, 0x80, TRUE },
  { "translucent-patch-on-a-colour", 3, SIDE - 10, 0x80, TRUE },
};

/* Each of the pictures of @play comes N_COPIES times. The last frame is still
 * held, as by a sink, when the next is made. */
static void
check_reports (const TestPlay *play, const MngRenderSettings *settings,
    const MngFrameShape *shape, guint n_threads)
{
  MngRenderer *renderer = mng_renderer_new (n_threads);
  MngRaster held = { 0 };

  mng_renderer_configure (renderer, settings);
  for (guint n = 0; n < play->frames->len; n++) {
    GBytes *chunks = test_frame (play, n)->chunks;
    MngProblem warning, problem;
    const MngRaster *frame;
    MngRenderReport report;

    mng_renderer_queue (
        renderer, g_bytes_get_data (chunks, NULL), g_bytes_get_size (chunks));
    g_assert_true (mng_renderer_paint (renderer, &warning, &problem));
    if (!(frame = mng_renderer_share_as (renderer, shape, &problem)))
      g_error ("%s", problem.text);
    report = mng_renderer_take_report (renderer);
    g_assert_cmpuint (report.n_decoded, ==, 1);
    g_assert_cmpint (mng_rect_is_empty (report.changed), ==, n % N_COPIES > 0);
    g_assert_cmpint (frame->data == held.data, ==, n % N_COPIES > 0);
    mng_raster_clear (&held);
    held = mng_raster_share (frame);
  }
  mng_raster_clear (&held);
  mng_renderer_free (renderer);
}

static void
test_same_frame (gconstpointer data)
{
  const Film *film = data;
  g_autoptr (GByteArray) file = test_mng_new (SIDE, SIDE, 10);
  g_autoptr (TestPlay) play = NULL;

  if (film->has_back)
    test_chunk (file, "BACK", "hhhb", 0, 0, 65535, 1);
  test_fram (file, film->mode, 1);
  for (guint n = 0; n < 3 * N_COPIES; n++)
    test_solid (
        file, film->side, film->side, (n / N_COPIES * 99) << 24 | film->alpha);
  test_chunk (file, "MEND", "");
  play = test_play_clean (file, NULL);
  g_assert_cmpuint (play->frames->len, ==, 12);
  for (guint way = 0; way < 16; way++) {
    MngRenderSettings settings = test_default_options ().render;
    MngFrameShape shape = { .size = way & 1 ? (MngSize){ 50, 90 }
                                            : (MngSize){ 0 } };

    settings.layout = way & 2 ? MNG_LAYOUT_BGRA : MNG_LAYOUT_RGBA;
    settings.to_yuv = (way & 4) != 0;
    check_reports (play, &settings, &shape, way & 8 ? 3 : 1);
  }
}

static TestPlay *
play_with_threads (GByteArray *file, guint n_threads)
{
  TestOptions options = test_default_options ();

  options.n_threads = n_threads;
  test_chunk (file, "MEND", "");
  return test_play (file, &options);
}

/* The damaged copies keep their length and their CRCs. */
static void
test_damaged_copy (void)
{
  for (guint n_threads = 1; n_threads <= 3; n_threads += 2) {
    g_autoptr (GByteArray) file = test_mng_new (SIDE, SIDE, 10);
    g_autoptr (TestPlay) play = NULL;

    test_fram (file, 3, 1);
    for (guint n = 0; n < 6; n++) {
      test_solid (file, SIDE, SIDE, 0xff0000ff);
      if (n == 2 || n == 3)
        file->data[file->len - 20] ^= 1;
    }
    play = play_with_threads (file, n_threads);
    g_assert_cmpuint (play->warnings->len, ==, 2);
    for (guint n = 0; n < 6; n++)
      g_assert_cmphex (
          test_pixel (play, n, 1, 1), ==, n == 2 || n == 3 ? 0 : 0xff0000ff);
  }
}

static void
add_indexed_image (GByteArray *file)
{
  static const guint16 samples[SIDE * SIDE];
  const TestImage image = { SIDE, SIDE, 8, 3, .samples = samples };

  test_ihdr (file, &image);
  test_chunk (file, "PLTE", "");
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
}

static void
test_top_level_changes (void)
{
  /* On a display of gamma 2.2, a linear 0x80 is 0xba. */
  static const guint32 expected[] = { 0xff0000ff, 0x008000ff, 0x00ba00ff,
    0x00ba0040 };

  for (guint n_threads = 1; n_threads <= 3; n_threads += 2) {
    g_autoptr (GByteArray) file = test_mng_new (SIDE, SIDE, 10);
    g_autoptr (TestPlay) play = NULL;

    test_fram (file, 3, 1);
    test_chunk (file, "PLTE", "bbb", 255, 0, 0);
    add_indexed_image (file);
    test_chunk (file, "PLTE", "bbb", 0, 128, 0);
    add_indexed_image (file);
    test_chunk (file, "gAMA", "w", 100000);
    add_indexed_image (file);
    test_chunk (file, "tRNS", "b", 0x40);
    add_indexed_image (file);
    play = play_with_threads (file, n_threads);
    for (guint n = 0; n < G_N_ELEMENTS (expected); n++)
      g_assert_cmphex (test_pixel (play, n, 1, 1), ==, expected[n]);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (films); i++) {
    g_autofree char *path = g_strconcat ("/repeats/", films[i].name, NULL);

    g_test_add_data_func (path, &films[i], test_same_frame);
  }
  g_test_add_func ("/repeats/damaged-copy", test_damaged_copy);
  g_test_add_func ("/repeats/top-level-changes", test_top_level_changes);
  return g_test_run ();
}
