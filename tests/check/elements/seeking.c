/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every kind of seek, in pull mode and over each source that seeks in bytes. */

#include "rig.h"

#define KEY GST_SEEK_FLAG_KEY_UNIT
#define BEFORE GST_SEEK_FLAG_SNAP_BEFORE
#define AFTER GST_SEEK_FLAG_SNAP_AFTER

/* Nine frames in 1.5 s, with sync points at 0, 0.5 and 1 s. It is too large for
 * the demuxer to hold in push mode. */
static Rig *
new_rig (FeedKind kind, const gchar *properties)
{
  Film film = { 9, .delays = "131", .segment = 3,
    .padding = kind == FEED_PULL ? 0 : 800000 };
  Rig *rig =
      rig_new (film_new (&film), kind, "mngdemux %s ! mngdec", properties);

  rig_pause (rig);
  return rig;
}

static const struct
{
  GstSeekFlags flags;
  gint64 start, stop;
  const gchar *shots;
} seeks[] = {
  { 0, MS (1100), -1, "7@1100+300 8@1400+100" },
  { GST_SEEK_FLAG_ACCURATE, MS (1250), -1, "7@1250+150 8@1400+100" },
  { 0, 0, MS (450), "0@0+100 1@100+300 2@400+50" },
  { 0, MS (1499), -1, "8@1499+1" },
  { 0, MS (700), MS (800), "4@700+100" },
  { 0, MS (400), MS (600), "2@400+100 3@500+100" },
  { 0, MS (1400), MS (9000), "8@1400+100" },
  { 0, MS (1500), -1, "" },
  { 0, MS (9000), -1, "" },
  { KEY, MS (950), MS (1000), "3@500+100 4@600+300 5@900+100" },
  { KEY | BEFORE, MS (450), MS (500), "0@0+100 1@100+300 2@400+100" },
  { KEY | BEFORE, MS (1000), MS (1100), "6@1000+100" },
  { KEY | AFTER, MS (550), MS (1100), "6@1000+100" },
  { KEY | AFTER, MS (500), MS (600), "3@500+100" },
  { KEY | BEFORE | AFTER, MS (740), MS (900), "3@500+100 4@600+300" },
  { KEY | BEFORE | AFTER, MS (760), MS (1100), "6@1000+100" },
};

/* Each is the first thing that happens to a pipeline. */
GST_START_TEST (test_seek_after_preroll)
{
  for (guint i = 0; i < G_N_ELEMENTS (seeks); i++) {
    g_autoptr (Rig) rig = new_rig (__i__, "");

    rig_seek (rig, seeks[i].flags, seeks[i].start, seeks[i].stop);
    rig_play (rig);
    rig_expect (rig, seeks[i].shots);
    if (rig->shots->len > 0) {
      fail_unless_equals_uint64 (rig->segment.start, rig_shot (rig, 0)->pts);
      fail_unless_equals_uint64 (rig->segment.time, rig->segment.start);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_seek_after_eos)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");

  rig_play (rig);
  for (guint i = 0; i < G_N_ELEMENTS (seeks); i++) {
    rig_seek (rig, seeks[i].flags, seeks[i].start, seeks[i].stop);
    rig_play (rig);
    rig_expect (rig, seeks[i].shots);
  }
}
GST_END_TEST

GST_START_TEST (test_http_is_asked_for_a_range)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ 300, .padding = 100000 }), FEED_HTTP, RIG_DECODE);

  rig_play (rig);
  fail_unless_equals_int (server_count_ranges (rig->feed.server), 0);
  rig_seek (rig, 0, MS (5000), MS (5200));
  rig_play (rig);
  rig_expect (rig, "50@5000+100 51@5100+100");
  fail_unless (server_count_ranges (rig->feed.server) > 0);
}
GST_END_TEST

GST_START_TEST (test_seeks_overtake_each_other)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");

  for (guint i = 0; i < 100; i++)
    rig_seek (rig, 0, MS (i * 370 % 1500), -1);
  rig_seek (rig, 0, MS (950), MS (1100));
  rig_play (rig);
  rig_expect (rig, "5@950+50 6@1000+100");
}
GST_END_TEST

GST_START_TEST (test_seek_in_frames)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");

  fail_unless (gst_element_seek (rig->pipeline, 1.0, GST_FORMAT_DEFAULT,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 5, GST_SEEK_TYPE_SET, 8));
  rig_play (rig);
  rig_expect (rig, "5@900+100 6@1000+100 7@1100+300");
}
GST_END_TEST

GST_START_TEST (test_seek_from_the_end)
{
  g_autoptr (Rig) rig = new_rig (FEED_PULL, "");

  fail_unless (gst_element_seek (rig->pipeline, 1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_END, -MS (200), GST_SEEK_TYPE_END,
      -MS (50)));
  rig_play (rig);
  rig_expect (rig, "7@1300+100 8@1400+50");
}
GST_END_TEST

GST_START_TEST (test_other_rates)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");

  for (guint fast = 0; fast < 2; fast++) {
    fail_unless (gst_element_seek (rig->pipeline, fast ? 2.0 : 0.5,
        GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, MS (1000),
        GST_SEEK_TYPE_NONE, 0));
    rig_play (rig);
    rig_expect_running (rig,
        fast ? "6@0+100 7@50+300 8@200+100" : "6@0+100 7@200+300 8@800+100");
  }
}
GST_END_TEST

/* With no new start, the play goes on from where it is, and not from the sync
 * point before. */
GST_START_TEST (test_change_of_rate_alone)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ 6, .segment = 6 }),
      FEED_PULL, RIG_DECODE " n-threads=1");

  rig_pause (rig);
  for (guint i = 0; i < 3; i++) {
    gst_element_send_event (rig->pipeline,
        gst_event_new_step (GST_FORMAT_BUFFERS, 1, 1.0, TRUE, FALSE));
    rig_pause (rig);
  }
  rig_expect (rig, "0@0+100 1@100+100 2@200+100 3@300+100");
  fail_unless (gst_element_seek (rig->pipeline, 2.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_NONE, 0, GST_SEEK_TYPE_NONE, 0));
  rig_play (rig);
  rig_expect_running (rig, "3@0+100 4@50+100 5@100+100");
}
GST_END_TEST

GST_START_TEST (test_instant_rate_change)
{
  g_autoptr (Rig) rig = new_rig (FEED_PULL, "");
  GstEvent *event;
  gdouble multiplier;

  fail_unless (gst_element_seek (rig->pipeline, 4.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_INSTANT_RATE_CHANGE, GST_SEEK_TYPE_NONE, 0,
      GST_SEEK_TYPE_NONE, 0));
  rig_play (rig);
  fail_unless ((event = rig_last_event (rig, GST_EVENT_INSTANT_RATE_CHANGE)));
  gst_event_parse_instant_rate_change (event, &multiplier, NULL);
  fail_unless_equals_float (multiplier, 4.0);
  fail_unless_equals_int (rig->shots->len, 9);
}
GST_END_TEST

GST_START_TEST (test_refusal_leaves_the_play_alone)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");

  fail_if (gst_element_seek_simple (
      rig_get (rig, "mngdemux"), GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH, 100));
  if (__i__ == FEED_STREAM)
    fail_if (gst_element_seek_simple (
        rig->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, MS (500)));
  rig_play (rig);
  fail_if (rig_last_event (rig, GST_EVENT_FLUSH_START));
  fail_unless_equals_int (rig->shots->len, 9);
}
GST_END_TEST

static void
queue_seek (Rig *rig, GstSeekFlags flags, gint64 start, gint64 stop)
{
  fail_unless (gst_element_seek (rig->pipeline, 1.0, GST_FORMAT_TIME, flags,
      GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop));
}

static void
await_segment_done (Rig *rig, gint64 expected)
{
  GstMessage *message =
      rig_play_until (rig, GST_MESSAGE_SEGMENT_DONE | GST_MESSAGE_EOS);
  gint64 position;

  fail_unless_equals_int (message->type, GST_MESSAGE_SEGMENT_DONE);
  gst_message_parse_segment_done (message, NULL, &position);
  fail_unless_equals_int64 (position, expected);
}

GST_START_TEST (test_segment_seeks_are_gapless)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");

  rig_seek (rig, GST_SEEK_FLAG_SEGMENT, MS (1200), -1);
  await_segment_done (rig, MS (1500));
  queue_seek (rig, GST_SEEK_FLAG_SEGMENT, MS (200), MS (450));
  await_segment_done (rig, MS (450));
  queue_seek (rig, GST_SEEK_FLAG_SEGMENT, MS (200), MS (450));
  await_segment_done (rig, MS (450));
  queue_seek (rig, 0, MS (900), MS (1100));
  rig_play (rig);
  rig_expect_running (rig,
      "7@0+200 8@200+100 1@300+200 2@500+50 1@550+200 2@750+50 5@800+100 "
      "6@900+100");
}
GST_END_TEST

static void
go_round_again (GstBus *bus, GstMessage *message, gpointer rig)
{
  queue_seek (rig, 0, MS (200), MS (450));
}

GST_START_TEST (test_seek_from_the_streaming_thread)
{
  g_autoptr (Rig) rig = new_rig (__i__, "");
  g_autoptr (GstBus) bus = gst_element_get_bus (rig->pipeline);

  gst_bus_enable_sync_message_emission (bus);
  g_signal_connect (
      bus, "sync-message::segment-done", G_CALLBACK (go_round_again), rig);
  rig_seek (rig, GST_SEEK_FLAG_SEGMENT, MS (1200), -1);
  rig_play (rig);
  rig_expect_running (rig, "7@0+200 8@200+100 1@300+200 2@500+50");
}
GST_END_TEST

GST_START_TEST (test_seek_without_flush)
{
  Film film = { 9, .delays = "131", .segment = 3, .padding = 800000 };
  g_autoptr (Rig) rig =
      rig_new (film_new (&film), __i__, "mngdemux loop-count=-1 ! mngdec");
  GstClockTime end = 0;

  rig_pause (rig);
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  queue_seek (rig, 0, MS (700), MS (1000));
  rig_play (rig);
  fail_if (rig_last_event (rig, GST_EVENT_FLUSH_START));
  /* It strikes anywhere, but no time is lost or spent twice. */
  for (guint n = 0; n < rig->shots->len; n++) {
    const Shot *shot = rig_shot (rig, n);

    fail_unless_equals_uint64 (gst_segment_to_running_time (
                                   &shot->segment, GST_FORMAT_TIME, shot->pts),
        end);
    end += shot->duration;
  }
  fail_unless_equals_int (shot_number (rig_shot (rig, rig->shots->len - 2)), 4);
  fail_unless_equals_uint64 (
      rig_shot (rig, rig->shots->len - 2)->pts, MS (700));
}
GST_END_TEST

static gpointer
seek_without_flush (gpointer demuxer)
{
  return GINT_TO_POINTER (gst_element_seek (demuxer, 1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_NONE, GST_SEEK_TYPE_SET, MS (100), GST_SEEK_TYPE_NONE, -1));
}

/* A seek that does not flush waits for the task, and that for the paused sink.
 */
GST_START_TEST (test_flushing_seek_overtakes_a_blocked_one)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ .n_frames = 9 }), __i__, RIG_DECODE);
  GstElement *demuxer = rig_get (rig, "mngdemux");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (demuxer, "src");
  GThread *blocked;

  rig_pause (rig);
  blocked = g_thread_new ("blocked", seek_without_flush, demuxer);
  /* It pauses the task just before it waits. */
  while (gst_pad_get_task_state (pad) != GST_TASK_PAUSED)
    g_usleep (1000);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (700), -1);
  fail_unless (g_thread_join (blocked));
  rig_play (rig);
  rig_expect (rig, "7@700+100 8@800+100");
}
GST_END_TEST

GST_START_TEST (test_events_have_the_seqnum_of_the_seek)
{
  static const GstEventType types[] = { GST_EVENT_FLUSH_START,
    GST_EVENT_FLUSH_STOP, GST_EVENT_SEGMENT, GST_EVENT_EOS };
  g_autoptr (Rig) rig = new_rig (__i__, "");
  GstEvent *seek = gst_event_new_seek (1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, MS (1400), GST_SEEK_TYPE_NONE, 0);
  guint32 seqnum = gst_event_get_seqnum (seek);

  fail_unless (gst_element_send_event (rig->pipeline, seek));
  rig_play (rig);
  for (guint i = 0; i < G_N_ELEMENTS (types); i++)
    fail_unless_equals_int (
        gst_event_get_seqnum (rig_last_event (rig, types[i])), seqnum);
}
GST_END_TEST

GST_START_TEST (test_seek_in_a_still)
{
  g_autoptr (Rig) rig = rig_new (film_new_still ("MNG"), __i__, RIG_DECODE);

  rig_play (rig);
  rig_seek (rig, 0, MS (500), -1);
  rig_play (rig);
  rig_expect (rig, "0@500");
  rig_seek (rig, 0, 0, -1);
  rig_play (rig);
  rig_expect (rig, "0@0");
}
GST_END_TEST

GST_START_TEST (test_seek_across_passes)
{
  g_autoptr (Rig) rig = new_rig (__i__, "loop-count=3");
  g_autoptr (Rig) endless = new_rig (__i__, "loop-count=-1");

  rig_seek (rig, 0, MS (2950), MS (3200));
  rig_play (rig);
  rig_expect (rig, "8@2950+50 0@3000+100 1@3100+100");
  rig_seek (rig, KEY | AFTER, MS (1200), MS (1600));
  rig_play (rig);
  rig_expect (rig, "0@1500+100");
  rig_seek (rig, 0, MS (4400), -1);
  rig_play (rig);
  rig_expect (rig, "8@4400+100");
  rig_seek (endless, 0, MS (150000700), MS (150000950));
  rig_play (endless);
  rig_expect (endless, "4@150000700+200 5@150000900+50");
}
GST_END_TEST

GST_START_TEST (test_seek_inside_loops)
{
  Film film = { .padding = 1500000 };
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;

  /* 0, then 100 times 1 2 2 2, then 3. */
  film_add (file, &film, 0);
  test_chunk (file, "LOOP", "bw", 0, 100);
  film_add (file, &film, 1);
  test_chunk (file, "LOOP", "bw", 1, 3);
  film_add (file, &film, 2);
  test_chunk (file, "ENDL", "b", 1);
  test_chunk (file, "ENDL", "b", 0);
  film_add (file, &film, 3);
  rig = rig_new (film_end (file), __i__, RIG_DECODE);
  rig_pause (rig);
  rig_seek (rig, 0, MS (39950), -1);
  rig_play (rig);
  rig_expect (rig, "2@39950+50 2@40000+100 3@40100+100");
  rig_seek (rig, 0, MS (20000), MS (20300));
  rig_play (rig);
  rig_expect (rig, "2@20000+100 1@20100+100 2@20200+100");
}
GST_END_TEST

GST_START_TEST (test_seek_to_the_end)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ .n_frames = 5 }), __i__ / 2, RIG_DECODE " ! queue");
  gint64 position;

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (__i__ % 2 ? 900 : 500), -1);
  rig_pause (rig);
  fail_unless_equals_int (
      GST_EVENT_SEQNUM (rig_last_event (rig, GST_EVENT_EOS)),
      GST_EVENT_SEQNUM (rig_last_event (rig, GST_EVENT_SEGMENT)));
  fail_unless (
      gst_element_query_position (rig->pipeline, GST_FORMAT_TIME, &position));
  fail_unless_equals_int64 (position, MS (500));
  gst_element_send_event (rig->pipeline,
      gst_event_new_step (GST_FORMAT_BUFFERS, 1, 1.0, TRUE, FALSE));
  rig_play (rig);
  rig_expect (rig, "");
}
GST_END_TEST

static Suite *
seeking_suite (void)
{
  Suite *suite = suite_create ("seeking");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_seek_after_preroll, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seek_after_eos, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seeks_overtake_each_other, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seek_in_frames, 0, FEED_STREAM);
  tcase_add_test (tcase, test_http_is_asked_for_a_range);
  tcase_add_test (tcase, test_seek_from_the_end);
  tcase_add_loop_test (tcase, test_seek_to_the_end, 0, 2 * FEED_STREAM);
  tcase_add_loop_test (tcase, test_other_rates, 0, FEED_STREAM);
  tcase_add_test (tcase, test_change_of_rate_alone);
  tcase_add_test (tcase, test_instant_rate_change);
  tcase_add_loop_test (tcase, test_refusal_leaves_the_play_alone, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_segment_seeks_are_gapless, 0, FEED_STREAM);
  tcase_add_loop_test (
      tcase, test_seek_from_the_streaming_thread, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seek_without_flush, 0, FEED_STREAM);
  tcase_add_loop_test (
      tcase, test_events_have_the_seqnum_of_the_seek, 0, FEED_STREAM);
  tcase_add_loop_test (
      tcase, test_flushing_seek_overtakes_a_blocked_one, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seek_in_a_still, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seek_across_passes, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seek_inside_loops, 0, FEED_STREAM);
  return suite;
}

GST_CHECK_MAIN (seeking)
