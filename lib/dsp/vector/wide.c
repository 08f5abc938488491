/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels for 16-bit samples, with vectors. */

#include "dsp/vector/kernels.h"

#define VEC_SAMPLES ((gsize) VEC_BYTES / 2)
#define WIDE_PIXELS ((gsize) VEC_BYTES / 8)

VEC_INLINE VecU16
load_samples (const guint16 *p)
{
  return (VecU16) vec_load ((const guint8 *) p);
}

/* One translucent pixel over another needs a division of 48 bits, which no
 * vector has, and is left to C. */
static void
blend16 (guint16 *dst, const guint16 *src, gsize n)
{
  const Lane order = { 6, 7, 6, 7, 6, 7, 6, 7, 14, 15, 14, 15, 14, 15, 14, 15 };
  const Vec alpha = (Vec) ((VecU64){ 0 } + ((guint64) 65535 << 48));

  for (; n >= WIDE_PIXELS;
       n -= WIDE_PIXELS, dst += VEC_SAMPLES, src += VEC_SAMPLES) {
    const Vec s = (Vec) load_samples (src), d = (Vec) load_samples (dst);

    if (vec_has_all (s, alpha) || vec_has_none (d, alpha))
      vec_store ((guint8 *) dst, s);
    else if (!vec_has_all (d, alpha))
      mng_blend16_c (dst, src, WIDE_PIXELS);
    else if (!vec_has_none (s, alpha))
      vec_store ((guint8 *) dst,
          (Vec) vec_mix16 (
              (VecU16) d, (VecU16) s, (VecU16) vec_shuffle (s, order)) |
              alpha);
  }
  mng_blend16_c (dst, src, n);
}

static void
widen (guint16 *dst, const guint8 *src, gsize n)
{
  gsize i = 0;

  for (; i + VEC_SAMPLES <= n; i += VEC_SAMPLES)
    vec_store ((guint8 *) (dst + i), vec_load_doubled (src + i));
  mng_widen_c (dst + i, src + i, n - i);
}

/* With t = v + 128, the quotient t / 257 is (t - t / 256) / 256. Where t would
 * overflow, 65535 gives the same. */
VEC_INLINE VecU16
divide_by_257 (VecU16 v)
{
  const VecU16 t = (v + 128) | (VecU16) (v > 65535 - 128);

  return (t - (t >> 8)) >> 8;
}

static void
narrow (guint8 *dst, const guint16 *src, gsize n)
{
  gsize i = 0;

  for (; i + VEC_BYTES <= n; i += VEC_BYTES)
    vec_store (dst + i,
        vec_join_shorts (divide_by_257 (load_samples (src + i)),
            divide_by_257 (load_samples (src + i + VEC_SAMPLES))));
  mng_narrow_c (dst + i, src + i, n - i);
}

static void
swap_bytes (guint8 *dst, const guint8 *src, gsize n)
{
  const Lane order = { 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14 };
  gsize i = 0;

  for (; i + VEC_SAMPLES <= n; i += VEC_SAMPLES)
    vec_store (dst + 2 * i, vec_shuffle (vec_load (src + 2 * i), order));
  mng_swap_bytes_c (dst + 2 * i, src + 2 * i, n - i);
}

void
mng_vec_init_wide (MngDsp *dsp)
{
  dsp->blend16 = blend16;
  dsp->widen = widen;
  dsp->narrow = narrow;
  dsp->swap_bytes = swap_bytes;
}
