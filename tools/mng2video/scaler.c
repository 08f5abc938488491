/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scaler.h"

#include <string.h>

#include "framing.h"
#include "render/canvas/scale.h"
#include "render/canvas/yuv.h"
#include "report.h"
#include "shrinker.h"

struct Scaler
{
  const Plan *plan;
  Shrinker *shrinker; /* or NULL */
  Picture *last_in, *last_out; /* a repeated frame is converted once */
  const Clip *clip;
  gint par_n, par_d; /* of its first frame */
  gboolean warns, warned_of_size, warned_of_aspect;
};

Scaler *
scaler_new (const Plan *plan, gboolean warns)
{
  Scaler *scaler = g_new0 (Scaler, 1);

  scaler->plan = plan;
  scaler->warns = warns;
  return scaler;
}

void
scaler_free (Scaler *scaler)
{
  g_clear_pointer (&scaler->shrinker, shrinker_free);
  g_clear_pointer (&scaler->last_in, picture_unref);
  g_clear_pointer (&scaler->last_out, picture_unref);
  g_free (scaler);
}

/* It starts transparent, unless the caller @fills all of it. */
static Picture *
make_picture (
    const Picture *model, GstVideoFormat format, MngSize size, gboolean fills)
{
  GstVideoInfo info;

  if (!gst_video_info_set_format (&info, format, size.width, size.height)) {
    report_error ("a picture of %ux%u is too large", size.width, size.height);
    return NULL;
  }
  info.colorimetry = model->info.colorimetry;
  info.fps_n = model->info.fps_n;
  info.fps_d = model->info.fps_d;
  return fills ? picture_new_unset (&info) : picture_new (&info);
}

static Picture *
make_like (const Picture *model, GstVideoFormat format, MngSize size)
{
  return make_picture (model, format, size, FALSE);
}

/* The part of a plane that belongs to @rect, whose edges suit its chroma. */
static MngRaster
get_plane (const Picture *picture, guint plane, MngRect rect)
{
  const GstVideoFormatInfo *format = picture->info.finfo;
  gsize stride = (gsize) picture->info.stride[plane];
  gsize step = (gsize) format->pixel_stride[plane];
  MngSize size = rect_get_size (rect);

  return (MngRaster){ .data = (guint8 *) picture->data[plane] +
        (rect.top >> format->h_sub[plane]) * stride +
        (rect.left >> format->w_sub[plane]) * step,
    .stride = stride,
    .width = size.width >> format->w_sub[plane],
    .height = size.height >> format->h_sub[plane],
    .channels = (guint8) step,
    .bytes = 1 };
}

/* Fills the part @used of a picture of the size @whole.
 * Lossless formats get only colours that the input has. The others would show
 * uneven columns, unless the pixels on their borders are mixed. */
static Picture *
resize_sharply (Scaler *self, Picture *in, GstVideoFormat format, MngRect used,
    MngSize whole)
{
  MngSize size = picture_get_size (in);
  gboolean mixes = format == GST_VIDEO_FORMAT_RGBA &&
      format_has (self->plan->format, FORMAT_YUV);
  Picture *out;

  if (format == GST_VIDEO_FRAME_FORMAT (in) && mng_size_equal (size, whole) &&
      mng_rect_equal (used, picture_get_rect (in)))
    return picture_ref (in);
  out = make_picture (
      in, format, whole, mng_size_equal (rect_get_size (used), whole));
  for (guint i = 0; out && i < GST_VIDEO_FRAME_N_PLANES (out); i++) {
    MngRaster from = get_plane (in, i, picture_get_rect (in));
    MngRaster to = get_plane (out, i, used);

    if (mixes)
      mng_scale_evenly (&from, &to);
    else
      mng_scale_nearest (&from, &to);
  }
  return out;
}

/* A side that grows while the other shrinks still gets sharp pixels. */
static Picture *
resize_smoothly (Scaler *self, Picture *in, MngRect used, MngSize whole)
{
  MngSize size = picture_get_size (in), goal = rect_get_size (used);
  MngSize grown = { MAX (size.width, goal.width),
    MAX (size.height, goal.height) };
  g_autoptr (Picture) large =
      resize_sharply (self, in, GST_VIDEO_FRAME_FORMAT (in),
          mng_rect_at (0, 0, grown.width, grown.height), grown);
  Picture *out;

  if (self->shrinker && !shrinker_fits (self->shrinker, grown, goal))
    g_clear_pointer (&self->shrinker, shrinker_free);
  if (!large ||
      (!self->shrinker && !(self->shrinker = shrinker_new (grown, goal))))
    return NULL;
  if ((out = make_like (in, GST_VIDEO_FRAME_FORMAT (in), whole)))
    shrinker_apply (self->shrinker, large, out, used);
  return out;
}

/* An odd last row or column is repeated, as it shares its chroma with the next.
 * The rest gets the background colour. */
static void
pad_for_chroma (Picture *picture, MngSize used, const Plan *plan)
{
  guint32 color =
      plan->pads_clear ? 0 : GUINT32_TO_BE (plan->padding << 8 | 0xff);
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
cut_out (Picture *in, const Placement *place, gint rotation)
{
  Picture *out;

  if (rotation == 0 && mng_rect_equal (place->from, picture_get_rect (in)))
    return picture_ref (in);
  if ((out = make_like (in, GST_VIDEO_FRAME_FORMAT (in), place->turned)))
    framing_cut_out (in, place->from, rotation, out);
  return out;
}

/* What the frame does not cover is left transparent. */
static Picture *
place_picture (Scaler *self, Picture *in, const Placement *place, MngSize whole)
{
  const Plan *plan = self->plan;
  g_autoptr (Picture) part = NULL;

  if (mng_rect_is_empty (place->to))
    return make_like (in, plan->decoded_format, whole);
  if (!(part = cut_out (in, place, plan->shape.rotation)))
    return NULL;
  if (shape_shrinks_clip (&plan->shape, self->clip) ||
      (format_has (plan->format, FORMAT_YUV) &&
          !mng_size_fits (place->turned, rect_get_size (place->to))))
    return resize_smoothly (self, part, place->to, whole);
  return resize_sharply (self, part, plan->decoded_format, place->to, whole);
}

static Picture *
convert (Scaler *self, Picture *in, const Placement *place)
{
  const Plan *plan = self->plan;
  const Shape *shape = &plan->shape;
  MngSize used = rect_get_size (place->to);
  MngSize framed = shape->own_scale ? used : shape->framed;
  MngSize whole = shape->own_scale ? used : shape->padded;
  g_autoptr (Picture) out = NULL;
  Picture *yuv;

  if (plan->decoded_format == GST_VIDEO_FORMAT_Y444)
    return resize_sharply (self, in, plan->written_format, place->to, whole);
  if (!(out = place_picture (self, in, place, whole)))
    return NULL;
  if (!mng_size_equal (used, framed) && !plan->pads_clear)
    framing_fill_around (out, place->to, plan->padding);
  if (plan->written_format == plan->decoded_format)
    return g_steal_pointer (&out);
  if (!mng_size_equal (framed, whole))
    pad_for_chroma (out, framed, plan);
  if ((yuv = make_picture (out, plan->written_format, whole, TRUE)))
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

/* What happens to a frame of the size @own that the user would not expect, or
 * NULL. */
static const gchar *
find_surprise (const Plan *plan, MngSize own, const Placement *place)
{
  const Options *options = plan->options;
  MngSize size = place->turned, scaled = rect_get_size (place->to);
  gboolean is_asked_for = options->width || options->height ||
      (options->aspect_n > 0 && mng_size_equal (own, plan->shape.source)) ||
      ((guint64) size.width * options->scale == scaled.width &&
          (guint64) size.height * options->scale == scaled.height);

  if (options->thumbnail || plan->shape.is_reduced)
    return NULL;
  if (!mng_size_fits (size, scaled))
    return "shrunk";
  return is_lossless (plan) && !is_asked_for && !mng_size_equal (size, scaled)
      ? "resampled"
      : NULL;
}

static void
warn_of_losses (Scaler *self, const Frame *frame, const Placement *place)
{
  const Plan *plan = self->plan;
  const GstVideoInfo *info = &frame->picture->info;
  const gchar *name = frame->clip->survey.input.name;
  gdouble time = (gdouble) (plan->start + frame->start) / GST_SECOND;
  MngSize size = picture_get_size (frame->picture);
  MngSize scaled = rect_get_size (place->to);
  const gchar *surprise = find_surprise (plan, size, place);

  if (surprise && !self->warned_of_size) {
    report_warning ("%s: the frame of %ux%u at %.3f s, and any like it, is "
                    "%s to %ux%u",
        name, size.width, size.height, time, surprise, scaled.width,
        scaled.height);
    self->warned_of_size = TRUE;
  }
  if (self->clip != frame->clip) {
    self->clip = frame->clip;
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
  Placement place = shape_place (
      &self->plan->shape, frame->clip, picture_get_size (frame->picture));
  g_autoptr (Picture) in = NULL;

  if (self->warns)
    warn_of_losses (self, frame, &place);
  self->clip = frame->clip;
  in = g_steal_pointer (&frame->picture);
  if (in != self->last_in) {
    g_clear_pointer (&self->last_in, picture_unref);
    g_clear_pointer (&self->last_out, picture_unref);
    if (!(self->last_out = convert (self, in, &place)))
      return FALSE;
    self->last_in = picture_ref (in);
  }
  if (self->last_out != self->last_in)
    gst_clear_buffer (&frame->chunks);
  frame->picture = picture_ref (self->last_out);
  return TRUE;
}
