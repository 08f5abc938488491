/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tags and the table of contents. */

#include "rig.h"

/* The last list of that scope, as a sink would keep it. */
static GstTagList *
get_tags (const Rig *rig, GstTagScope scope)
{
  GstTagList *found = NULL, *tags;

  for (guint i = 0; i < rig->events->len; i++) {
    if (GST_EVENT_TYPE (rig->events->pdata[i]) != GST_EVENT_TAG)
      continue;
    gst_event_parse_tag (rig->events->pdata[i], &tags);
    if (gst_tag_list_get_scope (tags) == scope)
      found = tags;
  }
  fail_unless (found);
  return found;
}

static void
expect_tag (const GstTagList *tags, const gchar *tag, const gchar *expected)
{
  const GValue *value = gst_tag_list_get_value_index (tags, tag, 0);
  g_autofree gchar *text = NULL;

  fail_unless (value, "there is no %s", tag);
  text = G_VALUE_HOLDS_STRING (value)
      ? g_value_dup_string (value)
      : gst_date_time_to_iso8601_string (g_value_get_boxed (value));
  fail_unless_equals_string (text, expected);
  fail_unless_equals_int (gst_tag_list_get_tag_size (tags, tag), 1);
}

static const struct
{
  const gchar *type, *keyword, *text, *tag, *value;
} texts[] = {
  { "tEXt", "Title", "Caf\xe9 100%s", GST_TAG_TITLE, "Caf\xc3\xa9 100%s" },
  { "zTXt", "Author", "An author", GST_TAG_ARTIST, "An author" },
  { "iTXt", "Description", "\xe6\x97\xa5", GST_TAG_DESCRIPTION,
      "\xe6\x97\xa5" },
  { "tEXt", "Copyright", "None", GST_TAG_COPYRIGHT, "None" },
  { "tEXt", "Software", "An emulator", GST_TAG_APPLICATION_NAME,
      "An emulator" },
  { "zTXt", "Comment", "One\nTwo\x1b", GST_TAG_COMMENT, "One\nTwo" },
  { "tEXt", "System", "Arcade", GST_TAG_EXTENDED_COMMENT, "System=Arcade" },
  { "tEXt", "Creation Time", "Sat, 3 Feb 2001 04:05:06 +0100",
      GST_TAG_DATE_TIME, "2001-02-03T04:05:06+0100" },
  { "tEXt", "Creation Time", "2001-02-03", GST_TAG_DATE_TIME, "2001-02-03" },
  { "tIME", "", "", GST_TAG_DATE_TIME, "1999-12-31T23:58:57Z" },
};

static void
add_text (GByteArray *file, guint n)
{
  const gchar *type = texts[n].type, *keyword = texts[n].keyword,
              *text = texts[n].text;
  g_autoptr (GBytes) deflated = test_deflate (text, strlen (text));

  if (g_str_equal (type, "tEXt"))
    test_chunk (file, type, "zs", keyword, text);
  else if (g_str_equal (type, "zTXt"))
    test_chunk (file, type, "zbB", keyword, 0, deflated);
  else if (g_str_equal (type, "iTXt"))
    test_chunk (file, type, "zbbzzB", keyword, 1, 0, "ja", "", deflated);
  else
    test_chunk (file, type, "hbbbbb", 1999, 12, 31, 23, 58, 57);
}

GST_START_TEST (test_texts)
{
  /* Before the first image, inside it as emulators have it, and after it. */
  for (guint place = 0; place < 6; place++) {
    TestImage image = { 1, 1, 8, 0, .samples = &(guint16){ 0 } };
    GByteArray *file = test_mng_new (1, 1, 10);
    g_autoptr (Rig) rig = NULL;

    if (place % 3 == 0)
      add_text (file, __i__);
    test_ihdr (file, &image);
    test_idat (file, &image);
    if (place % 3 == 1)
      add_text (file, __i__);
    test_chunk (file, "IEND", "");
    if (place % 3 == 2)
      add_text (file, __i__);
    rig = rig_new (film_end (file), place < 3 ? FEED_PULL : FEED_STREAM,
        "mngdemux loop-count=2 ! mngdec");
    rig->feed.block_size = 10;
    rig_play (rig);
    expect_tag (get_tags (rig, GST_TAG_SCOPE_GLOBAL), texts[__i__].tag,
        texts[__i__].value);
  }
}
GST_END_TEST

GST_START_TEST (test_container_and_codec)
{
  const gchar *name = __i__ ? "JPEG Network Graphics (JNG)"
                            : "Multiple-image Network Graphics (MNG)";
  g_autoptr (Rig) rig = rig_new (
      __i__ ? film_new_jng () : film_new_uneven (0, 0), FEED_PULL, RIG_DECODE);

  rig_pause (rig);
  expect_tag (
      get_tags (rig, GST_TAG_SCOPE_GLOBAL), GST_TAG_CONTAINER_FORMAT, name);
  expect_tag (get_tags (rig, GST_TAG_SCOPE_STREAM), GST_TAG_VIDEO_CODEC, name);
  fail_if (rig_last_event (rig, GST_EVENT_TOC));
}
GST_END_TEST

/* The last that an application was told of. */
static GstToc *
get_toc (Rig *rig)
{
  GstToc *toc = NULL;

  fail_unless (rig_last_event (rig, GST_EVENT_TOC));
  for (guint i = rig->messages->len; !toc && i-- > 0;) {
    GstMessage *message = rig->messages->pdata[i];

    if (message->type == GST_MESSAGE_TOC &&
        message->src == GST_OBJECT (rig->head))
      gst_message_parse_toc (message, &toc, NULL);
  }
  fail_unless (toc);
  return toc;
}

static Rig *
new_chapters (FeedKind kind)
{
  return rig_new (
      film_new (&(Film){ 6, .delays = "13", .segment = 2 }), kind, RIG_DECODE);
}

GST_START_TEST (test_chapters)
{
  g_autoptr (Rig) rig = new_chapters (__i__);
  g_autoptr (GstToc) toc = NULL;

  rig->feed.block_size = 10;
  rig_play (rig);
  toc = get_toc (rig);
  fail_unless_equals_int (g_list_length (gst_toc_get_entries (toc)), 3);
  for (guint n = 0; n < 3; n++) {
    GstTocEntry *entry = g_list_nth_data (gst_toc_get_entries (toc), n);
    g_autofree gchar *title = g_strdup_printf ("Part %u", n + 1);
    gint64 start, stop;

    fail_unless_equals_int (
        gst_toc_entry_get_entry_type (entry), GST_TOC_ENTRY_TYPE_CHAPTER);
    expect_tag (gst_toc_entry_get_tags (entry), GST_TAG_TITLE, title);
    gst_toc_entry_get_start_stop_times (entry, &start, &stop);
    fail_unless_equals_int64 (start, MS (400) * n);
    fail_unless_equals_int64 (stop, MS (400) * (n + 1));
  }
}
GST_END_TEST

GST_START_TEST (test_chapter_seeks)
{
  g_autoptr (Rig) rig = new_chapters (__i__);
  g_autoptr (GstToc) toc = NULL;

  rig_pause (rig);
  toc = get_toc (rig);
  fail_if (gst_element_send_event (
      rig->pipeline, gst_event_new_toc_select ("none")));
  for (guint n = 3; n-- > 0;) {
    GstTocEntry *entry = g_list_nth_data (gst_toc_get_entries (toc), n);

    fail_unless (gst_element_send_event (rig->pipeline,
        gst_event_new_toc_select (gst_toc_entry_get_uid (entry))));
    rig_pause (rig);
    fail_unless_equals_int (shot_number (rig_shot (rig, 0)), 2 * n);
    fail_unless_equals_uint64 (rig_shot (rig, 0)->pts, MS (400) * n);
  }
}
GST_END_TEST

GST_START_TEST (test_unnamed_segments_are_no_chapters)
{
  GByteArray *file = film_begin (&(Film){ .segment = 1 });
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "SEEK", "");
  film_add (file, &(Film){ 0 }, 0);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  rig_play (rig);
  fail_if (rig_last_event (rig, GST_EVENT_TOC));
}
GST_END_TEST

GST_START_TEST (test_named_subframes_leave_room_for_segments)
{
  GByteArray *file = film_begin (&(Film){ .segment = 1 });
  g_autoptr (Rig) rig = NULL;
  g_autoptr (GstToc) toc = NULL;

  test_chunk (file, "SEEK", "s", "a");
  for (guint n = 0; n < 4100; n++)
    test_chunk (file, "FRAM", "bs", 1, "layer");
  film_add (file, &(Film){ 0 }, 0);
  test_chunk (file, "SEEK", "s", "b");
  film_add (file, &(Film){ 0 }, 1);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  rig_play (rig);
  gst_event_parse_toc (rig_last_event (rig, GST_EVENT_TOC), &toc, NULL);
  fail_unless_equals_int (g_list_length (gst_toc_get_entries (toc)), 2);
}
GST_END_TEST

static void
note_title (Rig *rig)
{
  const gchar *title = "-";

  gst_tag_list_peek_string_index (
      get_tags (rig, GST_TAG_SCOPE_STREAM), GST_TAG_TITLE, 0, &title);
  g_string_append ((GString *) rig->data, title);
}

GST_START_TEST (test_text_of_later_images_comes_with_their_frames)
{
  static const gchar *const titles[] = { NULL, "b", "c", NULL, "e" };
  static const guint16 black;
  const TestImage image = {
    .width = 1, .height = 1, .depth = 8, .samples = &black
  };
  g_autoptr (GString) seen = g_string_new (NULL);
  GByteArray *file = test_mng_new (1, 1, 10);
  g_autoptr (Rig) rig = NULL;

  for (guint n = 0; n < G_N_ELEMENTS (titles); n++) {
    test_ihdr (file, &image);
    if (titles[n])
      test_chunk (file, "tEXt", "zs", "Title", titles[n]);
    test_idat (file, &image);
    test_chunk (file, "IEND", "");
  }
  rig = rig_new (film_end (file), __i__, RIG_DECODE);
  rig->on_shot = note_title;
  rig->data = seen;
  rig_play (rig);
  fail_unless_equals_string (seen->str, "-bc-e");
}
GST_END_TEST

static Suite *
metadata_suite (void)
{
  Suite *suite = suite_create ("metadata");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_texts, 0, G_N_ELEMENTS (texts));
  tcase_add_loop_test (tcase, test_container_and_codec, 0, 2);
  tcase_add_loop_test (tcase, test_chapters, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_chapter_seeks, 0, FEED_STREAM);
  tcase_add_test (tcase, test_unnamed_segments_are_no_chapters);
  tcase_add_loop_test (
      tcase, test_text_of_later_images_comes_with_their_frames, 0, N_FEEDS);
  tcase_add_test (tcase, test_named_subframes_leave_room_for_segments);
  return suite;
}

GST_CHECK_MAIN (metadata)
