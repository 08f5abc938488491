/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's timing: QoS, and latency, drain and flush with threads. */

#include <gst/check/gstharness.h>

#include "rig.h"

#define N_FRAMES 40

static const struct
{
  gint64 reached; /* by the sink, once it has the first frame */
  const gchar *properties, *shots;
  guint n_dropped;
} delays[] = {
  { MS (599), "", "0@0+100 1@100+500 2@600+100 3@700+2000 4@2700+100", 0 },
  { MS (650), "", "0@0+100 2@600+100 3@700+2000 4@2700+100", 1 },
  { MS (2600), "", "0@0+100 3@700+2000 4@2700+100", 2 },
  { MS (2600), "n-threads=4", "0@0+100 3@700+2000 4@2700+100", 2 },
  /* The last frame stays on screen for good. */
  { MS (9000), "", "0@0+100 4@2700+100", 3 },
  { MS (9000), "qos=false", "0@0+100 1@100+500 2@600+100 3@700+2000 4@2700+100",
      0 },
};

static void
fall_behind (Rig *rig)
{
  const gint64 *reached = rig->data;

  if (rig->shots->len == 1)
    gst_pad_push_event (
        rig->pad, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 1.0, *reached, 0));
}

GST_START_TEST (test_qos)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 5, .delays = "151k", .segment = 5 }),
          FEED_PULL, RIG_DECODE " %s", delays[__i__].properties);

  rig->on_shot = fall_behind;
  rig->data = &delays[__i__].reached;
  rig_play (rig);
  rig_expect (rig, delays[__i__].shots);
  fail_unless_equals_int (
      rig_count_messages (rig, GST_MESSAGE_QOS), delays[__i__].n_dropped);

  /* A flush forgets how late it was. */
  rig->on_shot = NULL;
  rig_seek (rig, 0, 0, -1);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 5);
}
GST_END_TEST

/* The demuxer's buffers, of images that are worth a thread. */
static Rig *
demux_film (guint width)
{
  Rig *rig = rig_new (film_new (&(Film){ N_FRAMES, width, 100, .ticks = 10 }),
      FEED_PULL, "mngdemux");

  rig_play (rig);
  return rig;
}

static GstHarness *
new_harness (const Rig *input, guint n_threads)
{
  g_autoptr (GstElement) decoder = gst_object_ref_sink (
      gst_element_factory_make_full ("mngdec", "n-threads", n_threads, NULL));
  GstHarness *harness = gst_harness_new_with_element (decoder, "sink", "src");

  /* From a live source the decoder would hold nothing back. */
  gst_harness_set_live (harness, FALSE);
  gst_harness_set_src_caps (harness, gst_caps_ref (rig_shot (input, 0)->caps));
  return harness;
}

static void
push_frames (GstHarness *harness, const Rig *input, guint from, guint end)
{
  for (guint n = from; n < end; n++)
    fail_unless_equals_int (gst_harness_push (harness,
                                gst_buffer_ref (rig_shot (input, n)->buffer)),
        GST_FLOW_OK);
}

static void
expect_frames (GstHarness *harness, guint width, guint from, guint end)
{
  g_autoptr (GstCaps) caps =
      gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, "RGBA",
          "width", G_TYPE_INT, width, "height", G_TYPE_INT, 100, NULL);

  for (guint n = from; n < end; n++) {
    g_autoptr (GstBuffer) buffer = gst_harness_try_pull (harness);

    fail_unless (buffer, "frame %u has not come", n);
    fail_unless_equals_int (
        shot_number (&(Shot){ .caps = caps, .buffer = buffer }), n);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer), MS (100) * n);
  }
}

GST_START_TEST (test_drain)
{
  g_autoptr (Rig) input = demux_film (100);
  GstHarness *harness = new_harness (input, 4);
  g_autoptr (GstQuery) drain = gst_query_new_drain ();
  GstEvent *events[] = { gst_event_new_gap (MS (1600), 0),
    gst_event_new_segment_done (GST_FORMAT_TIME, MS (2400)),
    gst_event_new_segment (&input->segment), gst_event_new_eos () };

  push_frames (harness, input, 0, 8);
  gst_pad_peer_query (harness->srcpad, drain);
  expect_frames (harness, 100, 0, 8);
  for (guint i = 0, n = 8; i < G_N_ELEMENTS (events); i++, n += 8) {
    push_frames (harness, input, n, n + 8);
    fail_unless (gst_harness_push_event (harness, events[i]));
    expect_frames (harness, 100, n, n + 8);
  }
  fail_unless_equals_int (gst_harness_buffers_received (harness), N_FRAMES);
  gst_harness_teardown (harness);
}
GST_END_TEST

GST_START_TEST (test_flush_drops_what_is_held)
{
  g_autoptr (Rig) input = demux_film (100);
  GstHarness *harness = new_harness (input, 4);

  push_frames (harness, input, 0, 20);
  expect_frames (harness, 100, 0, gst_harness_buffers_received (harness));
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (harness, gst_event_new_segment (&input->segment));
  push_frames (harness, input, 0, 3);
  gst_harness_push_event (harness, gst_event_new_eos ());
  expect_frames (harness, 100, 0, 3);
  fail_unless_equals_int (gst_harness_buffers_in_queue (harness), 0);
  gst_harness_teardown (harness);
}
GST_END_TEST

/* Only the first is a sync point, so in reverse they make one run. */
static Rig *
demux_deltas (void)
{
  Rig *rig = rig_new (
      film_new (&(Film){ 6, 100, 100, .segment = 6 }), FEED_PULL, "mngdemux");

  rig_play (rig);
  return rig;
}

static void
push_segment (GstHarness *harness, gdouble rate, gint64 start, gint64 stop)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = rate;
  segment.start = segment.time = start;
  segment.stop = stop;
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (harness, gst_event_new_segment (&segment));
}

/* After a seek to the end, or EOS on the way to the target of a seek. */
GST_START_TEST (test_end_without_output)
{
  gboolean reverse = __i__ % 2, has_input = __i__ / 2 % 2;
  g_autoptr (Rig) input = demux_deltas ();
  GstHarness *harness = new_harness (input, 4);
  g_autoptr (GstBus) bus = gst_bus_new ();
  GstEvent *end = __i__ / 4
      ? gst_event_new_segment_done (GST_FORMAT_TIME, MS (2000))
      : gst_event_new_eos ();
  g_autoptr (GstEvent) event = NULL;
  const GstSegment *segment;

  gst_element_set_bus (harness->element, bus);
  push_segment (harness, reverse ? -1.0 : 1.0, MS (1000), MS (2000));
  for (guint n = 0; has_input && n < 5; n++) {
    GstBuffer *buffer = gst_buffer_copy (rig_shot (input, n)->buffer);

    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY);
    fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
  }
  fail_unless (gst_harness_push_event (harness, end));
  fail_if (gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR));
  fail_unless_equals_int (gst_harness_buffers_received (harness), 0);
  fail_unless (gst_pad_has_current_caps (harness->sinkpad));
  event = gst_pad_get_sticky_event (harness->sinkpad, GST_EVENT_SEGMENT, 0);
  fail_unless (event);
  gst_event_parse_segment (event, &segment);
  fail_unless_equals_uint64 (segment->start, MS (1000));
  gst_element_set_bus (harness->element, NULL);
  gst_harness_teardown (harness);
}
GST_END_TEST

/* A reverse seek and EOS come before any frame, so there is only the empty
 * buffer that begins a run. */
GST_START_TEST (test_end_after_an_empty_run)
{
  g_autoptr (Rig) input = demux_deltas ();
  GstHarness *harness = new_harness (input, 1);

  push_segment (harness, -1.0, 0, MS (600));
  fail_unless_equals_int (
      gst_harness_push (harness, gst_buffer_new ()), GST_FLOW_OK);
  fail_unless (gst_harness_push_event (harness, gst_event_new_eos ()));
  fail_unless (gst_pad_has_current_caps (harness->sinkpad));
  gst_harness_teardown (harness);
}
GST_END_TEST

/* Caps that a flush has overtaken wait on the pad, as these do. Downstream has
 * changed since, and refuses them. */
GST_START_TEST (test_end_after_refused_caps)
{
  g_autoptr (Rig) input = demux_deltas ();
  GstHarness *harness = new_harness (input, 1);
  GstPad *pad = harness->element->srcpads->data;
  g_autoptr (GstEvent) segment = NULL, pending = NULL;
  g_autoptr (GstCaps) caps = NULL;

  push_frames (harness, input, 0, 1);
  push_segment (harness, 1.0, MS (600), MS (600));
  caps = gst_pad_get_current_caps (pad);
  pending = gst_event_new_caps (caps);
  gst_pad_store_sticky_event (pad, pending);
  gst_harness_set_sink_caps_str (harness, "video/x-raw,format=RGB");
  gst_harness_push_event (harness, gst_event_new_eos ());
  segment = gst_pad_get_sticky_event (harness->sinkpad, GST_EVENT_SEGMENT, 0);
  fail_unless (segment);
  gst_harness_teardown (harness);
}
GST_END_TEST

/* EOS could end a play that a seek without a flush is about to go on with. */
GST_START_TEST (test_frames_outside_the_segment_are_no_eos)
{
  g_autoptr (Rig) input = demux_deltas ();
  GstHarness *harness = new_harness (input, 1);

  push_segment (harness, __i__ ? -1.0 : 1.0, MS (200), MS (300));
  push_frames (harness, input, 0, 6);
  fail_unless (gst_harness_push_event (harness, gst_event_new_eos ()));
  expect_frames (harness, 100, 2, 3);
  fail_unless_equals_int (gst_harness_buffers_received (harness), 1);
  gst_harness_teardown (harness);
}
GST_END_TEST

GST_START_TEST (test_another_file_follows)
{
  g_autoptr (Rig) first = demux_film (100), second = demux_film (75);
  GstHarness *harness = new_harness (first, 4);

  push_frames (harness, first, 0, 10);
  gst_harness_set_src_caps (harness, gst_caps_ref (rig_shot (second, 0)->caps));
  push_frames (harness, second, 0, 10);
  gst_harness_push_event (harness, gst_event_new_eos ());
  expect_frames (harness, 100, 0, 10);
  expect_frames (harness, 75, 0, 10);
  gst_harness_teardown (harness);
}
GST_END_TEST

/* A live source: each frame is passed on once its last byte has come. */
GST_START_TEST (test_frames_leave_as_they_arrive)
{
  GstHarness *harness = gst_harness_new_parse (RIG_DECODE " n-threads=1");
  Film film = { .width = 100, .height = 100 };
  g_autoptr (GByteArray) file = film_begin (&film);

  gst_harness_set_src_caps_str (harness, "video/x-mng");
  for (guint n = 0; n < 5; n++) {
    film_add (file, &film, n);
    fail_unless_equals_int (gst_harness_push (harness,
                                gst_buffer_new_memdup (file->data, file->len)),
        GST_FLOW_OK);
    g_byte_array_set_size (file, 0);
    expect_frames (harness, 100, n, n + 1);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST

/* Like an element whose source pad has stopped before its sink pad. */
static GstPadProbeReturn
fail_amid_stop (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstElement *pipeline = ((Rig *) data)->pipeline;
  GstState pending;

  gst_element_post_message (pipeline,
      gst_message_new_application (NULL, gst_structure_new_empty ("held")));
  do {
    g_usleep (1000);
    gst_element_get_state (pipeline, NULL, &pending, 0);
  } while (pending != GST_STATE_READY);
  gst_buffer_unref (info->data);
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) =
      GPOINTER_TO_INT (((Rig *) data)->data);
  return GST_PAD_PROBE_HANDLED;
}

GST_START_TEST (test_stopping_is_no_error)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ .n_frames = 3 }),
      __i__ / 2 ? FEED_SEEKABLE : FEED_PULL, RIG_DECODE);

  rig->data =
      GINT_TO_POINTER (__i__ % 2 ? GST_FLOW_NOT_NEGOTIATED : GST_FLOW_ERROR);
  gst_pad_add_probe (
      rig->pad, GST_PAD_PROBE_TYPE_BUFFER, fail_amid_stop, rig, NULL);
  rig_play_until (rig, GST_MESSAGE_APPLICATION);
  gst_element_set_state (rig->pipeline, GST_STATE_READY);
  fail_unless_equals_int (rig_count_messages (rig, GST_MESSAGE_ERROR), 0);
}
GST_END_TEST

static Suite *
flow_suite (void)
{
  Suite *suite = suite_create ("flow");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_qos, 0, G_N_ELEMENTS (delays));
  tcase_add_test (tcase, test_drain);
  tcase_add_test (tcase, test_flush_drops_what_is_held);
  tcase_add_loop_test (tcase, test_end_without_output, 0, 8);
  tcase_add_test (tcase, test_end_after_an_empty_run);
  tcase_add_test (tcase, test_end_after_refused_caps);
  tcase_add_loop_test (tcase, test_frames_outside_the_segment_are_no_eos, 0, 2);
  tcase_add_loop_test (tcase, test_stopping_is_no_error, 0, 4);
  tcase_add_test (tcase, test_another_file_follows);
  tcase_add_test (tcase, test_frames_leave_as_they_arrive);
  return suite;
}

GST_CHECK_MAIN (flow)
