/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reverse play, key-unit trick mode, and seeks that depend on the decoder. */

#include "rig.h"

#define KEY_UNITS (GST_SEEK_FLAG_TRICKMODE | GST_SEEK_FLAG_TRICKMODE_KEY_UNITS)

static const gchar *const chains[] = { RIG_DECODE, "decodebin",
  "mngdemux ! queue ! mngdec n-threads=3 ! queue" };

static void
seek (Rig *rig, gdouble rate, GstSeekFlags flags, gint64 start, gint64 stop)
{
  fail_unless (gst_element_seek (rig->pipeline, rate, GST_FORMAT_TIME,
      flags | GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET,
      stop));
}

static Rig *
new_paused (GByteArray *file, FeedKind kind, const gchar *chain)
{
  Rig *rig = rig_new (file, kind, "%s", chain);

  rig_pause (rig);
  return rig;
}

static GstPadProbeReturn
count_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  g_atomic_int_add ((gint *) count, gst_buffer_get_size (info->data) > 0);
  return GST_PAD_PROBE_OK;
}

static void
count_input (Rig *rig, gint *count)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (rig_get (rig, "mngdec"), "sink");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, count_buffer, count, NULL);
}

GST_START_TEST (test_whole_file_backwards)
{
  g_autoptr (Rig) rig =
      new_paused (film_new (&(Film){ 4, .delays = "151k", .segment = 3 }),
          __i__ / G_N_ELEMENTS (chains), chains[__i__ % G_N_ELEMENTS (chains)]);

  seek (rig, -2.0, 0, 0, -1);
  rig_play (rig);
  rig_expect (rig, "3@700+2000 2@600+100 1@100+500 0@0+100");
}
GST_END_TEST

GST_START_TEST (test_part_backwards)
{
  g_autoptr (Rig) rig = new_paused (
      film_new (&(Film){ 100, .segment = 100 }), FEED_PULL, RIG_DECODE);

  seek (rig, -1.0, 0, MS (6250), MS (6550));
  rig_play (rig);
  rig_expect (rig, "65@6500+50 64@6400+100 63@6300+100 62@6250+50");
  /* And forwards again. */
  seek (rig, 1.0, 0, MS (9800), -1);
  rig_play (rig);
  rig_expect (rig, "98@9800+100 99@9900+100");
}
GST_END_TEST

GST_START_TEST (test_backwards_at_a_constant_rate)
{
  g_autoptr (Rig) rig = new_paused (film_new (&(Film){ 3, .delays = "131" }),
      FEED_PULL, RIG_DECODE " ! video/x-raw,framerate=10/1");

  seek (rig, -1.0, 0, 0, -1);
  rig_play (rig);
  rig_expect (rig, "2@400+100 1@300+100 1@200+100 1@100+100 0@0+100");
}
GST_END_TEST

GST_START_TEST (test_backwards_through_files_and_passes)
{
  g_autoptr (GByteArray) second = film_new (&(Film){ 1, .ticks = 20 });
  g_autoptr (Rig) rig =
      new_paused (g_byte_array_append (film_new (&(Film){ 2, .segment = 2 }),
                      second->data, second->len),
          FEED_PULL, "mngdemux loop-count=2 ! mngdec");

  seek (rig, -1.0, 0, 0, -1);
  rig_play (rig);
  rig_expect (rig, "0@450+50 0@400+50 1@300+100 0@200+100 1@100+100 0@0+100");
}
GST_END_TEST

GST_START_TEST (test_endless_play_needs_a_stop)
{
  g_autoptr (Rig) rig = new_paused (film_new (&(Film){ .n_frames = 2 }),
      FEED_PULL, "mngdemux loop-count=-1 ! mngdec");

  fail_if (gst_element_seek (rig->pipeline, -1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  seek (rig, -1.0, 0, MS (9900), MS (10200));
  rig_play (rig);
  rig_expect (rig, "1@10100+100 0@10000+100 1@9900+100");
}
GST_END_TEST

GST_START_TEST (test_still_backwards)
{
  g_autoptr (Rig) rig =
      new_paused (film_new_still ("MNG"), FEED_PULL, RIG_DECODE);

  seek (rig, -1.0, 0, 0, MS (500));
  rig_play (rig);
  rig_expect (rig, "0@0+500");
}
GST_END_TEST

GST_START_TEST (test_backwards_from_a_still_at_the_end)
{
  g_autoptr (GByteArray) still = film_new_still ("MNG");
  g_autoptr (Rig) rig =
      new_paused (g_byte_array_append (film_new (&(Film){ .n_frames = 2 }),
                      still->data, still->len),
          FEED_PULL, chains[__i__]);

  seek (rig, -1.0, 0, 0, -1);
  rig_play (rig);
  rig_expect (rig, "0@200+100 1@100+100 0@0+100");
  fail_unless_equals_int64 (rig->segment.stop, MS (300));
}
GST_END_TEST

/* It has no end to start from. */
GST_START_TEST (test_still_needs_a_stop)
{
  g_autoptr (Rig) rig =
      new_paused (film_new_still ("MNG"), FEED_PULL, chains[__i__]);

  fail_if (gst_element_seek (rig->pipeline, -1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  rig_play (rig);
  rig_expect (rig, "0@0");
}
GST_END_TEST

GST_START_TEST (test_backwards_through_a_change_of_aspect)
{
  Film film = { 6, .segment = 6 };
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;

  for (guint n = 0; n < film.n_frames; n++) {
    if (n == 4)
      test_chunk (file, "pHYg", "wwb", 1, 2, 0);
    film_add (file, &film, n);
  }
  rig = new_paused (film_end (file), FEED_PULL, chains[__i__]);
  seek (rig, -1.0, 0, 0, -1);
  rig_play (rig);
  rig_expect (rig, "5@500+100 4@400+100 3@300+100 2@200+100 1@100+100 0@0+100");
  for (guint n = 0; n < film.n_frames; n++)
    shot_expect_caps (rig_shot (rig, n),
        n < 2 ? "video/x-raw,pixel-aspect-ratio=2/1"
              : "video/x-raw,pixel-aspect-ratio=1/1");
}
GST_END_TEST

/* As Totem does it. */
GST_START_TEST (test_step_back)
{
  g_autoptr (Rig) rig = new_paused (
      film_new (&(Film){ 50, .segment = 50 }), FEED_PULL, chains[__i__]);

  seek (rig, -1.0, GST_SEEK_FLAG_ACCURATE, 0, MS (3400));
  rig_pause (rig);
  for (guint i = 0; i < 3; i++) {
    gst_element_send_event (rig->pipeline,
        gst_event_new_step (GST_FORMAT_BUFFERS, 1, 1.0, TRUE, FALSE));
    rig_pause (rig);
  }
  rig_expect (rig, "33@3300+100 32@3200+100 31@3100+100 30@3000+100");
}
GST_END_TEST

/* One sync point, with room for many snapshots or for few. A frame has 16 KiB.
 */
GST_START_TEST (test_work_of_a_reverse_play)
{
  static const struct
  {
    const gchar *chain;
    gint most_passes;
  } cases[] = { { RIG_DECODE, 2 }, { RIG_DECODE " max-memory=4000000", 4 } };
  const gint length = 2000;
  g_autoptr (Rig) rig =
      new_paused (film_new (&(Film){ length, 64, 64, .segment = length }),
          FEED_PULL, cases[__i__].chain);
  gint n_sent = 0;

  count_input (rig, &n_sent);
  seek (rig, -1.0, 0, 0, -1);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, length);
  for (gint n = 0; n < length; n++)
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), length - 1 - n);
  fail_unless (
      n_sent <= cases[__i__].most_passes * length, "%d buffers", n_sent);
}
GST_END_TEST

GST_START_TEST (test_key_units_only)
{
  g_autoptr (Rig) rig = new_paused (
      film_new (&(Film){ 10, .segment = 4 }), FEED_PULL, RIG_DECODE);
  gint n_sent = 0;

  count_input (rig, &n_sent);
  seek (rig, __i__ ? -4.0 : 4.0, KEY_UNITS, 0, -1);
  rig_play (rig);
  rig_expect (rig,
      __i__ ? "8@800+100 4@400+100 0@0+100" : "0@0+100 4@400+100 8@800+100");
  fail_unless_equals_int (n_sent, 3);
}
GST_END_TEST

GST_START_TEST (test_key_units_backwards_are_not_repeated)
{
  g_autoptr (Rig) rig = new_paused (film_new (&(Film){ 10, .segment = 4 }),
      FEED_PULL, RIG_DECODE " ! video/x-raw,framerate=20/1");

  seek (rig, -4.0, KEY_UNITS, 0, -1);
  rig_play (rig);
  rig_expect (rig, "8@800+50 4@400+50 0@0+50");
}
GST_END_TEST

/* Frames 3 to 5 have intact chunks whose data cannot be inflated, so a straight
 * play shows frame 2 in their place. */
static GByteArray *
write_damaged (void)
{
  GByteArray *file = film_begin (&(Film){ 0 });

  for (guint n = 0; n < 7; n++) {
    if (n < 3 || n > 5) {
      film_add (file, &(Film){ 0 }, n);
      continue;
    }
    test_ihdr (file, &(TestImage){ 5, 3, 8, .color_type = 2 });
    test_chunk (file, "IDAT", "s", "no zlib");
    test_chunk (file, "IEND", "");
  }
  return film_end (file);
}

GST_START_TEST (test_seek_to_a_damaged_image)
{
  g_autoptr (Rig) rig = new_paused (
      write_damaged (), __i__ / 2 ? FEED_SEEKABLE : FEED_PULL, RIG_DECODE);

  seek (rig, __i__ % 2 ? -1.0 : 1.0, 0, MS (500), -1);
  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_EOS);
  rig_expect (rig, __i__ % 2 ? "6@600+100 2@500+100" : "2@500+100 6@600+100");
}
GST_END_TEST

/* The fragment begins before, with or after the first damaged frame. Nothing
 * from before its start shows through. */
GST_START_TEST (test_seek_to_a_damaged_image_of_a_fragment)
{
  g_autoptr (Rig) rig = rig_new (write_damaged (), FEED_PULL,
      "mngdemux fragment=\"frames(%d-6)\" ! mngdec", __i__);

  gst_element_set_state (rig->pipeline, GST_STATE_PAUSED);
  gst_element_get_state (rig->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  seek (rig, 1.0, 0, MS (100) * (5 - __i__), -1);
  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_EOS);
  fail_unless_equals_int (rig->shots->len, 2);
  fail_unless_equals_int (shot_pixel (rig_shot (rig, 0), 0, 0),
      __i__ < 3 ? film_pixel (2, 0, 0) : 0);
  fail_unless_equals_int (shot_number (rig_shot (rig, 1)), 6);
}
GST_END_TEST

/* The demuxer is far ahead of the sink by then. */
GST_START_TEST (test_new_stop_goes_on_from_the_frame_shown)
{
  g_autoptr (Rig) rig =
      new_paused (film_new (&(Film){ 30, 80, 60, .segment = 30 }), FEED_PULL,
          chains[__i__]);

  rig_seek (rig, 0, MS (1000), -1);
  rig_pause (rig);
  gst_element_send_event (rig->pipeline,
      gst_event_new_step (GST_FORMAT_BUFFERS, 2, 1.0, TRUE, FALSE));
  rig_pause (rig);
  fail_unless (gst_element_seek (rig->pipeline, 1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_NONE, 0, GST_SEEK_TYPE_SET,
      MS (1400)));
  rig_play (rig);
  rig_expect (rig, "12@1200+100 13@1300+100");
}
GST_END_TEST

static Suite *
reverse_suite (void)
{
  Suite *suite = suite_create ("reverse");
  TCase *tcase = rig_add_case (suite);
  const gint n_chains = G_N_ELEMENTS (chains);

  tcase_add_loop_test (
      tcase, test_whole_file_backwards, 0, FEED_STREAM * n_chains);
  tcase_add_test (tcase, test_part_backwards);
  tcase_add_test (tcase, test_backwards_at_a_constant_rate);
  tcase_add_test (tcase, test_backwards_through_files_and_passes);
  tcase_add_test (tcase, test_endless_play_needs_a_stop);
  tcase_add_test (tcase, test_still_backwards);
  tcase_add_loop_test (
      tcase, test_backwards_from_a_still_at_the_end, 0, n_chains);
  tcase_add_loop_test (tcase, test_still_needs_a_stop, 0, n_chains);
  tcase_add_loop_test (
      tcase, test_backwards_through_a_change_of_aspect, 0, n_chains);
  tcase_add_loop_test (tcase, test_step_back, 0, n_chains);
  tcase_add_loop_test (tcase, test_work_of_a_reverse_play, 0, 2);
  tcase_add_loop_test (tcase, test_key_units_only, 0, 2);
  tcase_add_test (tcase, test_key_units_backwards_are_not_repeated);
  tcase_add_loop_test (tcase, test_seek_to_a_damaged_image, 0, 4);
  tcase_add_loop_test (tcase, test_seek_to_a_damaged_image_of_a_fragment, 1, 6);
  tcase_add_loop_test (
      tcase, test_new_stop_goes_on_from_the_frame_shown, 0, n_chains);
  return suite;
}

GST_CHECK_MAIN (reverse)
