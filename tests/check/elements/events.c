/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Events that an application sends to its pipeline: EOS, and those out of
 * band. */

#include <gst/app/app.h>

#include "rig.h"

static void
tell_of_tenth_shot (Rig *rig)
{
  if (rig->shots->len == 10)
    gst_element_post_message (rig->pipeline,
        gst_message_new_application (NULL, gst_structure_new_empty ("tenth")));
}

/* As gst-launch-1.0 -e does at Ctrl-C. */
static void
stop_while_playing (Rig *rig, GstElement *receiver)
{
  rig->drops_buffers = TRUE;
  rig->on_shot = tell_of_tenth_shot;
  g_object_set (rig_get (rig, "fakesink"), "sync", TRUE, NULL);
  rig_play_until (rig, GST_MESSAGE_APPLICATION);
  gst_element_send_event (receiver, gst_event_new_eos ());
  rig_play (rig);
  fail_unless (rig->shots->len < 2000);
}

static void
loop_for_ever (GstBin *pipeline, GstBin *bin, GstElement *element)
{
  if (g_object_class_find_property (G_OBJECT_GET_CLASS (element), "loop-count"))
    g_object_set (element, "loop-count", -1, NULL);
}

GST_START_TEST (test_eos_ends_an_endless_play)
{
  static const gchar *const chains[] = { "mngdemux loop-count=-1 ! mngdec",
    "decodebin" };
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ 3, .ticks = 100 }),
      __i__ / 2, "%s", chains[__i__ % 2]);

  g_signal_connect (
      rig->pipeline, "deep-element-added", G_CALLBACK (loop_for_ever), NULL);
  stop_while_playing (rig, rig->pipeline);
}
GST_END_TEST

GST_START_TEST (test_eos_ends_an_endless_player)
{
  g_autoptr (Rig) rig = rig_new_player (film_new (&(Film){ 3, .ticks = 100 }),
      __i__ % 2 ? FEED_HTTP : FEED_PULL, __i__ / 2 ? "playbin3" : "playbin");

  g_signal_connect (
      rig->pipeline, "deep-element-added", G_CALLBACK (loop_for_ever), NULL);
  rig_pause (rig);
  stop_while_playing (rig, rig->pipeline);
}
GST_END_TEST

GST_START_TEST (test_eos_to_the_source_ends_a_loop)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ 3, .ticks = 100 }),
      FEED_PULL, "mngdemux loop-count=-1 ! mngdec");

  stop_while_playing (rig, rig_get (rig, "filesrc"));
}
GST_END_TEST

GST_START_TEST (test_eos_is_no_truncation)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 3000, .ticks = 100, .padding = 3000 }),
          __i__ / 2, RIG_DECODE);
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (rig->pipeline), "source");

  stop_while_playing (rig, __i__ % 2 ? source : rig->pipeline);
}
GST_END_TEST

/* The sink has minutes to show, whether or not the demuxer has sent its EOS. */
GST_START_TEST (test_eos_does_not_wait_for_long_frames)
{
  GByteArray *file = test_mng_new (5, 3, 1);
  g_autoptr (Rig) rig = NULL;

  test_fram (file, 1, 500);
  for (guint n = 0; n < (__i__ ? 50 : 1); n++)
    film_add (file, &(Film){ 0 }, n);
  rig = rig_new (film_end (file), FEED_PULL, "decodebin");
  g_object_set (rig_get (rig, "fakesink"), "sync", TRUE, NULL);
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  gst_element_get_state (rig->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  gst_element_send_event (rig->pipeline, gst_event_new_eos ());
  rig_play (rig);
}
GST_END_TEST

static void
stop_source (Rig *rig)
{
  gst_element_send_event (rig_get (rig, "appsrc"), gst_event_new_eos ());
}

/* The store may keep the source from sending its EOS for half a second. */
GST_START_TEST (test_eos_amid_a_change_of_state)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ 3000, .ticks = 1, .delays = "z", .padding = 3000 }),
      FEED_SEEKABLE, RIG_DECODE);

  g_object_set (rig_get (rig, "fakesink"), "sync", TRUE, NULL);
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  rig_act_amid_state_change (rig, stop_source, GST_SECOND);
  fail_unless_equals_int (
      GST_MESSAGE_TYPE (rig_wait_for (rig, GST_MESSAGE_EOS)), GST_MESSAGE_EOS);
}
GST_END_TEST

GST_START_TEST (test_eos_after_a_segment)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ .n_frames = 3 }), FEED_PULL, RIG_DECODE);

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_SEGMENT, 0, -1);
  rig_play_until (rig, GST_MESSAGE_SEGMENT_DONE);
  gst_element_send_event (rig->pipeline, gst_event_new_eos ());
  rig_play (rig);
}
GST_END_TEST

/* The source has delivered all, so its EOS looks like the end of the file. */
GST_START_TEST (test_eos_amid_a_segment)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ .n_frames = 3 }), FEED_SEEKABLE, RIG_DECODE);

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_SEGMENT, 0, -1);
  gst_element_send_event (rig->pipeline, gst_event_new_eos ());
  rig_play (rig);
}
GST_END_TEST

static void
push_and_end (Rig *rig, const GByteArray *file, guint block_size)
{
  GstAppSrc *source = GST_APP_SRC (rig_get (rig, "appsrc"));

  gst_app_src_set_callbacks (source, &(GstAppSrcCallbacks){ 0 }, NULL, NULL);
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  for (guint at = 0; at < file->len; at += block_size)
    gst_app_src_push_buffer (source,
        gst_buffer_new_memdup (
            file->data + at, MIN (block_size, file->len - at)));
  fail_unless (gst_element_send_event (rig->pipeline, gst_event_new_eos ()));
}

GST_START_TEST (test_eos_follows_the_data)
{
  static const gchar *const chains[] = { RIG_DECODE, ("queue ! " RIG_DECODE),
    "decodebin" };
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ .n_frames = 30 }),
      FEED_STREAM, "%s", chains[__i__ / 2]);

  push_and_end (rig, rig->feed.file, __i__ % 2 ? 100 : rig->feed.file->len);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 30);
  for (guint n = 0; n < 30; n++)
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), n);
}
GST_END_TEST

/* A loop is cut short, but not before all the data has been shown. */
GST_START_TEST (test_eos_follows_the_data_of_an_endless_play)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ .n_frames = 30 }),
      FEED_STREAM, "mngdemux loop-count=-1 ! mngdec");

  rig->drops_buffers = TRUE;
  push_and_end (rig, rig->feed.file, rig->feed.file->len);
  rig_play (rig);
  fail_unless (rig->shots->len >= 30, "%u frames", rig->shots->len);
}
GST_END_TEST

GST_START_TEST (test_event_out_of_band_arrives_once)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ .n_frames = 30 }),
      __i__ / 2, __i__ % 2 ? "decodebin" : RIG_DECODE);
  guint n_arrived = 0;

  rig_pause (rig);
  gst_element_send_event (rig->pipeline,
      gst_event_new_custom (
          GST_EVENT_CUSTOM_DOWNSTREAM_OOB, gst_structure_new_empty ("hello")));
  rig_play (rig);
  for (guint i = 0; i < rig->events->len; i++)
    n_arrived += gst_event_has_name (rig->events->pdata[i], "hello");
  fail_unless_equals_int (n_arrived, 1);
  fail_unless_equals_int (rig->shots->len, 30);
}
GST_END_TEST

static GstPadProbeReturn
count_reconfigure (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  if (GST_EVENT_TYPE (info->data) == GST_EVENT_RECONFIGURE)
    g_atomic_int_inc ((gint *) count);
  return GST_PAD_PROBE_OK;
}

/* A source would answer with an allocation query. A queue that drops that after
 * the end of a segment never wakes the source again. */
GST_START_TEST (test_reconfigure_does_not_reach_the_source)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ .n_frames = 3 }), __i__, RIG_DECODE);
  GstElement *demuxer = rig_get (rig, "mngdemux");
  gint n_in = 0, n_out = 0;

  rig_pause (rig);
  gst_pad_add_probe (demuxer->srcpads->data, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM,
      count_reconfigure, &n_in, NULL);
  gst_pad_add_probe (demuxer->sinkpads->data, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM,
      count_reconfigure, &n_out, NULL);
  gst_pad_push_event (rig->pad, gst_event_new_reconfigure ());
  rig_play (rig);
  gst_element_set_state (rig->pipeline, GST_STATE_NULL);
  fail_unless_equals_int (n_in, 1);
  fail_unless_equals_int (n_out, 0);
}
GST_END_TEST

static Suite *
events_suite (void)
{
  Suite *suite = suite_create ("events");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_eos_ends_an_endless_play, 0, 2 * N_FEEDS);
  tcase_add_loop_test (tcase, test_eos_ends_an_endless_player, 0, 4);
  tcase_add_test (tcase, test_eos_to_the_source_ends_a_loop);
  tcase_add_loop_test (tcase, test_eos_is_no_truncation, 0, 2 * FEED_STREAM);
  tcase_add_loop_test (tcase, test_eos_does_not_wait_for_long_frames, 0, 2);
  tcase_add_test (tcase, test_eos_amid_a_change_of_state);
  tcase_add_test (tcase, test_eos_after_a_segment);
  tcase_add_test (tcase, test_eos_amid_a_segment);
  tcase_add_loop_test (tcase, test_eos_follows_the_data, 0, 6);
  tcase_add_test (tcase, test_eos_follows_the_data_of_an_endless_play);
  tcase_add_loop_test (
      tcase, test_event_out_of_band_arrives_once, 0, 2 * N_FEEDS);
  tcase_add_loop_test (
      tcase, test_reconfigure_does_not_reach_the_source, 0, N_FEEDS);
  return suite;
}

GST_CHECK_MAIN (events)
