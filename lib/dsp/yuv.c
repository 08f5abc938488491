/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* RGBA to Y'CbCr, in C. */

#include "dsp/kernels.h"

static inline gint32
dot (const guint8 *pixel, const MngWeights *weights)
{
  return weights->r * pixel[0] + weights->g * pixel[1] + weights->b * pixel[2] +
      weights->a * pixel[3] + weights->bias;
}

static inline guint8
saturate (gint32 value)
{
  return (guint8) CLAMP (value, 0, 255);
}

void
mng_rgba_to_plane_c (
    guint8 *dst, const guint8 *src, gsize n, const MngWeights *weights)
{
  for (gsize i = 0; i < n; i++)
    dst[i] = saturate (dot (src + 4 * i, weights) >> MNG_WEIGHT_BITS);
}

/* The mean of two pixels, @step bytes apart, in each of two rows. */
static inline guint8
weigh_block (const guint8 *top, const guint8 *bottom, gsize step,
    const MngWeights *weights)
{
  return saturate ((dot (top, weights) + dot (top + step, weights) +
                       dot (bottom, weights) + dot (bottom + step, weights)) >>
      (MNG_WEIGHT_BITS + 2));
}

void
mng_rgba_to_420_c (const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix)
{
  mng_rgba_to_plane_c (rows->y[0], rows->rgba[0], n, &matrix->y);
  mng_rgba_to_plane_c (rows->y[1], rows->rgba[1], n, &matrix->y);
  for (gsize x = 0; x < n; x += 2) {
    const guint8 *top = rows->rgba[0] + 4 * x, *bottom = rows->rgba[1] + 4 * x;
    const gsize step = x + 1 < n ? 4 : 0;

    rows->u[rows->v ? x / 2 : x] = weigh_block (top, bottom, step, &matrix->u);
    *(rows->v ? &rows->v[x / 2] : &rows->u[x + 1]) =
        weigh_block (top, bottom, step, &matrix->v);
  }
}

static guint8
weigh_by_alpha (const guint8 *const block[4], const MngWeights *weights)
{
  gint64 sum = 0, alpha = 0;

  for (guint i = 0; i < 4; i++) {
    sum += (gint64) dot (block[i], weights) * block[i][3];
    alpha += block[i][3];
  }
  return saturate ((gint32) (sum / alpha) >> MNG_WEIGHT_BITS);
}

void
mng_dsp_weigh_chroma (
    const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix)
{
  for (gsize x = 0; x < n; x += 2) {
    const guint8 *top = rows->rgba[0] + 4 * x, *bottom = rows->rgba[1] + 4 * x;
    const gsize step = x + 1 < n ? 4 : 0;
    const guint8 *const block[4] = { top, top + step, bottom, bottom + step };

    if (top[3] == block[1][3] && top[3] == bottom[3] && top[3] == block[3][3])
      continue;
    rows->u[x / 2] = weigh_by_alpha (block, &matrix->u);
    rows->v[x / 2] = weigh_by_alpha (block, &matrix->v);
  }
}

static gint16
to_fixed (double value)
{
  return (gint16) (value * (1 << MNG_WEIGHT_BITS) + (value < 0 ? -0.5 : 0.5));
}

/* Green takes what the others leave of @sum, so that greys come out exact. */
static MngWeights
make_weights (double r, double b, double sum, gint32 offset)
{
  return (MngWeights){ .r = to_fixed (r),
    .g = (gint16) (to_fixed (sum) - to_fixed (r) - to_fixed (b)),
    .b = to_fixed (b),
    .bias = (2 * offset + 1) << (MNG_WEIGHT_BITS - 1) };
}

MngYuvMatrix
mng_yuv_matrix (double kr, double kb, gboolean full_range)
{
  const double luma = full_range ? 1 : 219 / 255.0;
  const double chroma = (full_range ? 1 : 224 / 255.0) / 2;

  return (MngYuvMatrix){
    make_weights (luma * kr, luma * kb, luma, full_range ? 0 : 16),
    make_weights (-chroma * kr / (1 - kb), chroma, 0, 128),
    make_weights (chroma, -chroma * kb / (1 - kr), 0, 128),
  };
}
