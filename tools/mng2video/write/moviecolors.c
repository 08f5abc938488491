/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/moviecolors.h"

#include <libavutil/csp.h>
#include <string.h>

/* gAMA and cHRM count in these parts, which writers round in many ways. */
#define UNIT 100000
#define GAMMA_TOLERANCE 100

/* The decoder takes a gamma of 1/2.2 for sRGB's curve. */
static enum AVColorTransferCharacteristic
find_transfer (const MngColorTags *tags)
{
  static const struct
  {
    gint64 gamma;
    enum AVColorTransferCharacteristic transfer;
  } curves[] = {
    { 0, AVCOL_TRC_IEC61966_2_1 },
    { 45455, AVCOL_TRC_IEC61966_2_1 },
    { 35714, AVCOL_TRC_GAMMA28 },
    { UNIT, AVCOL_TRC_LINEAR },
  };

  for (guint i = 0; i < G_N_ELEMENTS (curves); i++) {
    if (ABS (curves[i].gamma - tags->gamma) <= GAMMA_TOLERANCE)
      return curves[i].transfer;
  }
  return AVCOL_TRC_UNSPECIFIED;
}

static AVCIExy
get_point (const MngColorTags *tags, gsize n)
{
  const guint32 *xy = &tags->chromaticities[2 * n];

  return (AVCIExy){ { (gint) MIN (xy[0], UNIT), UNIT },
    { (gint) MIN (xy[1], UNIT), UNIT } };
}

static enum AVColorPrimaries
find_primaries (const MngColorTags *tags)
{
  AVColorPrimariesDesc points = { get_point (tags, 0),
    { get_point (tags, 1), get_point (tags, 2), get_point (tags, 3) } };

  return tags->has_chromaticities ? av_csp_primaries_id_from_desc (&points)
                                  : AVCOL_PRI_BT709;
}

gboolean
movie_state_colors (AVCodecParameters *parameters, const Colors *colors)
{
  if (colors_are_srgb (colors)) {
    parameters->color_primaries = AVCOL_PRI_BT709;
    parameters->color_trc = AVCOL_TRC_IEC61966_2_1;
  } else if (colors->profile) {
    parameters->color_primaries = AVCOL_PRI_UNSPECIFIED;
    parameters->color_trc = AVCOL_TRC_UNSPECIFIED;
  } else {
    parameters->color_primaries = find_primaries (&colors->tags);
    parameters->color_trc = find_transfer (&colors->tags);
  }
  return parameters->color_primaries != AVCOL_PRI_UNSPECIFIED &&
      parameters->color_trc != AVCOL_TRC_UNSPECIFIED;
}

static gboolean
add_numbers (AVFormatContext *muxer, const gchar *key, const guint32 *numbers,
    gsize count)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize i = 0; i < count; i++)
    g_string_append_printf (text, "%s%u.%05u", i > 0 ? " " : "",
        numbers[i] / UNIT, numbers[i] % UNIT);
  return av_dict_set (&muxer->metadata, key, text->str, 0) >= 0;
}

static gboolean
attach_profile (AVFormatContext *muxer, GBytes *profile)
{
  AVStream *stream = avformat_new_stream (muxer, NULL);
  gsize size;
  gconstpointer data = g_bytes_get_data (profile, &size);

  if (!stream ||
      !(stream->codecpar->extradata =
              av_mallocz (size + AV_INPUT_BUFFER_PADDING_SIZE)))
    return FALSE;
  memcpy (stream->codecpar->extradata, data, size);
  stream->codecpar->extradata_size = (gint) size;
  stream->codecpar->codec_type = AVMEDIA_TYPE_ATTACHMENT;
  return av_dict_set (&stream->metadata, "filename", "profile.icc", 0) >= 0 &&
      av_dict_set (
          &stream->metadata, "mimetype", "application/vnd.iccprofile", 0) >= 0;
}

gboolean
movie_attach_colors (AVFormatContext *muxer, const Colors *colors)
{
  const MngColorTags *tags = &colors->tags;

  return (!tags->gamma || add_numbers (muxer, "PNG_GAMMA", &tags->gamma, 1)) &&
      (!tags->has_chromaticities ||
          add_numbers (muxer, "PNG_CHROMATICITIES", tags->chromaticities,
              G_N_ELEMENTS (tags->chromaticities))) &&
      (!colors->profile || attach_profile (muxer, colors->profile));
}
