/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "checker.h"

#include <gst/video/video.h>

typedef GstTracer Checker;
typedef GstTracerClass CheckerClass;

G_DEFINE_TYPE (Checker, checker, GST_TYPE_TRACER)

/* Data of a pad: the latest timestamp in its segment. */
#define LAST_TIME "mngchecker-last-time"
/* Data of a pipeline: what has been posted in it. */
#define HAS_FAILED "mngchecker-has-failed"
#define HAS_WARNED "mngchecker-has-warned"

static gboolean
belongs_to (GstPad *pad, const gchar *type)
{
  g_autoptr (GstObject) parent = gst_object_get_parent (GST_OBJECT (pad));

  return parent && g_str_equal (G_OBJECT_TYPE_NAME (parent), type);
}

static gboolean
is_watched (GstPad *pad)
{
  return GST_PAD_IS_SRC (pad) &&
      (belongs_to (pad, "GstMngDemux") || belongs_to (pad, "GstMngDec"));
}

static GObject *
ref_pipeline (gpointer object)
{
  GstObject *top = gst_object_ref (object), *parent;

  while ((parent = gst_object_get_parent (top))) {
    gst_object_unref (top);
    top = parent;
  }
  return G_OBJECT (top);
}

static void report (GstPad *pad, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

static void
report (GstPad *pad, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  gboolean flushing;
  va_list args;

  /* Such a pad sends nothing, and may have lost its events. */
  GST_OBJECT_LOCK (pad);
  flushing = GST_PAD_IS_FLUSHING (pad);
  GST_OBJECT_UNLOCK (pad);
  if (flushing)
    return;
  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  g_log (CHECKER_NAME, G_LOG_LEVEL_CRITICAL, "%s:%s: %s",
      GST_DEBUG_PAD_NAME (pad), text);
}

/* Gives the sticky event that must have come before @what. */
static GstEvent *
require (GstPad *pad, GstEventType type, const gchar *what)
{
  GstEvent *event = gst_pad_get_sticky_event (pad, type, 0);

  if (!event)
    report (pad, "%s with no %s", what, gst_event_type_get_name (type));
  return event;
}

static gboolean
has_sent (GstPad *pad, GstEventType type, const gchar *what)
{
  g_autoptr (GstEvent) event = require (pad, type, what);

  return event != NULL;
}

static void
check_picture (GstPad *pad, GstBuffer *buffer, const GstCaps *caps)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  gsize size = gst_buffer_get_size (buffer);
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, caps))
    report (pad, "the caps describe no picture");
  else if (meta &&
      (meta->format != GST_VIDEO_INFO_FORMAT (&info) ||
          (gint) meta->width != info.width ||
          (gint) meta->height != info.height))
    report (pad, "a picture of %s, %ux%u, does not fit caps of %s, %dx%d",
        gst_video_format_to_string (meta->format), meta->width, meta->height,
        GST_VIDEO_INFO_NAME (&info), info.width, info.height);
  else if (!meta && size != info.size)
    report (pad, "%" G_GSIZE_FORMAT " bytes do not fit caps of %s, %dx%d", size,
        GST_VIDEO_INFO_NAME (&info), info.width, info.height);
}

static void
check_chunks (GstPad *pad, GstBuffer *buffer)
{
  guint64 size = gst_buffer_get_size (buffer), at = 0;
  guint8 length[4];

  while (at < size && gst_buffer_extract (buffer, at, length, 4) == 4)
    at += 12 + (guint64) GST_READ_UINT32_BE (length);
  if (at != size)
    report (pad, "a part of a chunk does not fit parsed caps");
}

static void
check_direction (
    GstPad *pad, GstBuffer *buffer, const GstSegment *segment, gboolean is_raw)
{
  const GstClockTime *last = g_object_get_data (G_OBJECT (pad), LAST_TIME);
  GstClockTime time = GST_BUFFER_PTS (buffer);
  gboolean reverse = segment->rate < 0;

  if (last && (reverse && is_raw ? time > *last : time < *last))
    report (pad,
        "%" GST_TIME_FORMAT " follows %" GST_TIME_FORMAT " at the rate %g",
        GST_TIME_ARGS (time), GST_TIME_ARGS (*last), segment->rate);
  g_object_set_data_full (
      G_OBJECT (pad), LAST_TIME, g_memdup2 (&time, sizeof time), g_free);
}

/* The hooks read under a reference of their own; see support/tsan.c. */
static void
check_buffer (GObject *self, GstClockTime now, GstPad *pad, GstBuffer *pushed)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_ref (pushed);
  g_autoptr (GstEvent) caps_event = NULL, segment_event = NULL;
  GstClockTime time = GST_BUFFER_PTS (buffer);
  const GstSegment *segment;
  gboolean is_raw;
  GstCaps *caps;

  if (!is_watched (pad) ||
      !has_sent (pad, GST_EVENT_STREAM_START, "a buffer") ||
      !(caps_event = require (pad, GST_EVENT_CAPS, "a buffer")) ||
      !(segment_event = require (pad, GST_EVENT_SEGMENT, "a buffer")))
    return;
  gst_event_parse_caps (caps_event, &caps);
  gst_event_parse_segment (segment_event, &segment);
  is_raw = belongs_to (pad, "GstMngDec");
  if (is_raw)
    check_picture (pad, buffer, caps);
  else
    check_chunks (pad, buffer);
  /* In reverse play, coded frames run forwards from each DISCONT. */
  if (!is_raw && segment->rate < 0 && GST_BUFFER_IS_DISCONT (buffer))
    g_object_set_data (G_OBJECT (pad), LAST_TIME, NULL);
  if (!GST_CLOCK_TIME_IS_VALID (time))
    return;
  check_direction (pad, buffer, segment, is_raw);
  /* Coded frames may lie outside, where they lead to a frame inside. */
  if (is_raw &&
      (time > segment->stop ||
          (GST_BUFFER_DURATION_IS_VALID (buffer) &&
              time + GST_BUFFER_DURATION (buffer) < segment->start)))
    report (pad, "%" GST_TIME_FORMAT " is outside the segment",
        GST_TIME_ARGS (time));
}

static void
check_list (GObject *self, GstClockTime now, GstPad *pad, GstBufferList *list)
{
  for (guint i = 0; i < gst_buffer_list_length (list); i++)
    check_buffer (self, now, pad, gst_buffer_list_get (list, i));
}

static void
check_segment (GstPad *pad, GstEvent *event)
{
  const GstSegment *segment;

  gst_event_parse_segment (event, &segment);
  if (segment->format != GST_FORMAT_TIME)
    report (pad, "a segment is not in time");
  else if (segment->start > segment->stop)
    report (pad, "a segment stops before it starts");
  else if (segment->rate < 0 && !GST_CLOCK_TIME_IS_VALID (segment->stop))
    report (pad, "a reverse segment has no stop");
  g_object_set_data (G_OBJECT (pad), LAST_TIME, NULL);
}

/* After an error, EOS only tells downstream to finish. A file that is cut
 * within its header has no caps, but gets a warning. */
static void
check_end (GstPad *pad, GstEvent *event)
{
  g_autoptr (GObject) pipeline = ref_pipeline (pad);
  const gchar *what = GST_EVENT_TYPE_NAME (event);

  if (!g_object_get_data (pipeline, HAS_FAILED) &&
      has_sent (pad, GST_EVENT_STREAM_START, what) &&
      (g_object_get_data (pipeline, HAS_WARNED) ||
          has_sent (pad, GST_EVENT_CAPS, what)))
    has_sent (pad, GST_EVENT_SEGMENT, what);
}

static void
check_event (GObject *self, GstClockTime now, GstPad *pad, GstEvent *pushed)
{
  g_autoptr (GstEvent) event = gst_event_ref (pushed);
  GstEventType type = GST_EVENT_TYPE (event);

  if (!is_watched (pad))
    return;
  if (type == GST_EVENT_SEGMENT)
    check_segment (pad, event);
  else if (type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE ||
      type == GST_EVENT_GAP)
    check_end (pad, event);
}

static void
note_message (
    GObject *self, GstClockTime now, GstElement *element, GstMessage *message)
{
  gboolean failed = GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;

  if (failed || GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    g_autoptr (GObject) pipeline = ref_pipeline (element);

    g_object_set_data (
        pipeline, failed ? HAS_FAILED : HAS_WARNED, GINT_TO_POINTER (TRUE));
  }
}

static void
note_state_change (GObject *self, GstClockTime now, GstElement *element,
    GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    g_object_set_data (G_OBJECT (element), HAS_FAILED, NULL);
    g_object_set_data (G_OBJECT (element), HAS_WARNED, NULL);
  }
}

static void
checker_class_init (CheckerClass *klass)
{
}

static void
checker_init (Checker *self)
{
  g_log_set_always_fatal (
      g_log_set_always_fatal (G_LOG_FATAL_MASK) | G_LOG_LEVEL_CRITICAL);
  gst_tracing_register_hook (self, "pad-push-pre", G_CALLBACK (check_buffer));
  gst_tracing_register_hook (
      self, "pad-push-list-pre", G_CALLBACK (check_list));
  gst_tracing_register_hook (
      self, "pad-push-event-pre", G_CALLBACK (check_event));
  gst_tracing_register_hook (
      self, "element-post-message-pre", G_CALLBACK (note_message));
  gst_tracing_register_hook (
      self, "element-change-state-pre", G_CALLBACK (note_state_change));
}

void
checker_install (void)
{
  /* The hooks keep it alive. */
  if (!g_type_from_name ("Checker"))
    gst_object_unref (
        gst_object_ref_sink (g_object_new (checker_get_type (), NULL)));
}
