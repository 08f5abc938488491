/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the decoder makes of the elements downstream, also from inside a bin. */

#include <gst/video/gstvideosink.h>

#include "elements/rig.h"

#define CLEAR 0xff000033
#define ON_GREEN 0x33cc00ff

static const gchar *const decoders[] = { RIG_DECODE, "decodebin",
  "decodebin3" };

/* Red of 20% over an advisory green, for 0.1 and for 0.3 s. */
static GByteArray *
new_file (void)
{
  GByteArray *file = test_mng_new (16, 16, 10);

  test_chunk (file, "BACK", "hhh", 0, 0xffff, 0);
  for (guint delay = 1; delay <= 3; delay += 2) {
    test_fram (file, 3, delay);
    test_solid (file, 16, 16, 0xff000033);
  }
  return film_end (file);
}

/* The buffers that leave the element named "tap". */
typedef struct
{
  guint count;
  guint32 first_pixel;
} Tap;

/* What ON_GREEN is in limited-range BT.601, as 0xYYUUVV. */
#define ON_GREEN_IN_YUV 0x843d4b

/* Other colours in YUV are left as they are, and so match nothing. */
static guint32
read_first_pixel (GstCaps *caps, GstBuffer *buffer)
{
  GstVideoFrame frame;
  GstVideoInfo info;
  guint32 yuv = 0;

  fail_unless (gst_video_info_from_caps (&info, caps));
  if (!GST_VIDEO_INFO_IS_YUV (&info))
    return shot_pixel (&(Shot){ .caps = caps, .buffer = buffer }, 0, 0);
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ));
  for (guint c = 0; c < 3; c++)
    yuv = yuv << 8 | *GST_VIDEO_FRAME_COMP_DATA (&frame, c);
  gst_video_frame_unmap (&frame);
  return yuv == ON_GREEN_IN_YUV ? ON_GREEN : yuv;
}

static GstPadProbeReturn
note_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  Tap *tap = data;

  if (tap->count++ == 0)
    tap->first_pixel = read_first_pixel (caps, info->data);
  return GST_PAD_PROBE_OK;
}

#define OWN 2 /* buffers */
#define REPEATED 4

static const struct
{
  guint32 pixel;
  guint n_buffers;
  const gchar *chain;
} chains[] = {
  { CLEAR, OWN, "queue" },
  { CLEAR, OWN, "video/x-raw,format=BGRA" },
  { CLEAR, OWN, "video/x-raw,format=RGBA64_BE" },
  { CLEAR, 12, "video/x-raw,framerate=30/1" },
  { ON_GREEN, OWN, "queue ! video/x-raw,format=RGB" },
  { CLEAR, OWN, "videoconvert ! pngenc" },
  { CLEAR, OWN, "videoconvert ! pngenc ! qtmux" },
  { ON_GREEN, OWN, "videoconvert ! jpegenc" },
  { ON_GREEN, REPEATED, "videoconvert ! jpegenc ! avimux" },
  { CLEAR, OWN, "video/x-raw,format=BGRA ! avenc_ffv1 ! matroskamux" },
  { ON_GREEN, OWN, "videoconvert ! x264enc ! matroskamux" },
  { ON_GREEN, REPEATED, "videoconvert ! x264enc" },
  { ON_GREEN, REPEATED,
      "queue ! videoconvert ! videoscale ! queue ! x264enc ! queue ! mp4mux" },
  { ON_GREEN, REPEATED,
      "video/x-raw,format=RGBA ! videoconvert ! x264enc ! mp4mux" },
  { ON_GREEN, OWN, "videoconvert ! vp8enc ! webmmux" },
  { ON_GREEN, OWN, "videoconvert ! vp9enc lag-in-frames=0 ! webmmux" },
  { ON_GREEN, REPEATED, "videoconvert ! vp9enc lag-in-frames=5 ! webmmux" },
  { CLEAR, REPEATED, "videorate" },
  { CLEAR, 12, "videorate ! video/x-raw,framerate=30/1" },
  /* These make frames and times of their own. */
  { CLEAR, OWN,
      "compositor ! video/x-raw,format=RGBA ! videoconvert ! x264enc ! "
      "mp4mux" },
  /* Through ghost pads, and on one branch of a tee. */
  { ON_GREEN, REPEATED, "( videoconvert ! x264enc ) ! mp4mux" },
  { ON_GREEN, REPEATED,
      "tee name=t ! queue ! fakesink async=false "
      "t. ! queue ! videoconvert ! x264enc ! mp4mux" },
};

/* The first frame counts, since a bin is not linked when it comes. */
GST_START_TEST (test_chains)
{
  for (guint i = 0; i < G_N_ELEMENTS (decoders); i++) {
    g_autoptr (Rig) rig = rig_new (new_file (), FEED_PULL,
        "%s ! identity name=tap ! %s", decoders[i], chains[__i__].chain);
    g_autoptr (GstElement) identity =
        gst_bin_get_by_name (GST_BIN (rig->pipeline), "tap");
    Tap tap = { 0 };

    gst_pad_add_probe (identity->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
        note_buffer, &tap, NULL);
    rig_play (rig);
    fail_unless (tap.first_pixel == chains[__i__].pixel &&
            tap.count == chains[__i__].n_buffers,
        "%s ! %s: %u buffers of %08x", decoders[i], chains[__i__].chain,
        tap.count, tap.first_pixel);
  }
}
GST_END_TEST

static const struct
{
  guint32 pixel;
  const gchar *sink;
} sinks[] = {
  { CLEAR, "appsink name=tap" },
  { CLEAR, "appsink name=tap caps=video/x-raw,format=RGBA" },
  { ON_GREEN, "appsink name=tap caps=video/x-raw,format=RGB" },
  { CLEAR, "capsfilter caps=video/x-raw,format=BGRA ! fakesink name=tap" },
  { CLEAR, "fakesink name=tap signal-handoffs=true" },
  /* A thumbnailer's. */
  { ON_GREEN, "fakesink name=tap" },
};

GST_START_TEST (test_sinks_of_players)
{
  const gchar *line = sinks[__i__ / 2].sink;
  g_autoptr (Rig) rig = NULL;
  g_autoptr (GstElement) last = NULL;
  GstElement *sink;
  Tap tap = { 0 };

  rig = rig_new_player (
      new_file (), FEED_PULL, __i__ % 2 ? "playbin3" : "playbin");
  sink = gst_parse_bin_from_description_full (line, TRUE, NULL,
      GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS | GST_PARSE_FLAG_PLACE_IN_BIN,
      NULL);
  last = GST_IS_BIN (sink) ? gst_bin_get_by_name (GST_BIN (sink), "tap")
                           : gst_object_ref (sink);
  gst_pad_add_probe (
      last->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, note_buffer, &tap, NULL);
  g_object_set (rig->pipeline, "video-sink", sink, NULL);
  rig_pause (rig);
  fail_unless_equals_int_hex (tap.first_pixel, sinks[__i__ / 2].pixel);
}
GST_END_TEST

/* A display that takes any format, and of which the decoder knows nothing. */
static void
display_class_init (gpointer klass, gpointer data)
{
  static GstStaticPadTemplate template = GST_STATIC_PAD_TEMPLATE (
      "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS ("video/x-raw"));

  gst_element_class_add_static_pad_template (klass, &template);
  gst_element_class_set_static_metadata (klass, "Display", "Sink", "-", "-");
}

GST_START_TEST (test_unknown_display_gets_opaque_frames)
{
  GType type = g_type_register_static_simple (GST_TYPE_VIDEO_SINK,
      "TestDisplay", sizeof (GstVideoSinkClass), display_class_init,
      sizeof (GstVideoSink), NULL, 0);
  GstElement *sink = g_object_new (type, NULL);
  g_autoptr (Rig) rig = rig_new_player (new_file (), FEED_PULL, "playbin");
  Tap tap = { 0 };

  gst_pad_add_probe (
      sink->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, note_buffer, &tap, NULL);
  g_object_set (rig->pipeline, "video-sink", sink, NULL);
  rig_pause (rig);
  fail_unless_equals_int_hex (tap.first_pixel, ON_GREEN);
}
GST_END_TEST

static Suite *
downstream_suite (void)
{
  Suite *suite = suite_create ("downstream");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_chains, 0, G_N_ELEMENTS (chains));
  tcase_add_loop_test (
      tcase, test_sinks_of_players, 0, 2 * G_N_ELEMENTS (sinks));
  tcase_add_test (tcase, test_unknown_display_gets_opaque_frames);
  return suite;
}

GST_CHECK_MAIN (downstream)
