/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The fragment property (MNG 0.91, 12.3). */

#include "rig.h"

#define BLUE 0x0000ffff

/* Nine frames of 0.2 s in three segments, of which two in three are deltas. */
static const Film parts = { 9, .delays = "2", .segment = 3 };

static const struct
{
  const gchar *properties, *shots;
  gint duration;
} plays[] = {
  { "fragment=\"Part 1\"", "0@0+200 1@200+200 2@400+200", 600 },
  { "fragment=\"Part 2\"", "3@0+200 4@200+200 5@400+200", 600 },
  { "fragment=\"Part 3\"", "6@0+200 7@200+200 8@400+200", 600 },
  { "fragment=\"frames(4-6)\"", "4@0+200 5@200+200 6@400+200", 600 },
  { "fragment=\"FRAMES(8-99)\"", "8@0+200", 200 },
  { "fragment=\"frame(5)\" final-hold=1000000000", "5@0+1000", 1000 },
  { "fragment=\"clock(0.9s-1300ms)\"", "4@0+100 5@100+200 6@300+100", 400 },
  { "fragment=\"clock(0:01-0:00:01.4)\"", "5@0+200 6@200+200", 400 },
  { "fragment=\"clock(0.025min-1h)\"", "7@0+100 8@100+200", 300 },
  { "fragment=\"frames(4-5)\" loop-count=2",
      "4@0+200 5@200+200 4@400+200 5@600+200", 800 },
  { "fragment=\"clock(0.9-1.1)\" loop-count=2",
      "4@0+100 5@100+100 4@200+100 5@300+100", 400 },
};

GST_START_TEST (test_parts)
{
  for (FeedKind feed = 0; feed < N_FEEDS; feed++) {
    g_autoptr (Rig) rig = rig_new (film_new (&parts), feed,
        "mngdemux %s ! mngdec", plays[__i__].properties);
    gint64 duration;

    rig_play (rig);
    rig_expect (rig, plays[__i__].shots);
    fail_unless (
        gst_element_query_duration (rig->pipeline, GST_FORMAT_TIME, &duration));
    fail_unless_equals_int64 (duration, MS (plays[__i__].duration));
  }
}
GST_END_TEST

GST_START_TEST (test_seeks_stay_in_the_part)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&parts), __i__, "mngdemux fragment=\"frames(4-7)\" ! mngdec");

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (300), -1);
  rig_play (rig);
  rig_expect (rig, "5@300+100 6@400+200 7@600+200");
  rig_seek (rig, GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_BEFORE, MS (300),
      MS (400));
  rig_play (rig);
  rig_expect (rig, "4@0+200 5@200+200");
  fail_unless (gst_element_seek (rig->pipeline, -1, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  rig_play (rig);
  rig_expect (rig, "7@600+200 6@400+200 5@200+200 4@0+200");
}
GST_END_TEST

/* As in a file with one sync point, which could not be sought in otherwise. */
GST_START_TEST (test_key_unit_seek_finds_the_frame_in_a_single_segment)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&parts), FEED_PULL, "mngdemux fragment=\"Part 3\" ! mngdec");

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_KEY_UNIT, MS (300), -1);
  rig_play (rig);
  rig_expect (rig, "7@200+200 8@400+200");
}
GST_END_TEST

/* Frame 4 is a delta, and frame 6 the only sync point inside the part. */
GST_START_TEST (test_key_units_begin_with_the_first_frame)
{
  g_autoptr (Rig) rig = rig_new (film_new (&parts), FEED_PULL,
      "mngdemux fragment=\"frames(4-7)\" loop-count=2 ! mngdec");

  rig_pause (rig);
  fail_unless (gst_element_seek (rig->pipeline, __i__ ? -1 : 1, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_TRICKMODE |
          GST_SEEK_FLAG_TRICKMODE_KEY_UNITS,
      GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  rig_play (rig);
  rig_expect (rig,
      __i__ ? "6@1200+200 4@800+200 6@400+200 4@0+200"
            : "4@0+200 6@400+200 4@800+200 6@1200+200");
}
GST_END_TEST

/* Two named subframes with no delay between them, and snapshots of a hidden
 * object before and after a MAGN, and of object 0. */
static GByteArray *
write_named (void)
{
  GByteArray *file = test_mng_new (5, 3, 10);

  test_chunk (file, "BACK", "hhhb", 0, 0xffff, 0, 1);
  film_add (file, &(Film){ 0 }, 0);
  test_chunk (file, "FRAM", "bzbbbbw", 2, "under", 1, 0, 0, 0, 0);
  film_add (file, &(Film){ 0 }, 1);
  test_chunk (file, "FRAM", "bs", 1, "tw\xf6");
  film_add (file, &(Film){ 0 }, 2);
  film_add (file, &(Film){ 0 }, 3);
  test_chunk (file, "FRAM", "");
  test_chunk (file, "DEFI", "hbbww", 7, 1, 0, 3, 2);
  test_solid (file, 9, 4, 0xff000080);
  test_chunk (file, "eXPI", "hs", 7, "thumbnail 1");
  test_chunk (file, "MAGN", "hhbh", 7, 7, 1, 2);
  test_chunk (file, "eXPI", "hs", 7, "large");
  test_chunk (file, "eXPI", "hs", 8, "nothing");
  test_chunk (file, "DEFI", "h", 0);
  test_chunk (file, "eXPI", "hs", 0, "next");
  test_solid (file, 2, 2, BLUE);
  return film_end (file);
}

GST_START_TEST (test_subframe_is_shown_as_it_is_at_its_end)
{
  static const gchar *const names[] = { [1] = "under", [3] = "tw\xc3\xb6" };

  for (guint n = 1; n < G_N_ELEMENTS (names); n += 2) {
    g_autoptr (Rig) rig = rig_new (
        write_named (), __i__, "mngdemux fragment=%s ! mngdec", names[n]);

    rig_play (rig);
    fail_unless_equals_int (rig->shots->len, 1);
    fail_unless_equals_int (shot_number (rig_shot (rig, 0)), n);
  }
}
GST_END_TEST

GST_START_TEST (test_snapshot_is_shown_alone)
{
  static const struct
  {
    const gchar *name, *caps;
    guint32 pixel;
  } snapshots[] = { { "thumbnail 1", "video/x-raw,width=9,height=4",
                        0xff000080 },
    { "large", "video/x-raw,width=18,height=8", 0xff000080 },
    { "next", "video/x-raw,width=2,height=2", BLUE } };

  for (guint n = 0; n < G_N_ELEMENTS (snapshots); n++) {
    g_autoptr (Rig) rig = rig_new (write_named (), __i__,
        "mngdemux fragment=\"%s\" ! mngdec", snapshots[n].name);

    rig_play (rig);
    fail_unless_equals_int (rig->shots->len, 1);
    shot_expect_caps (rig_shot (rig, 0), snapshots[n].caps);
    fail_unless_equals_int_hex (
        shot_pixel (rig_shot (rig, 0), 0, 0), snapshots[n].pixel);
  }
}
GST_END_TEST

GST_START_TEST (test_what_is_not_there_is_an_error)
{
  static const gchar *const cases[][2] = {
    { "%s",
        "named \"%s\"; its names are \"under\", \"tw\xc3\xb6\", \"thumbnail "
        "1\", \"large\", \"nothing\", \"next\"." },
    { "Under", "no part named" },
    { "nothing", "has no picture" },
    { "frame(4)", "ends before frame(4)" },
    { "clock(1-2)", "ends before" },
    { "frames(2-1)", "is not a name" },
    { "clock(1)", "is not a name" },
    { "clock(1e3-2e3)", "is not a name" },
  };

  for (guint n = 0; n < G_N_ELEMENTS (cases); n++) {
    g_autoptr (Rig) rig = rig_new (write_named (), __i__,
        "mngdemux fragment=\"%s\" ! mngdec", cases[n][0]);
    g_autoptr (GError) error = NULL;

    gst_message_parse_error (
        rig_play_until (rig, GST_MESSAGE_ERROR), &error, NULL);
    fail_unless (strstr (error->message, cases[n][1]), "%s", error->message);
    fail_unless_equals_int (rig->shots->len, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_search_gives_up_in_a_long_loop)
{
  GByteArray *file = test_mng_new (5, 3, 10);
  g_autoptr (GError) error = NULL;
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "LOOP", "bw", 0, 0x7ffffffe);
  film_add (file, &(Film){ 0 }, 0);
  for (guint n = 0; n < 100; n++)
    test_chunk (file, "paDd", "");
  test_chunk (file, "ENDL", "b", 0);
  rig = rig_new (film_end (file), FEED_PULL, "mngdemux fragment=x ! mngdec");
  gst_message_parse_error (
      rig_play_until (rig, GST_MESSAGE_ERROR), &error, NULL);
  fail_unless (strstr (error->message, "loop steps"), "%s", error->message);
}
GST_END_TEST

GST_START_TEST (test_fragment_of_the_uri)
{
  static const gchar *const cases[][2] = { { "#Part%203",
                                               "6@0+200 7@200+200 8@400+200" },
    { "#frames(1-2)", "1@0+200 2@200+200" }, { "#t=0", NULL } };
  g_autoptr (Rig) rig =
      rig_new_player (film_new (&parts), FEED_HTTP, "playbin");
  g_autofree gchar *uri = g_strconcat (rig->feed.uri, cases[__i__][0], NULL);

  g_object_set (rig->pipeline, "uri", uri, NULL);
  rig_play (rig);
  if (cases[__i__][1])
    rig_expect (rig, cases[__i__][1]);
  else
    fail_unless_equals_int (rig->shots->len, parts.n_frames);
}
GST_END_TEST

GST_START_TEST (test_subframes_are_in_the_contents)
{
  g_autoptr (Rig) rig = rig_new (write_named (), FEED_PULL, RIG_DECODE);
  GstTocEntry *entry;
  const gchar *title;
  gint64 start, stop;
  GstToc *toc;

  rig_play (rig);
  gst_event_parse_toc (rig_last_event (rig, GST_EVENT_TOC), &toc, NULL);
  fail_unless_equals_int (g_list_length (gst_toc_get_entries (toc)), 2);
  entry = g_list_nth_data (gst_toc_get_entries (toc), 1);
  gst_toc_entry_get_start_stop_times (entry, &start, &stop);
  fail_unless (gst_tag_list_peek_string_index (
      gst_toc_entry_get_tags (entry), GST_TAG_TITLE, 0, &title));
  fail_unless_equals_string (title, "tw\xc3\xb6");
  fail_unless_equals_int64 (start, MS (100));
  gst_toc_unref (toc);
}
GST_END_TEST

GST_START_TEST (test_thumbnail_is_the_preview_image)
{
  g_autoptr (Rig) rig = rig_new (write_named (), __i__, RIG_DECODE);
  g_autoptr (GByteArray) png = test_file_new ("PNG");
  g_autoptr (GstSample) sample = NULL;
  GstTagList *tags;

  test_solid (png, 9, 4, 0xff000080);
  rig_play (rig);
  for (guint i = 0; !sample && i < rig->events->len; i++) {
    if (GST_EVENT_TYPE (rig->events->pdata[i]) != GST_EVENT_TAG)
      continue;
    gst_event_parse_tag (rig->events->pdata[i], &tags);
    gst_tag_list_get_sample (tags, GST_TAG_PREVIEW_IMAGE, &sample);
  }
  fail_unless (sample);
  gst_check_buffer_data (gst_sample_get_buffer (sample), png->data, png->len);
}
GST_END_TEST

static Suite *
fragments_suite (void)
{
  Suite *suite = suite_create ("fragments");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_parts, 0, G_N_ELEMENTS (plays));
  tcase_add_loop_test (tcase, test_seeks_stay_in_the_part, 0, FEED_STREAM);
  tcase_add_loop_test (
      tcase, test_subframe_is_shown_as_it_is_at_its_end, 0, N_FEEDS);
  tcase_add_test (
      tcase, test_key_unit_seek_finds_the_frame_in_a_single_segment);
  tcase_add_loop_test (tcase, test_key_units_begin_with_the_first_frame, 0, 2);
  tcase_add_loop_test (tcase, test_snapshot_is_shown_alone, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_what_is_not_there_is_an_error, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_fragment_of_the_uri, 0, 3);
  tcase_add_test (tcase, test_subframes_are_in_the_contents);
  tcase_add_loop_test (
      tcase, test_thumbnail_is_the_preview_image, 0, FEED_STREAM);
  tcase_add_test (tcase, test_search_gives_up_in_a_long_loop);
  return suite;
}

GST_CHECK_MAIN (fragments)
