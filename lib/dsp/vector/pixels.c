/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Copies and conversions of pixels, with vectors. */

#include "dsp/vector/kernels.h"

/* A lane holds four RGB pixels and reaches into two more, which must exist. */
#define RGB_LANE_STRIDE 12
#define RGB_REACH (VEC_PIXELS + 2)

#define CACHE_LINE 64

VEC_INLINE void
expand_rgb (guint8 *dst, const guint8 *src, Lane order)
{
  vec_store (dst,
      vec_shuffle (vec_load_lanes (src, RGB_LANE_STRIDE), order) |
          vec_alpha_bits ());
}

/* All vectors but the first reach backward, so that the last can end the row.
 */
static void
rgb_to_rgba (guint8 *dst, const guint8 *src, gsize n)
{
  const Lane first = { 0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0 };
  const Lane later = { 4, 5, 6, 0, 7, 8, 9, 0, 10, 11, 12, 0, 13, 14, 15, 0 };
  const gsize last = n - VEC_PIXELS;
  /* A long row most likely fills a new frame, which is not in the cache. */
  const gboolean is_long = 4 * n > PREFETCH_DISTANCE;
  gsize i = VEC_PIXELS;

  if (n < RGB_REACH) {
    mng_rgb_to_rgba_c (dst, src, n);
    return;
  }
  expand_rgb (dst, src, first);
  for (; i + 4 * VEC_PIXELS <= last; i += 4 * VEC_PIXELS) {
    for (gsize at = 0; is_long && at < (gsize) 4 * VEC_BYTES; at += CACHE_LINE)
      __builtin_prefetch (dst + 4 * i + PREFETCH_DISTANCE + at);
    UNROLL
    for (gsize k = 0; k < 4 * VEC_PIXELS; k += VEC_PIXELS) {
      /* In mid-row, one load that reaches both ways serves two lanes. */
      vec_store (dst + 4 * (i + k),
          vec_shuffle_each (vec_load (src + 3 * (i + k) - 4), later, first) |
              vec_alpha_bits ());
    }
  }
  for (; i < last; i += VEC_PIXELS)
    expand_rgb (dst + 4 * i, src + 3 * i - 4, later);
  expand_rgb (dst + 4 * last, src + 3 * last - 4, later);
}

static void
rgba_to_rgb (guint8 *dst, const guint8 *src, gsize n)
{
  const Lane order = { 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14 };
  gsize i = 0;

  for (; i + RGB_REACH <= n; i += VEC_PIXELS) {
    vec_store_lanes (dst + 3 * i, RGB_LANE_STRIDE,
        vec_shuffle (vec_load (src + 4 * i), order));
  }
  mng_rgba_to_rgb_c (dst + 3 * i, src + 4 * i, n - i);
}

static void
rgba_to_bgra (guint8 *dst, const guint8 *src, gsize n)
{
  const Lane order = { 2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15 };
  gsize i = 0;

  for (; i + VEC_PIXELS <= n; i += VEC_PIXELS)
    vec_store (dst + 4 * i, vec_shuffle (vec_load (src + 4 * i), order));
  mng_rgba_to_bgra_c (dst + 4 * i, src + 4 * i, n - i);
}

static void
index_to_rgba (guint8 *dst, const guint8 *src, gsize n, const guint32 *palette)
{
  const gsize last = n - VEC_PIXELS;

  if (n < VEC_PIXELS) {
    mng_index_to_rgba_c (dst, src, n, palette);
    return;
  }
  for (gsize i = 0; i < last; i += VEC_PIXELS)
    vec_store (dst + 4 * i, vec_look_up (palette, src + i));
  /* The last vector may overlap the one before. */
  vec_store (dst + 4 * last, vec_look_up (palette, src + last));
}

static void
set_alpha (guint8 *dst, const guint8 *src, const guint8 *alpha, gsize n)
{
  gsize i = 0;

  for (; i + VEC_PIXELS <= n; i += VEC_PIXELS) {
    const Vec colour = vec_load (src + 4 * i) & ~vec_alpha_bits ();

    vec_store (
        dst + 4 * i, colour | (Vec) (vec_load_widened (alpha + i) << 24));
  }
  mng_set_alpha_c (dst + 4 * i, src + 4 * i, alpha + i, n - i);
}

static void
fill (guint8 *dst, const guint8 *src, gsize n)
{
  guint32 pixel;
  gsize i = 0;

  memcpy (&pixel, src, sizeof pixel);
  for (; i + VEC_PIXELS <= n; i += VEC_PIXELS)
    vec_store (dst + 4 * i, vec_repeat_pixel (pixel));
  mng_fill_c (dst + 4 * i, src, n - i);
}

void
mng_vec_add (guint8 *dst, const guint8 *src, gsize n)
{
  gsize i = 0;

  UNROLL_4
  for (; i + VEC_BYTES <= n; i += VEC_BYTES)
    vec_store (dst + i, vec_load (dst + i) + vec_load (src + i));
  mng_add_c (dst + i, src + i, n - i);
}

void
mng_vec_init_pixels (MngDsp *dsp)
{
  dsp->rgb_to_rgba = rgb_to_rgba;
  dsp->rgba_to_rgb = rgba_to_rgb;
  dsp->rgba_to_bgra = rgba_to_bgra;
  dsp->index_to_rgba = index_to_rgba;
  dsp->set_alpha = set_alpha;
  dsp->fill = fill;
  dsp->add = mng_vec_add;
}
