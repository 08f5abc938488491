/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mngenc and jngenc in pipelines. */

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include "rig.h"
#include "support/random.h"
#include "support/remux.h"

#define GRAY_CAPS "video/x-raw,format=GRAY8,width=4,height=1,framerate=10/1"

/* All the bytes that a launch line gives, or NULL and the text of its error. */
static GByteArray *G_GNUC_PRINTF (2, 3)
    launch (gchar **error_text, const gchar *format, ...)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  g_autoptr (GstElement) pipeline = NULL, sink = NULL;
  g_autofree gchar *start = NULL, *line = NULL;
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) error = NULL;
  GstSample *sample;
  va_list args;

  va_start (args, format);
  start = g_strdup_vprintf (format, args);
  va_end (args);
  line = g_strconcat (
      start, " ! appsink name=sink sync=false wait-on-eos=false", NULL);
  pipeline = gst_object_ref_sink (gst_parse_launch (line, &error));
  fail_if (error, "%s: %s", line, error->message);
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE,
      GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, NULL);
  while (!error &&
      (g_signal_emit_by_name (sink, "pull-sample", &sample), sample)) {
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    guint at = bytes->len, size = (guint) gst_buffer_get_size (buffer);

    gst_buffer_extract (
        buffer, 0, g_byte_array_set_size (bytes, at + size)->data + at, size);
    gst_sample_unref (sample);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  fail_if (error && !error_text, "%s: %s", line, error->message);
  if (!error)
    return g_steal_pointer (&bytes);
  *error_text = g_strdup (error->message);
  return NULL;
}

static void
expect_equal (const GByteArray *bytes, const GByteArray *other)
{
  fail_unless (bytes->len > 0);
  fail_unless_equals_int (bytes->len, other->len);
  fail_unless (memcmp (bytes->data, other->data, bytes->len) == 0);
}

static const gchar *const formats[] = { "RGBA", "BGRA", "ARGB", "ABGR", "RGB",
  "BGR", "RGBx", "BGRx", "xRGB", "xBGR", "GRAY8", "RGBA64_BE", "RGBA64_LE",
  "GRAY16_BE", "GRAY16_LE", "ARGB64" };

/* GStreamer's own unpacking of each format tells what its samples are. */
GST_START_TEST (test_formats)
{
  g_autofree gchar *source = g_strdup_printf (
      "videotestsrc num-buffers=1 pattern=gradient foreground-color=0xf0e08020 "
      "background-color=0x10206090 ! "
      "video/x-raw,format=%s,width=33,height=9",
      formats[__i__]);
  g_autoptr (GByteArray) raw = launch (NULL, "%s", source);
  g_autoptr (GByteArray) decoded = launch (
      NULL, "%s ! mngenc ! mngdec ! video/x-raw,format=RGBA64_BE", source);
  GstVideoInfo info;

  gst_video_info_set_format (
      &info, gst_video_format_from_string (formats[__i__]), 33, 9);
  fail_unless_equals_int (decoded->len, 33 * 9 * 8);
  for (gint y = 0; y < 9; y++) {
    const gboolean is_gray = GST_VIDEO_INFO_IS_GRAY (&info);
    guint16 line[33 * 4];

    info.finfo->unpack_func (info.finfo, 0, line,
        (gpointer[GST_VIDEO_MAX_PLANES]){ raw->data }, info.stride, 0, y, 33);
    for (gsize i = 0; i < G_N_ELEMENTS (line); i++) {
      /* The unpacked order is ARGB, or AYUV. */
      gsize at = i / 4 * 4 + (i % 4 == 3 ? 0 : is_gray ? 1 : i % 4 + 1);

      guint sample =
          info.finfo->bits == 16 ? line[at] : ((guint8 *) line)[at] * 257;

      if (i % 4 == 3 && !GST_VIDEO_INFO_HAS_ALPHA (&info))
        sample = 0xffff;
      fail_unless_equals_int (
          mng_read_u16 (decoded->data + y * sizeof line + 2 * i), sample);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_converter_keeps_depth)
{
  g_autoptr (GByteArray) file = launch (NULL,
      "videotestsrc num-buffers=1 ! video/x-raw,format=I420_10LE ! "
      "videoconvert ! mngenc ! mngmux");

  fail_unless_equals_int (test_find_chunk (file, "IHDR", 0).data[8], 16);
}
GST_END_TEST

/* Random files have uneven frames, whose times have to survive exactly. */
GST_START_TEST (test_random_files)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed ((guint32) __i__);
  const gchar *profile = g_rand_boolean (rand) ? "lc" : "full";
  const gint effort = g_rand_int_range (rand, 0, 10);
  const gint interval = g_rand_int_range (rand, 0, 3) * 200000000;
  g_autoptr (Rig) plain = rig_new (test_random_mng ((guint32) __i__, 0),
      FEED_PULL, RIG_DECODE " ! video/x-raw,format=RGBA");
  g_autoptr (Rig) again =
      rig_new (test_random_mng ((guint32) __i__, 0), FEED_PULL,
          RIG_DECODE " ! video/x-raw,format=RGBA ! mngenc profile=%s effort=%d "
                     "key-interval=%d "
                     "n-threads=%d ! mngdec ! video/x-raw,format=RGBA",
          profile, effort, interval, __i__ % 3);
  guint next = 0;

  rig_play (plain);
  rig_play (again);
  for (guint n = 0; n < plain->shots->len; n++) {
    GstBuffer *wanted = rig_shot (plain, n)->buffer;
    GstMapInfo map;

    if (next < again->shots->len &&
        GST_BUFFER_PTS (rig_shot (again, next)->buffer) ==
            GST_BUFFER_PTS (wanted))
      next++;
    fail_unless (gst_buffer_map (wanted, &map, GST_MAP_READ));
    fail_if (gst_buffer_memcmp (
        rig_shot (again, next - 1)->buffer, 0, map.data, map.size));
    gst_buffer_unmap (wanted, &map);
  }
  fail_unless_equals_int (next, again->shots->len);
}
GST_END_TEST

GST_START_TEST (test_threads_give_equal_bytes)
{
#define THREADED                                                               \
  "videotestsrc num-buffers=40 ! video/x-raw,format=RGB,width=400,height=300 " \
  "! "                                                                         \
  "mngenc profile=full effort=1 n-threads=%d ! mngmux"
  g_autoptr (GByteArray) one = launch (NULL, THREADED, 1);
  g_autoptr (GByteArray) many = launch (NULL, THREADED, 7);

  expect_equal (one, many);
}
GST_END_TEST

GST_START_TEST (test_encodebin)
{
#define SMALL \
  "videotestsrc num-buffers=3 ! video/x-raw,format=RGB,width=32,height=24 ! "
  g_autoptr (GByteArray) raw = launch (NULL, SMALL "identity");
  g_autoptr (GByteArray) decoded = launch (NULL,
      SMALL
      "encodebin profile=\"video/x-mng,parsed=false:video/x-mng,parsed=true\" "
      "! " RIG_DECODE " ! video/x-raw,format=RGB");
  g_autoptr (GByteArray) stills =
      launch (NULL, SMALL "encodebin profile=\"image/x-jng\"");

  expect_equal (raw, decoded);
  fail_unless (memcmp (stills->data, "\x8bJNG", 4) == 0);
}
GST_END_TEST

GST_START_TEST (test_jng_properties)
{
#define STILL                                                 \
  "videotestsrc num-buffers=1 foreground-color=0x80ffffff ! " \
  "video/x-raw,format=RGBA ! jngenc "
  g_autoptr (GByteArray) usual = launch (NULL, STILL);
  g_autoptr (GByteArray) coarse =
      launch (NULL, STILL "quality=10 alpha-quality=50");

  fail_unless_equals_int (test_count_chunks (usual, "IDAT"), 1);
  fail_unless_equals_int (test_count_chunks (coarse, "JDAA"), 1);
  fail_unless (test_find_chunk (coarse, "JDAT", 0).length <
      test_find_chunk (usual, "JDAT", 0).length / 2);
}
GST_END_TEST

static const gchar *const complaints[][2] = {
  { "videotestsrc num-buffers=0 ! mngenc ! mngmux", "no frame" },
  { "videotestsrc num-buffers=1 ! video/x-raw,width=65536,height=1 ! mngenc",
      "exceeds the limit on canvas width" },
  { "videotestsrc num-buffers=1 ! video/x-raw,width=65501,height=1 ! jngenc",
      "JPEG cannot hold" },
  { "videotestsrc num-buffers=1 ! video/x-raw,width=65501,height=1 ! mngenc "
    "quality=9",
      "JPEG cannot hold" },
  { "videotestsrc num-buffers=1 ! video/x-raw,width=8,height=8 ! all. "
    "videotestsrc num-buffers=1 ! video/x-raw,width=9,height=8 ! all. "
    "concat name=all ! mngenc",
      "an MNG has one size" },
  { "videotestsrc num-buffers=99 ! "
    "video/x-raw,width=8,height=8,framerate=30000/1001 ! "
    "mngenc profile=vlc",
      "moved to the nearest" },
};

GST_START_TEST (test_complaints)
{
  g_autofree gchar *text = NULL;

  fail_if (launch (&text, "%s", complaints[__i__][0]));
  fail_unless (strstr (text, complaints[__i__][1]), "%s", text);
}
GST_END_TEST

static GstHarness *
new_harness (const gchar *line, gboolean is_live)
{
  GstHarness *harness = gst_harness_new_parse (line);

  gst_harness_set_live (harness, is_live);
  gst_harness_set_src_caps_str (harness, GRAY_CAPS);
  return harness;
}

static void
push (GstHarness *harness, guint8 gray, gint64 milliseconds)
{
  GstBuffer *buffer = gst_buffer_new_memdup ((guint8[]){ gray, 1, 2, 3 }, 4);

  GST_BUFFER_PTS (buffer) = MS (milliseconds);
  GST_BUFFER_DURATION (buffer) = MS (100);
  fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
}

/* As "0+200k 200+100": times in milliseconds, and k for a sync point. */
static void
expect_buffers (GstHarness *harness, const gchar *expected)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (harness));) {
    g_string_append_printf (text, "%s%d+%d%s", text->len ? " " : "",
        (gint) (GST_BUFFER_PTS (buffer) / GST_MSECOND),
        (gint) (GST_BUFFER_DURATION (buffer) / GST_MSECOND),
        GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT) ? "" : "k");
    gst_buffer_unref (buffer);
  }
  fail_unless_equals_string (text->str, expected);
}

GST_START_TEST (test_times_and_sync_points)
{
  GstHarness *harness =
      new_harness (__i__ ? "mngenc profile=vlc" : "mngenc", FALSE);

  push (harness, 1, 1000);
  push (harness, 1, 1100);
  push (harness, 2, 1200);
  gst_harness_push_upstream_event (harness,
      gst_video_event_new_upstream_force_key_unit (
          GST_CLOCK_TIME_NONE, FALSE, 1));
  push (harness, 2, 1400);
  gst_harness_push_event (harness, gst_event_new_eos ());
  expect_buffers (harness,
      __i__ ? "1000+100k 1100+100 1200+100 1300+100 1400+100k"
            : "1000+200k 1200+200 1400+100k");
  gst_harness_teardown (harness);
}
GST_END_TEST

/* The messages of this @type that 0.1 s frames at these times cause. */
static guint
count_messages (GstMessageType type, const guint8 *grays, const gint *times)
{
  GstHarness *harness = gst_harness_new ("mngenc");
  g_autoptr (GstBus) bus = gst_bus_new ();
  guint count = 0;

  gst_element_set_bus (harness->element, bus);
  gst_harness_set_live (harness, FALSE);
  gst_harness_set_src_caps_str (harness, GRAY_CAPS);
  for (guint n = 0; grays[n]; n++)
    push (harness, grays[n], times[n]);
  gst_harness_push_event (harness, gst_event_new_eos ());
  for (GstMessage *each; (each = gst_bus_pop_filtered (bus, type)); count++)
    gst_message_unref (each);
  gst_element_set_bus (harness->element, NULL);
  gst_harness_teardown (harness);
  return count;
}

/* The odd time asks for ticks so fine that a lost one goes unnoticed. */
GST_START_TEST (test_times_out_of_order)
{
  static const guint8 grays[] = { 1, 2, 3, 4, 0 };

  fail_unless_equals_int (
      count_messages (GST_MESSAGE_WARNING, grays, (gint[]){ 0, 100, 201, 300 }),
      0);
  fail_unless_equals_int (
      count_messages (GST_MESSAGE_WARNING, grays, (gint[]){ 0, 201, 100, 300 }),
      1);
}
GST_END_TEST

GST_START_TEST (test_merged_frames_are_not_dropped)
{
  fail_unless_equals_int (
      count_messages (GST_MESSAGE_QOS, (guint8[]){ 1, 1, 2, 2, 0 },
          (gint[]){ 0, 100, 200, 300 }),
      0);
}
GST_END_TEST

/* Even a picture that stands still goes out within the latency. */
GST_START_TEST (test_live)
{
  GstHarness *harness = new_harness ("mngenc", TRUE);

  for (gint64 time = 0; time <= 1000; time += 100)
    push (harness, 1, time);
  expect_buffers (harness, "0+500k 500+500");
  fail_unless_equals_int64 (gst_harness_query_latency (harness), MS (600));
  gst_harness_teardown (harness);
}
GST_END_TEST

/* A new segment goes on with the MNG, and a flush starts another. */
GST_START_TEST (test_segments_and_flushes)
{
  GstHarness *harness = new_harness ("mngenc", FALSE);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.base = MS (100);
  push (harness, 1, 0);
  gst_harness_push_event (harness, gst_event_new_segment (&segment));
  expect_buffers (harness, "0+100k");
  push (harness, 2, 0);
  gst_harness_push_event (
      harness, gst_event_new_segment_done (GST_FORMAT_TIME, MS (100)));
  expect_buffers (harness, "0+100");
  push (harness, 3, 100);
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (harness, gst_event_new_segment (&segment));
  push (harness, 3, 700);
  gst_harness_push_event (harness, gst_event_new_eos ());
  expect_buffers (harness, "700+100k");
  gst_harness_teardown (harness);
}
GST_END_TEST

static Suite *
encoders_suite (void)
{
  Suite *suite = suite_create ("encoders");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_formats, 0, G_N_ELEMENTS (formats));
  tcase_add_test (tcase, test_converter_keeps_depth);
  tcase_add_loop_test (tcase, test_random_files, 0, 24);
  tcase_add_test (tcase, test_threads_give_equal_bytes);
  tcase_add_test (tcase, test_encodebin);
  tcase_add_test (tcase, test_jng_properties);
  tcase_add_loop_test (tcase, test_complaints, 0, G_N_ELEMENTS (complaints));
  tcase_add_loop_test (tcase, test_times_and_sync_points, 0, 2);
  tcase_add_test (tcase, test_times_out_of_order);
  tcase_add_test (tcase, test_merged_frames_are_not_dropped);
  tcase_add_test (tcase, test_live);
  tcase_add_test (tcase, test_segments_and_flushes);
  return suite;
}

GST_CHECK_MAIN (encoders)
