/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Emulator recordings, whose images need not have the size in MHDR, and the
 * properties for the size and the shape of a picture. */

#include "rig.h"

typedef struct
{
  guint n_frames, width, height;
} Run;

static const Run late_start[] = { { 1, 7, 2 }, { 5, 14, 4 }, { 0 } };
static const Run interlude[] = { { 3, 7, 2 }, { 2, 14, 4 }, { 3, 7, 2 },
  { 0 } };

/* As MAME writes it, but with no MEND yet. */
static GByteArray *
record (const Run *runs, gsize padding)
{
  GByteArray *file = test_file_new ("MNG");
  g_autofree guint8 *zeros = g_malloc0 (padding + 1);
  guint frame = 0;

  test_chunk (file, "MHDR", "wwwwwww", 5, 3, 10, 0, 0, 0, 0x41);
  for (const Run *run = runs; run->n_frames > 0; run++) {
    for (guint i = 0; i < run->n_frames; i++, frame++) {
      film_add (
          file, &(Film){ .width = run->width, .height = run->height }, frame);
      g_byte_array_set_size (file, file->len - 12); /* IEND */
      if (frame == 0)
        test_chunk (file, "tEXt", "zs", "Software", "MAME 0.251 (unknown)");
      if (padding > 0)
        test_chunk_data (file, "paDd", zeros, padding);
      test_chunk (file, "IEND", "");
    }
  }
  return file;
}

static void
expect_size (const Shot *shot, guint width, guint height)
{
  g_autofree gchar *caps =
      g_strdup_printf ("video/x-raw,width=%u,height=%u", width, height);

  shot_expect_caps (shot, caps);
}

/* Frame @n, recorded at 7x2, with each pixel doubled. */
static void
expect_doubled (const Shot *shot, guint n)
{
  for (guint y = 0; y < 4; y++) {
    for (guint x = 0; x < 14; x++)
      fail_unless_equals_int_hex (
          shot_pixel (shot, x, y), film_pixel (n, x / 2, y / 2));
  }
}

static void
expect_late_start (const Rig *rig, guint n_frames)
{
  fail_unless_equals_int (rig->shots->len, n_frames);
  for (guint n = 0; n < n_frames; n++)
    expect_size (rig_shot (rig, n), 14, 4);
  expect_doubled (rig_shot (rig, 0), 0);
  for (guint n = 1; n < n_frames; n++)
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), n);
}

static void
play_with_warning (Rig *rig, const gchar *words)
{
  g_autoptr (GError) warning = NULL;

  gst_message_parse_warning (
      rig_play_until (rig, GST_MESSAGE_WARNING | GST_MESSAGE_EOS), &warning,
      NULL);
  fail_unless (strstr (warning->message, words), "%s", warning->message);
  fail_unless_equals_int (
      GST_MESSAGE_TYPE (rig_play_until (rig, GST_MESSAGE_EOS)),
      GST_MESSAGE_EOS);
  fail_unless_equals_int (rig_count_messages (rig, GST_MESSAGE_WARNING), 1);
}

GST_START_TEST (test_size_changes_at_the_second_image)
{
  g_autoptr (Rig) rig =
      rig_new (film_end (record (late_start, 0)), __i__, RIG_DECODE);

  rig->feed.block_size = 50;
  rig_play (rig);
  expect_late_start (rig, 6);
}
GST_END_TEST

GST_START_TEST (test_killed_recording)
{
  GByteArray *file = record (late_start, 0);
  g_autoptr (Rig) rig =
      rig_new (g_byte_array_set_size (file, file->len - 20), __i__, RIG_DECODE);

  play_with_warning (rig, "truncated");
  expect_late_start (rig, 5);
}
GST_END_TEST

GST_START_TEST (test_seeks_keep_the_size)
{
  static const Run runs[] = { { 2, 14, 4 }, { 2, 7, 2 }, { 2, 14, 4 }, { 0 } };
  g_autoptr (Rig) rig =
      rig_new (film_end (record (runs, 0)), __i__, RIG_DECODE);

  rig_pause (rig);
  for (guint n = 6; n-- > 0;) {
    rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (100 * n), -1);
    rig_pause (rig);
    expect_size (rig_shot (rig, 0), 14, 4);
    if (n == 2 || n == 3)
      expect_doubled (rig_shot (rig, 0), n);
    else
      fail_unless_equals_int (shot_number (rig_shot (rig, 0)), n);
  }
}
GST_END_TEST

GST_START_TEST (test_shrinking_warns_once)
{
  g_autoptr (Rig) rig =
      rig_new (film_end (record (interlude, 0)), __i__, RIG_DECODE);

  play_with_warning (rig, "14x4 is shrunk to 7x2");
  fail_unless_equals_int (rig->shots->len, 8);
  for (guint n = 0; n < 8; n++)
    expect_size (rig_shot (rig, n), 7, 2);
  fail_unless_equals_int (shot_number (rig_shot (rig, 5)), 5);
}
GST_END_TEST

/* The change lies beyond what is read ahead. Its frames are also the smaller in
 * bytes, so counting bytes would give the other size. */
GST_START_TEST (test_main_size_comes_late)
{
  static const Run runs[] = { { 12000, 14, 4 }, { 14000, 7, 2 }, { 0 } };
  g_autoptr (Rig) rig =
      rig_new (film_end (record (runs, 0)), __i__, RIG_DECODE);

  gst_element_set_state (rig->pipeline, GST_STATE_PAUSED);
  fail_unless (gst_element_get_state (rig->pipeline, NULL, NULL, -1) ==
      GST_STATE_CHANGE_SUCCESS);
  expect_size (rig_shot (rig, 0), 7, 2);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (100 * 20000), -1);
  fail_unless (gst_element_get_state (rig->pipeline, NULL, NULL, -1) ==
      GST_STATE_CHANGE_SUCCESS);
  fail_unless_equals_int (shot_number (rig_shot (rig, 0)), 20000);
}
GST_END_TEST

/* A stream cannot be sampled, and keeps the size of its start. */
GST_START_TEST (test_late_change_in_a_stream)
{
  static const Run runs[] = { { 700, 14, 4 }, { 3, 7, 2 }, { 0 } };
  g_autoptr (Rig) rig =
      rig_new (film_end (record (runs, 4000)), FEED_STREAM, RIG_DECODE);

  rig_play (rig);
  fail_unless_equals_int (shot_number (rig_shot (rig, 699)), 699);
  expect_size (rig_shot (rig, 702), 14, 4);
  expect_doubled (rig_shot (rig, 702), 702);
}
GST_END_TEST

GST_START_TEST (test_frame_size_image)
{
  g_autoptr (Rig) rig = rig_new (film_end (record (interlude, 0)), __i__,
      "mngdemux frame-size=image ! mngdec");

  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 8);
  for (guint n = 0; n < 8; n++) {
    gboolean large = n == 3 || n == 4;

    expect_size (rig_shot (rig, n), large ? 14 : 7, large ? 4 : 2);
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), n);
  }
}
GST_END_TEST

GST_START_TEST (test_frame_size_image_in_reverse)
{
  g_autoptr (Rig) rig = rig_new (film_end (record (interlude, 0)), FEED_PULL,
      "mngdemux frame-size=image ! mngdec");

  rig_pause (rig);
  fail_unless (gst_element_seek (rig->pipeline, -1, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 8);
  for (guint n = 0; n < 8; n++) {
    gboolean large = n == 3 || n == 4;

    expect_size (rig_shot (rig, 7 - n), large ? 14 : 7, large ? 4 : 2);
    fail_unless_equals_int (shot_number (rig_shot (rig, 7 - n)), n);
  }
}
GST_END_TEST

GST_START_TEST (test_frame_size_header)
{
  g_autoptr (Rig) rig = rig_new (film_end (record (late_start, 0)), FEED_PULL,
      "mngdemux frame-size=header ! mngdec");

  play_with_warning (rig, "7x2 is cropped to 5x3");
  expect_size (rig_shot (rig, 5), 5, 3);
  fail_unless_equals_int (shot_number (rig_shot (rig, 5)), 5);
}
GST_END_TEST

/* ImageMagick takes the canvas from the first image. */
GST_START_TEST (test_other_writers_are_cropped_with_a_warning)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (Rig) rig = NULL;

  film_add (file, &(Film){ 0 }, 0);
  film_add (file, &(Film){ .width = 9, .height = 7 }, 1);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  play_with_warning (rig, "9x7 is cropped to 5x3");
  rig_expect (rig, "0@0+100 1@100+100");
}
GST_END_TEST

GST_START_TEST (test_display_aspect_ratio)
{
  static const struct
  {
    const gchar *properties, *first, *last;
  } cases[] = {
    { "display-aspect-ratio=4/3", "8/21", "8/21" },
    { "display-aspect-ratio=0/1", "1/1", "1/1" },
    { "display-aspect-ratio=1/1 frame-size=image", "2/7", "1/1" },
  };
  static const Run runs[] = { { 2, 14, 4 }, { 1, 3, 3 }, { 0 } };
  g_autoptr (Rig) rig = rig_new (film_end (record (runs, 0)), FEED_PULL,
      "mngdemux %s ! mngdec", cases[__i__].properties);
  g_autofree gchar *first =
      g_strconcat ("video/x-raw,pixel-aspect-ratio=", cases[__i__].first, NULL);
  g_autofree gchar *last =
      g_strconcat ("video/x-raw,pixel-aspect-ratio=", cases[__i__].last, NULL);

  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0), first);
  shot_expect_caps (rig_shot (rig, 2), last);
}
GST_END_TEST

GST_START_TEST (test_display_aspect_ratio_overrides_the_file)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "pHYg", "wwb", 1, 2, 0);
  film_add (file, &(Film){ 0 }, 0);
  rig = rig_new (film_end (file), FEED_PULL,
      "mngdemux display-aspect-ratio=16/9 ! mngdec");
  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0), "video/x-raw,pixel-aspect-ratio=16/15");
}
GST_END_TEST

static Suite *
recordings_suite (void)
{
  Suite *suite = suite_create ("recordings");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (
      tcase, test_size_changes_at_the_second_image, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_killed_recording, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_seeks_keep_the_size, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_shrinking_warns_once, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_main_size_comes_late, 0, FEED_HTTP);
  tcase_add_test (tcase, test_late_change_in_a_stream);
  tcase_add_loop_test (tcase, test_frame_size_image, 0, N_FEEDS);
  tcase_add_test (tcase, test_frame_size_image_in_reverse);
  tcase_add_test (tcase, test_frame_size_header);
  tcase_add_test (tcase, test_other_writers_are_cropped_with_a_warning);
  tcase_add_loop_test (tcase, test_display_aspect_ratio, 0, 3);
  tcase_add_test (tcase, test_display_aspect_ratio_overrides_the_file);
  return suite;
}

GST_CHECK_MAIN (recordings)
