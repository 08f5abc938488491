/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngpixelformat.h"

/* Up to this height, players take untagged video for BT.601. */
#define MAX_SD_HEIGHT 576
#define CHROMA_SITE "jpeg"

typedef struct
{
  GstVideoFormat format;
  MngLayout layout;
  MngYuvLayout yuv;
} Entry;

static const Entry entries[] = {
  { GST_VIDEO_FORMAT_RGBA, MNG_LAYOUT_RGBA, MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_BGRA, MNG_LAYOUT_BGRA, MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_RGBx, MNG_LAYOUT_RGBA, MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_BGRx, MNG_LAYOUT_BGRA, MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_RGB, MNG_LAYOUT_RGB, MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_RGBA64_LE,
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? MNG_LAYOUT_RGBA64
                                      : MNG_LAYOUT_RGBA64_SWAPPED,
      MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_RGBA64_BE,
      G_BYTE_ORDER == G_BIG_ENDIAN ? MNG_LAYOUT_RGBA64
                                   : MNG_LAYOUT_RGBA64_SWAPPED,
      MNG_YUV_NONE },
  { GST_VIDEO_FORMAT_I420, MNG_LAYOUT_RGBA, MNG_YUV_I420 },
  { GST_VIDEO_FORMAT_NV12, MNG_LAYOUT_RGBA, MNG_YUV_NV12 },
  { GST_VIDEO_FORMAT_Y444, MNG_LAYOUT_RGBA, MNG_YUV_Y444 },
  { GST_VIDEO_FORMAT_A420, MNG_LAYOUT_RGBA, MNG_YUV_A420 },
};

static GstStaticCaps rgb_caps =
    GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE ("{ " GST_MNG_RGB_FORMATS " }"));
static GstStaticCaps yuv_caps = GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE (
    "{ " GST_MNG_YUV_FORMATS " }") ", chroma-site = (string) " CHROMA_SITE);
static GstStaticCaps raw_caps = GST_STATIC_CAPS ("video/x-raw");

static GstCaps *
intersect (GstCaps *caps, GstStaticCaps *filter)
{
  g_autoptr (GstCaps) other = gst_static_caps_get (filter);

  return gst_caps_intersect_full (caps, other, GST_CAPS_INTERSECT_FIRST);
}

gboolean
gst_mng_caps_narrow (GstCaps **caps, GstCaps *filter)
{
  g_autoptr (GstCaps) rest =
      gst_caps_intersect_full (*caps, filter, GST_CAPS_INTERSECT_FIRST);

  gst_caps_unref (filter);
  if (gst_caps_is_empty (rest))
    return FALSE;
  gst_caps_replace (caps, rest);
  return TRUE;
}

/* String @n of a field that is a string or a list of them; NULL after the last.
 */
static const gchar *
get_choice (const GstStructure *structure, const gchar *field, guint n)
{
  const GValue *value = gst_structure_get_value (structure, field);

  if (value && GST_VALUE_HOLDS_LIST (value))
    value = n < gst_value_list_get_size (value)
        ? gst_value_list_get_value (value, n)
        : NULL;
  else if (n > 0)
    return NULL;
  return value && G_VALUE_HOLDS_STRING (value) ? g_value_get_string (value)
                                               : NULL;
}

static GstVideoFormat
get_format (const GstStructure *structure, guint n)
{
  const gchar *name = get_choice (structure, "format", n);

  return name ? gst_video_format_from_string (name) : GST_VIDEO_FORMAT_UNKNOWN;
}

static gboolean
lists_format (const GstStructure *structure, GstVideoFormat format)
{
  const gchar *name;

  for (guint n = 0; (name = get_choice (structure, "format", n)); n++) {
    if (g_str_equal (name, gst_video_format_to_string (format)))
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_alpha (GstVideoFormat format)
{
  return GST_VIDEO_FORMAT_INFO_HAS_ALPHA (gst_video_format_get_info (format));
}

gboolean
gst_mng_caps_refuse_alpha (const GstCaps *caps)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *structure = gst_caps_get_structure (caps, i);

    if (!get_choice (structure, "format", 0))
      return FALSE;
    for (guint n = 0; get_choice (structure, "format", n); n++) {
      if (has_alpha (get_format (structure, n)))
        return FALSE;
    }
  }
  return gst_caps_get_size (caps) > 0;
}

gboolean
gst_mng_caps_prefer_alpha (GstCaps *caps)
{
  g_autoptr (GstCaps) raw = intersect (caps, &raw_caps);
  GstVideoFormat first = gst_caps_is_empty (raw)
      ? GST_VIDEO_FORMAT_UNKNOWN
      : get_format (gst_caps_get_structure (raw, 0), 0);

  return first == GST_VIDEO_FORMAT_UNKNOWN || has_alpha (first);
}

/* Our pixels are sRGB. They may be labelled as standard video, whose primaries
 * and transfer are close to that, but not as wide-gamut or HDR video. */
static gboolean
can_give (const GstVideoColorimetry *color)
{
  return (color->matrix == GST_VIDEO_COLOR_MATRIX_BT709 ||
             color->matrix == GST_VIDEO_COLOR_MATRIX_BT601) &&
      (color->primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN ||
          color->primaries == GST_VIDEO_COLOR_PRIMARIES_BT709 ||
          color->primaries == GST_VIDEO_COLOR_PRIMARIES_BT470BG ||
          color->primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTE170M) &&
      (color->transfer == GST_VIDEO_TRANSFER_UNKNOWN ||
          color->transfer == GST_VIDEO_TRANSFER_SRGB ||
          color->transfer == GST_VIDEO_TRANSFER_BT709 ||
          color->transfer == GST_VIDEO_TRANSFER_BT601);
}

/* The first colorimetry in @structure that we can give. If it names none,
 * @color is left as it is. */
static gboolean
find_colorimetry (const GstStructure *structure, GstVideoColorimetry *color)
{
  const gchar *name;

  for (guint n = 0; (name = get_choice (structure, "colorimetry", n)); n++) {
    if (gst_video_colorimetry_from_string (color, name) && can_give (color))
      return TRUE;
  }
  return !gst_structure_has_field (structure, "colorimetry");
}

static gboolean
has_our_colorimetry (
    GstCapsFeatures *features, GstStructure *structure, gpointer data)
{
  GstVideoColorimetry color;

  return find_colorimetry (structure, &color);
}

static GstCaps *
filter_yuv (GstCaps *caps)
{
  GstCaps *yuv = gst_caps_make_writable (intersect (caps, &yuv_caps));

  gst_caps_filter_and_map_in_place (yuv, has_our_colorimetry, NULL);
  return yuv;
}

/* Whether a format in @caps keeps more of an 8-bit RGBA picture than @format.
 */
static gboolean
has_better_format (const GstCaps *caps, GstVideoFormat format)
{
  const GstVideoFormatInfo *ours = gst_video_format_get_info (format);
  GstVideoFormat other;

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    for (guint n = 0;
         (other = get_format (gst_caps_get_structure (caps, i), n)); n++) {
      const GstVideoFormatInfo *info = gst_video_format_get_info (other);

      if (GST_VIDEO_FORMAT_INFO_IS_RGB (info) ||
          GST_VIDEO_FORMAT_INFO_HAS_ALPHA (info) >
              GST_VIDEO_FORMAT_INFO_HAS_ALPHA (ours) ||
          (GST_VIDEO_FORMAT_INFO_IS_YUV (info) &&
              info->w_sub[1] + info->h_sub[1] <
                  ours->w_sub[1] + ours->h_sub[1]))
        return TRUE;
    }
  }
  return FALSE;
}

static gboolean
lists_all_formats (const GstStructure *structure)
{
  for (guint i = 0; i < G_N_ELEMENTS (entries); i++) {
    if (!lists_format (structure, entries[i].format))
      return FALSE;
  }
  return TRUE;
}

/* A converter lists the formats of the element behind it, and then all formats.
 * Returns the former, which are empty if there is no converter. */
static GstCaps *
look_behind_converter (GstCaps *downstream)
{
  g_autoptr (GstCaps) raw = intersect (downstream, &raw_caps);
  g_autoptr (GstCaps) behind = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (raw); i++) {
    if (lists_all_formats (gst_caps_get_structure (raw, i)))
      return g_steal_pointer (&behind);
    gst_caps_append (behind, gst_caps_copy_nth (raw, i));
  }
  return gst_caps_new_empty ();
}

static gboolean
takes_size (const GstStructure *structure, const GstVideoInfo *input)
{
  g_autoptr (GstStructure) size = gst_structure_new ("video/x-raw", "width",
      G_TYPE_INT, input->width, "height", G_TYPE_INT, input->height, NULL);

  return gst_structure_can_intersect (structure, size);
}

/* Caps for the YUV that a converter downstream would make of our RGBA, if we
 * can make it ourselves; else NULL. A picture that is going to be scaled keeps
 * its full chroma until then. */
static GstCaps *
replace_converter (GstCaps *downstream, const GstVideoInfo *input)
{
  g_autoptr (GstCaps) behind = look_behind_converter (downstream);
  g_autoptr (GstCaps) yuv = filter_yuv (behind);
  GstVideoFormat format;

  if (gst_caps_is_empty (yuv) ||
      !takes_size (gst_caps_get_structure (yuv, 0), input))
    return NULL;
  for (guint n = 0; (format = get_format (gst_caps_get_structure (yuv, 0), n));
       n++) {
    g_autoptr (GstCaps) filter = gst_caps_new_simple ("video/x-raw", "format",
        G_TYPE_STRING, gst_video_format_to_string (format), NULL);
    g_autoptr (GstCaps) allowed =
        gst_caps_intersect_full (downstream, filter, GST_CAPS_INTERSECT_FIRST);

    if (!has_better_format (behind, format))
      return filter_yuv (allowed);
  }
  return NULL;
}

GstCaps *
gst_mng_pixel_format_filter (
    GstCaps *downstream, const GstVideoInfo *input, gboolean prefers_rgb)
{
  g_autoptr (GstCaps) rgb = intersect (downstream, &rgb_caps);
  GstCaps *yuv;

  if (gst_caps_is_empty (rgb))
    return filter_yuv (downstream);
  yuv = prefers_rgb ? NULL : replace_converter (downstream, input);
  return yuv ? yuv : g_steal_pointer (&rgb);
}

/* Among RGB formats our order decides, and among YUV formats downstream's. */
GstMngPixelFormat
gst_mng_pixel_format_fixate (const GstCaps *caps, const GstVideoInfo *input)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  const Entry *entry = entries;
  GstMngPixelFormat format;

  while (entry + 1 < entries + G_N_ELEMENTS (entries) &&
      !(entry->yuv ? get_format (structure, 0) == entry->format
                   : lists_format (structure, entry->format)))
    entry++;
  format = (GstMngPixelFormat){ .format = entry->format,
    .has_alpha = has_alpha (entry->format),
    .layout = entry->layout,
    .yuv = entry->yuv };
  gst_video_colorimetry_from_string (
      &format.colorimetry, GST_VIDEO_COLORIMETRY_SRGB);
  if (!entry->yuv)
    return format;
  format.colorimetry.range = GST_VIDEO_COLOR_RANGE_16_235;
  format.colorimetry.matrix = input->height > MAX_SD_HEIGHT
      ? GST_VIDEO_COLOR_MATRIX_BT709
      : GST_VIDEO_COLOR_MATRIX_BT601;
  find_colorimetry (structure, &format.colorimetry);
  format.chroma_site = gst_video_chroma_site_from_string (CHROMA_SITE);
  return format;
}

MngYuvFormat
gst_mng_pixel_format_get_yuv (
    const GstMngPixelFormat *format, const GstVideoInfo *info)
{
  MngYuvFormat yuv = { .layout = format->yuv, .size = info->size };
  gdouble kr, kb;

  gst_video_color_matrix_get_Kr_Kb (format->colorimetry.matrix, &kr, &kb);
  yuv.matrix = mng_yuv_matrix (
      kr, kb, format->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255);
  for (guint i = 0; i < GST_VIDEO_INFO_N_PLANES (info); i++) {
    yuv.offset[i] = GST_VIDEO_INFO_PLANE_OFFSET (info, i);
    yuv.stride[i] = GST_VIDEO_INFO_PLANE_STRIDE (info, i);
  }
  return yuv;
}
