/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngdecsettings.h"

GST_DEBUG_CATEGORY (gst_mng_dec_debug);

#define DEFAULT_BACKGROUND_COLOR 0xff000000u
#define DEFAULT_MAX_MEMORY (G_GUINT64_CONSTANT (1) << 30)

enum
{
  PROP_BACKGROUND = 1,
  PROP_BACKGROUND_COLOR,
  PROP_COLOR_MANAGEMENT,
  PROP_N_THREADS,
  PROP_MAX_MEMORY,
  PROP_REPEAT_FRAMES,
};

#define GST_TYPE_MNG_BACKGROUND (gst_mng_background_get_type ())
static GType
gst_mng_background_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_MNG_BACKGROUND_AUTO,
        "Transparent if downstream keeps alpha, else as file", "auto" },
    { GST_MNG_BACKGROUND_TRANSPARENT, "Ignore an advisory background",
        "transparent" },
    { GST_MNG_BACKGROUND_FILE,
        "Opaque, on the file's background or else background-color", "file" },
    { GST_MNG_BACKGROUND_COLOR, "Opaque, on background-color", "color" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstMngBackground", values));
  return type;
}

/**
 * GstMngRepeatFrames:
 * @MNG_REPEAT_FRAMES_AUTO: where downstream would get their times wrong
 * @MNG_REPEAT_FRAMES_NEVER: only to meet a rate that downstream fixes
 * @MNG_REPEAT_FRAMES_ALWAYS: wherever downstream allows a constant rate
 *
 * When frames of uneven duration are repeated to a constant rate.
 */
#define GST_TYPE_MNG_REPEAT_FRAMES (gst_mng_repeat_frames_get_type ())
static GType
gst_mng_repeat_frames_get_type (void)
{
  static const GEnumValue values[] = {
    { MNG_REPEAT_FRAMES_AUTO,
        "Where downstream would get the times of uneven frames wrong", "auto" },
    { MNG_REPEAT_FRAMES_NEVER, "Only to meet a rate that downstream fixes",
        "never" },
    { MNG_REPEAT_FRAMES_ALWAYS, "Always give a constant rate", "always" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstMngRepeatFrames", values));
  return type;
}

void
gst_mng_dec_settings_init (GstMngDecSettings *settings)
{
  *settings = (GstMngDecSettings){ .background_color = DEFAULT_BACKGROUND_COLOR,
    .color_management = TRUE,
    .max_memory = DEFAULT_MAX_MEMORY };
}

gboolean
gst_mng_dec_settings_set (
    GstMngDecSettings *settings, guint id, const GValue *value)
{
  switch (id) {
    case PROP_BACKGROUND:
      settings->background = g_value_get_enum (value);
      break;
    case PROP_BACKGROUND_COLOR:
      settings->background_color = g_value_get_uint (value);
      break;
    case PROP_COLOR_MANAGEMENT:
      settings->color_management = g_value_get_boolean (value);
      break;
    case PROP_N_THREADS:
      settings->n_threads = g_value_get_uint (value);
      break;
    case PROP_MAX_MEMORY:
      settings->max_memory = g_value_get_uint64 (value);
      break;
    case PROP_REPEAT_FRAMES:
      settings->repeat_frames = g_value_get_enum (value);
      break;
    default:
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_mng_dec_settings_get (
    const GstMngDecSettings *settings, guint id, GValue *value)
{
  switch (id) {
    case PROP_BACKGROUND:
      g_value_set_enum (value, settings->background);
      break;
    case PROP_BACKGROUND_COLOR:
      g_value_set_uint (value, settings->background_color);
      break;
    case PROP_COLOR_MANAGEMENT:
      g_value_set_boolean (value, settings->color_management);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, settings->n_threads);
      break;
    case PROP_MAX_MEMORY:
      g_value_set_uint64 (value, settings->max_memory);
      break;
    case PROP_REPEAT_FRAMES:
      g_value_set_enum (value, settings->repeat_frames);
      break;
    default:
      return FALSE;
  }
  return TRUE;
}

void
gst_mng_dec_settings_install (GObjectClass *object_class)
{
  GParamFlags in_ready =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;
  GParamFlags any_time =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  /**
   * GstMngDec:background:
   *
   * What shows behind transparent pixels. A background that the file marks as
   * mandatory is always drawn, and a format without alpha is always opaque.
   */
  g_object_class_install_property (object_class, PROP_BACKGROUND,
      g_param_spec_enum ("background", "Background",
          "What shows behind transparent pixels, unless the file demands its "
          "own",
          GST_TYPE_MNG_BACKGROUND, GST_MNG_BACKGROUND_AUTO, any_time));

  /**
   * GstMngDec:background-color:
   *
   * The color behind opaque frames where the file's background is not used, as
   * big-endian ARGB. Its alpha is ignored.
   */
  g_object_class_install_property (object_class, PROP_BACKGROUND_COLOR,
      g_param_spec_uint ("background-color", "Background color",
          "The color behind opaque frames, as ARGB whose alpha is ignored", 0,
          G_MAXUINT32, DEFAULT_BACKGROUND_COLOR, any_time));

  /**
   * GstMngDec:color-management:
   *
   * Whether to convert images with gAMA, cHRM or iCCP chunks to sRGB. Images
   * without them, or whose chunks describe sRGB, are never changed.
   */
  g_object_class_install_property (object_class, PROP_COLOR_MANAGEMENT,
      g_param_spec_boolean ("color-management", "Color management",
          "Convert gAMA, cHRM and iCCP to sRGB", TRUE, any_time));

  /**
   * GstMngDec:n-threads:
   *
   * The number of threads that decode images, or 0 for one for each core. At
   * most 32 are used. It changes neither the output nor the latency.
   */
  g_object_class_install_property (object_class, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that decode images (0: one for each core)", 0, G_MAXUINT, 0,
          in_ready));

  /**
   * GstMngDec:max-memory:
   *
   * The most bytes that the canvas, the objects and the images being decoded
   * may take. A file that needs more ends with an error.
   */
  g_object_class_install_property (object_class, PROP_MAX_MEMORY,
      g_param_spec_uint64 ("max-memory", "Maximum memory",
          "The most bytes for the canvas, objects and images in flight", 0,
          G_MAXUINT64, DEFAULT_MAX_MEMORY, any_time));

  /**
   * GstMngDec:repeat-frames:
   *
   * Whether frames of uneven duration are repeated to a constant rate. A rate
   * that downstream fixes in its caps is always met.
   */
  g_object_class_install_property (object_class, PROP_REPEAT_FRAMES,
      g_param_spec_enum ("repeat-frames", "Repeat frames",
          "Whether frames of uneven duration are repeated to a constant rate",
          GST_TYPE_MNG_REPEAT_FRAMES, MNG_REPEAT_FRAMES_AUTO, any_time));

  gst_type_mark_as_plugin_api (GST_TYPE_MNG_BACKGROUND, 0);
  gst_type_mark_as_plugin_api (GST_TYPE_MNG_REPEAT_FRAMES, 0);
}
