/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Duration, position, seeking, conversion and the lesser queries. */

#include "rig.h"

#define TIME GST_FORMAT_TIME
#define FRAMES GST_FORMAT_DEFAULT

/* Each of these gives -1 if the query fails. */

static gint64
get_duration (GstElement *element, GstFormat format)
{
  gint64 value;

  if (!gst_element_query_duration (element, format, &value))
    return -1;
  fail_if (value < 0);
  return value;
}

static gint64
get_position (GstElement *element, GstFormat format)
{
  gint64 value;

  return gst_element_query_position (element, format, &value) ? value : -1;
}

static gint64
convert (Rig *rig, GstFormat from, gint64 value, GstFormat to)
{
  return gst_pad_peer_query_convert (rig->pad, from, value, to, &value) ? value
                                                                        : -1;
}

static Rig *
new_paused (GByteArray *file, FeedKind kind, const gchar *properties)
{
  Rig *rig = rig_new (file, kind, "mngdemux %s ! mngdec", properties);

  rig_pause (rig);
  return rig;
}

GST_START_TEST (test_duration)
{
  g_autoptr (Rig) rig =
      new_paused (film_new_uneven (0, 0), __i__, "loop-count=2");

  fail_unless_equals_int64 (get_duration (rig->pipeline, TIME), MS (5400));
  fail_unless_equals_int64 (get_duration (rig->pipeline, FRAMES), 8);
}
GST_END_TEST

GST_START_TEST (test_duration_ignores_nominal_counts)
{
  GByteArray *file = test_file_new ("MNG");
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "MHDR", "wwwwwww", 5, 3, 10, 99, 99, 99, 1);
  film_add (file, &(Film){ .delays = "3" }, 0);
  rig = new_paused (film_end (file), FEED_PULL, "");
  fail_unless_equals_int64 (get_duration (rig->pipeline, TIME), MS (300));
  fail_unless_equals_int64 (get_duration (rig->pipeline, FRAMES), 1);
}
GST_END_TEST

GST_START_TEST (test_no_duration)
{
  g_autoptr (Rig) still = new_paused (film_new_jng (), FEED_PULL, "");
  g_autoptr (Rig) endless =
      new_paused (film_new_uneven (0, 0), FEED_PULL, "loop-count=-1");

  fail_unless_equals_int64 (get_duration (still->pipeline, TIME), -1);
  fail_unless_equals_int64 (get_duration (endless->pipeline, TIME), -1);
  fail_unless_equals_int64 (endless->segment.stop, -1);
}
GST_END_TEST

GST_START_TEST (test_duration_of_a_stream_is_announced)
{
  g_autoptr (Rig) rig =
      new_paused (film_new (&(Film){ 8, .padding = 1 << 20 }), __i__, "");

  /* With a size there is an estimate. */
  fail_unless_equals_int (
      get_duration (rig->pipeline, TIME) == -1, __i__ == FEED_STREAM);
  rig_play (rig);
  fail_unless (rig_count_messages (rig, GST_MESSAGE_DURATION_CHANGED) > 0);
  fail_unless_equals_int64 (get_duration (rig->pipeline, TIME), MS (800));
}
GST_END_TEST

static GstPadProbeReturn
note_reach (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  guint64 *reach = data;

  *reach = MAX (*reach, info->offset);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_first_frame_does_not_wait_for_the_scan)
{
  enum
  {
    LENGTH = 300000
  };
  g_autoptr (GByteArray) frame = g_byte_array_new ();
  GByteArray *file = test_mng_new (1, 1, 100);
  g_autoptr (GstPad) pad = NULL;
  g_autoptr (Rig) rig = NULL;
  guint64 reach = 0;

  test_solid (frame, 1, 1, 0xffffffff);
  for (guint n = 0; n < LENGTH; n++)
    g_byte_array_append (file, frame->data, frame->len);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  pad = gst_element_get_static_pad (rig->head, "sink");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BUFFER,
      note_reach, &reach, NULL);
  rig_pause (rig);
  fail_unless (reach > 0 && reach < file->len / 2);
  fail_unless_equals_int64 (
      get_duration (rig->pipeline, TIME), MS (10) * LENGTH);
  rig_seek (rig, 0, MS (10), -1);
  rig_pause (rig);
  fail_unless_equals_uint64 (rig->segment.stop, MS (10) * LENGTH);
}
GST_END_TEST

GST_START_TEST (test_loop_too_long_to_scan)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "LOOP", "bw", 0, 2000000000);
  test_chunk (file, "LOOP", "bw", 1, 2000000000);
  film_add (file, &(Film){ 0 }, 0);
  film_add (file, &(Film){ 0 }, 1);
  test_chunk (file, "ENDL", "b", 1);
  test_chunk (file, "ENDL", "b", 0);
  rig = new_paused (film_end (file), FEED_PULL, "");
  fail_unless_equals_int64 (get_duration (rig->pipeline, TIME), -1);
  rig_seek (rig, 0, MS (60100), MS (60300));
  rig_play (rig);
  rig_expect (rig, "1@60100+100 0@60200+100");
}
GST_END_TEST

GST_START_TEST (test_position)
{
  g_autoptr (Rig) rig = new_paused (film_new_uneven (0, 0), __i__, "");

  fail_unless_equals_int64 (get_position (rig->pipeline, TIME), 0);
  fail_unless_equals_int64 (get_position (rig->pipeline, FRAMES), 0);
  rig_seek (rig, 0, MS (1000), -1);
  rig_pause (rig);
  fail_unless_equals_int64 (get_position (rig->pipeline, TIME), MS (1000));
  fail_unless_equals_int64 (get_position (rig->head, TIME), MS (1000));
  fail_unless_equals_int64 (get_position (rig->pipeline, FRAMES), 3);
  rig_play (rig);
  fail_unless_equals_int64 (get_position (rig->pipeline, TIME), MS (2700));
}
GST_END_TEST

GST_START_TEST (test_convert)
{
  static const gint64 starts[] = { 0, 100, 600, 700, 2700, 2800, 3300, 3400,
    5400 };
  g_autoptr (Rig) rig =
      new_paused (film_new_uneven (0, 0), __i__, "loop-count=2");

  for (guint n = 0; n + 1 < G_N_ELEMENTS (starts); n++) {
    fail_unless_equals_int64 (convert (rig, FRAMES, n, TIME), MS (starts[n]));
    fail_unless_equals_int64 (convert (rig, TIME, MS (starts[n]), FRAMES), n);
    fail_unless_equals_int64 (
        convert (rig, TIME, MS (starts[n + 1]) - 1, FRAMES), n);
  }
  fail_unless_equals_int64 (convert (rig, FRAMES, 8, TIME), MS (5400));
  fail_unless_equals_int64 (convert (rig, TIME, MS (5400), FRAMES), 8);
}
GST_END_TEST

GST_START_TEST (test_seeking)
{
  g_autoptr (Rig) rig = new_paused (film_new_uneven (0, 0), __i__, "");

  for (guint frames = 0; frames < 2; frames++) {
    g_autoptr (GstQuery) query = gst_query_new_seeking (frames ? FRAMES : TIME);
    gboolean seekable;
    gint64 start, end;

    fail_unless (gst_element_query (rig->pipeline, query));
    gst_query_parse_seeking (query, NULL, &seekable, &start, &end);
    fail_unless_equals_int (seekable, __i__ != FEED_STREAM);
    if (seekable) {
      fail_unless_equals_int64 (start, 0);
      fail_unless_equals_int64 (end, frames ? 4 : MS (2700));
    }
  }
}
GST_END_TEST

GST_START_TEST (test_segment_and_formats)
{
  g_autoptr (Rig) rig = new_paused (film_new_uneven (0, 0), FEED_PULL, "");
  g_autoptr (GstQuery) segment = gst_query_new_segment (TIME);
  g_autoptr (GstQuery) formats = gst_query_new_formats ();
  GstFormat listed[2];
  gint64 start, stop;

  rig_seek (rig, 0, MS (300), -1);
  rig_pause (rig);
  fail_unless (gst_pad_peer_query (rig->pad, segment));
  gst_query_parse_segment (segment, NULL, NULL, &start, &stop);
  fail_unless_equals_int64 (start, MS (300));
  fail_unless_equals_int64 (stop, MS (2700));
  fail_unless (gst_pad_peer_query (rig->pad, formats));
  gst_query_parse_nth_format (formats, 0, &listed[0]);
  gst_query_parse_nth_format (formats, 1, &listed[1]);
  fail_unless (listed[0] == TIME && listed[1] == FRAMES);
}
GST_END_TEST

GST_START_TEST (test_no_answers_without_a_file)
{
  g_autoptr (Rig) rig = new_paused (film_new_uneven (0, 0), FEED_PULL, "");

  gst_element_set_state (rig->pipeline, GST_STATE_READY);
  fail_unless_equals_int64 (get_duration (rig->head, TIME), -1);
  fail_unless_equals_int64 (convert (rig, FRAMES, 1, TIME), -1);
  fail_if (gst_element_seek_simple (rig->head, TIME, GST_SEEK_FLAG_FLUSH, 0));
}
GST_END_TEST

static gpointer
seek_often (gpointer data)
{
  Rig *rig = data;

  for (guint i = 0; i < 300; i++)
    rig_seek (rig, 0, MS (i * 370 % 2700), -1);
  g_atomic_pointer_set (&rig->data, rig);
  return NULL;
}

/* A player's slider asks while it is dragged. */
GST_START_TEST (test_known_duration_outlasts_seeks)
{
  g_autoptr (Rig) rig = new_paused (film_new_uneven (0, 0), __i__, "");
  GThread *thread = g_thread_new ("seeks", seek_often, rig);
  guint n_wrong = 0;

  while (!g_atomic_pointer_get (&rig->data))
    n_wrong += get_duration (rig->head, TIME) != MS (2700);
  g_thread_join (thread);
  fail_unless_equals_int (n_wrong, 0);
}
GST_END_TEST

static Suite *
queries_suite (void)
{
  Suite *suite = suite_create ("queries");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_duration, 0, FEED_STREAM);
  tcase_add_test (tcase, test_duration_ignores_nominal_counts);
  tcase_add_test (tcase, test_no_duration);
  tcase_add_loop_test (
      tcase, test_duration_of_a_stream_is_announced, FEED_SEEKABLE, N_FEEDS);
  tcase_add_test (tcase, test_first_frame_does_not_wait_for_the_scan);
  tcase_add_test (tcase, test_loop_too_long_to_scan);
  tcase_add_loop_test (tcase, test_position, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_convert, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_seeking, 0, N_FEEDS);
  tcase_add_test (tcase, test_segment_and_formats);
  tcase_add_test (tcase, test_no_answers_without_a_file);
  tcase_add_loop_test (tcase, test_known_duration_outlasts_seeks, 0, FEED_HTTP);
  return suite;
}

GST_CHECK_MAIN (queries)
