/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scaler.h"

#include <string.h>

#include "render/canvas/scale.h"
#include "render/canvas/yuv.h"
#include "report.h"

/* Smaller pictures are not worth waking threads for. */
#define MIN_THREADED_PIXELS (1 << 19)

struct Scaler
{
  const Plan *plan;
  GstVideoConverter *shrinker; /* or NULL */
  MngSize shrunk_size; /* of what it takes */
  Picture *last_in, *last_out; /* a repeated frame is converted once */
  gint par_n, par_d; /* of the first frame */
  gboolean warned_of_size, warned_of_aspect;
};

Scaler *
scaler_new (const Plan *plan)
{
  Scaler *scaler = g_new0 (Scaler, 1);

  scaler->plan = plan;
  return scaler;
}

void
scaler_free (Scaler *scaler)
{
  g_clear_pointer (&scaler->shrinker, gst_video_converter_free);
  g_clear_pointer (&scaler->last_in, picture_unref);
  g_clear_pointer (&scaler->last_out, picture_unref);
  g_free (scaler);
}

static Picture *
make_like (const Picture *model, GstVideoFormat format, MngSize size)
{
  GstVideoInfo info;

  if (!gst_video_info_set_format (&info, format, size.width, size.height)) {
    report_error ("a picture of %ux%u is too large", size.width, size.height);
    return NULL;
  }
  info.colorimetry = model->info.colorimetry;
  info.fps_n = model->info.fps_n;
  info.fps_d = model->info.fps_d;
  return picture_new (&info);
}

/* The top left of a plane, as far as it belongs to a picture of @size. */
static MngRaster
get_plane (const Picture *picture, guint plane, MngSize size)
{
  const GstVideoFormatInfo *format = picture->info.finfo;

  return (MngRaster){ .data = picture->data[plane],
    .stride = (gsize) picture->info.stride[plane],
    .width = size.width >> format->w_sub[plane],
    .height = size.height >> format->h_sub[plane],
    .channels = (guint8) format->pixel_stride[plane],
    .bytes = 1 };
}

/* Fills the top left, of the size @used, of a picture of the size @whole.
 * Lossless formats get only colours that the input has. The others would show
 * uneven columns, unless the pixels on their borders are mixed. */
static Picture *
resize_sharply (Scaler *self, Picture *in, GstVideoFormat format, MngSize used,
    MngSize whole)
{
  MngSize size = picture_get_size (in);
  gboolean mixes = format == GST_VIDEO_FORMAT_RGBA &&
      format_has (self->plan->format, FORMAT_YUV);
  Picture *out;

  if (format == GST_VIDEO_FRAME_FORMAT (in) && mng_size_equal (size, used) &&
      mng_size_equal (used, whole))
    return picture_ref (in);
  out = make_like (in, format, whole);
  for (guint i = 0; out && i < GST_VIDEO_FRAME_N_PLANES (out); i++) {
    MngRaster from = get_plane (in, i, size), to = get_plane (out, i, used);

    if (mixes)
      mng_scale_evenly (&from, &to);
    else
      mng_scale_nearest (&from, &to);
  }
  return out;
}

static GstVideoConverter *
make_shrinker (const Picture *in, const Picture *out)
{
  gboolean large =
      mng_rect_area (picture_get_rect (out)) >= MIN_THREADED_PIXELS;

  return gst_video_converter_new (&in->info, &out->info,
      gst_structure_new ("config", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
          GST_VIDEO_DITHER_NONE, GST_VIDEO_CONVERTER_OPT_THREADS, G_TYPE_UINT,
          large ? g_get_num_processors () : 1, NULL));
}

static Picture *
shrink (Scaler *self, const Picture *in, MngSize size)
{
  g_autoptr (Picture) out = make_like (in, GST_VIDEO_FRAME_FORMAT (in), size);

  if (!out)
    return NULL;
  if (!mng_size_equal (self->shrunk_size, picture_get_size (in))) {
    g_clear_pointer (&self->shrinker, gst_video_converter_free);
    self->shrunk_size = picture_get_size (in);
    self->shrinker = make_shrinker (in, out);
  }
  if (!self->shrinker) {
    report_error ("GStreamer cannot convert the picture");
    return NULL;
  }
  gst_video_converter_frame (self->shrinker, in, out);
  return g_steal_pointer (&out);
}

/* Gives 16-bit ARGB in which colours are weighted by their alpha, so that those
 * under transparent pixels do not seep into their neighbours. */
static Picture *
premultiply (const Picture *in)
{
  const GstVideoFormatInfo *format = in->info.finfo;
  Picture *out = make_like (in, GST_VIDEO_FORMAT_ARGB64, picture_get_size (in));
  gboolean deep = format->bits > 8;

  for (gint y = 0; out && y < in->info.height; y++) {
    for (gint x = 0; x < in->info.width; x++) {
      const guint8 *from = picture_at (in, x, y);
      guint16 *to = (guint16 *) picture_at (out, x, y);

      for (guint c = 0; c < 4; c++) {
        const guint8 *sample = from + format->poffset[(c + 3) % 4];
        guint value = sample[0] << 8 | sample[deep];

        to[c] = (guint16) (c == 0 ? value : (value * to[0] + 32767) / 65535);
      }
    }
  }
  return out;
}

/* The reverse, into the top left of @out. */
static void
unpremultiply (const Picture *in, Picture *out)
{
  const GstVideoFormatInfo *format = out->info.finfo;

  for (gint y = 0; y < in->info.height; y++) {
    for (gint x = 0; x < in->info.width; x++) {
      const guint16 *from = (const guint16 *) picture_at (in, x, y);
      guint alpha = from[0];

      for (guint c = 0; c < 4; c++) {
        guint8 *sample = picture_at (out, x, y) + format->poffset[(c + 3) % 4];
        guint value = c == 0 || alpha == 0
            ? alpha
            : (MIN (from[c], alpha) * 65535 + alpha / 2) / alpha;

        if (format->bits > 8)
          GST_WRITE_UINT16_BE (sample, value);
        else
          *sample = (guint8) ((value + 128) / 257);
      }
    }
  }
}

/* A side that grows while the other shrinks still gets sharp pixels. */
static Picture *
resize_smoothly (Scaler *self, Picture *in, MngSize used, MngSize whole)
{
  MngSize size = picture_get_size (in);
  MngSize grown = { MAX (size.width, used.width),
    MAX (size.height, used.height) };
  g_autoptr (Picture) large =
      resize_sharply (self, in, GST_VIDEO_FRAME_FORMAT (in), grown, grown);
  g_autoptr (Picture) weighted = large ? premultiply (large) : NULL;
  g_autoptr (Picture) small = weighted ? shrink (self, weighted, used) : NULL;
  Picture *out =
      small ? make_like (in, GST_VIDEO_FRAME_FORMAT (in), whole) : NULL;

  if (out)
    unpremultiply (small, out);
  return out;
}

/* An odd last row or column is repeated, as it shares its chroma with the next.
 * The rest gets the background colour. */
static void
pad (Picture *picture, MngSize used, const Plan *plan)
{
  guint32 color =
      plan->alpha ? 0 : GUINT32_TO_BE (plan->background << 8 | 0xff);
  MngSize size = picture_get_size (picture);

  for (guint32 y = 0; y < size.height; y++) {
    guint32 *row = picture_get_row (picture, (gint) y);

    if (y == used.height && y % 2 != 0) {
      memcpy (row, picture_get_row (picture, (gint) y - 1),
          size.width * sizeof *row);
      continue;
    }
    for (guint32 x = y < used.height ? used.width : 0; x < size.width; x++)
      row[x] = x % 2 != 0 ? row[x - 1] : color;
  }
}

/* GStreamer's converter has only 8 bits of precision in its matrix, an error
 * that costs a lossy encoder a seventh of its file size. */
static void
convert_to_yuv (const Picture *in, Picture *out, const Format *format)
{
  MngYuvFormat yuv = { .layout = GST_VIDEO_INFO_HAS_ALPHA (&out->info)
        ? MNG_YUV_A420
        : MNG_YUV_I420 };
  MngPlanes planes;
  gdouble kr, kb;

  gst_video_color_matrix_get_Kr_Kb (
      format_get_matrix (format, (guint) in->info.height), &kr, &kb);
  yuv.matrix = mng_yuv_matrix (kr, kb, FALSE);
  for (guint i = 0; i < MNG_MAX_PLANES; i++) {
    planes.data[i] = out->data[i];
    planes.stride[i] = (gsize) out->info.stride[i];
  }
  for (gint y = 0; y < in->info.height; y += 2)
    mng_yuv_store (&yuv, &planes, (MngRect){ 0, in->info.width, y, y + 2 },
        (const guint8 *[]){ picture_at (in, 0, y), picture_at (in, 0, y + 1) });
}

static Picture *
convert (Scaler *self, Picture *in)
{
  const Plan *plan = self->plan;
  const Shape *shape = &plan->shape;
  MngSize used = shape_apply (shape, picture_get_size (in));
  MngSize whole = shape->own_scale ? used : shape->padded;
  g_autoptr (Picture) out = NULL;
  Picture *yuv;

  if (plan->decoded_format == GST_VIDEO_FORMAT_Y444)
    return resize_sharply (self, in, plan->written_format, used, whole);
  if (shape_shrinks (shape) ||
      (format_has (plan->format, FORMAT_YUV) &&
          !mng_size_fits (picture_get_size (in), used)))
    out = resize_smoothly (self, in, used, whole);
  else
    out = resize_sharply (self, in, plan->decoded_format, used, whole);

  if (!out || plan->written_format == plan->decoded_format)
    return g_steal_pointer (&out);
  if (!mng_size_equal (used, whole))
    pad (out, used, plan);
  if ((yuv = make_like (out, plan->written_format, whole)))
    convert_to_yuv (out, yuv, plan->format);
  return yuv;
}

static gboolean
is_lossless (const Plan *plan)
{
  return !format_has (plan->format, FORMAT_LOSSY | FORMAT_YUV) ||
      (format_has (plan->format, FORMAT_LOSSLESS_BY_DEFAULT) &&
          plan->options->quality == QUALITY_UNSET);
}

/* What happens to a frame of @size that the user would not expect, or NULL. */
static const gchar *
find_surprise (const Plan *plan, MngSize size)
{
  const Options *options = plan->options;
  MngSize scaled = shape_apply (&plan->shape, size);
  gboolean is_asked_for = options->width || options->height ||
      (options->aspect_n > 0 && mng_size_equal (size, plan->shape.source)) ||
      ((guint64) size.width * options->scale == scaled.width &&
          (guint64) size.height * options->scale == scaled.height);

  if (options->thumbnail || shape_shrinks (&plan->shape))
    return NULL;
  if (!mng_size_fits (size, scaled))
    return "shrunk";
  return is_lossless (plan) && !is_asked_for && !mng_size_equal (size, scaled)
      ? "resampled"
      : NULL;
}

static void
warn_of_losses (Scaler *self, const Frame *frame)
{
  const Plan *plan = self->plan;
  const GstVideoInfo *info = &frame->picture->info;
  const gchar *name = plan->survey->input.name;
  gdouble time = (gdouble) (plan->start + frame->start) / GST_SECOND;
  MngSize size = picture_get_size (frame->picture);
  MngSize scaled = shape_apply (&plan->shape, size);
  const gchar *surprise = find_surprise (plan, size);

  if (surprise && !self->warned_of_size) {
    report_warning ("%s: the frame of %ux%u at %.3f s, and any like it, is "
                    "%s to %ux%u",
        name, size.width, size.height, time, surprise, scaled.width,
        scaled.height);
    self->warned_of_size = TRUE;
  }
  if (self->par_d == 0) {
    self->par_n = info->par_n;
    self->par_d = info->par_d;
  }
  if (!self->warned_of_aspect && plan->options->aspect_n == 0 &&
      (info->par_n != self->par_n || info->par_d != self->par_d)) {
    report_warning ("%s: its pixels change their shape at %.3f s; the output "
                    "keeps the first shape",
        name, time);
    self->warned_of_aspect = TRUE;
  }
}

gboolean
scaler_apply (Scaler *self, Frame *frame)
{
  g_autoptr (Picture) in = NULL;

  warn_of_losses (self, frame);
  in = g_steal_pointer (&frame->picture);
  if (in != self->last_in) {
    g_clear_pointer (&self->last_in, picture_unref);
    g_clear_pointer (&self->last_out, picture_unref);
    if (!(self->last_out = convert (self, in)))
      return FALSE;
    self->last_in = picture_ref (in);
  }
  if (self->last_out != self->last_in)
    gst_clear_buffer (&frame->chunks);
  frame->picture = picture_ref (self->last_out);
  return TRUE;
}
