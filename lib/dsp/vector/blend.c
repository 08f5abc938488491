/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The "over" operator on straight alpha, with vectors. */

#include "dsp/vector/kernels.h"

VEC_INLINE Vec
over_opaque (Vec dst, Vec src)
{
  const Lane order = { 3, 3, 3, 3, 7, 7, 7, 7, 11, 11, 11, 11, 15, 15, 15, 15 };

  return vec_mix (dst, src, vec_shuffle (src, order)) | vec_alpha_bits ();
}

VEC_INLINE VecFloat
to_float (VecI32 v)
{
  return __builtin_convertvector(v, VecFloat);
}

VEC_INLINE VecI32
round_down (VecFloat v)
{
  return __builtin_convertvector(v, VecI32);
}

VEC_INLINE VecFloat
channel (Vec pixels, int index)
{
  return to_float ((VecI32) ((VecU32) pixels >> (8 * index) & 255));
}

/* Floats are exact here: every sum is a whole number below 2^24, and a quotient
 * that is not whole is further from the next whole number than a float's step
 * below 256. */
VEC_INLINE Vec
over_translucent (Vec dst, Vec src)
{
  const VecI32 dst_clear = (VecU32) dst >> 24 == 0;
  const VecFloat ws = 255 * channel (src, 3);
  /* Where the result is not used, an alpha of 1 avoids a division by zero. */
  const VecFloat wd =
      (255 - channel (src, 3)) * (channel (dst, 3) - to_float (dst_clear));
  const VecFloat total = ws + wd;
  const VecFloat half = to_float (round_down (total) >> 1);
  VecU32 result = (VecU32) round_down ((total + 127) / 255) << 24;

  UNROLL
  for (int i = 0; i < 3; i++) {
    const VecFloat sum = ws * channel (src, i) + wd * channel (dst, i) + half;

    result |= (VecU32) round_down (sum / total) << (8 * i);
  }
  return vec_select ((Vec) dst_clear, src, (Vec) result);
}

VEC_INLINE Vec
over (Vec dst, Vec src)
{
  const Vec alpha = vec_alpha_bits ();

  if (vec_has_all (dst, alpha))
    return over_opaque (dst, src);
  if (vec_has_all (src, alpha) || vec_has_none (dst, alpha))
    return src;
  if (vec_has_none (src, alpha))
    return vec_select ((Vec) ((VecU32) dst >> 24 == 0), src, dst);
  return over_translucent (dst, src);
}

/* Two vectors at once leave half as many branches to mispredict. */
VEC_INLINE void
blend_pair (guint8 *dst, const guint8 *below, const guint8 *src)
{
  const Vec alpha = vec_alpha_bits ();
  Vec first = vec_load (src), second = vec_load (src + VEC_BYTES);

  if (!vec_has_all (first & second, alpha)) {
    const Vec d0 = vec_load (below), d1 = vec_load (below + VEC_BYTES);

    if (G_UNLIKELY (!vec_has_all (d0 & d1, alpha))) {
      first = over (d0, first);
      second = over (d1, second);
    } else if (vec_has_none (first | second, alpha)) {
      first = d0;
      second = d1;
    } else {
      first = over_opaque (d0, first);
      second = over_opaque (d1, second);
    }
  }
  vec_store (dst, first);
  vec_store (dst + VEC_BYTES, second);
}

/* Blends whole vectors, and returns their size. @below may be @dst. */
VEC_INLINE gsize
blend_vectors (guint8 *dst, const guint8 *below, const guint8 *src, gsize n)
{
  const gsize size = n / VEC_PIXELS * VEC_BYTES, pair = (gsize) 2 * VEC_BYTES;
  gsize i = 0;

  for (; i + pair <= size; i += pair)
    blend_pair (dst + i, below + i, src + i);
  if (i < size)
    vec_store (dst + i, over (vec_load (below + i), vec_load (src + i)));
  return size;
}

void
mng_vec_blend (guint8 *dst, const guint8 *src, gsize n)
{
  const gsize done = blend_vectors (dst, dst, src, n);

  if (n % VEC_PIXELS > 0)
    mng_blend_c (dst + done, src + done, n % VEC_PIXELS);
}

void
mng_vec_blend_onto (
    guint8 *dst, const guint8 *below, const guint8 *src, gsize n)
{
  const gsize done = blend_vectors (dst, below, src, n);

  if (n % VEC_PIXELS > 0)
    mng_blend_onto_c (dst + done, below + done, src + done, n % VEC_PIXELS);
}

void
mng_vec_flatten (guint8 *dst, const guint8 *src, gsize n)
{
  const gsize rest = n % VEC_PIXELS, size = 4 * (n - rest);
  guint32 color;

  memcpy (&color, src, sizeof color);
  for (gsize i = 0; i < size; i += VEC_BYTES) {
    const Vec pixels = vec_load (dst + i);

    /* The rows are those of a whole frame, which is not in the cache. */
    __builtin_prefetch (dst + i + PREFETCH_DISTANCE);
    if (!vec_has_all (pixels, vec_alpha_bits ()))
      vec_store (dst + i, over_opaque (vec_repeat_pixel (color), pixels));
  }
  mng_flatten_c (dst + size, src, rest);
}
