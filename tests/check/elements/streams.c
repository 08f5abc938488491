/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Streams of several files, files that grow, and upstream's tags. */

#include <glib/gstdio.h>
#include <gst/app/app.h>

#include "rig.h"

#define THREE_FILES "0@0+100 1@100+100 0@200+50 1@250+50 2@300+50 0@350+100"

static GByteArray *
join (GByteArray *first, GByteArray *second)
{
  g_byte_array_append (first, second->data, second->len);
  g_byte_array_unref (second);
  return first;
}

static GByteArray *
pad (GByteArray *file, guint size)
{
  g_byte_array_set_size (file, file->len + size);
  memset (file->data + file->len - size, 0x1a, size);
  return file;
}

/* The second has another rate and size, and deltas. */
static GByteArray *
three_files (void)
{
  return join (join (pad (film_new (&(Film){ .n_frames = 2 }), 100),
                   film_new (&(Film){ 3, 8, 6, 20, .segment = 3 })),
      film_new (&(Film){ .n_frames = 1 }));
}

static gint64
query_duration (Rig *rig)
{
  gint64 duration;

  fail_unless (
      gst_element_query_duration (rig->pipeline, GST_FORMAT_TIME, &duration));
  return duration;
}

GST_START_TEST (test_files_follow_each_other)
{
  g_autoptr (Rig) rig = rig_new (three_files (), __i__, RIG_DECODE);

  rig->feed.block_size = 7;
  rig_play (rig);
  rig_expect (rig, THREE_FILES);
  rig_expect_running (rig, THREE_FILES);
  shot_expect_caps (rig_shot (rig, 3), "video/x-raw,width=8,height=6");
  fail_unless_equals_int64 (query_duration (rig), MS (450));
}
GST_END_TEST

GST_START_TEST (test_duration_covers_all_files)
{
  g_autoptr (Rig) rig = rig_new (three_files (), FEED_PULL, RIG_DECODE);

  rig_pause (rig);
  fail_unless_equals_int64 (query_duration (rig), MS (450));
}
GST_END_TEST

GST_START_TEST (test_seeks_cross_files)
{
  g_autoptr (Rig) rig = rig_new (three_files (), __i__, RIG_DECODE);

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (310), -1);
  rig_play (rig);
  rig_expect (rig, "2@310+40 0@350+100");
  rig_expect_running (rig, "2@0+40 0@40+100");
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (100), MS (300));
  rig_play (rig);
  rig_expect (rig, "1@100+100 0@200+50 1@250+50");
}
GST_END_TEST

GST_START_TEST (test_jng_follows_mng)
{
  g_autoptr (Rig) rig =
      rig_new (join (film_new (&(Film){ .n_frames = 2 }), film_new_jng ()),
          FEED_PULL, RIG_DECODE);

  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 3);
  shot_expect_caps (rig_shot (rig, 2), "video/x-raw,width=16,height=8");
  fail_unless_equals_int_hex (
      shot_pixel (rig_shot (rig, 2), 15, 7), 0x808080ff);
}
GST_END_TEST

GST_START_TEST (test_other_bytes_are_ignored)
{
  GByteArray *file =
      join (film_new (&(Film){ .n_frames = 2 }), film_new_still ("PNG"));
  g_autoptr (Rig) rig = rig_new (pad (file, 300000), __i__, RIG_DECODE);

  rig_play (rig);
  rig_expect (rig, "0@0+100 1@100+100");
}
GST_END_TEST

GST_START_TEST (test_stills_without_a_rate_take_the_fallback)
{
  GByteArray *file =
      join (join (film_new_jng (), film_new_jng ()), film_new_jng ());
  g_autoptr (Rig) rig =
      rig_new (file, __i__, "mngdemux fallback-framerate=4/1 ! mngdec");

  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 3);
  for (guint n = 0; n < 3; n++)
    fail_unless_equals_int64 (rig_shot (rig, n)->pts, MS (250 * n));
}
GST_END_TEST

/* Takes the files, which it names 0, 1 and so on. In @line, "@" is their
 * folder. Gives the samples that reach the end of @line. */
static GPtrArray *
run_on_files (const gchar *line, GByteArray **files, guint n_files)
{
  GPtrArray *samples =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);
  g_autofree gchar *folder = g_dir_make_tmp (NULL, NULL);
  g_autoptr (GPtrArray) paths = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GString) text = g_string_new (line);
  g_autoptr (GstElement) pipeline = NULL, sink = NULL;
  g_autoptr (GstBus) bus = NULL;
  GstSample *sample;

  for (guint n = 0; n < n_files; n++) {
    g_ptr_array_add (paths, g_strdup_printf ("%s/%u", folder, n));
    fail_unless (g_file_set_contents (
        paths->pdata[n], (const gchar *) files[n]->data, files[n]->len, NULL));
    g_byte_array_unref (files[n]);
  }
  g_string_replace (text, "@", folder, 0);
  pipeline = gst_object_ref_sink (gst_parse_launch (text->str, NULL));
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  bus = gst_element_get_bus (pipeline);
  g_object_set (sink, "sync", FALSE, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  while ((sample = gst_app_sink_try_pull_sample (
              GST_APP_SINK (sink), 60 * GST_SECOND)))
    g_ptr_array_add (samples, sample);
  fail_unless (gst_app_sink_is_eos (GST_APP_SINK (sink)));
  fail_if (gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING));
  gst_element_set_state (pipeline, GST_STATE_NULL);
  for (guint n = 0; n < n_files; n++)
    g_remove (paths->pdata[n]);
  g_rmdir (folder);
  return samples;
}

static GstClockTime
get_running_time (GstSample *sample)
{
  return gst_segment_to_running_time (gst_sample_get_segment (sample),
      GST_FORMAT_TIME, GST_BUFFER_PTS (gst_sample_get_buffer (sample)));
}

GST_START_TEST (test_multifilesrc_has_the_rate_of_its_caps)
{
  g_autofree gchar *line = g_strdup_printf (
      "multifilesrc location=@/%%d caps=image/x-jng,framerate=30/1 ! %s ! "
      "appsink name=sink",
      __i__ ? "decodebin" : RIG_DECODE);
  g_autoptr (GPtrArray) samples = NULL;
  GByteArray *files[31];

  for (guint n = 0; n < G_N_ELEMENTS (files); n++)
    files[n] = pad (film_new_jng (), n % 3);
  samples = run_on_files (line, files, G_N_ELEMENTS (files));
  fail_unless_equals_int (samples->len, G_N_ELEMENTS (files));
  for (guint n = 0; n < samples->len; n++) {
    GstVideoInfo info;

    fail_unless (gst_video_info_from_caps (
        &info, gst_sample_get_caps (samples->pdata[n])));
    fail_unless (info.fps_n == 30 && info.fps_d == 1);
    fail_unless_equals_int64 (
        get_running_time (samples->pdata[n]), n * GST_SECOND / 30);
    fail_unless (GST_BUFFER_DURATION_IS_VALID (
        gst_sample_get_buffer (samples->pdata[n])));
  }
}
GST_END_TEST

/* The first file comes twice, and has a long tail that is no file. */
GST_START_TEST (test_concat)
{
  static const guint times[] = { 0, 100, 200, 250, 300, 350, 450 };
  g_autofree gchar *line = g_strdup_printf (
      "concat name=c ! %s ! appsink name=sink filesrc location=@/0 ! c. "
      "filesrc location=@/1 ! c. filesrc location=@/0 ! c.",
      __i__ ? "decodebin" : RIG_DECODE);
  GByteArray *files[] = { pad (film_new (&(Film){ .n_frames = 2 }), 200000),
    film_new (&(Film){ 3, .ticks = 20 }) };
  g_autoptr (GPtrArray) samples = run_on_files (line, files, 2);

  fail_unless_equals_int (samples->len, G_N_ELEMENTS (times));
  for (guint n = 0; n < G_N_ELEMENTS (times); n++) {
    fail_unless_equals_int64 (
        get_running_time (samples->pdata[n]), MS (times[n]));
    /* A new segment would clip the frames that an encoder has reordered. */
    fail_unless_equals_int64 (
        gst_sample_get_segment (samples->pdata[n])->start, 0);
  }
}
GST_END_TEST

static void
play_once_more (GstElement *playbin, gpointer data)
{
  Rig *rig = data;

  g_signal_handlers_disconnect_by_data (playbin, rig);
  g_object_set (playbin, "uri", rig->feed.uri, NULL);
}

/* So short a file ends while the pipeline starts. playbin then drops elements
 * that its change of state is about to start again, and complains of them. */
static void
wait_until_playing (GstElement *playbin, gpointer data)
{
  GstState state;

  g_signal_handlers_disconnect_by_func (playbin, wait_until_playing, data);
  while (gst_element_get_state (playbin, &state, NULL, 0) &&
      state != GST_STATE_PLAYING)
    g_usleep (G_TIME_SPAN_MILLISECOND);
}

/* The file is short, since 1.22's decodebin3 can deadlock on an EOS that finds
 * its queue full. */
GST_START_TEST (test_gapless_play)
{
  g_autoptr (Rig) rig = rig_new_player (film_new (&(Film){ 3, .ticks = 100 }),
      __i__ % 2 ? FEED_HTTP : FEED_PULL, __i__ / 2 ? "playbin3" : "playbin");

  if (__i__ / 2 == 0)
    g_signal_connect (rig->pipeline, "about-to-finish",
        G_CALLBACK (wait_until_playing), NULL);
  g_signal_connect (
      rig->pipeline, "about-to-finish", G_CALLBACK (play_once_more), rig);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 6);
  for (guint n = 0; n < 6; n++)
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), n % 3);
}
GST_END_TEST

/* The file is cut in the middle of a frame when the play starts. */
GST_START_TEST (test_file_grows)
{
  g_autoptr (GByteArray) whole = film_new (&(Film){ .n_frames = 60 });
  guint cut = whole->len / 2;
  g_autoptr (Rig) rig =
      rig_new (g_byte_array_append (g_byte_array_new (), whole->data, cut),
          FEED_PULL, RIG_DECODE " n-threads=1");
  g_autofree gchar *path = g_filename_from_uri (rig->feed.uri, NULL, NULL);
  FILE *file;

  rig_pause (rig);
  fail_unless (query_duration (rig) < MS (3100));
  fail_unless ((file = g_fopen (path, "ab")));
  fail_unless_equals_int (
      fwrite (whole->data + cut, whole->len - cut, 1, file), 1);
  fail_unless_equals_int (fclose (file), 0);
  if (__i__ == 1)
    fail_unless_equals_int64 (query_duration (rig), MS (6000));
  if (__i__ == 2)
    rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (5000), -1);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, __i__ == 2 ? 10 : 60);
  fail_unless_equals_int (
      shot_number (rig_shot (rig, rig->shots->len - 1)), 59);
  fail_unless_equals_int64 (query_duration (rig), MS (6000));
}
GST_END_TEST

GST_START_TEST (test_upstream_tags_pass_through)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (GstTagList) all = gst_tag_list_new_empty ();
  g_autofree gchar *album = NULL, *artist = NULL;
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "tEXt", "zs", "Author", "Inside");
  film_add (file, &(Film){ 0 }, 0);
  rig = rig_new (film_end (file), FEED_STREAM,
      "taginject tags=album=Outside ! " RIG_DECODE);
  rig_play (rig);
  for (guint i = 0; i < rig->events->len; i++) {
    GstTagList *tags;

    if (GST_EVENT_TYPE (rig->events->pdata[i]) == GST_EVENT_TAG) {
      gst_event_parse_tag (rig->events->pdata[i], &tags);
      gst_tag_list_insert (all, tags, GST_TAG_MERGE_REPLACE);
    }
  }
  fail_unless (gst_tag_list_get_string (all, GST_TAG_ALBUM, &album));
  fail_unless (gst_tag_list_get_string (all, GST_TAG_ARTIST, &artist));
  fail_unless_equals_string (album, "Outside");
  fail_unless_equals_string (artist, "Inside");
}
GST_END_TEST

static Suite *
streams_suite (void)
{
  Suite *suite = suite_create ("streams");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_files_follow_each_other, 0, N_FEEDS);
  tcase_add_test (tcase, test_duration_covers_all_files);
  tcase_add_loop_test (tcase, test_seeks_cross_files, 0, FEED_STREAM);

  tcase_add_test (tcase, test_jng_follows_mng);
  tcase_add_loop_test (tcase, test_other_bytes_are_ignored, 0, N_FEEDS);
  tcase_add_loop_test (
      tcase, test_stills_without_a_rate_take_the_fallback, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_multifilesrc_has_the_rate_of_its_caps, 0, 2);
  tcase_add_loop_test (tcase, test_concat, 0, 2);
  tcase_add_loop_test (tcase, test_gapless_play, 0, 4);
  tcase_add_loop_test (tcase, test_file_grows, 0, 3);
  tcase_add_test (tcase, test_upstream_tags_pass_through);
  return suite;
}

GST_CHECK_MAIN (streams)
