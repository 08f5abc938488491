/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The times of stills: alone, in a series, and as upstream has stamped them. */

#include <gst/check/gstharness.h>

#include "rig.h"

GST_START_TEST (test_each_still_of_a_series_has_a_duration)
{
  GByteArray *file = film_new_still ("PNG");
  g_autoptr (Rig) rig = NULL;

  for (guint n = 1; n < 3; n++) {
    g_autoptr (GByteArray) next = test_file_new ("PNG");

    film_add (next, &(Film){ 0 }, n);
    g_byte_array_append (file, next->data, next->len);
  }
  rig = rig_new (file, __i__, "mngdemux fallback-framerate=4/1 ! mngdec");
  rig->feed.block_size = 20;
  rig_play (rig);
  rig_expect (rig, "0@0+250 1@250+250 2@500+250");
}
GST_END_TEST

GST_START_TEST (test_still_alone_has_none)
{
  g_autoptr (Rig) rig = rig_new (film_new_still ("PNG"), __i__, RIG_DECODE);

  rig_play (rig);
  rig_expect (rig, "0@0");
}
GST_END_TEST

/* GstBaseSrc stamps its first buffer with 0 once it has a clock. */
GST_START_TEST (test_time_on_plain_bytes_is_no_stamp)
{
  GstHarness *harness = gst_harness_new ("mngdemux");
  g_autoptr (GByteArray) file = film_new_jng ();
  g_autoptr (GByteArray) next = film_new_jng ();
  g_autoptr (GstBuffer) frame = NULL;
  GstSegment segment;
  GstBuffer *buffer;

  g_byte_array_append (file, next->data, next->len);
  buffer = gst_buffer_new_memdup (file->data, file->len);
  GST_BUFFER_PTS (buffer) = 0;
  gst_harness_set_live (harness, FALSE);
  gst_harness_set_src_caps_str (harness, "image/x-jng");
  gst_segment_init (&segment, GST_FORMAT_BYTES);
  gst_harness_push_event (harness, gst_event_new_segment (&segment));
  gst_harness_push (harness, buffer);
  frame = gst_harness_pull (harness);
  fail_unless_equals_int64 (GST_BUFFER_DURATION (frame), MS (100));
  gst_harness_teardown (harness);
}
GST_END_TEST

/* As from a container, or from a camera. */
GST_START_TEST (test_times_from_upstream_are_kept)
{
  static const struct
  {
    gint64 time, duration;
  } stamps[] = { { MS (5000), MS (1000) }, { MS (6000), MS (250) },
    { MS (7000), MS (2000) } };
  GstHarness *harness = gst_harness_new_parse (RIG_DECODE);
  g_autoptr (GByteArray) file = film_new_jng ();

  gst_harness_set_live (harness, __i__ % 2);
  gst_harness_set_src_caps_str (
      harness, __i__ / 2 ? "image/x-jng,framerate=0/1" : "image/x-jng");
  for (guint n = 0; n < G_N_ELEMENTS (stamps); n++) {
    GstBuffer *buffer = gst_buffer_new_memdup (file->data, file->len);

    GST_BUFFER_PTS (buffer) = stamps[n].time;
    GST_BUFFER_DURATION (buffer) = stamps[n].duration;
    fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
  }
  gst_harness_push_event (harness, gst_event_new_eos ());
  for (guint n = 0; n < G_N_ELEMENTS (stamps); n++) {
    g_autoptr (GstBuffer) buffer = gst_harness_pull (harness);
    g_autoptr (GstEvent) event =
        gst_pad_get_sticky_event (harness->sinkpad, GST_EVENT_SEGMENT, 0);
    const GstSegment *segment;

    fail_unless (buffer);
    fail_unless_equals_int64 (GST_BUFFER_PTS (buffer), stamps[n].time);
    fail_unless_equals_int64 (GST_BUFFER_DURATION (buffer), stamps[n].duration);
    gst_event_parse_segment (event, &segment);
    fail_unless_equals_int64 (
        gst_segment_to_running_time (segment, GST_FORMAT_TIME, stamps[n].time),
        stamps[n].time);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST

GST_START_TEST (test_endless_logo_stays_in_an_overlay)
{
  const guint n_frames = 40;
  g_autoptr (Rig) rig = rig_new (film_new_jng (), __i__,
      "mngdemux loop-count=-1 ! mngdec ! mixer.sink_1 "
      "videotestsrc pattern=blue ! "
      "video/x-raw,format=RGBA,width=32,height=16,framerate=2/1 ! mixer.sink_0 "
      "compositor name=mixer sink_0::zorder=0 sink_1::zorder=1 ! "
      "video/x-raw,format=RGBA,framerate=2/1");

  rig_pause (rig);
  gst_element_send_event (rig->pipeline,
      gst_event_new_step (GST_FORMAT_BUFFERS, n_frames - 1, 1.0, TRUE, FALSE));
  rig_pause (rig);
  for (guint n = 0; n < n_frames; n++) {
    fail_unless_equals_int_hex (
        shot_pixel (rig_shot (rig, n), 15, 7), 0x808080ff);
    fail_unless_equals_int_hex (
        shot_pixel (rig_shot (rig, n), 16, 8), 0x0000ffff);
  }
}
GST_END_TEST

static Suite *
stills_suite (void)
{
  Suite *suite = suite_create ("stills");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (
      tcase, test_each_still_of_a_series_has_a_duration, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_still_alone_has_none, 0, N_FEEDS);
  tcase_add_test (tcase, test_time_on_plain_bytes_is_no_stamp);
  tcase_add_loop_test (tcase, test_times_from_upstream_are_kept, 0, 4);
  tcase_add_loop_test (
      tcase, test_endless_logo_stays_in_an_overlay, 0, N_FEEDS);
  return suite;
}

GST_CHECK_MAIN (stills)
