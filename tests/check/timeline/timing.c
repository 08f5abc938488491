/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the timeline tells of frames, beside their chunks. */

#include "support/play.h"
#include "support/writer.h"
#include "timeline/stored.h"

#define RED 0xff0000ff

static void
test_no_drift (void)
{
  g_autoptr (GByteArray) file = test_mng_new (1, 1, 30000);
  g_autoptr (TestPlay) play = NULL;

  test_fram (file, 1, 1001);
  test_chunk (file, "LOOP", "bw", 0, 3001);
  test_solid (file, 1, 1, RED);
  test_chunk (file, "ENDL", "b", 0);
  test_chunk (file, "MEND", "");
  play = test_play_clean (file, NULL);
  for (guint n = 0; n < 3000; n++)
    g_assert_cmpuint (
        test_frame (play, n)->time + test_frame (play, n)->duration, ==,
        test_frame (play, n + 1)->time);
  g_assert_cmpuint (
      test_frame (play, 3000)->time, ==, G_GUINT64_CONSTANT (100100000000));
}

static void
test_fractional_fallback (void)
{
  g_autoptr (GByteArray) file = test_mng_new (1, 1, 0);
  TestOptions options = test_default_options ();
  g_autoptr (TestPlay) play = NULL;

  test_chunk (file, "TERM", "bbww", 3, 0, 0, 0x7fffffff);
  test_solid (file, 1, 1, RED);
  test_solid (file, 1, 1, RED);
  test_chunk (file, "MEND", "");
  options.play.fallback_num = 2;
  options.play.fallback_den = 3;
  play = test_play_clean (file, &options);
  g_assert_cmpuint (test_frame (play, 1)->time, ==, MNG_SECOND * 3 / 2);
  g_assert_cmpuint (test_frame (play, 1)->duration, ==, MNG_SECOND * 3 / 2);
}

static void
test_sync_points (void)
{
  static const gboolean syncs[] = { TRUE, TRUE, FALSE, FALSE, TRUE, TRUE };
  g_autoptr (GByteArray) file = test_mng_new (2, 1, 1);
  g_autoptr (TestPlay) play = NULL;

  test_chunk (file, "SAVE", "");
  test_solid (file, 1, 1, RED);
  test_solid (file, 2, 1, RED);
  test_solid (file, 1, 1, RED);
  test_solid (file, 2, 1, 0x00ff0080);
  test_solid (file, 3, 3, RED);
  test_chunk (file, "SEEK", "");
  test_solid (file, 1, 1, RED);
  test_chunk (file, "MEND", "");
  play = test_play_clean (file, NULL);
  for (guint n = 0; n < G_N_ELEMENTS (syncs); n++)
    g_assert_cmpint (test_frame (play, n)->sync, ==, syncs[n]);
}

/* A pixel is as much wider than high as there are fewer of them to a unit. */
static void
test_aspect_ratio (void)
{
  static const struct
  {
    const char *type, *layout;
    guint32 x, y;
    double ratio;
  } steps[] = {
    { "pHYs", "wwb", 100, 300, 1 },
    { "pHYg", "wwb", 100, 200, 2 },
    { "pHYs", "wwb", 100, 300, 2 },
    { "pHYg", "wwb", 4000, 3000, 0.75 },
    { "pHYg", "wwb", 0, 1, 0.75 },
    { "pHYg", "", 0, 0, 1 },
  };
  g_autoptr (GByteArray) file = test_mng_new (1, 1, 1);
  TestOptions options = test_default_options ();
  g_autoptr (MngIndex) index = mng_index_new (&options.play);
  MngSequencer *sequencer = mng_sequencer_new (index);
  MngMemorySource memory;
  MngTimedFrame timed;
  guint n = 0;

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    test_chunk (
        file, steps[i].type, steps[i].layout, steps[i].x, steps[i].y, i % 2);
    test_solid (file, 1, 1, RED);
  }
  test_chunk (file, "MEND", "");
  mng_memory_source_init (&memory, file->data, file->len);
  for (; n < G_N_ELEMENTS (steps) &&
       mng_sequencer_peek (sequencer, &memory.source, &timed) == MNG_OK;
       n++) {
    g_assert_cmpfloat (
        (double) timed.frame->aspect.num / timed.frame->aspect.den, ==,
        steps[n].ratio);
    mng_sequencer_advance (sequencer);
  }
  g_assert_cmpuint (n, ==, G_N_ELEMENTS (steps));
  mng_sequencer_free (sequencer);
}

/* The frames of a file, which is freed, without their chunks. */
static GArray *
scan_frames (GByteArray *file)
{
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (MngIndex) index = mng_index_new (&settings);
  g_autoptr (MngParser) parser = mng_index_find (index, (MngPosition){ 0 });
  GArray *frames = g_array_new (FALSE, FALSE, sizeof (MngFrame));
  MngMemorySource memory;
  MngFrame frame = { 0 };

  test_chunk (file, "MEND", "");
  mng_memory_source_init (&memory, file->data, file->len);
  while (mng_index_parse (index, parser, &memory.source, &frame) == MNG_OK)
    g_array_append_val (frames, frame);
  g_byte_array_unref (file);
  return frames;
}

static GByteArray *
begin_version (gboolean is_draft)
{
  GByteArray *file = test_mng_new (1, 1, 10);

  if (is_draft)
    test_chunk (file, "nEED", "s", "draft 56");
  return file;
}

static void
add_image_with_phys (GByteArray *file, guint32 y)
{
  const TestImage image = {
    .width = 1, .height = 1, .depth = 8, .samples = (guint16[]){ 0 }
  };

  test_ihdr (file, &image);
  test_chunk (file, "pHYs", "wwb", 1, y, 0);
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
}

/* 0.91 4.2.3 and 4.5.4: in modes 1 and 3 an image's pHYs counts, and that of
 * the top level is the default. In 1.0 neither does. */
static void
test_aspect_ratio_of_an_image (void)
{
  static const guint ratios[] = { 2, 1, 3, 4, 5, 3 };

  for (guint is_draft = 0; is_draft < 2; is_draft++) {
    GByteArray *file = begin_version (is_draft != 0);
    g_autoptr (GArray) frames = NULL;

    add_image_with_phys (file, 2);
    test_solid (file, 1, 1, RED);
    test_chunk (file, "pHYs", "wwb", 1, 3, 0);
    test_chunk (file, "DEFI", "hb", 1, 1);
    add_image_with_phys (file, 5);
    test_chunk (file, "DEFI", "hb", 0, 0);
    test_solid (file, 1, 1, RED);
    test_fram (file, 3, 1);
    add_image_with_phys (file, 4);
    test_chunk (file, "SHOW", "h", 1);
    test_fram (file, 2, 1);
    add_image_with_phys (file, 6);
    frames = scan_frames (file);
    g_assert_cmpuint (frames->len, ==, G_N_ELEMENTS (ratios));
    for (guint n = 0; n < MIN (frames->len, G_N_ELEMENTS (ratios)); n++) {
      MngAspect aspect = g_array_index (frames, MngFrame, n).aspect;

      g_assert_cmpuint (
          aspect.num, ==, (guint64) aspect.den * (is_draft ? ratios[n] : 1));
    }
  }
}

/* LC 4.3.2: from the smaller of the delay and the timeout to the greater. 0.91
 * 4.3.2: from the delay to their sum. */
static void
test_timeout (void)
{
  static const struct
  {
    gboolean is_draft;
    guint32 delay, timeout, least, added;
  } cases[] = {
    { FALSE, 10, 20, 10, 10 },
    { FALSE, 20, 5, 5, 15 },
    { FALSE, 10, 10, 10, 0 },
    { FALSE, 10, MNG_INFINITY, 10, MNG_INFINITY },
    { FALSE, MNG_INFINITY, 20, 20, MNG_INFINITY },
    { FALSE, MNG_INFINITY, 0, 0, MNG_INFINITY },
    { TRUE, 10, 20, 10, 20 },
    { TRUE, 20, 5, 20, 5 },
  };

  /* The user or a signal ends the wait, of one subframe or of all. */
  for (guint change = 5; change <= 8; change++) {
    for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
      GByteArray *file = begin_version (cases[i].is_draft);
      g_autoptr (GArray) frames = NULL;
      MngWait wait;

      test_chunk (file, "FRAM", "bbbbbbww", 1, 0, 2, change, 0, 0,
          cases[i].delay, cases[i].timeout);
      test_solid (file, 1, 1, RED);
      frames = scan_frames (file);
      wait = g_array_index (frames, MngFrame, 0).cues.wait;
      g_assert_cmpuint (wait.delay, ==, cases[i].least);
      g_assert_cmpuint (wait.timeout, ==, cases[i].added);
    }
  }
}

/* The file that the preview-image tag is made of. */
static void
test_snapshot_of_object_0 (void)
{
  g_autoptr (GByteArray) file = test_mng_new (1, 1, 10);
  g_autoptr (GByteArray) wanted = test_file_new ("PNG");
  g_autoptr (GBytes) found = NULL;
  MngMemorySource memory;
  MngSignature signature;
  guint offset;

  test_solid (file, 1, 1, RED);
  test_chunk (file, "DEFI", "h", 1);
  offset = file->len;
  test_chunk (file, "eXPI", "hs", 0, "thumbnail");
  test_solid (file, 2, 2, RED);
  test_chunk (file, "DEFI", "h", 0);
  test_solid (file, 3, 3, RED);
  test_solid (wanted, 3, 3, RED);
  test_solid (file, 4, 4, RED);
  mng_memory_source_init (&memory, file->data, file->len);
  found = mng_stored_read_snapshot (&memory.source, offset, &signature);
  g_assert_cmpmem (g_bytes_get_data (found, NULL), g_bytes_get_size (found),
      wanted->data, wanted->len);
}

/* A seek in push mode fetches all from the entry before its target, so large
 * frames need entries sooner than every sixteen. */
static void
test_index_by_bytes (void)
{
  const gsize frame_size = 1 << 20;
  g_autofree guint8 *padding = g_malloc0 (frame_size);
  g_autoptr (GByteArray) file = test_mng_new (1, 1, 10);
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (MngIndex) index = mng_index_new (&settings);
  MngMemorySource memory;

  for (guint n = 0; n < 10; n++) {
    test_chunk_data (file, "paDd", padding, frame_size);
    test_solid (file, 1, 1, RED);
  }
  test_chunk (file, "MEND", "");
  mng_memory_source_init (&memory, file->data, file->len);
  g_assert_true (mng_index_scan (index, &memory.source));
  for (guint64 n = 0; n < 10; n++) {
    g_autoptr (MngParser) parser =
        mng_index_find (index, (MngPosition){ n, G_MAXUINT64 });

    g_assert_cmpuint (mng_parser_summary (parser)->end.frame, ==, n);
  }
}

/* The table of sizes is bounded, and keeps the one that matters. */
static void
test_many_sizes (void)
{
  MngSizes sizes = { 0 };

  mng_sizes_add (&sizes, (MngSize){ 320, 240 }, 50, 50);
  for (guint32 n = 1; n <= 3 * MNG_MAX_SIZES; n++)
    mng_sizes_add (&sizes, (MngSize){ n, n }, n, n);
  g_assert_true (sizes.overflowed);
  g_assert_cmpuint (sizes.count, ==, MNG_MAX_SIZES);
  g_assert_cmpuint (mng_sizes_get_main (&sizes)->width, ==, 320);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  g_test_add_func ("/timing/index-by-bytes", test_index_by_bytes);
  g_test_add_func ("/timing/many-sizes", test_many_sizes);
  g_test_add_func ("/timing/no-drift", test_no_drift);
  g_test_add_func ("/timing/fractional-fallback", test_fractional_fallback);
  g_test_add_func ("/timing/sync-points", test_sync_points);
  g_test_add_func ("/timing/aspect-ratio", test_aspect_ratio);
  g_test_add_func (
      "/timing/aspect-ratio-of-an-image", test_aspect_ratio_of_an_image);
  g_test_add_func ("/timing/timeout", test_timeout);
  g_test_add_func ("/timing/snapshot-of-object-0", test_snapshot_of_object_0);
  return g_test_run ();
}
