/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* RGBA to Y'CbCr, with vectors. A step takes four vectors of pixels, which give
 * one vector of samples. The last step of a row overlaps the one before. */

#include "dsp/vector/kernels.h"

#define STEP ((gsize) VEC_BYTES)

/* Pixels, sums of pixels, or weights, as pairs of 16-bit numbers. */
typedef struct
{
  VecU16 red_blue, green_alpha;
} Pairs;

typedef struct
{
  Pairs pairs;
  VecI32 bias;
  int shift;
} Weights;

VEC_INLINE VecU16
repeat_pair (gint16 low, gint16 high)
{
  return (VecU16) vec_repeat_pixel (
      (guint16) low | (guint32) (guint16) high << 16);
}

/* For sums of 2 to the power of @log_count pixels. */
VEC_INLINE Weights
load_weights (const MngWeights *w, int log_count)
{
  return (Weights){ { repeat_pair (w->r, w->b), repeat_pair (w->g, w->a) },
    (VecI32){ 0 } + w->bias * (1 << log_count), MNG_WEIGHT_BITS + log_count };
}

VEC_INLINE Pairs
load_pixels (const guint8 *src)
{
  const VecU16 pixels = (VecU16) vec_load (src);

  return (Pairs){ pixels & 255, pixels >> 8 };
}

VEC_INLINE VecI32
weigh (Pairs pixels, const Weights *w)
{
  return (vec_dot_pairs (pixels.red_blue, w->pairs.red_blue) +
             vec_dot_pairs (pixels.green_alpha, w->pairs.green_alpha) +
             w->bias) >>
      w->shift;
}

void
mng_vec_rgba_to_plane (
    guint8 *dst, const guint8 *src, gsize n, const MngWeights *weights)
{
  const Weights w = load_weights (weights, 0);

  if (n < STEP) {
    mng_rgba_to_plane_c (dst, src, n, weights);
    return;
  }
  for (gsize next = 0; next < n; next += STEP) {
    const gsize x = MIN (next, n - STEP);
    VecI32 samples[4];

    UNROLL
    for (gsize i = 0; i < 4; i++)
      samples[i] = weigh (load_pixels (src + 4 * x + i * VEC_BYTES), &w);
    vec_store (dst + x,
        vec_pack_shorts (vec_pack_words (samples[0], samples[1]),
            vec_pack_words (samples[2], samples[3])));
  }
}

/* Half a step: two vectors of each row. Sets their @luma, and returns the sums
 * of their blocks of 2 by 2. */
VEC_INLINE Pairs
weigh_half (const MngRows420 *rows, gsize x, const Weights *w, VecU16 luma[2])
{
  Pairs left = { 0 }, right = { 0 };

  UNROLL
  for (gsize row = 0; row < 2; row++) {
    const Pairs a = load_pixels (rows->rgba[row] + 4 * x);
    const Pairs b = load_pixels (rows->rgba[row] + 4 * x + VEC_BYTES);

    luma[row] = vec_pack_words (weigh (a, w), weigh (b, w));
    left =
        (Pairs){ left.red_blue + a.red_blue, left.green_alpha + a.green_alpha };
    right = (Pairs){ right.red_blue + b.red_blue,
      right.green_alpha + b.green_alpha };
  }
  return (Pairs){ vec_add_neighbours (left.red_blue, right.red_blue),
    vec_add_neighbours (left.green_alpha, right.green_alpha) };
}

void
mng_vec_rgba_to_420 (
    const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix)
{
  /* A copy, which the compiler knows that the stores do not change. */
  const MngRows420 r = *rows;
  const Weights y = load_weights (&matrix->y, 0);
  const Weights u = load_weights (&matrix->u, 2);
  const Weights v = load_weights (&matrix->v, 2);
  const gsize done = n < STEP ? 0 : n & ~(gsize) 1;

  for (gsize next = 0; next < done; next += STEP) {
    const gsize x = MIN (next, done - STEP);
    VecU16 first[2], second[2];
    const Pairs a = weigh_half (&r, x, &y, first);
    const Pairs b = weigh_half (&r, x + STEP / 2, &y, second);
    const Vec chroma =
        vec_pack_shorts (vec_pack_words (weigh (a, &u), weigh (b, &u)),
            vec_pack_words (weigh (a, &v), weigh (b, &v)));

    vec_store (r.y[0] + x, vec_pack_shorts (first[0], second[0]));
    vec_store (r.y[1] + x, vec_pack_shorts (first[1], second[1]));
    if (r.v)
      vec_store_halves (r.u + x / 2, r.v + x / 2, chroma);
    else
      vec_store (r.u + x, vec_zip_halves (chroma));
  }
  if (done < n) {
    mng_rgba_to_420_c (
        &(MngRows420){ { r.rgba[0] + 4 * done, r.rgba[1] + 4 * done },
            { r.y[0] + done, r.y[1] + done }, r.u + (r.v ? done / 2 : done),
            r.v ? r.v + done / 2 : NULL },
        n - done, matrix);
  }
}
