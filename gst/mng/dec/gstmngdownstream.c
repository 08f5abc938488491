/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngdownstream.h"

#include <gst/video/navigation.h>

#include <gst/video/video.h>
#include <string.h>

GST_DEBUG_CATEGORY_EXTERN (gst_mng_dec_debug);
#define GST_CAT_DEFAULT gst_mng_dec_debug

/* Ends the walk in a pipeline that has a cycle. */
#define MAX_PADS 1024

typedef enum
{
  STREAM_RAW,
  STREAM_IMAGES, /* encoded, each frame as a picture of its own */
  STREAM_TIMED_VIDEO, /* encoded, with the duration of each frame kept */
  STREAM_VIDEO, /* encoded in any other way */
} StreamKind;

typedef struct
{
  gint64 position;
  gboolean has_other_consumer;
  gboolean has_navigation;
} Displays;

/* What has happened to our frames on the way to a pad. */
typedef struct
{
  GstMngDownstream *result;
  Displays *displays; /* NULL unless they are asked for */
  guint *n_pads;
  StreamKind kind;
  gboolean retimed; /* an element has replaced our timestamps */
} Path;

static gboolean
is_named (GstObject *object, const gchar *name)
{
  GstElementFactory *factory = GST_IS_ELEMENT (object)
      ? gst_element_get_factory (GST_ELEMENT (object))
      : NULL;

  return factory && g_str_equal (GST_OBJECT_NAME (factory), name);
}

static gboolean
has_klass (GstElement *element, const gchar *word)
{
  const gchar *klass =
      gst_element_get_metadata (element, GST_ELEMENT_METADATA_KLASS);

  return klass && strstr (klass, word);
}

static gboolean
has_true_property (GstElement *element, const gchar *name)
{
  const GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  gboolean value = FALSE;

  if (spec && spec->value_type == G_TYPE_BOOLEAN &&
      spec->flags & G_PARAM_READABLE)
    g_object_get (element, name, &value, NULL);
  return value;
}

/* Whether the element has such an enum, at another value than its default. */
static gboolean
has_changed_mode (GstElement *element, const gchar *name)
{
  GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  gint value;

  if (!spec || !G_IS_PARAM_SPEC_ENUM (spec) ||
      !(spec->flags & G_PARAM_READABLE))
    return FALSE;
  g_object_get (element, name, &value, NULL);
  return value != G_PARAM_SPEC_ENUM (spec)->default_value;
}

/* Whether the media type of the element's output starts with @prefix. */
static gboolean
produces (GstElement *element, const gchar *prefix)
{
  GstPadTemplate *template = gst_element_get_pad_template (element, "src");
  g_autoptr (GstCaps) caps =
      template ? gst_pad_template_get_caps (template) : NULL;

  return caps && gst_caps_get_size (caps) > 0 &&
      g_str_has_prefix (
          gst_structure_get_name (gst_caps_get_structure (caps, 0)), prefix);
}

/* @formats is a name or a list of names. Anything else may stand for any. */
static gboolean
includes_alpha (const GValue *formats)
{
  GstVideoFormat format;

  if (formats && GST_VALUE_HOLDS_LIST (formats)) {
    for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
      if (includes_alpha (gst_value_list_get_value (formats, i)))
        return TRUE;
    }
    return FALSE;
  }
  if (!formats || !G_VALUE_HOLDS_STRING (formats))
    return TRUE;
  format = gst_video_format_from_string (g_value_get_string (formats));
  return GST_VIDEO_FORMAT_INFO_HAS_ALPHA (gst_video_format_get_info (format));
}

static gboolean
refuses_alpha (GstPad *sinkpad)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (sinkpad, NULL);

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    if (includes_alpha (gst_structure_get_value (
            gst_caps_get_structure (caps, i), "format")))
      return FALSE;
  }
  return gst_caps_get_size (caps) > 0;
}

/* Thumbnailers give playbin a fakesink, and have its last frame converted to
 * RGB. playsink keeps its video sink in a bin of its own. */
static gboolean
is_thumbnail_sink (GstElement *sink)
{
  g_autoptr (GstObject) bin = gst_element_get_parent (sink);
  g_autoptr (GstObject) outer = bin ? gst_object_get_parent (bin) : NULL;

  return is_named (GST_OBJECT (sink), "fakesink") &&
      is_named (outer, "playsink") &&
      !has_true_property (sink, "signal-handoffs");
}

/* Many video encoders lose durations or refuse a variable rate, so only those
 * that are known to do neither are trusted. */
static StreamKind
get_encoded_kind (GstElement *encoder)
{
  GstObject *object = GST_OBJECT (encoder);
  gint lag;

  /* With a lag they can lose their last frames, however long those are. */
  if (is_named (object, "vp8enc") || is_named (object, "vp9enc")) {
    g_object_get (encoder, "lag-in-frames", &lag, NULL);
    return lag == 0 ? STREAM_TIMED_VIDEO : STREAM_VIDEO;
  }
  if (is_named (object, "x264enc") || is_named (object, "avenc_ffv1") ||
      is_named (object, "avenc_huffyuv"))
    return STREAM_TIMED_VIDEO;
  return produces (encoder, "image/") ? STREAM_IMAGES : STREAM_VIDEO;
}

/* Matroska stores the time of each frame. So does QuickTime, but its length is
 * wrong if the encoder reorders frames of uneven duration. */
static gboolean
keeps_times (GstElement *muxer, StreamKind kind)
{
  if (produces (muxer, "video/x-matroska") || produces (muxer, "video/webm"))
    return kind != STREAM_VIDEO;
  return produces (muxer, "video/quicktime") &&
      (kind == STREAM_RAW || kind == STREAM_IMAGES);
}

static void
visit_sink (GstElement *sink, GstPad *pad, const Path *path)
{
  if (path->kind == STREAM_RAW)
    path->result->drops_alpha |= has_true_property (sink, "ignore-alpha") ||
        is_thumbnail_sink (sink) || refuses_alpha (pad);
  /* Without a container, such as in Y4M, there is only the frame rate. */
  else if (path->kind != STREAM_IMAGES)
    path->result->needs_constant_rate |= !path->retimed;
}

/* Returns FALSE if what lies behind @element does not concern our frames. */
static gboolean
visit_element (GstElement *element, GstPad *pad, Path *path)
{
  GstMngDownstream *result = path->result;

  GST_DEBUG_OBJECT (element, "is downstream of the decoder");
  if (GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK)) {
    visit_sink (element, pad, path);
    return FALSE;
  }
  if (has_klass (element, "Muxer")) {
    result->has_muxer |= !path->retimed;
    result->needs_constant_rate |=
        !path->retimed && !keeps_times (element, path->kind);
    return FALSE;
  }
  if (path->kind != STREAM_RAW)
    return TRUE;

  if (has_klass (element, "Encoder")) {
    result->drops_alpha |= refuses_alpha (pad);
    path->kind = get_encoded_kind (element);
    /* Behind a bin, our turn from RGB to YUV would give these their caps twice,
     * which upsets their automatic bitrate. */
    result->needs_rgb |= is_named (GST_OBJECT (element), "vp8enc") ||
        is_named (GST_OBJECT (element), "vp9enc");
  } else if (is_named (GST_OBJECT (element), "videorate")) {
    /* It ignores durations, and so cuts a long last frame short. */
    result->needs_constant_rate |= !path->retimed;
    result->has_videorate |= !path->retimed;
    path->retimed = TRUE;
  } else if (is_named (GST_OBJECT (element), "imagefreeze")) {
    path->retimed = TRUE;
  } else if (has_klass (element, "Converter")) {
    result->needs_rgb |= has_changed_mode (element, "gamma-mode") ||
        has_changed_mode (element, "primaries-mode") ||
        has_changed_mode (element, "matrix-mode") ||
        has_changed_mode (element, "alpha-mode");
  }
  return !has_klass (element, "Compositor");
}

/* Returns FALSE if no display of our own frames can lie behind @element. */
static gboolean
visit_for_position (GstElement *element, Displays *displays)
{
  if (GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK)) {
    displays->has_other_consumer |= !has_true_property (element, "sync");
    displays->has_navigation |= GST_IS_NAVIGATION (element);
    if (displays->position < 0 &&
        !gst_element_query_position (
            element, GST_FORMAT_TIME, &displays->position))
      displays->position = -1;
    return FALSE;
  }
  if (!has_klass (element, "Encoder") && !has_klass (element, "Muxer") &&
      !has_klass (element, "Compositor") &&
      !is_named (GST_OBJECT (element), "imagefreeze"))
    return TRUE;
  displays->has_other_consumer = TRUE;
  return FALSE;
}

static void follow_link (GstPad *srcpad, Path path);

static void
follow_internal_link (const GValue *srcpad, gpointer path)
{
  follow_link (g_value_get_object (srcpad), *(const Path *) path);
}

static void
follow_link (GstPad *srcpad, Path path)
{
  g_autoptr (GstPad) pad = gst_pad_get_peer (srcpad);
  g_autoptr (GstElement) element =
      pad ? gst_pad_get_parent_element (pad) : NULL;
  GstIterator *links;

  if (!pad || ++*path.n_pads > MAX_PADS)
    return;
  /* The internal link of a ghost pad leads into or out of its bin. */
  if (element && !GST_IS_BIN (element) &&
      !(path.displays ? visit_for_position (element, path.displays)
                      : visit_element (element, pad, &path)))
    return;
  if (!(links = gst_pad_iterate_internal_links (pad)))
    return;
  while (gst_iterator_foreach (links, follow_internal_link, &path) ==
      GST_ITERATOR_RESYNC)
    gst_iterator_resync (links);
  gst_iterator_free (links);
}

GstMngDownstream
gst_mng_downstream_inspect (GstPad *srcpad)
{
  GstMngDownstream result = { 0 };
  guint n_pads = 0;

  follow_link (srcpad, (Path){ .result = &result, .n_pads = &n_pads });
  return result;
}

void
gst_mng_downstream_find_displays (GstPad *srcpad, GstMngStatusQuery *status)
{
  Displays displays = { .position = -1 };
  guint n_pads = 0;

  follow_link (srcpad, (Path){ .displays = &displays, .n_pads = &n_pads });
  status->position = displays.position < 0 ? GST_CLOCK_TIME_NONE
                                           : (GstClockTime) displays.position;
  status->only_displays =
      displays.position >= 0 && !displays.has_other_consumer;
  status->has_viewer = displays.has_navigation && !displays.has_other_consumer;
}
