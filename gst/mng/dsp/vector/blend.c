/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The "over" operator on straight alpha, with vectors. */

#include "dsp/vector/kernels.h"

/* (alpha * src + (255 - alpha) * dst) / 255, rounded, in the high bytes. */
VEC_INLINE VecU16
mix (VecU16 dst, VecU16 src, VecU16 alpha)
{
  const VecU16 sum = alpha * src + (alpha ^ 255) * dst + 128;

  return sum + (sum >> 8);
}

VEC_INLINE Vec
over_opaque (Vec dst, Vec src)
{
  const Lane order = { 3, SHUFFLE_ZERO, 3, SHUFFLE_ZERO, 7, SHUFFLE_ZERO, 7,
    SHUFFLE_ZERO, 11, SHUFFLE_ZERO, 11, SHUFFLE_ZERO, 15, SHUFFLE_ZERO, 15,
    SHUFFLE_ZERO };
  const VecU16 alpha = (VecU16) vec_shuffle (src, order);
  const VecU16 d = (VecU16) dst, s = (VecU16) src;
  const VecU16 red_blue = mix (d & 255, s & 255, alpha) >> 8;
  const VecU16 green = mix (d >> 8, s >> 8, alpha) & 0xff00;

  return (Vec) (red_blue | green) | vec_alpha_bits ();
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

void
mng_vec_blend (guint8 *dst, const guint8 *src, gsize n)
{
  const Vec alpha = vec_alpha_bits ();

  for (; n >= VEC_PIXELS; n -= VEC_PIXELS, dst += VEC_BYTES, src += VEC_BYTES) {
    const Vec s = vec_load (src);

    if (vec_has_all (s, alpha)) {
      vec_store (dst, s);
      continue;
    }

    const Vec d = vec_load (dst);

    if (vec_has_all (d, alpha)) {
      if (!vec_has_none (s, alpha))
        vec_store (dst, over_opaque (d, s));
    } else if (vec_has_none (d, alpha)) {
      vec_store (dst, s);
    } else if (vec_has_none (s, alpha)) {
      vec_store (dst, vec_select ((Vec) ((VecU32) d >> 24 == 0), s, d));
    } else {
      vec_store (dst, over_translucent (d, s));
    }
  }
  mng_blend_c (dst, src, n);
}
