/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngscaler.h"

void
gst_mng_scaler_clear (GstMngScaler *scaler)
{
  g_clear_pointer (&scaler->converter, gst_video_converter_free);
}

/* Nearest neighbour copies whole pixels, so only their size matters. For these
 * formats the converter does so directly, without unpacking them. */
static GstVideoFormat
get_format (const MngRaster *raster)
{
  if (raster->bytes == 2)
    return GST_VIDEO_FORMAT_ARGB64;
  return raster->channels == 3 ? GST_VIDEO_FORMAT_RGB : GST_VIDEO_FORMAT_RGBA;
}

/* The converter's tables grow with the sides of the frames, which the limit on
 * the canvas keeps small. */
static GstVideoConverter *
new_converter (const GstVideoInfo *in, const GstVideoInfo *out)
{
  return gst_video_converter_new (in, out,
      gst_structure_new ("options", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_NEAREST,
          GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
          GST_VIDEO_DITHER_NONE, NULL));
}

static gboolean
prepare (
    GstMngScaler *scaler, const MngRaster *source, const GstVideoInfo *dest)
{
  GstVideoFormat format = get_format (source);
  GstVideoInfo in, out;

  if (!gst_video_info_set_format (&in, format, source->width, source->height) ||
      !gst_video_info_set_format (&out, format, dest->width, dest->height))
    return FALSE;
  in.stride[0] = (gint) source->stride;
  out.stride[0] = dest->stride[0];
  if (scaler->converter && gst_video_info_is_equal (&in, &scaler->in) &&
      gst_video_info_is_equal (&out, &scaler->out))
    return TRUE;

  gst_mng_scaler_clear (scaler);
  scaler->in = in;
  scaler->out = out;
  scaler->converter = new_converter (&in, &out);
  return scaler->converter != NULL;
}

gboolean
gst_mng_scaler_scale (GstMngScaler *scaler, const MngRaster *source,
    GstVideoFrame *dest, MngProblem *problem)
{
  if (!prepare (scaler, source, &dest->info))
    return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "a frame of %ux%u cannot be scaled to %dx%d", source->width,
        source->height, dest->info.width, dest->info.height);
  gst_video_converter_frame (scaler->converter,
      &(GstVideoFrame){ .info = scaler->in, .data = { source->data } },
      &(GstVideoFrame){ .info = scaler->out, .data = { dest->data[0] } });
  return TRUE;
}
