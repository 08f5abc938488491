/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mngmux in pipelines: seeks, tags, chapters, several inputs, and errors. */

#include <glib/gstdio.h>
#include <unistd.h>

#include "rig.h"
#include "support/play.h"
#include "support/remux.h"

/* A pipeline that writes a file. */
typedef struct
{
  GstElement *pipeline, *mux;
  gchar *input, *output;
} Job;

static gchar *
make_file (const GByteArray *contents)
{
  gchar *path;

  close (g_file_open_tmp ("mngmux-XXXXXX.mng", &path, NULL));
  if (contents)
    g_file_set_contents (
        path, (const gchar *) contents->data, contents->len, NULL);
  return path;
}

/* Takes @input, which may be NULL. In @line, SOURCE reads it. */
static Job *
job_new (GByteArray *input, const gchar *line)
{
  g_autoptr (GByteArray) owned = input;
  g_autoptr (GString) full = g_string_new (line);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *source = NULL;
  Job *job = g_rc_box_new0 (Job);

  job->input = make_file (owned);
  job->output = make_file (NULL);
  source = g_strdup_printf ("filesrc location=%s", job->input);
  g_string_replace (full, "SOURCE", source, 0);
  g_string_append_printf (full, " mux. ! filesink location=%s", job->output);
  job->pipeline = gst_object_ref_sink (gst_parse_launch (full->str, &error));
  fail_if (error, "%s", error ? error->message : "");
  job->mux = gst_bin_get_by_name (GST_BIN (job->pipeline), "mux");
  return job;
}

static void
job_free (Job *job)
{
  gst_element_set_state (job->pipeline, GST_STATE_NULL);
  gst_object_unref (job->mux);
  gst_object_unref (job->pipeline);
  g_unlink (job->input);
  g_unlink (job->output);
  g_free (job->input);
  g_free (job->output);
  g_rc_box_release (job);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Job, job_free)

/* Gives the error's text, or NULL at the end of the stream. */
static gchar *
run (Job *job)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (job->pipeline);
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) error = NULL;

  gst_element_set_state (job->pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (
      bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (job->pipeline, GST_STATE_NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS)
    return NULL;
  gst_message_parse_error (message, &error, NULL);
  return g_strdup (error->message);
}

/* Gives the file, which has to pass the checker. */
static GByteArray *
finish (Job *job)
{
  g_autofree gchar *error = run (job), *findings = NULL;
  GByteArray *file = test_read_file (job->output);

  fail_if (error, "%s", error);
  findings = test_describe_findings (file);
  fail_unless_equals_string (findings, "");
  return file;
}

/* Gives the rig, played to its end. */
static Rig *
expect_frames (Job *job, const gchar *shots)
{
  Rig *rig = rig_new (finish (job), FEED_PULL, RIG_DECODE);

  rig_play (rig);
  rig_expect (rig, shots);
  return rig;
}

static void
seek (Job *job, gdouble rate, gint64 start, gint64 stop)
{
  gst_element_set_state (job->pipeline, GST_STATE_PAUSED);
  gst_element_get_state (job->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  fail_unless (gst_element_seek (job->pipeline, rate, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET, start,
      GST_SEEK_TYPE_SET, stop));
}

#define REMUX "SOURCE ! mngdemux ! mngmux name=mux"

static const Film deltas = { 12, .delays = "13", .segment = 4 };

GST_START_TEST (test_index_threshold)
{
  static const guint thresholds[] = { 2000000, 4000000 };
  g_autofree gchar *line =
      g_strdup_printf ("videotestsrc pattern=snow num-buffers=20 ! "
                       "video/x-raw,format=GRAY8,width=400,height=400 ! "
                       "pngenc compression-level=0 ! "
                       "mngmux name=mux index-threshold=%u",
          thresholds[__i__]);
  g_autoptr (Job) job = job_new (NULL, line);
  g_autoptr (GByteArray) file = finish (job);

  fail_unless (file->len > thresholds[0] && file->len < thresholds[1]);
  fail_unless (test_count_chunks (file, "SEEK") > 1);
  fail_unless_equals_int (test_find_chunk (file, "SAVE", 0).length > 0, !__i__);
}
GST_END_TEST

GST_START_TEST (test_seek_cuts)
{
  g_autoptr (Job) job = job_new (film_new (&deltas),
      __i__ ? "SOURCE ! queue ! mngdemux ! queue ! mngmux name=mux" : REMUX);

  seek (job, 1, MS (1050), MS (1625));
  rig_free (expect_frames (job, "5@0+150 6@150+100 7@250+300 8@550+25"));
  /* It can be used again. */
  seek (job, 2, MS (0), MS (400));
  rig_free (expect_frames (job, "0@0+50 1@50+150"));
}
GST_END_TEST

GST_START_TEST (test_fragment_cuts)
{
  g_autoptr (Job) job = job_new (film_new (&deltas),
      "SOURCE ! mngdemux fragment=\"frames(6-8)\" ! mngmux name=mux");
  g_autoptr (Rig) rig = expect_frames (job, "6@0+100 7@100+300 8@400+100");

  fail_unless_equals_int (test_count_chunks (rig->feed.file, "IDAT"), 5);
}
GST_END_TEST

static gchar *
list_chapters (Rig *rig)
{
  GString *text = g_string_new (NULL);
  g_autoptr (GstToc) toc = NULL;

  gst_event_parse_toc (rig_last_event (rig, GST_EVENT_TOC), &toc, NULL);
  for (GList *item = gst_toc_get_entries (toc); item; item = item->next) {
    const gchar *title;
    gint64 start;

    gst_tag_list_peek_string_index (
        gst_toc_entry_get_tags (item->data), GST_TAG_TITLE, 0, &title);
    gst_toc_entry_get_start_stop_times (item->data, &start, NULL);
    g_string_append_printf (text, "%s@%d ", title, (gint) (start / MS (1)));
  }
  return g_string_free (text, FALSE);
}

/* Through the encoder they travel as a table, and otherwise in the chunks. */
GST_START_TEST (test_chapters_are_kept)
{
  g_autoptr (Job) job = job_new (film_new (&deltas),
      __i__ ? "SOURCE ! mngdemux ! mngdec ! mngenc ! mngmux name=mux" : REMUX);
  g_autoptr (Rig) rig = rig_new (finish (job), FEED_PULL, RIG_DECODE);
  g_autofree gchar *chapters = NULL;

  rig_play (rig);
  chapters = list_chapters (rig);
  fail_unless_equals_string (chapters, "Part 1@0 Part 2@800 Part 3@1600 ");
}
GST_END_TEST

static void
add_chapter (GstToc *toc, const gchar *title, gint64 start)
{
  GstTocEntry *entry = gst_toc_entry_new (GST_TOC_ENTRY_TYPE_CHAPTER, title);

  gst_toc_entry_set_start_stop_times (entry, start, -1);
  gst_toc_entry_set_tags (entry, gst_tag_list_new (GST_TAG_TITLE, title, NULL));
  gst_toc_append_entry (toc, entry);
}

GST_START_TEST (test_join_with_chapters)
{
  g_autoptr (Job) job = job_new (film_new (&(Film){ 2, .delays = "13" }),
      "concat name=all ! mngmux name=mux SOURCE ! mngdemux ! all. "
      "SOURCE ! mngdemux ! all.");
  g_autoptr (GstToc) toc = gst_toc_new (GST_TOC_SCOPE_GLOBAL);
  g_autoptr (Rig) rig = NULL;
  g_autofree gchar *chapters = NULL;

  add_chapter (toc, "One", 0);
  add_chapter (toc, "Two", MS (400));
  gst_toc_setter_set_toc (GST_TOC_SETTER (job->mux), toc);
  rig = expect_frames (job, "0@0+100 1@100+300 0@400+100 1@500+300");
  chapters = list_chapters (rig);
  fail_unless_equals_string (chapters, "One@0 Two@400 ");
  fail_unless_equals_int (test_count_chunks (rig->feed.file, "SEEK"), 2);
}
GST_END_TEST

static GByteArray *
new_tagged_film (void)
{
  const Film film = { .n_frames = 3 };
  GByteArray *file = film_begin (&film);

  test_chunk (file, "TERM", "bbww", 3, 0, 1, 4);
  test_chunk (file, "tEXt", "zs", "Title", "Old");
  test_chunk (file, "tEXt", "zs", "Source", "A camera");
  test_chunk (file, "pHYg", "wwb", 3, 4, 0);
  for (guint n = 0; n < film.n_frames; n++)
    film_add (file, &film, n);
  test_chunk (file, "tEXt", "zs", "Comment", "At the end");
  return film_end (file);
}

/* The cut leaves out the chunks that say these things. */
GST_START_TEST (test_cut_keeps_tags_aspect_and_count)
{
  static const gchar *const texts[] = { "Title\0New", "Comment\0At the end",
    "Source\0A camera" };
  g_autoptr (Job) job = job_new (new_tagged_film (), REMUX);
  g_autoptr (GByteArray) file = NULL;
  guint found = 0;

  gst_tag_setter_add_tags (GST_TAG_SETTER (job->mux), GST_TAG_MERGE_REPLACE,
      GST_TAG_TITLE, "New", NULL);
  seek (job, 1, MS (__i__ * 100), -1);
  file = finish (job);
  fail_unless_equals_int (test_count_chunks (file, "tEXt"), 3);
  for (guint n = 0; n < 3 * 3; n++) {
    MngChunk chunk = test_find_chunk (file, "tEXt", n / 3);
    const gchar *text = texts[n % 3];
    gsize length = strlen (text) + 1 + strlen (text + strlen (text) + 1);

    if (chunk.length == length && memcmp (chunk.data, text, length) == 0)
      found |= 1u << n % 3;
  }
  fail_unless_equals_int (found, 7);
  fail_unless_equals_int (
      mng_read_u32 (test_find_chunk (file, "pHYg", 0).data + 4), 4);
  fail_unless_equals_int (
      mng_read_u32 (test_find_chunk (file, "TERM", 0).data + 6), 4);
}
GST_END_TEST

#define PATTERN \
  "videotestsrc num-buffers=4 ! video/x-raw,width=16,height=8,framerate="

GST_START_TEST (test_coded_images)
{
  static const gchar *const lines[] = {
    PATTERN "30000/1001 ! pngenc ! mngmux name=mux",
    PATTERN "30000/1001 ! jpegenc ! mngmux name=mux",
    PATTERN "30000/1001 ! jngenc ! mngmux name=mux",
    PATTERN "30000/1001 ! encodebin name=mux "
            "profile=\"video/x-mng,parsed=false:video/x-mng,parsed=true\"",
    PATTERN "30000/1001 ! encodebin name=mux "
            "profile=\"video/x-mng,parsed=false:"
            "image/png|variable-framerate=true\"",
  };
  g_autoptr (Job) job = job_new (NULL, lines[__i__]);
  g_autoptr (GByteArray) file = finish (job);
  g_autoptr (TestPlay) play = test_play_clean (file, NULL);

  fail_unless_equals_int (play->frames->len, 4);
  for (guint n = 0; n < 4; n++)
    fail_unless_equals_uint64 (
        test_frame (play, n)->time, n * GST_SECOND * 1001 / 30000);
}
GST_END_TEST

GST_START_TEST (test_sink_that_cannot_seek)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&deltas), FEED_STREAM, "mngdemux ! mngmux");
  g_autoptr (GByteArray) file = g_byte_array_new ();
  g_autoptr (TestPlay) play = NULL;

  rig_play (rig);
  for (guint n = 0; n < rig->shots->len; n++) {
    GstBuffer *buffer = rig_shot (rig, n)->buffer;
    guint at = file->len;

    fail_unless_equals_uint64 (GST_BUFFER_OFFSET (buffer), at);
    g_byte_array_set_size (file, at + (guint) gst_buffer_get_size (buffer));
    gst_buffer_extract (buffer, 0, file->data + at, file->len - at);
  }
  play = test_play_clean (file, NULL);
  fail_unless_equals_int (play->frames->len, deltas.n_frames);
}
GST_END_TEST

GST_START_TEST (test_errors)
{
  static const struct
  {
    const gchar *line, *words;
  } cases[] = {
    { "videotestsrc num-buffers=0 ! pngenc ! mngmux name=mux", "no frames" },
    { PATTERN "10/1,format=Y41B ! jpegenc ! mngmux name=mux", "sampled" },
    { "SOURCE blocksize=40 ! image/png ! mngmux name=mux", "not a whole" },
    { REMUX, "backwards" },
  };
  g_autoptr (Job) job = job_new (film_new (&deltas), cases[__i__].line);
  g_autofree gchar *error = NULL;

  if (g_str_equal (cases[__i__].line, REMUX))
    seek (job, -1, 0, MS (500));
  error = run (job);
  fail_unless (error && strstr (error, cases[__i__].words), "%s", error);
}
GST_END_TEST

static GstPadProbeReturn
clear_duration (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  info->data = gst_buffer_make_writable (info->data);
  GST_BUFFER_DURATION (info->data) = 0;
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_frames_of_no_length_are_kept)
{
  g_autofree gchar *line =
      g_strdup_printf ("videotestsrc name=source pattern=snow num-buffers=3 ! "
                       "video/x-raw,width=8,height=8,framerate=10/1 ! "
                       "%s ! mngmux name=mux",
          __i__ ? "mngenc" : "pngenc");
  g_autoptr (Job) job = job_new (NULL, line);
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (job->pipeline), "source");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (source, "src");
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestPlay) play = NULL;

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, clear_duration, NULL, NULL);
  file = finish (job);
  play = test_play_clean (file, NULL);
  fail_unless_equals_int (play->frames->len, 3);
  for (guint n = 0; n < 2; n++)
    fail_unless_equals_uint64 (test_frame (play, n)->duration, MS (100));
}
GST_END_TEST

static Suite *
mngmux_suite (void)
{
  Suite *suite = suite_create ("mngmux");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_seek_cuts, 0, 2);
  tcase_add_test (tcase, test_fragment_cuts);
  tcase_add_loop_test (tcase, test_chapters_are_kept, 0, 2);
  tcase_add_test (tcase, test_join_with_chapters);
  tcase_add_loop_test (tcase, test_cut_keeps_tags_aspect_and_count, 0, 2);
  tcase_add_loop_test (tcase, test_coded_images, 0, 5);
  tcase_add_loop_test (tcase, test_frames_of_no_length_are_kept, 0, 2);
  tcase_add_test (tcase, test_sink_that_cannot_seek);
  tcase_add_loop_test (tcase, test_index_threshold, 0, 2);
  tcase_add_loop_test (tcase, test_errors, 0, 4);
  return suite;
}

GST_CHECK_MAIN (mngmux)
