/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The interactive property: frames and loops that wait, and evNT. */

#include <gst/check/gsttestclock.h>
#include <gst/video/navigation.h>

#include "rig.h"

#define FOREVER 0x7fffffff
#define USER 2
#define SIGNAL 3
/* A frame leaves so much ahead of its time. */
#define LEAD MS (80)
#define WATCHED "mngdemux interactive=always ! mngdec"

static const Film film = { .width = 12, .height = 12, .ticks = 100 };

/* The digits of the frames that have reached the sink, whatever was flushed. */
static GString *seen;

static void
note_frame (Rig *rig)
{
  g_string_append_c (
      seen, (gchar) ('0' + shot_number (rig_shot (rig, rig->shots->len - 1))));
}

static Rig *
watch (GByteArray *file, FeedKind feed)
{
  Rig *rig = rig_new (film_end (file), feed, WATCHED);

  seen = seen ? g_string_truncate (seen, 0) : g_string_new (NULL);
  rig->on_shot = note_frame;
  return rig;
}

static const GstStructure *
expect_waiting (Rig *rig, const gchar *reason)
{
  const GstStructure *fields;

  do {
    GstMessage *message = rig_play_until (
        rig, GST_MESSAGE_ELEMENT | GST_MESSAGE_EOS | GST_MESSAGE_WARNING);

    fail_unless_equals_int (GST_MESSAGE_TYPE (message), GST_MESSAGE_ELEMENT);
    fields = gst_message_get_structure (message);
  } while (!gst_structure_has_name (fields, "mng-waiting"));
  fail_unless_equals_string (
      gst_structure_get_string (fields, "reason"), reason);
  return fields;
}

static void
send_signal (Rig *rig, guint number)
{
  g_signal_emit_by_name (rig->head, "send-signal", number);
}

static void
press_key (Rig *rig, const gchar *key)
{
  /* A player takes a key for itself only if the pipeline does not. */
  fail_if (gst_pad_push_event (
      rig->pad, gst_navigation_event_new_key_press (key, 0)));
}

/* It stands at 0 until the test moves it. */
static GstTestClock *
use_test_clock (Rig *rig)
{
  g_autoptr (GstClock) clock = gst_test_clock_new ();

  gst_pipeline_use_clock (GST_PIPELINE (rig->pipeline), clock);
  return GST_TEST_CLOCK (clock);
}

/* Plays until the demuxer waits for @time on the clock. */
static void
expect_wait_until (Rig *rig, GstTestClock *clock, GstClockTime time)
{
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  gst_element_get_state (rig->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  gst_test_clock_wait_for_next_pending_id (clock, NULL);
  while (gst_test_clock_get_next_entry_time (clock) < time) {
    gst_test_clock_crank (clock);
    gst_test_clock_wait_for_next_pending_id (clock, NULL);
  }
  fail_unless_equals_uint64 (gst_test_clock_get_next_entry_time (clock), time);
}

/* Frames 0 to 2, of which frame 1 waits for one of two sync ids. */
static GByteArray *
write_wait (guint32 delay, guint condition, guint32 timeout)
{
  GByteArray *file = film_begin (&film);

  film_add (file, &film, 0);
  test_chunk (file, "FRAM", "bbbbbbwwww", 1, 0, 1, 2 * condition + 1, 0, 1,
      delay, timeout, 'x', 2000);
  film_add (file, &film, 1);
  test_chunk (file, "FRAM", "");
  film_add (file, &film, 2);
  return file;
}

GST_START_TEST (test_frame_waits_for_a_key_a_click_or_a_signal)
{
  for (guint how = 0; how < 3; how++) {
    g_autoptr (Rig) rig = watch (
        how == 2 ? write_wait (FOREVER, 0, 0) : write_wait (2, USER, FOREVER),
        __i__);

    expect_waiting (rig, "frame");
    fail_unless_equals_string (seen->str, "01");
    if (how == 0)
      press_key (rig, "Escape");
    else if (how == 1)
      gst_pad_push_event (
          rig->pad, gst_navigation_event_new_mouse_button_press (1, 5, 5, 0));
    else
      send_signal (rig, 77);
    rig_play (rig);
    fail_unless_equals_string (seen->str, "012");
  }
}
GST_END_TEST

GST_START_TEST (test_timeout_ends_the_wait)
{
  g_autoptr (Rig) rig = watch (write_wait (2, USER, 30), FEED_PULL);
  GstTestClock *clock = use_test_clock (rig);

  expect_wait_until (rig, clock, MS (310) - LEAD);
  fail_unless_equals_string (seen->str, "01");
  gst_test_clock_crank (clock);
  rig_play (rig);
  rig_expect (rig, "0@0+10 1@10+20 2@30+10");
  rig_expect_running (rig, "0@0+10 1@10+20 2@310+10");
}
GST_END_TEST

GST_START_TEST (test_key_comes_before_the_timeout)
{
  g_autoptr (Rig) rig = watch (write_wait (2, USER, 30), FEED_PULL);
  GstTestClock *clock = use_test_clock (rig);

  expect_wait_until (rig, clock, MS (310) - LEAD);
  gst_test_clock_set_time (clock, MS (170) - LEAD);
  press_key (rig, "x");
  rig_play (rig);
  rig_expect_running (rig, "0@0+10 1@10+20 2@170+10");
}
GST_END_TEST

GST_START_TEST (test_pause_does_not_count_towards_the_timeout)
{
  g_autoptr (Rig) rig = watch (write_wait (2, USER, 30), FEED_PULL);
  GstTestClock *clock = use_test_clock (rig);

  expect_wait_until (rig, clock, MS (310) - LEAD);
  gst_test_clock_set_time (clock, MS (100));
  rig_pause (rig);
  gst_test_clock_set_time (clock, MS (5100));
  expect_wait_until (rig, clock, MS (5310) - LEAD);
  fail_unless_equals_string (seen->str, "01");
  gst_test_clock_crank (clock);
  rig_play (rig);
  rig_expect_running (rig, "0@0+10 1@10+20 2@310+10");
}
GST_END_TEST

GST_START_TEST (test_only_a_listed_sync_id_ends_the_wait)
{
  g_autoptr (Rig) rig = watch (write_wait (2, SIGNAL, 100), FEED_PULL);
  GstTestClock *clock = use_test_clock (rig);

  rig_pause (rig);
  send_signal (rig, 1999);
  send_signal (rig, 0);
  expect_wait_until (rig, clock, MS (1010) - LEAD);
  gst_test_clock_crank (clock);
  rig_play (rig);
  rig_expect_running (rig, "0@0+10 1@10+20 2@1010+10");

  gst_pipeline_auto_clock (GST_PIPELINE (rig->pipeline));
  for (guint how = 0; how < 2; how++) {
    const GValue *signals;

    rig_reload (rig, film_end (write_wait (2, SIGNAL, FOREVER)));
    signals =
        gst_structure_get_value (expect_waiting (rig, "frame"), "signals");
    fail_unless_equals_int (gst_value_array_get_size (signals), 2);
    fail_unless_equals_int (
        g_value_get_uint (gst_value_array_get_value (signals, 1)), 2000);
    if (how == 0)
      send_signal (rig, 2000);
    else
      press_key (rig, "x");
    rig_play (rig);
  }
}
GST_END_TEST

GST_START_TEST (test_a_wait_can_be_paused_sought_and_ended)
{
  g_autoptr (Rig) rig = watch (write_wait (2, USER, FOREVER), FEED_PULL);

  expect_waiting (rig, "frame");
  rig_pause (rig);
  gst_element_send_event (rig->pipeline,
      gst_event_new_step (GST_FORMAT_BUFFERS, 1, 1, TRUE, FALSE));
  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, 0, -1);
  expect_waiting (rig, "frame");
  gst_element_send_event (rig->pipeline, gst_event_new_eos ());
  rig_play (rig);
  fail_unless_equals_string (seen->str, "0101");
}
GST_END_TEST

GST_START_TEST (test_change_of_rate_stays_with_the_waiting_frame)
{
  g_autoptr (Rig) rig = watch (write_wait (2, USER, FOREVER), FEED_PULL);

  expect_waiting (rig, "frame");
  fail_unless (gst_element_seek (rig->pipeline, 2, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_NONE, 0, GST_SEEK_TYPE_NONE, 0));
  expect_waiting (rig, "frame");
  fail_unless_equals_string (seen->str, "011");
}
GST_END_TEST

GST_START_TEST (test_wait_at_the_end_of_a_file_delays_the_next)
{
  GByteArray *file = film_begin (&film);
  g_autoptr (GByteArray) second = film_begin (&film);
  g_autoptr (Rig) rig = NULL;
  GstTestClock *clock;

  test_chunk (file, "FRAM", "bbbbbbww", 1, 0, 1, 2 * USER + 1, 0, 0, 2, 20);
  film_add (file, &film, 0);
  film_add (second, &film, 1);
  g_byte_array_append (film_end (file), second->data, second->len);
  rig = watch (file, FEED_PULL);
  clock = use_test_clock (rig);
  expect_wait_until (rig, clock, MS (200) - LEAD);
  gst_test_clock_crank (clock);
  rig_play (rig);
  rig_expect_running (rig, "0@0+20 1@200+10");
}
GST_END_TEST

/* Frame 0, a loop of frames 1 and 2, and frame 3. */
static GByteArray *
write_loop (guint32 count, guint condition, guint32 min, guint32 max)
{
  GByteArray *file = film_begin (&film);

  film_add (file, &film, 0);
  test_chunk (file, "LOOP", "bwbwww", 0, count, condition, min, max, 500);
  film_add (file, &film, 1);
  film_add (file, &film, 2);
  test_chunk (file, "ENDL", "b", 0);
  film_add (file, &film, 3);
  return file;
}

GST_START_TEST (test_loop_keeps_its_bounds)
{
  static const struct
  {
    guint32 count, condition, min, max, signal;
    const gchar *frames;
  } cases[] = {
    { 5, USER, 2, 9, 1, "012123" },
    { 5, SIGNAL, 1, 9, 500, "0123" },
    { 3, SIGNAL, 1, 9, 501, "01212123" },
    { 3, 1, 1, 9, 500, "01212123" },
    { FOREVER, USER, 3, FOREVER, 1, "01212123" },
    { FOREVER, SIGNAL, 1, 4, 501, "0121212123" },
  };
  g_autoptr (Rig) rig =
      watch (write_loop (cases[__i__].count, cases[__i__].condition,
                 cases[__i__].min, cases[__i__].max),
          FEED_PULL);

  rig_pause (rig);
  send_signal (rig, cases[__i__].signal);
  rig_play (rig);
  fail_unless_equals_string (seen->str, cases[__i__].frames);
}
GST_END_TEST

GST_START_TEST (test_range_ends_within_an_endless_loop)
{
  g_autoptr (Rig) rig =
      watch (write_loop (FOREVER, USER, 1, FOREVER), FEED_PULL);

  g_object_set (rig->head, "fragment", "frames(0-1)", NULL);
  rig_play (rig);
  fail_unless_equals_string (seen->str, "01");
}
GST_END_TEST

static void
note_frame_and_press_late (Rig *rig)
{
  note_frame (rig);
  if (seen->len == 10)
    press_key (rig, "a");
}

GST_START_TEST (test_endless_loop_goes_on_until_a_key)
{
  g_autoptr (Rig) rig = watch (write_loop (FOREVER, USER, 1, FOREVER), __i__);

  rig->on_shot = note_frame_and_press_late;
  expect_waiting (rig, "loop");
  rig_play (rig);
  fail_unless_equals_string (seen->str, "012121212123");
}
GST_END_TEST

/* Object 1 is 4 by 4, with index 1 at (2, 1), index 2 at (1, 2), and 0
 * elsewhere. Segment N shows frame N. */
static GByteArray *
write_events (void)
{
  static const guint16 mask[16] = { [6] = 1, [9] = 2 };
  GByteArray *file = film_begin (&film);

  test_chunk (file, "evNT",
      "bbz"
      "bbz"
      "bbhbz"
      "bbhz"
      "bbwwwwhbz"
      "bbwwwwhz"
      "bbwwwwz"
      "bbs",
      1, 0, "1", 3, 0, "0", 2, 3, 1, 2, "2", 2, 2, 1, "3", 4, 5, 6, 10, 6, 10,
      1, 2, "4", 4, 4, 6, 10, 6, 10, 1, "5", 4, 1, 6, 10, 6, 10, "6", 5, 0,
      "7");
  test_chunk (file, "DEFI", "hb", 1, 1);
  test_png (file,
      &(TestImage){ .width = 4, .height = 4, .depth = 2, .samples = mask });
  test_chunk (file, "SAVE", "");
  for (guint n = 0; n < 8; n++) {
    test_chunk (file, "SEEK", "b", '0' + n);
    film_add (file, &film, n);
  }
  return file;
}

GST_START_TEST (test_pointer_plays_segments)
{
  /* Step N has to play segment N + 1, and the last one segment 0. */
  static const struct
  {
    gchar kind;
    gdouble x, y;
  } steps[] = { { 'm', 5, 5 }, { 'm', 1.5, 2.5 }, { 'm', 2, 1 }, { 'p', 7, 8 },
    { 'p', 8, 7 }, { 'p', 9, 9 }, { 'r', 10, 10 }, { 'm', -4, 5 } };
  g_autoptr (Rig) rig = watch (write_events (), __i__);

  expect_waiting (rig, "pointer");
  for (guint n = 0; n < G_N_ELEMENTS (steps); n++) {
    gdouble x = steps[n].x, y = steps[n].y;

    gst_pad_push_event (rig->pad,
        steps[n].kind == 'm' ? gst_navigation_event_new_mouse_move (x, y, 0)
            : steps[n].kind == 'p'
            ? gst_navigation_event_new_mouse_button_press (1, x, y, 0)
            : gst_navigation_event_new_mouse_button_release (1, x, y, 0));
    expect_waiting (rig, "pointer");
  }
  fail_unless_equals_string (seen->str, "012345670");
}
GST_END_TEST

static void
move_into_picture (Rig *rig)
{
  gst_pad_push_event (rig->pad, gst_navigation_event_new_mouse_move (5, 5, 0));
}

GST_START_TEST (test_pointer_amid_a_change_of_state)
{
  g_autoptr (Rig) rig = watch (write_events (), FEED_PULL);

  expect_waiting (rig, "pointer");
  rig_act_amid_state_change (rig, move_into_picture, MS (200));
  fail_unless (gst_message_has_name (
      rig_wait_for (rig, GST_MESSAGE_ELEMENT), "mng-waiting"));
  fail_unless_equals_string (seen->str, "01");
}
GST_END_TEST

GST_START_TEST (test_with_nobody_watching_all_plays_through)
{
  GByteArray *files[] = { write_wait (2, USER, FOREVER),
    write_loop (FOREVER, USER, 1, FOREVER), write_events () };
  const guint n_frames[] = { 3, 4, 8 };

  for (guint n = 0; n < G_N_ELEMENTS (files); n++) {
    g_autoptr (Rig) rig = rig_new (film_end (files[n]), FEED_PULL,
        "mngdemux interactive=%s ! mngdec", __i__ ? "never" : "auto");

    g_object_set (GST_PAD_PARENT (rig->pad), "sync", TRUE, NULL);
    rig_play (rig);
    fail_unless_equals_int (rig->shots->len, n_frames[n]);
    fail_unless_equals_int (rig_count_messages (rig, GST_MESSAGE_ELEMENT), 0);
  }
}
GST_END_TEST

static Suite *
viewer_suite (void)
{
  Suite *suite = suite_create ("viewer");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (
      tcase, test_frame_waits_for_a_key_a_click_or_a_signal, 0, N_FEEDS);
  tcase_add_test (tcase, test_timeout_ends_the_wait);
  tcase_add_test (tcase, test_key_comes_before_the_timeout);
  tcase_add_test (tcase, test_pause_does_not_count_towards_the_timeout);
  tcase_add_test (tcase, test_change_of_rate_stays_with_the_waiting_frame);
  tcase_add_test (tcase, test_wait_at_the_end_of_a_file_delays_the_next);
  tcase_add_test (tcase, test_range_ends_within_an_endless_loop);
  tcase_add_test (tcase, test_only_a_listed_sync_id_ends_the_wait);
  tcase_add_test (tcase, test_a_wait_can_be_paused_sought_and_ended);
  tcase_add_loop_test (tcase, test_loop_keeps_its_bounds, 0, 6);
  tcase_add_loop_test (
      tcase, test_endless_loop_goes_on_until_a_key, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_pointer_plays_segments, 0, FEED_STREAM);
  tcase_add_test (tcase, test_pointer_amid_a_change_of_state);
  tcase_add_loop_test (
      tcase, test_with_nobody_watching_all_plays_through, 0, 2);
  return suite;
}

GST_CHECK_MAIN (viewer)
