/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's caps and buffers, in pull and in push mode. */

#include <zlib.h>

#include "chunk/chunk.h"
#include "rig.h"
#include "support/play.h"
#include "support/random.h"

GST_START_TEST (test_factories)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find (__i__ ? "mngdec" : "mngdemux");
  g_autoptr (GstCaps) png = gst_caps_new_empty_simple ("image/png");

  fail_unless_equals_string (
      gst_element_factory_get_metadata (factory, GST_ELEMENT_METADATA_KLASS),
      __i__ ? "Codec/Decoder/Video" : "Codec/Demuxer");
  fail_unless_equals_int (
      gst_plugin_feature_get_rank (GST_PLUGIN_FEATURE (factory)),
      GST_RANK_PRIMARY);
  fail_if (gst_element_factory_can_sink_any_caps (factory, png));
}
GST_END_TEST

static const struct
{
  const gchar *factory, *caps;
  gboolean accepted;
} offers[] = {
  { "mngdemux", "video/x-mng", TRUE },
  { "mngdemux", "image/x-jng", TRUE },
  { "mngdemux", "video/x-mng,parsed=true", FALSE },
  { "mngdemux", "image/x-jng,parsed=true", FALSE },
  { "mngdec", "video/x-mng", FALSE },
  { "mngdec", "image/x-jng", FALSE },
  { "mngdec", "video/x-mng,parsed=true", TRUE },
  { "mngdec", "image/x-jng,parsed=true", TRUE },
};

GST_START_TEST (test_accepted_caps)
{
  g_autoptr (GstElement) element =
      gst_element_factory_make (offers[__i__].factory, NULL);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "sink");
  g_autoptr (GstCaps) caps = gst_caps_from_string (offers[__i__].caps);

  fail_unless_equals_int (
      gst_pad_query_accept_caps (pad, caps), offers[__i__].accepted);
}
GST_END_TEST

/* Takes @file. */
static void
expect_caps (GByteArray *file, FeedKind kind, const gchar *caps)
{
  g_autoptr (Rig) rig = rig_new (file, kind, "mngdemux");

  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0), caps);
  shot_expect_caps (rig_shot (rig, rig->shots->len - 1), caps);
}

GST_START_TEST (test_caps)
{
  expect_caps (film_new (&(Film){ 3, 7, 9, .ticks = 30, .delays = "2" }), __i__,
      "video/x-mng,parsed=true,width=7,height=9,framerate=15/"
      "1,pixel-aspect-ratio=1/1");
  expect_caps (film_new (&(Film){ 3, .ticks = 25, .delays = "3" }), __i__,
      "video/x-mng,framerate=25/3");
  expect_caps (film_new (&(Film){ 3, .delays = "112" }), __i__,
      "video/x-mng,framerate=0/1");
  expect_caps (film_new (&(Film){ 3, .ticks = G_MAXINT32 }), __i__,
      "video/x-mng,framerate=0/1");
  expect_caps (film_new_still ("MNG"), __i__, "video/x-mng,framerate=0/1");
  expect_caps (film_new_jng (), __i__,
      "image/x-jng,parsed=true,width=16,height=8,framerate=0/1");
}
GST_END_TEST

GST_START_TEST (test_pixel_aspect_ratio)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (Rig) rig = NULL;

  /* With more pixels to a metre across than down, they are narrow. */
  test_chunk (file, "pHYg", "wwb", 3000, 2000, 1);
  film_add (file, &(Film){ 0 }, 0);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0), "video/x-raw,pixel-aspect-ratio=2/3");
}
GST_END_TEST

GST_START_TEST (test_png_by_hand)
{
  g_autoptr (Rig) rig = rig_new (film_new_still ("PNG"), __i__, RIG_DECODE);

  rig_play (rig);
  rig_expect (rig, "0@0");
}
GST_END_TEST

GST_START_TEST (test_first_events)
{
  static const GstEventType order[] = { GST_EVENT_STREAM_START, GST_EVENT_CAPS,
    GST_EVENT_SEGMENT };
  g_autoptr (Rig) rig = rig_new (film_new_uneven (0, 0), __i__, "mngdemux");
  guint group;

  rig_pause (rig);
  fail_unless (rig->events->len >= G_N_ELEMENTS (order));
  for (guint i = 0; i < G_N_ELEMENTS (order); i++)
    fail_unless_equals_int (GST_EVENT_TYPE (rig->events->pdata[i]), order[i]);
  fail_unless (gst_event_parse_group_id (rig->events->pdata[0], &group));
  fail_unless_equals_int (rig->segment.format, GST_FORMAT_TIME);
  fail_unless_equals_uint64 (rig->segment.start, 0);
  fail_unless_equals_uint64 (rig->segment.stop, MS (2700));
  fail_unless_equals_uint64 (rig->segment.duration, MS (2700));
}
GST_END_TEST

GST_START_TEST (test_flags)
{
  /* Recordings have only sync points; delta films one for each segment. */
  guint segment = __i__ ? 3 : 0;
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ 9, .segment = segment }), FEED_PULL, "mngdemux");

  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 9);
  for (guint n = 0; n < 9; n++) {
    GstBuffer *buffer = rig_shot (rig, n)->buffer;

    fail_unless_equals_int (
        GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT),
        segment && n % segment);
    fail_unless_equals_int (GST_BUFFER_IS_DISCONT (buffer), n == 0);
    fail_unless_equals_uint64 (GST_BUFFER_OFFSET (buffer), n);
  }
}
GST_END_TEST

GST_START_TEST (test_times_do_not_drift)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 3000, .ticks = 30 }), FEED_PULL, "mngdemux");
  GstClockTime end = 0;

  rig_play (rig);
  for (guint n = 0; n < 3000; n++) {
    fail_unless_equals_uint64 (rig_shot (rig, n)->pts, end);
    end += rig_shot (rig, n)->duration;
    fail_unless (ABS (GST_CLOCK_DIFF (end, (n + 1) * GST_SECOND / 30)) <= 1);
  }
  fail_unless_equals_uint64 (end, 100 * GST_SECOND);
}
GST_END_TEST

/* Checks that @buffer holds whole chunks, none of which steers the play. */
static void
append_chunks (GByteArray *file, GstBuffer *buffer)
{
  GstMapInfo map;

  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READ));
  for (gsize at = 0, length; at < map.size; at += length + 12) {
    const guint8 *type = map.data + at + 4;

    fail_unless (at + 12 <= map.size);
    length = mng_read_u32 (map.data + at);
    fail_unless (at + 12 + length <= map.size);
    fail_unless (
        crc32_z (0, type, length + 4) == mng_read_u32 (type + 4 + length));
    fail_unless (memcmp (type, "LOOP", 4) != 0 &&
        memcmp (type, "ENDL", 4) != 0 && memcmp (type, "MEND", 4) != 0);
  }
  g_byte_array_append (file, map.data, (guint) map.size);
  gst_buffer_unmap (buffer, &map);
}

GST_START_TEST (test_joined_buffers_are_the_file)
{
  for (guint seed = 0; seed < 20; seed++) {
    g_autoptr (Rig) rig =
        rig_new (test_random_mng (seed, 0), FEED_PULL, "mngdemux");
    g_autoptr (GByteArray) joined = test_file_new ("MNG");
    g_autoptr (TestPlay) want = test_play_clean (rig->feed.file, NULL),
                         got = NULL;

    rig_play (rig);
    for (guint n = 0; n < rig->shots->len; n++)
      append_chunks (joined, rig_shot (rig, n)->buffer);
    got = test_play_clean (film_end (joined), NULL);
    fail_unless_equals_int (rig->shots->len, want->frames->len);
    fail_unless_equals_int (got->frames->len, want->frames->len);
    for (guint n = 0; n < got->frames->len; n++)
      fail_unless (g_bytes_equal (test_frame (got, n)->pixels,
                       test_frame (want, n)->pixels),
          "seed %u, frame %u", seed, n);
  }
}
GST_END_TEST

GST_START_TEST (test_buffers_share_the_input)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ 8, 64, 64, .delays = "1" }), FEED_STREAM, "mngdemux");
  const GByteArray *file = rig->feed.file;

  rig->feed.block_size = file->len;
  rig_play (rig);
  for (guint n = 0; n < 8; n++) {
    GstMapInfo map;

    fail_unless (
        gst_buffer_map (rig_shot (rig, n)->buffer, &map, GST_MAP_READ));
    fail_unless ((guintptr) map.data - (guintptr) file->data < file->len,
        "frame %u is a copy", n);
    gst_buffer_unmap (rig_shot (rig, n)->buffer, &map);
  }
}
GST_END_TEST

static const gsize block_sizes[] = { 1, 7, 12, 2047, 2049, G_MAXINT };

GST_START_TEST (test_any_split_gives_the_same_frames)
{
  for (guint seed = 0; seed < 12; seed++) {
    /* Large files would take too long in tiny pieces. */
    TestRandomFlags flags =
        block_sizes[__i__] > 100 && seed % 2 ? TEST_RANDOM_LARGE : 0;
    GByteArray *file = seed ? test_random_mng (seed, flags) : film_new_jng ();
    const gchar *chain = seed % 3 ? RIG_DECODE : "mngdemux";
    g_autoptr (Rig) pulled =
        rig_new (g_byte_array_ref (file), FEED_PULL, "%s", chain);
    g_autoptr (Rig) pushed =
        rig_new (file, seed % 4 ? FEED_STREAM : FEED_SEEKABLE, "%s", chain);

    pushed->feed.block_size = block_sizes[__i__];
    rig_play (pulled);
    rig_play (pushed);
    rig_expect_same (pushed, pulled);
  }
}
GST_END_TEST

GST_START_TEST (test_reuse)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 400, .segment = 400 }), __i__, RIG_DECODE);

  rig_play (rig);
  rig_reload (rig, film_new_jng ());
  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0), "video/x-raw,width=16,height=8");
  fail_unless_equals_int_hex (
      shot_pixel (rig_shot (rig, 0), 15, 7), 0x808080ff);
  fail_if (rig_last_event (rig, GST_EVENT_TOC));

  /* After an error, and from the middle of a play. */
  rig_reload (rig, test_file_new ("GIF"));
  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_ERROR);
  rig_reload (rig, film_new (&(Film){ 9, .segment = 3 }));
  rig_pause (rig);
  if (__i__ != FEED_STREAM)
    rig_seek (rig, 0, MS (450), MS (700));
  rig_reload (rig, film_new_uneven (9, 2));
  rig_play (rig);
  rig_expect_running (rig, "0@0+100 1@100+500 2@600+100 3@700+2000");
}
GST_END_TEST

GST_START_TEST (test_decoder_alone_fails)
{
  g_autoptr (Rig) rig = rig_new (film_new_uneven (0, 0), FEED_PULL, "mngdec");

  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_ERROR);
}
GST_END_TEST

/* What programs rely on. It may grow, but none of it may change. */
static const struct
{
  const gchar *name, *type, *initial, *other;
} properties[] = {
  { "loop-count", "gint", "1", "-1" },
  { "endless-time", "guint64", "10000000000", "0" },
  { "final-hold", "guint64", "0", "3000000000" },
  { "fallback-framerate", "GstFraction", "10/1", "30000/1001" },
  { "frame-size", "GstMngFrameSize", "auto", "image" },
  { "dispose", "GstMngDispose", "auto", "background" },
  { "display-aspect-ratio", "GstFraction", "0/1", "4/3" },
  { "interactive", "GstMngInteractive", "auto", "always" },
};

static void
expect_property (GstElement *element, guint n, const gchar *text)
{
  g_auto (GValue) actual = G_VALUE_INIT, expected = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), properties[n].name, &actual);
  fail_unless_equals_string (G_VALUE_TYPE_NAME (&actual), properties[n].type);
  fail_unless (gst_value_deserialize (
      g_value_init (&expected, G_VALUE_TYPE (&actual)), text));
  fail_unless (gst_value_compare (&actual, &expected) == GST_VALUE_EQUAL);
}

GST_START_TEST (test_released_properties)
{
  g_autoptr (GstElement) demuxer = gst_element_factory_make ("mngdemux", NULL);

  expect_property (demuxer, __i__, properties[__i__].initial);
  gst_util_set_object_arg (
      G_OBJECT (demuxer), properties[__i__].name, properties[__i__].other);
  expect_property (demuxer, __i__, properties[__i__].other);
}
GST_END_TEST

static void
collect_log (GstDebugCategory *category, GstDebugLevel level, const gchar *file,
    const gchar *function, gint line, GObject *object, GstDebugMessage *message,
    gpointer queue)
{
  if (g_str_has_prefix (gst_debug_category_get_name (category), "mng") &&
      level <= gst_debug_category_get_threshold (category))
    g_async_queue_push (queue, g_strdup (gst_debug_message_get (message)));
}

/* Each level adds its kind of line, from the element and from the core. */
GST_START_TEST (test_debug_log)
{
  static const struct
  {
    GstDebugLevel level;
    const gchar *words;
  } lines[] = { { GST_LEVEL_DEBUG, "dialect:" },
    { GST_LEVEL_DEBUG, "caps video/x-mng" }, { GST_LEVEL_DEBUG, "segment" },
    { GST_LEVEL_DEBUG, "sync point" }, { GST_LEVEL_LOG, "frame 2 of" },
    { GST_LEVEL_TRACE, "playing IDAT" } };
  g_autoptr (GAsyncQueue) queue = g_async_queue_new_full (g_free);
  g_autoptr (GString) log = g_string_new (NULL);
  Rig *rig =
      rig_new (film_new (&(Film){ .n_frames = 3 }), FEED_PULL, "mngdemux");

  gst_debug_remove_log_function (gst_debug_log_default);
  gst_debug_add_log_function (collect_log, queue, NULL);
  gst_debug_set_threshold_for_name ("mng*", __i__);
  rig_play (rig);
  rig_free (rig);
  gst_debug_unset_threshold_for_name ("mng*");
  gst_debug_remove_log_function (collect_log);
  for (gchar *line; (line = g_async_queue_try_pop (queue)); g_free (line))
    g_string_append (log, line);
  for (guint i = 0; i < G_N_ELEMENTS (lines); i++)
    fail_unless ((strstr (log->str, lines[i].words) != NULL) ==
            ((gint) lines[i].level <= __i__),
        "%s", lines[i].words);
}
GST_END_TEST

static Suite *
mngdemux_suite (void)
{
  Suite *suite = suite_create ("mngdemux");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_factories, 0, 2);
  tcase_add_loop_test (tcase, test_accepted_caps, 0, G_N_ELEMENTS (offers));
  tcase_add_loop_test (tcase, test_caps, FEED_PULL, FEED_STREAM);
  tcase_add_test (tcase, test_pixel_aspect_ratio);
  tcase_add_loop_test (tcase, test_png_by_hand, 0, N_FEEDS);
  tcase_add_loop_test (tcase, test_first_events, FEED_PULL, FEED_STREAM);
  tcase_add_loop_test (tcase, test_flags, 0, 2);
  tcase_add_test (tcase, test_times_do_not_drift);
  tcase_add_test (tcase, test_joined_buffers_are_the_file);
  tcase_add_test (tcase, test_buffers_share_the_input);
  tcase_add_loop_test (tcase, test_any_split_gives_the_same_frames, 0,
      G_N_ELEMENTS (block_sizes));
  tcase_add_loop_test (tcase, test_reuse, 0, N_FEEDS);
  tcase_add_test (tcase, test_decoder_alone_fails);
  tcase_add_loop_test (
      tcase, test_released_properties, 0, G_N_ELEMENTS (properties));
  tcase_add_loop_test (
      tcase, test_debug_log, GST_LEVEL_INFO, GST_LEVEL_TRACE + 1);
  return suite;
}

GST_CHECK_MAIN (mngdemux)
