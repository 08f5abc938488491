/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the muxer writes around the pictures: the header, TERM, texts, names,
 * loops and the index; and what it refuses. */

#include <string.h>

#include "mux/renumber.h"
#include "support/checks.h"
#include "support/remux.h"
#include "support/writer.h"

#define RED 0xff0000ff
#define GREEN 0x00ff00ff
#define MIST 0x0000ff80

/* MHDR's fields, in order. */
enum
{
  RATE = 2,
  LAYERS,
  FRAMES,
  PLAY_TIME,
  PROFILE,
};

static guint32
get_header (const GByteArray *file, gsize field)
{
  return mng_read_u32 (test_find_chunk (file, "MHDR", 0).data + 4 * field);
}

static GByteArray *
end (GByteArray *file)
{
  test_chunk (file, "MEND", "");
  return file;
}

static void
assert_valid (const GByteArray *file)
{
  g_autofree char *findings = test_describe_findings (file);

  g_assert_cmpstr (findings, ==, "");
}

static void
assert_chunk (const GByteArray *file, const char *type, guint n,
    const char *data, gsize length)
{
  MngChunk chunk = test_find_chunk (file, type, n);

  g_assert_nonnull (chunk.data);
  g_assert_cmpmem (chunk.data, chunk.length, data, length);
}

#define ASSERT_CHUNK(file, type, n, data) \
  assert_chunk (file, type, n, data, sizeof (data) - 1)

/* Frames of one tick, with so much text in each image. */
static GByteArray *
new_plain_file (guint n_frames, gsize padding)
{
  g_autofree char *text = g_strnfill (padding, 'x');
  GByteArray *file = test_mng_new (2, 2, 10);

  for (guint n = 0; n < n_frames; n++) {
    test_solid (file, 2, 2, n << 8 | 0xff);
    if (padding == 0)
      continue;
    g_byte_array_set_size (file, file->len - MNG_CHUNK_OVERHEAD);
    test_chunk (file, "tEXt", "zs", "Comment", text);
    test_chunk (file, "IEND", "");
  }
  return end (file);
}

/* The counts and the profile are those of MNG-VLC 4.1.1. */
static void
test_vlc_stays_vlc (void)
{
  g_autoptr (GByteArray) source = new_plain_file (3, 0);
  g_autoptr (GByteArray) file = test_remux (source, NULL);

  g_assert_cmpuint (get_header (file, LAYERS), ==, 4);
  g_assert_cmpuint (get_header (file, FRAMES), ==, 3);
  g_assert_cmpuint (get_header (file, PLAY_TIME), ==, 3);
  g_assert_cmpuint (get_header (file, PROFILE), ==, 65);
  g_assert_cmpmem (
      file->data + 48, file->len - 48, source->data + 48, source->len - 48);
}

static void
test_pipe_gets_unknown (void)
{
  g_autoptr (GByteArray) source = new_plain_file (3, 0);
  g_autoptr (TestMux) mux = test_mux_new (&(MngMuxSettings){ 0 });

  g_assert_true (test_mux_add_file (mux, source, NULL, 0, MNG_TIME_NONE));
  g_assert_true (test_mux_finish (mux));
  for (gsize field = LAYERS; field <= PROFILE; field++)
    g_assert_cmpuint (get_header (mux->file, field), ==, 0);
  assert_valid (mux->file);
}

static void
test_cut_at_sync_point_holds_only_its_images (void)
{
  g_autoptr (GByteArray) source = new_plain_file (9, 0);
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  g_assert_true (test_mux_add_file (
      mux, source, NULL, 4 * MNG_SECOND / 10, 6 * MNG_SECOND / 10));
  g_assert_true (test_mux_finish (mux));
  g_assert_cmpuint (test_count_chunks (mux->file, "IDAT"), ==, 2);
  g_assert_cmpuint (get_header (mux->file, PROFILE), ==, 65);
  for (guint n = 0; n < 2; n++) {
    MngChunk idat = test_find_chunk (source, "IDAT", 4 + n);

    assert_chunk (mux->file, "IDAT", n, (const char *) idat.data, idat.length);
  }
}

static void
test_repeat_count (void)
{
  static const struct
  {
    gint demuxer, muxer;
    guint32 count; /* 0 for no TERM */
  } cases[] = { { 1, 0, 3 }, { 1, 1, 0 }, { 1, 5, 5 }, { 1, -1, MNG_INFINITY },
    { 0, 0, 0 }, { 2, 0, 0 } };
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);

  test_chunk (source, "TERM", "bbww", 3, 0, 7, 3);
  test_solid (source, 2, 2, RED);
  test_solid (source, 2, 2, GREEN);
  end (source);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestMux) mux = test_mux_new (
        &(MngMuxSettings){ .loop_count = cases[i].muxer, .can_seek = TRUE });
    MngPlaySettings settings = mng_play_settings_default ();
    MngChunk term;

    settings.loop_count = cases[i].demuxer;
    g_assert_true (
        test_mux_add_file (mux, source, &settings, 0, MNG_TIME_NONE));
    g_assert_true (test_mux_finish (mux));
    term = test_find_chunk (mux->file, "TERM", 0);
    g_assert_cmpuint (
        term.data ? mng_read_u32 (term.data + 6) : 0, ==, cases[i].count);
    /* MNG-LC gives the last frame only TERM's delay. */
    if (term.data)
      g_assert_cmpuint (mng_read_u32 (term.data + 2), ==, 7);
    assert_valid (mux->file);
  }
}

static void
test_term_after_an_introduction (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  TestOptions options = test_default_options ();

  test_chunk (source, "SAVE", "");
  test_chunk (source, "SEEK", "");
  test_solid (source, 2, 2, RED);
  test_chunk (source, "TERM", "bbww", 3, 0, 0, 3);
  test_chunk (source, "SEEK", "");
  test_solid (source, 2, 2, GREEN);
  end (source);
  options.play.loop_count = MNG_LOOP_AS_ASKED;
  for (gboolean is_pipe = FALSE; is_pipe <= TRUE; is_pipe++) {
    g_autoptr (TestMux) mux = test_mux_new (NULL);
    g_autoptr (TestPlay) play = NULL;

    mux->source_is_pipe = is_pipe;
    g_assert_true (test_mux_add_file (mux, source, NULL, 0, MNG_TIME_NONE));
    g_assert_true (test_mux_finish (mux));
    play = test_play_clean (mux->file, &options);
    g_assert_cmpuint (play->frames->len, ==, 4);
    for (guint n = 0; n < 4; n++)
      g_assert_cmphex (test_pixel (play, n, 0, 0), ==, n == 0 ? RED : GREEN);
    assert_valid (mux->file);
  }
}

/* A strip that scrolls for ever, of which ten seconds are played. */
static void
test_loops (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestPlay) play = NULL;
  g_autoptr (TestPlay) again = NULL;

  test_chunk (source, "DEFI", "hb", 1, 1);
  test_solid (source, 60, 2, RED);
  test_fram (source, 3, 1);
  test_chunk (source, "LOOP", "bw", 0, MNG_INFINITY);
  test_chunk (source, "MOVE", "hhbww", 1, 1, 1, -1, 0);
  test_chunk (source, "SHOW", "h", 1);
  test_chunk (source, "ENDL", "b", 0);
  file = test_remux (end (source), NULL);
  play = test_play_clean (source, NULL);
  again = test_play_clean (file, NULL);
  g_assert_cmpuint (play->frames->len, ==, 100);
  check_same_frames (play, again, "a loop");
  g_assert_cmpuint (test_count_chunks (file, "SHOW"), <, 6);
  g_assert_cmpuint (mng_read_u32 (test_find_chunk (file, "TERM", 0).data + 6),
      ==, MNG_INFINITY);
  assert_valid (file);
}

static void
test_waits_are_kept (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  g_autoptr (GByteArray) file = NULL;
  MngFram fram;
  MngChunk chunk;

  test_chunk (source, "FRAM", "bzbbbbwww", 1, "slide", 1, 7, 0, 1, MNG_INFINITY,
      30, 99);
  test_solid (source, 2, 2, RED);
  test_fram (source, 1, 1);
  test_solid (source, 2, 2, GREEN);
  file = test_remux (end (source), NULL);
  chunk = test_find_chunk (file, "FRAM", 0);
  g_assert_cmpstr ((const char *) chunk.data + 1, ==, "slide");
  g_assert_true (mng_parse_fram (&chunk, &fram));
  g_assert_cmpuint (fram.delay, ==, MNG_INFINITY);
  g_assert_cmpuint (fram.timeout, ==, 30);
  g_assert_cmpint (fram.condition, ==, MNG_CONDITION_SIGNAL);
  g_assert_cmpuint (fram.signals.numbers[0], ==, 99);
  assert_valid (file);
}

/* Synfig's name before the first image would make a reader clear the canvas. */
static void
test_texts (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  g_autoptr (TestPlay) play = NULL;

  test_chunk (source, "iTXt", "zbbzzs", "Title", 0, 0, "de", "Titel", "Eins");
  test_chunk (source, "tEXt", "zs", "Author", "Old");
  test_solid (source, 2, 2, RED);
  test_solid (source, 1, 1, GREEN);
  mng_muxer_add_text (mux->muxer, MNG_TEXT_TITLE, "Eins");
  mng_muxer_override_texts (mux->muxer, MNG_TEXT_AUTHOR);
  mng_muxer_add_text (mux->muxer, MNG_TEXT_AUTHOR, "New\033");
  mng_muxer_add_text (mux->muxer, MNG_TEXT_SOFTWARE, "SYNFIG");
  mng_muxer_add_text (mux->muxer, MNG_TEXT_OTHER, "Source=a=b");
  g_assert_true (test_mux_add_file (mux, end (source), NULL, 0, MNG_TIME_NONE));
  g_assert_true (test_mux_finish (mux));
  ASSERT_CHUNK (mux->file, "iTXt", 0, "Title\0\0\0de\0Titel\0Eins");
  ASSERT_CHUNK (mux->file, "tEXt", 0, "Author\0New");
  ASSERT_CHUNK (mux->file, "tEXt", 1, "Source\0a=b");
  ASSERT_CHUNK (mux->file, "tEXt", 2, "Software\0SYNFIG");
  g_assert_cmpuint (test_count_chunks (mux->file, "tEXt"), ==, 3);
  play = test_play_clean (mux->file, NULL);
  g_assert_cmphex (test_pixel (play, 1, 1, 1), ==, RED);
}

/* Each source is within the limit on text, and the two together are not. */
static void
test_too_much_text_gets_a_warning (void)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  g_autoptr (TestPlay) play = NULL;
  MngProblem warning;

  for (guint n = 0; n < 2; n++) {
    g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
    g_autofree char *text = g_strnfill (5 << 20, n == 0 ? 'a' : 'b');

    g_assert_false (mng_muxer_pop_warning (mux->muxer, &warning));
    test_chunk (source, "tEXt", "zs", "Comment", text);
    test_solid (source, 2, 2, RED);
    test_solid (source, 2, 2, GREEN);
    g_assert_true (
        test_mux_add_file (mux, end (source), NULL, 0, MNG_TIME_NONE));
  }
  g_assert_true (test_mux_finish (mux));
  g_assert_true (mng_muxer_pop_warning (mux->muxer, &warning));
  g_assert_nonnull (strstr (warning.text, "texts are left out"));
  g_assert_cmpuint (test_count_chunks (mux->file, "tEXt"), ==, 1);
  play = test_play_clean (mux->file, NULL);
  g_assert_cmpuint (play->frames->len, ==, 4);
}

/* These meet the rule for whole pictures, and are meant to add up even so. */
static void
test_pictures_that_add_up (void)
{
  const guint16 samples[] = { 9, 0, 9, 100 };
  g_autoptr (GByteArray) source = test_mng_new (2, 1, 10);
  g_autoptr (TestPlay) by_rule = NULL;
  g_autoptr (TestPlay) as_file = NULL;
  TestOptions options = test_default_options ();

  for (guint n = 0; n < 6; n++)
    test_png (source,
        &(TestImage){ .width = 2,
            .height = 1,
            .depth = 8,
            .color_type = 4,
            .samples = samples });
  by_rule = test_play_clean (end (source), NULL);
  check_remuxed (source, by_rule, &options, "cleared");
  options.play.dispose = MNG_DISPOSE_FILE;
  as_file = test_play_clean (source, &options);
  check_remuxed (source, as_file, &options, "added up");
  g_assert_cmphex (
      test_pixel (by_rule, 5, 1, 0), !=, test_pixel (as_file, 5, 1, 0));
}

static void
test_chapter_names (void)
{
  g_autoptr (GByteArray) source = new_plain_file (2, 0);
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  g_autofree char *long_name = g_strnfill (100, 'x');
  const char *names[] = { "  Caf\303\251\t\n \342\202\254 ", long_name };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    mux->chapter = names[i];
    g_assert_true (test_mux_add_file (mux, source, NULL, 0, MNG_TIME_NONE));
  }
  g_assert_true (test_mux_finish (mux));
  ASSERT_CHUNK (mux->file, "SEEK", 0, "Caf\351 ?");
  assert_chunk (mux->file, "SEEK", 1, long_name, 79);
  assert_valid (mux->file);
}

static void
test_rounded_times_get_a_warning (void)
{
  g_autoptr (GByteArray) tenths = new_plain_file (2, 0);
  g_autoptr (GByteArray) quarters = test_mng_new (2, 2, 4);

  test_solid (quarters, 2, 2, RED);
  end (quarters);
  for (guint32 rate = 0; rate <= 20; rate += 20) {
    g_autoptr (TestMux) mux = test_mux_new (
        &(MngMuxSettings){ .ticks_per_second = rate, .can_seek = TRUE });
    MngProblem warning;

    g_assert_true (test_mux_add_file (mux, tenths, NULL, 0, MNG_TIME_NONE));
    g_assert_true (test_mux_add_file (mux, quarters, NULL, 0, MNG_TIME_NONE));
    g_assert_true (test_mux_finish (mux));
    g_assert_cmpint (mng_muxer_pop_warning (mux->muxer, &warning), ==, !rate);
    g_assert_cmpuint (get_header (mux->file, PLAY_TIME), ==, rate ? 9 : 5);
  }
}

/* The checker holds each entry of the index to the file. */
static void
test_long_file_gets_an_index (void)
{
  g_autoptr (GByteArray) source = new_plain_file (60, 100000);
  g_autoptr (GByteArray) file = test_remux (source, NULL);
  g_autoptr (GByteArray) again = test_remux (file, NULL);
  g_autoptr (TestPlay) play = test_play_clean (source, NULL);
  g_autoptr (TestPlay) copy = test_play_clean (file, NULL);
  guint n_seeks = test_count_chunks (file, "SEEK");

  /* One for the first 2 MiB, and then one for three frames. */
  g_assert_cmpuint (n_seeks, ==, 1 + 13);
  g_assert_cmpuint (
      test_find_chunk (file, "SAVE", 0).length, ==, (guint64) 18 * n_seeks);
  assert_valid (file);
  check_same_frames (play, copy, "with an index");
  g_assert_cmpuint (test_count_chunks (again, "tEXt"), ==, 60 + 1);
  assert_valid (again);
}

/* The room is chosen from too short a length, so the index ends early. */
static void
test_index_runs_out_of_room (void)
{
  g_autoptr (GByteArray) large = new_plain_file (30, 100000);
  g_autoptr (GByteArray) small = new_plain_file (1, 0);
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  g_assert_true (test_mux_add_file (mux, large, NULL, 0, 3 * MNG_SECOND));
  for (guint n = 0; n < 500; n++)
    g_assert_true (test_mux_add_file (mux, small, NULL, 0, MNG_TIME_NONE));
  g_assert_true (test_mux_finish (mux));
  g_assert_cmpuint (
      test_find_chunk (mux->file, "SAVE", 0).length, <, (guint64) 18 * 500);
  assert_valid (mux->file);
}

/* Also just before and after the start is written again. */
static void
test_killed_writer (void)
{
  g_autoptr (GByteArray) source = new_plain_file (24, 100000);

  for (guint n_added = 2; n_added <= 24; n_added += n_added < 20 ? 9 : 1) {
    g_autoptr (TestMux) mux = test_mux_new (NULL);

    mux->max_frames = n_added;
    g_assert_true (test_mux_add_file (mux, source, NULL, 0, MNG_TIME_NONE));
    for (guint lost = 0; lost < 2; lost++, mux->file->len--) {
      g_autoptr (TestPlay) play = test_play (mux->file, NULL);

      g_assert_cmpuint (play->frames->len, ==, n_added - 1 - lost);
      for (guint n = 0; n < play->frames->len; n++)
        g_assert_cmphex (test_pixel (play, n, 1, 1), ==, n << 8 | 0xff);
    }
  }
}

/* Takes @image. */
static gboolean
add_image (TestMux *mux, GBytes *image)
{
  g_autoptr (GBytes) data = image;

  return test_mux_add (mux,
      &(MngMuxFrame){ .data = data,
          .is_image = TRUE,
          .time = MNG_TIME_NONE,
          .duration = MNG_TIME_NONE,
          .time_left = MNG_TIME_NONE });
}

static GBytes *
new_png (guint side, guint32 color)
{
  GByteArray *file = test_file_new ("PNG");

  test_solid (file, side, side, color);
  return g_byte_array_free_to_bytes (file);
}

static GBytes *
new_jpeg (TestJpeg jpeg)
{
  guint8 samples[8 * 8 * 3];

  memset (samples, 0x80, sizeof samples);
  jpeg.width = jpeg.height = 8;
  jpeg.samples = samples;
  return test_jpeg_encode (&jpeg);
}

static void
test_images_replace_each_other (void)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  g_autoptr (TestPlay) play = NULL;

  g_assert_true (add_image (mux, new_jpeg ((TestJpeg){ .channels = 3 })));
  g_assert_true (add_image (mux, new_png (8, MIST)));
  g_assert_true (add_image (mux,
      new_jpeg ((TestJpeg){ .channels = 1, .scans = TEST_JPEG_PROGRESSIVE })));
  g_assert_true (test_mux_finish (mux));
  play = test_play_clean (mux->file, NULL);
  g_assert_cmpuint (play->frames->len, ==, 3);
  for (guint n = 0; n < 3; n++) {
    g_assert_cmphex (
        test_pixel (play, n, 7, 7), ==, n == 1 ? MIST : 0x808080ff);
    g_assert_cmpuint (test_frame (play, n)->duration, ==, MNG_SECOND / 10);
  }
  assert_valid (mux->file);
}

static void
test_one_image_is_a_still (void)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  g_assert_true (add_image (mux, new_png (8, RED)));
  g_assert_true (test_mux_finish (mux));
  g_assert_cmpuint (get_header (mux->file, RATE), ==, 0);
  assert_valid (mux->file);
}

/* Times are in tenths of a second, and each image says that it lasts one. */
static void
test_times_out_of_order (void)
{
  static const struct
  {
    const char *stamps, *starts;
  } cases[] = {
    { "01358", "01358" },
    { "0-58", "0158" }, /* one has no timestamp */
    { "02168", "02368" }, /* the gap takes up the delay */
    { "0213", "0234" },
    { "01159", "01259" },
    { "012012", "012345" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const char *stamps = cases[i].stamps, *starts = cases[i].starts;
    g_autoptr (TestMux) mux = test_mux_new (NULL);
    g_autoptr (TestPlay) play = NULL;
    gboolean is_moved = FALSE;
    MngProblem warning;

    for (guint n = 0; stamps[n]; n++) {
      g_autoptr (GBytes) png = new_png (8, n << 8 | 0xff);

      is_moved |= stamps[n] != '-' && stamps[n] != starts[n];
      g_assert_true (test_mux_add (mux,
          &(MngMuxFrame){ .data = png,
              .is_image = TRUE,
              .time = stamps[n] == '-' ? MNG_TIME_NONE
                                       : (stamps[n] - '0') * MNG_SECOND / 10,
              .duration = MNG_SECOND / 10,
              .time_left = MNG_TIME_NONE }));
    }
    g_assert_true (test_mux_finish (mux));
    play = test_play_clean (mux->file, NULL);
    g_assert_cmpuint (play->frames->len, ==, strlen (starts));
    for (guint n = 0; starts[n]; n++) {
      g_assert_cmphex (test_pixel (play, n, 0, 0), ==, n << 8 | 0xff);
      g_assert_cmpuint (
          test_frame (play, n)->time, ==, (starts[n] - '0') * MNG_SECOND / 10);
    }
    g_assert_cmpint (
        mng_muxer_pop_warning (mux->muxer, &warning), ==, is_moved);
  }
}

/* Takes @image. The frame before it still makes a file. */
static void
expect_refusal (GBytes *image, const char *words)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  g_assert_true (add_image (mux, new_png (8, RED)));
  g_assert_false (add_image (mux, image));
  if (!strstr (mux->problem.text, words))
    g_error ("\"%s\" lacks \"%s\"", mux->problem.text, words);
  g_assert_true (test_mux_finish (mux));
  g_assert_cmpuint (get_header (mux->file, FRAMES), ==, 1);
  assert_valid (mux->file);
}

/* Takes @whole. */
static GBytes *
cut_short (GBytes *whole)
{
  g_autoptr (GBytes) owned = whole;

  return g_bytes_new_from_bytes (owned, 0, g_bytes_get_size (owned) - 2);
}

/* Takes @jpeg, and puts a whole one into a JFXX segment of it. */
static GBytes *
add_thumbnail (GBytes *jpeg)
{
  static const guint8 code[] = { 'J', 'F', 'X', 'X', 0, 0x10 };
  g_autoptr (GBytes) owned = jpeg;
  g_autoptr (GBytes) thumbnail = new_jpeg ((TestJpeg){ .channels = 3 });
  GByteArray *out = g_byte_array_new ();
  gsize size, length;
  const guint8 *data = g_bytes_get_data (owned, &size);
  const guint8 *small = g_bytes_get_data (thumbnail, &length);
  const gsize total = 2 + sizeof code + length;
  const guint8 head[] = { 0xff, 0xd8, 0xff, 0xe0, (guint8) (total >> 8),
    (guint8) total };

  g_byte_array_append (out, head, sizeof head);
  g_byte_array_append (out, code, sizeof code);
  g_byte_array_append (out, small, (guint) length);
  g_byte_array_append (out, data + 2, (guint) size - 2);
  return g_byte_array_free_to_bytes (out);
}

static void
test_thumbnail_is_not_the_end (void)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  GBytes *jpeg = add_thumbnail (new_jpeg ((TestJpeg){ .channels = 1 }));

  g_assert_true (add_image (mux, g_bytes_ref (jpeg)));
  expect_refusal (cut_short (jpeg), "not a whole JPEG");
}

static void
test_refusals (void)
{
  g_autoptr (TestMux) empty = test_mux_new (NULL);
  g_autoptr (TestMux) huge = test_mux_new (NULL);
  GByteArray *wide = test_file_new ("PNG");

  g_assert_false (test_mux_finish (empty));
  g_assert_cmpstr (empty->problem.text, ==, "there are no frames");
  g_assert_cmpuint (empty->file->len, ==, 0);
  test_solid (wide, 70000, 1, RED);
  g_assert_false (add_image (huge, g_byte_array_free_to_bytes (wide)));
  g_assert_cmpint (huge->problem.kind, ==, MNG_PROBLEM_LIMIT);

  expect_refusal (new_png (4, RED), "4x4 follows frames of 8x8");
  expect_refusal (cut_short (new_png (8, RED)), "not a whole PNG");
  expect_refusal (
      cut_short (new_jpeg ((TestJpeg){ .channels = 1 })), "not a whole JPEG");
  expect_refusal (g_bytes_new (NULL, 0), "not a whole");
  expect_refusal (
      new_jpeg ((TestJpeg){ .channels = 3, .arithmetic = TRUE }), "arithmetic");
  expect_refusal (new_jpeg ((TestJpeg){
                      .channels = 3, .scans = TEST_JPEG_SCAN_PER_COMPONENT }),
      "a scan for each component");
}

/* Each delta claims 64 million pixels. Nothing is decoded. */
static void
test_lead_in_past_the_limits (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  test_chunk (source, "DEFI", "hbb", 1, 0, 1);
  test_chunk (source, "IHDR", "wwbbbbb", 8000, 8000, 8, 0, 0, 0, 0);
  for (guint n = 0; n < 100; n++) {
    test_chunk (source, "IDAT", "b", 0);
    test_chunk (source, "IEND", "");
    test_chunk (source, "DHDR", "hbbwwww", 1, 1, 1, 8000, 8000, 0, 0);
  }
  g_assert_false (
      test_mux_add_file (mux, source, NULL, 9 * MNG_SECOND, MNG_TIME_NONE));
  g_assert_nonnull (strstr (mux->problem.text, "too many earlier frames"));
}

/* The same pixels in whole images, of which only the last is needed. */
static void
test_cut_from_a_pipe (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  for (guint n = 0; n < 100; n++) {
    test_chunk (source, "IHDR", "wwbbbbb", 8000, 8000, 8, 0, 0, 0, 0);
    test_chunk (source, "IDAT", "b", n);
    test_chunk (source, "IEND", "");
  }
  mux->source_is_pipe = TRUE;
  g_assert_true (test_mux_add_file (
      mux, end (source), NULL, 99 * MNG_SECOND / 10, MNG_TIME_NONE));
  g_assert_true (test_mux_finish (mux));
  g_assert_cmpuint (test_count_chunks (mux->file, "IDAT"), ==, 1);
  ASSERT_CHUNK (mux->file, "IDAT", 0, "\143");
}

static void
test_damage_gets_a_warning (void)
{
  g_autoptr (GByteArray) source = new_plain_file (3, 0);
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  MngProblem warning;

  source->data[test_find_chunk (source, "IDAT", 1).offset + 10] ^= 1;
  g_assert_true (test_mux_add_file (mux, source, NULL, 0, MNG_TIME_NONE));
  g_assert_true (test_mux_finish (mux));
  g_assert_true (mng_muxer_pop_warning (mux->muxer, &warning));
  g_assert_cmpint (warning.kind, ==, MNG_PROBLEM_DAMAGED);
  g_assert_cmpuint (get_header (mux->file, FRAMES), ==, 3);
}

static void
test_renumbering_keeps_a_bad_crc (void)
{
  for (guint8 damage = 0; damage <= 1; damage++) {
    g_autoptr (GByteArray) chunks = g_byte_array_new ();
    MngChunk chunk;

    test_chunk (chunks, "DHDR", "hbb", 1, 1, 7);
    chunks->data[chunks->len - 1] ^= damage;
    g_assert_true (mng_renumber (chunks, 0, 5));
    mng_chunk_iter_next (
        &(MngChunkIter){ chunks->data, chunks->len, 0 }, &chunk);
    g_assert_cmpuint (mng_read_u16 (chunk.data), ==, 6);
    g_assert_cmpint (mng_chunk_is_intact (&chunk), ==, !damage);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/muxer/vlc-stays-vlc", test_vlc_stays_vlc);
  g_test_add_func ("/muxer/pipe", test_pipe_gets_unknown);
  g_test_add_func (
      "/muxer/cut-at-sync-point", test_cut_at_sync_point_holds_only_its_images);
  g_test_add_func ("/muxer/repeat-count", test_repeat_count);
  g_test_add_func ("/muxer/introduction", test_term_after_an_introduction);
  g_test_add_func ("/muxer/loops", test_loops);
  g_test_add_func ("/muxer/waits", test_waits_are_kept);
  g_test_add_func ("/muxer/texts", test_texts);
  g_test_add_func ("/muxer/too-much-text", test_too_much_text_gets_a_warning);
  g_test_add_func ("/muxer/pictures-that-add-up", test_pictures_that_add_up);
  g_test_add_func ("/muxer/chapter-names", test_chapter_names);
  g_test_add_func ("/muxer/rounded-times", test_rounded_times_get_a_warning);
  g_test_add_func ("/muxer/index", test_long_file_gets_an_index);
  g_test_add_func ("/muxer/index-out-of-room", test_index_runs_out_of_room);
  g_test_add_func ("/muxer/killed-writer", test_killed_writer);
  g_test_add_func ("/muxer/images", test_images_replace_each_other);
  g_test_add_func ("/muxer/still", test_one_image_is_a_still);
  g_test_add_func ("/muxer/times-out-of-order", test_times_out_of_order);
  g_test_add_func ("/muxer/refusals", test_refusals);
  g_test_add_func ("/muxer/thumbnail", test_thumbnail_is_not_the_end);
  g_test_add_func ("/muxer/long-lead-in", test_lead_in_past_the_limits);
  g_test_add_func ("/muxer/cut-from-a-pipe", test_cut_from_a_pipe);
  g_test_add_func ("/muxer/damage", test_damage_gets_a_warning);
  g_test_add_func ("/muxer/renumbering", test_renumbering_keeps_a_bad_crc);
  return g_test_run ();
}
