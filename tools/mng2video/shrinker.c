/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "shrinker.h"

#include "report.h"

/* GStreamer's weights have 12 bits for this format, and only 6 for samples of 8
 * bits. It treats all four samples alike, so alpha may come last. */
#define WORKING_FORMAT GST_VIDEO_FORMAT_ARGB64

struct Shrinker
{
  MngSize from, to;
  GstVideoScaler *vertical, *horizontal;
  guint n_taps; /* the rows that make one */
  /* A ring of that many rows, then their mix, and then that at its new width.
   */
  guint16 *rows;
  gpointer *taps;
};

static GstVideoScaler *
make_scaler (guint from, guint to)
{
  return gst_video_scaler_new (GST_VIDEO_RESAMPLER_METHOD_LINEAR,
      GST_VIDEO_SCALER_FLAG_NONE, 0, from, to, NULL);
}

Shrinker *
shrinker_new (MngSize from, MngSize to)
{
  Shrinker *self = g_new (Shrinker, 1);

  *self = (Shrinker){ from, to, make_scaler (from.height, to.height),
    .horizontal = make_scaler (from.width, to.width) };
  self->n_taps = gst_video_scaler_get_max_taps (self->vertical);
  self->taps = g_new (gpointer, self->n_taps);
  self->rows = g_try_malloc_n (self->n_taps + 2, (gsize) from.width * 8);
  if (self->rows)
    return self;
  shrinker_free (self);
  report_error ("not enough memory to shrink a picture of %ux%u", from.width,
      from.height);
  return NULL;
}

void
shrinker_free (Shrinker *self)
{
  gst_video_scaler_free (self->vertical);
  gst_video_scaler_free (self->horizontal);
  g_free (self->rows);
  g_free (self->taps);
  g_free (self);
}

gboolean
shrinker_fits (const Shrinker *self, MngSize from, MngSize to)
{
  return mng_size_equal (self->from, from) && mng_size_equal (self->to, to);
}

static guint16 *
get_row (const Shrinker *self, guint n)
{
  return self->rows + (gsize) n * self->from.width * 4;
}

static void
premultiply (const Picture *in, guint y, guint16 *restrict to)
{
  const guint8 *restrict from = picture_at (in, 0, (gint) y);
  const gsize n = (gsize) in->info.width * 4;

  if (in->info.finfo->bits > 8) {
    for (gsize i = 0; i < n; i++)
      to[i] = GST_READ_UINT16_BE (from + 2 * i);
  } else {
    for (gsize i = 0; i < n; i++)
      to[i] = (guint16) (from[i] * 257);
  }
  for (gsize i = 0; i < n; i += 4) {
    const guint alpha = to[i + 3];

    for (gsize c = 0; alpha < G_MAXUINT16 && c < 3; c++)
      to[i + c] = (guint16) ((to[i + c] * alpha + 32767) / 65535);
  }
}

static void
unpremultiply (const guint16 *from, guint width, gboolean deep, guint8 *to)
{
  for (gsize i = 0; i < (gsize) width * 4; i++) {
    const guint alpha = from[i | 3];
    guint value = MIN (from[i], alpha);

    if (i % 4 < 3 && alpha > 0 && alpha < G_MAXUINT16)
      value = (value * 65535 + alpha / 2) / alpha;
    if (deep)
      GST_WRITE_UINT16_BE (to + 2 * i, value);
    else
      to[i] = (guint8) ((value + 128) / 257);
  }
}

void
shrinker_apply (Shrinker *self, const Picture *in, Picture *out, MngRect used)
{
  guint16 *mixed = get_row (self, self->n_taps);
  guint16 *narrow = get_row (self, self->n_taps + 1);
  guint end = 0; /* of the rows that have been in the ring */

  for (guint y = 0; y < self->to.height; y++) {
    guint first;

    gst_video_scaler_get_coeff (self->vertical, y, &first, NULL);
    for (guint row = first; row < first + self->n_taps; row++) {
      self->taps[row - first] = get_row (self, row % self->n_taps);
      if (row >= end)
        premultiply (in, row, self->taps[row - first]);
    }
    end = first + self->n_taps;
    gst_video_scaler_vertical (
        self->vertical, WORKING_FORMAT, self->taps, mixed, y, self->from.width);
    gst_video_scaler_horizontal (
        self->horizontal, WORKING_FORMAT, mixed, narrow, 0, self->to.width);
    unpremultiply (narrow, self->to.width, out->info.finfo->bits > 8,
        picture_at (out, used.left, used.top + (gint) y));
  }
}
