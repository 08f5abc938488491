/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngelementfacts.h"

#include <gst/video/video.h>
#include <string.h>

typedef enum
{
  BY_NAME, /* of the factory, or of the type if it has no factory */
  BY_KLASS, /* a word in it */
  BY_OUTPUT, /* how the media type of the source pad begins */
} Match;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): rows read so. */
typedef struct
{
  Match match;
  const gchar *text;
  GstMngFacts facts;
  /* They hold only while this property is not 0, or after a "!" while it is. */
  const gchar *condition;
} Row;

static const Row rows[] = {
  /* These classes are GStreamer's own convention. */
  { BY_KLASS, "Encoder", GST_MNG_FACT_ENCODES, NULL },
  { BY_KLASS, "Muxer", GST_MNG_FACT_MUXES, NULL },
  { BY_KLASS, "Compositor", GST_MNG_FACT_MIXES, NULL },

  /* They blend with what is behind them, once they are told to. */
  { BY_NAME, "gtksink", GST_MNG_FACT_HONORS_ALPHA, "!ignore-alpha" },
  { BY_NAME, "gtkglsink", GST_MNG_FACT_HONORS_ALPHA, "!ignore-alpha" },
  { BY_NAME, "glimagesinkelement", GST_MNG_FACT_HONORS_ALPHA, "!ignore-alpha" },
  /* GTK 4's sinks make textures with straight alpha. The second is that of
   * Gtk.MediaFile. */
  { BY_NAME, "gtk4paintablesink", GST_MNG_FACT_HONORS_ALPHA, NULL },
  { BY_NAME, "GtkGstSink", GST_MNG_FACT_HONORS_ALPHA, NULL },
  /* They show nothing, and hand the pixels on as they are. */
  { BY_NAME, "gdkpixbufsink", GST_MNG_FACT_HONORS_ALPHA, NULL },
  { BY_NAME, "intervideosink", GST_MNG_FACT_HONORS_ALPHA, NULL },

  /* A picture of its own has no rate to get wrong. */
  { BY_OUTPUT, "image/", GST_MNG_FACT_MAKES_IMAGES, NULL },
  /* Each frame of an MNG has a delay, and a still has none. */
  { BY_NAME, "mngenc", GST_MNG_FACT_WRITES_TIMES, NULL },
  /* They copy the duration of each frame, and take a rate of 0/1. */
  { BY_NAME, "x264enc", GST_MNG_FACT_KEEPS_DURATIONS, NULL },
  { BY_NAME, "avenc_ffv1", GST_MNG_FACT_KEEPS_DURATIONS, NULL },
  { BY_NAME, "avenc_huffyuv", GST_MNG_FACT_KEEPS_DURATIONS, NULL },
  /* So do these, but with a lag they can lose their last frames. */
  { BY_NAME, "vp8enc", GST_MNG_FACT_KEEPS_DURATIONS, "!lag-in-frames" },
  { BY_NAME, "vp9enc", GST_MNG_FACT_KEEPS_DURATIONS, "!lag-in-frames" },
  /* Behind a bin, our turn from RGB to YUV would give them their caps twice,
   * which upsets their automatic bitrate. */
  { BY_NAME, "vp8enc", GST_MNG_FACT_NEEDS_RGB, NULL },
  { BY_NAME, "vp9enc", GST_MNG_FACT_NEEDS_RGB, NULL },

  /* Matroska stores the time of each frame. */
  { BY_OUTPUT, "video/x-matroska",
      GST_MNG_FACT_STORES_IMAGE_TIMES | GST_MNG_FACT_STORES_VIDEO_TIMES, NULL },
  { BY_OUTPUT, "video/webm",
      GST_MNG_FACT_STORES_IMAGE_TIMES | GST_MNG_FACT_STORES_VIDEO_TIMES, NULL },
  /* So does QuickTime, but its length is wrong if an encoder reorders frames of
   * uneven duration. */
  { BY_OUTPUT, "video/quicktime", GST_MNG_FACT_STORES_IMAGE_TIMES, NULL },

  /* It ignores durations, and so cuts a long last frame short. */
  { BY_NAME, "videorate", GST_MNG_FACT_CONVERTS_RATE, NULL },
  /* It repeats one frame, with times of its own. */
  { BY_NAME, "imagefreeze", GST_MNG_FACT_FREEZES, NULL },
  /* These modes would have no effect on YUV that we have made. */
  { BY_KLASS, "Converter", GST_MNG_FACT_NEEDS_RGB, "gamma-mode" },
  { BY_KLASS, "Converter", GST_MNG_FACT_NEEDS_RGB, "primaries-mode" },
  { BY_KLASS, "Converter", GST_MNG_FACT_NEEDS_RGB, "matrix-mode" },
  { BY_KLASS, "Converter", GST_MNG_FACT_NEEDS_RGB, "alpha-mode" },
};

gint
gst_mng_get_element_property (GstElement *element, const gchar *name)
{
  const GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  GValue value = G_VALUE_INIT;

  if (!spec || !(spec->flags & G_PARAM_READABLE) ||
      !g_value_type_transformable (spec->value_type, G_TYPE_INT))
    return 0;
  g_object_get_property (
      G_OBJECT (element), name, g_value_init (&value, G_TYPE_INT));
  return g_value_get_int (&value);
}

static gboolean
matches (GstElement *element, Match match, const gchar *text)
{
  GstElementFactory *factory = gst_element_get_factory (element);
  const gchar *klass =
      gst_element_get_metadata (element, GST_ELEMENT_METADATA_KLASS);
  GstPadTemplate *template;

  if (match == BY_NAME)
    return g_str_equal (text,
        factory ? GST_OBJECT_NAME (factory) : G_OBJECT_TYPE_NAME (element));
  if (match == BY_KLASS)
    return klass && strstr (klass, text);
  template = gst_element_get_pad_template (element, "src");
  return template && gst_caps_get_size (template->caps) > 0 &&
      g_str_has_prefix (
          gst_structure_get_name (gst_caps_get_structure (template->caps, 0)),
          text);
}

static gboolean
holds (GstElement *element, const gchar *condition)
{
  if (condition && condition[0] == '!')
    return !gst_mng_get_element_property (element, condition + 1);
  return !condition || gst_mng_get_element_property (element, condition);
}

/* Thumbnailers give playbin a bare fakesink, and have its last frame converted
 * to RGB. playsink keeps its video sink in a bin of its own. */
static gboolean
is_thumbnail_sink (GstElement *sink)
{
  g_autoptr (GstObject) bin = gst_element_get_parent (sink);
  g_autoptr (GstObject) outer = bin ? gst_object_get_parent (bin) : NULL;

  return matches (sink, BY_NAME, "fakesink") && GST_IS_ELEMENT (outer) &&
      matches (GST_ELEMENT (outer), BY_NAME, "playsink") &&
      holds (sink, "!signal-handoffs");
}

GstMngFacts
gst_mng_get_element_facts (GstElement *element)
{
  GstMngFacts facts = 0;

  if (GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK) &&
      (GST_IS_VIDEO_SINK (element) || matches (element, BY_KLASS, "Video") ||
          is_thumbnail_sink (element)))
    facts = GST_MNG_FACT_DISPLAYS;
  for (const Row *row = rows; row < rows + G_N_ELEMENTS (rows); row++) {
    if (matches (element, row->match, row->text) &&
        holds (element, row->condition))
      facts |= row->facts;
  }
  return facts;
}
