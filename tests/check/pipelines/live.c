/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames that trickle in, from a live source or a pipe, do not wait for more.
 */

#include <gst/check/gstharness.h>

#include "elements/rig.h"

#define N_FRAMES 12

/* Its images are large enough to be decoded by other threads. */
static const Film film = { N_FRAMES, 100, 100, .delays = "5" };

static void
expect_frame (GstHarness *harness, GstBuffer *buffer, guint n)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (harness->sinkpad);

  fail_unless (buffer, "frame %u has not come", n);
  fail_unless_equals_int (
      shot_number (&(Shot){ .caps = caps, .buffer = buffer }), n);
  gst_buffer_unref (buffer);
}

/* The decoder alone, with the demuxer's buffers in @input. */
static GstHarness *
new_decoder (Rig **input, gboolean live)
{
  GstHarness *harness = gst_harness_new_parse ("mngdec n-threads=4");

  *input = rig_new (film_new (&film), FEED_PULL, "mngdemux");
  rig_play (*input);
  gst_harness_set_live (harness, live);
  gst_harness_set_src_caps (harness, gst_caps_ref (rig_shot (*input, 0)->caps));
  return harness;
}

static void
push_frame (GstHarness *harness, const Rig *input, guint n)
{
  fail_unless_equals_int (
      gst_harness_push (harness, gst_buffer_ref (rig_shot (input, n)->buffer)),
      GST_FLOW_OK);
}

/* Even frames that the sink has called late, since no others are at hand. */
GST_START_TEST (test_live_frames_leave_at_once)
{
  g_autoptr (Rig) input = NULL;
  GstHarness *harness = new_decoder (&input, TRUE);

  gst_harness_set_upstream_latency (harness, MS (7));
  for (guint n = 0; n < N_FRAMES; n++) {
    push_frame (harness, input, n);
    expect_frame (harness, gst_harness_try_pull (harness), n);
    gst_harness_push_upstream_event (harness,
        gst_event_new_qos (
            GST_QOS_TYPE_UNDERFLOW, 1.0, MS (2000), n * MS (500)));
  }
  fail_unless_equals_uint64 (gst_harness_query_latency (harness), MS (7));
  gst_harness_teardown (harness);
}
GST_END_TEST

/* Other frames are decoded several at a time, until the source turns live. */
GST_START_TEST (test_source_turns_live)
{
  g_autoptr (Rig) input = NULL;
  GstHarness *harness = new_decoder (&input, FALSE);

  for (guint n = 0; n < 3; n++)
    push_frame (harness, input, n);
  fail_unless_equals_int (gst_harness_buffers_received (harness), 1);
  gst_harness_set_live (harness, TRUE);
  fail_unless_equals_uint64 (gst_harness_query_latency (harness), 0);
  push_frame (harness, input, 3);
  fail_unless_equals_int (gst_harness_buffers_received (harness), 4);
  gst_harness_teardown (harness);
}
GST_END_TEST

static GstPadProbeReturn
deny_seeking (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_QUERY_TYPE (info->data) != GST_QUERY_SEEKING)
    return GST_PAD_PROBE_OK;
  gst_query_set_seeking (info->data, GST_FORMAT_TIME, FALSE, 0, -1);
  return GST_PAD_PROBE_HANDLED;
}

/* The waits before several frames add up to the limit of 20 ms. */
GST_START_TEST (test_frames_leave_when_a_pipe_stalls)
{
  g_autoptr (GstClock) clock = gst_test_clock_new ();
  GstTestClock *test_clock = GST_TEST_CLOCK (clock);
  g_autoptr (Rig) input = NULL;
  GstHarness *harness = new_decoder (&input, FALSE);

  gst_system_clock_set_default (clock);
  gst_pad_add_probe (harness->srcpad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM,
      deny_seeking, NULL, NULL);
  push_frame (harness, input, 0);
  expect_frame (harness, gst_harness_try_pull (harness), 0);
  for (guint round = 0, n = 1; round < 2; round++, n += 2) {
    push_frame (harness, input, n);
    gst_test_clock_advance_time (test_clock, MS (15));
    push_frame (harness, input, n + 1);
    fail_unless_equals_int (gst_harness_buffers_received (harness), n);
    fail_unless_equals_uint64 (
        gst_test_clock_get_next_entry_time (test_clock), MS (20) * (round + 1));
    fail_unless (gst_test_clock_crank (test_clock));
    expect_frame (harness, gst_harness_pull (harness), n);
    expect_frame (harness, gst_harness_pull (harness), n + 1);
  }
  gst_harness_teardown (harness);
  gst_system_clock_set_default (NULL);
}
GST_END_TEST

static const gchar *const chains[] = { RIG_DECODE " n-threads=4",
  "mngdemux ! queue ! mngdec n-threads=4" };

/* The next bytes are sent only when the frames before them have come out. The
 * end finds frames that still wait. */
GST_START_TEST (test_bursts_through_the_demuxer)
{
  GstHarness *harness = gst_harness_new_parse (chains[__i__ / 2]);
  g_autoptr (GByteArray) file = film_begin (&film);
  guint n_pulled = 0;

  gst_harness_set_live (harness, __i__ % 2);
  gst_harness_set_src_caps_str (harness, "video/x-mng");
  for (guint n = 0; n < N_FRAMES; n++) {
    film_add (file, &film, n);
    fail_unless_equals_int (gst_harness_push (harness,
                                gst_buffer_new_memdup (file->data, file->len)),
        GST_FLOW_OK);
    g_byte_array_set_size (file, 0);
    for (; n % 3 == 0 && n_pulled <= n; n_pulled++)
      expect_frame (harness, gst_harness_pull (harness), n_pulled);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST

static Suite *
live_suite (void)
{
  Suite *suite = suite_create ("live");
  TCase *tcase = rig_add_case (suite);

  tcase_add_test (tcase, test_live_frames_leave_at_once);
  tcase_add_test (tcase, test_source_turns_live);
  tcase_add_test (tcase, test_frames_leave_when_a_pipe_stalls);
  tcase_add_loop_test (
      tcase, test_bursts_through_the_demuxer, 0, 2 * G_N_ELEMENTS (chains));
  return suite;
}

GST_CHECK_MAIN (live)
