/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scaler.h"

#include <string.h>

#include "report.h"
#include "yuv.h"

/* Smaller pictures are not worth waking threads for. */
#define MIN_THREADED_PIXELS (1 << 19)

/* One conversion, which is set up again when its input changes size. */
typedef struct
{
  GstVideoConverter *converter;
  MngSize from;
} Step;

struct Scaler
{
  const Plan *plan;
  Step sharp, smooth;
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
  g_clear_pointer (&scaler->sharp.converter, gst_video_converter_free);
  g_clear_pointer (&scaler->smooth.converter, gst_video_converter_free);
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

/* Fills the top left of @out, which has the size @used. Takes @out. */
static Picture *
run_step (Step *step, const Picture *in, Picture *out, MngSize used,
    GstVideoResamplerMethod method)
{
  if (!out)
    return NULL;
  if (!step->converter || !mng_size_equal (step->from, picture_get_size (in))) {
    gboolean large = (guint64) used.width * used.height >= MIN_THREADED_PIXELS;

    g_clear_pointer (&step->converter, gst_video_converter_free);
    step->from = picture_get_size (in);
    step->converter = gst_video_converter_new (&in->info, &out->info,
        gst_structure_new ("config", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
            GST_TYPE_VIDEO_RESAMPLER_METHOD, method,
            GST_VIDEO_CONVERTER_OPT_CHROMA_RESAMPLER_METHOD,
            GST_TYPE_VIDEO_RESAMPLER_METHOD, method,
            GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
            GST_VIDEO_DITHER_NONE, GST_VIDEO_CONVERTER_OPT_DEST_WIDTH,
            G_TYPE_INT, used.width, GST_VIDEO_CONVERTER_OPT_DEST_HEIGHT,
            G_TYPE_INT, used.height, GST_VIDEO_CONVERTER_OPT_FILL_BORDER,
            G_TYPE_BOOLEAN, FALSE, GST_VIDEO_CONVERTER_OPT_THREADS, G_TYPE_UINT,
            large ? g_get_num_processors () : 1, NULL));
  }
  if (!step->converter) {
    picture_unref (out);
    report_error ("GStreamer cannot convert the picture");
    return NULL;
  }
  gst_video_converter_frame (step->converter, in, out);
  return out;
}

static Picture *
resize_sharply (Scaler *self, Picture *in, MngSize used, MngSize whole)
{
  if (mng_size_equal (picture_get_size (in), used) &&
      mng_size_equal (used, whole))
    return picture_ref (in);
  return run_step (&self->sharp, in,
      make_like (in, GST_VIDEO_FRAME_FORMAT (in), whole), used,
      GST_VIDEO_RESAMPLER_METHOD_NEAREST);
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
  g_autoptr (Picture) large = resize_sharply (self, in, grown, grown);
  g_autoptr (Picture) weighted = large ? premultiply (large) : NULL;
  g_autoptr (Picture) small = weighted
      ? run_step (&self->smooth, weighted,
            make_like (in, GST_VIDEO_FORMAT_ARGB64, used), used,
            GST_VIDEO_RESAMPLER_METHOD_LINEAR)
      : NULL;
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
      plan->alpha ? 0 : GUINT32_TO_BE (plan->options->background << 8 | 0xff);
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
    return run_step (&self->sharp, in,
        make_like (in, plan->written_format, whole), used,
        GST_VIDEO_RESAMPLER_METHOD_NEAREST);
  out = shape_shrinks (shape) ? resize_smoothly (self, in, used, whole)
                              : resize_sharply (self, in, used, whole);

  if (!out || plan->written_format == plan->decoded_format)
    return g_steal_pointer (&out);
  if (!mng_size_equal (used, whole))
    pad (out, used, plan);
  if ((yuv = make_like (out, plan->written_format, whole)))
    yuv_convert (out, yuv, plan->format->matrix);
  return yuv;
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

  if (!self->warned_of_size && !shape_shrinks (&plan->shape) &&
      !mng_size_fits (size, scaled) && !plan->options->thumbnail) {
    report_warning ("%s: the frame of %ux%u at %.3f s, and any like it, is "
                    "shrunk to %ux%u",
        name, size.width, size.height, time, scaled.width, scaled.height);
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
  /* The decoder cannot reuse the memory of a picture that is held here. */
  if (!self->last_out || in->data[0] != self->last_in->data[0]) {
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
