/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/scale.h"

#include <string.h>

#define BLOCK 16
#define BLOCK_BYTES ((gsize) 4 * BLOCK)
#define WHOLE_SHARE 4096

static inline __attribute__ ((always_inline)) void
repeat_pixels (guint8 *restrict dst, const guint8 *restrict src, gsize n_src,
    gsize size, gsize factor)
{
  gsize x = 0;

  /* At -O2, only a loop of a constant length is vectorised. */
  for (; x + BLOCK <= n_src; x += BLOCK) {
    for (gsize k = 0; k < BLOCK; k++) {
#pragma GCC unroll 4
      for (gsize i = 0; i < factor; i++)
        memcpy (
            dst + ((x + k) * factor + i) * size, src + (x + k) * size, size);
    }
  }
  for (x *= factor; x < n_src * factor; x++)
    memcpy (dst + x * size, src + x / factor * size, size);
}

/* Inlined, so that the copies have a constant size. The centre of pixel x lies
 * at (2 x + 1) * @n_src / (2 * @n_dst) in the source. */
static inline __attribute__ ((always_inline)) void
scale_row (guint8 *dst, gsize n_dst, const guint8 *src, gsize n_src, gsize size)
{
  gsize unit = 2 * n_dst, step = 2 * n_src / unit, extra = 2 * n_src % unit;
  gsize from = n_src / unit, rest = n_src % unit;

  /* The usual factors for pixel art. */
  if (n_dst == 2 * n_src) {
    repeat_pixels (dst, src, n_src, size, 2);
    return;
  }
  if (n_dst == 4 * n_src) {
    repeat_pixels (dst, src, n_src, size, 4);
    return;
  }
  for (gsize x = 0; x < n_dst; x++) {
    memcpy (dst + x * size, src + from * size, size);
    rest += extra;
    from += step + (rest >= unit);
    rest -= rest >= unit ? unit : 0;
  }
}

void
mng_scale_nearest (const MngRaster *src, const MngRaster *dst)
{
  gsize size = mng_raster_pixel_size (src);
  const guint8 *previous = NULL;

  for (guint64 y = 0; y < dst->height; y++) {
    const guint8 *from = mng_raster_at (
        src, 0, (2 * y + 1) * src->height / (2 * (guint64) dst->height));
    guint8 *to = mng_raster_at (dst, 0, y);

    if (from == previous)
      memcpy (to, to - dst->stride, dst->width * size);
    else if (dst->width == src->width)
      memcpy (to, from, dst->width * size);
    else if (size == 1)
      scale_row (to, dst->width, from, src->width, 1);
    else if (size == 3)
      scale_row (to, dst->width, from, src->width, 3);
    else if (size == 4)
      scale_row (to, dst->width, from, src->width, 4);
    else
      scale_row (to, dst->width, from, src->width, 8);
    previous = from;
  }
}

static inline guint8
mix_sample (guint8 own, guint8 next, guint16 share)
{
  return (guint8) (((guint32) own * (guint16) (WHOLE_SHARE - share) +
                       (guint32) next * share + WHOLE_SHARE / 2) /
      WHOLE_SHARE);
}

/* Colours are weighted by their alpha, which cancels out where it is equal. */
static inline void
mix_pixel (guint8 *restrict pixel, const guint8 *restrict next, guint16 share)
{
  guint32 own = (WHOLE_SHARE - share) * pixel[3], other = share * next[3];
  guint32 alpha = own + other;

  if (pixel[3] == next[3]) {
#pragma GCC unroll 3
    for (guint c = 0; c < 3; c++)
      pixel[c] = mix_sample (pixel[c], next[c], share);
    return;
  }
  for (guint c = 0; alpha > 0 && c < 3; c++)
    pixel[c] =
        (guint8) ((own * pixel[c] + other * next[c] + alpha / 2) / alpha);
  pixel[3] = mix_sample (pixel[3], next[3], share);
}

static inline gboolean
have_equal_alpha (const guint8 *a, const guint8 *b)
{
  guint32 x[BLOCK], y[BLOCK], difference = 0;

  memcpy (x, a, sizeof x);
  memcpy (y, b, sizeof y);
  for (gsize i = 0; i < BLOCK; i++)
    difference |= x[i] ^ y[i];
  return (guint8) GUINT32_FROM_BE (difference) == 0;
}

static void
mix_row (
    guint8 *restrict row, const guint8 *restrict next, gsize n, guint16 share)
{
  for (gsize x = 0; x < n;
       x += BLOCK, row += BLOCK_BYTES, next += BLOCK_BYTES) {
    if (x + BLOCK <= n && have_equal_alpha (row, next)) {
      for (gsize i = 0; i < BLOCK_BYTES; i++)
        row[i] = mix_sample (row[i], next[i], share);
    } else {
      for (gsize i = 0; i < MIN (n - x, BLOCK); i++)
        mix_pixel (row + 4 * i, next + 4 * i, share);
    }
  }
}

/* Along a side, a pixel of the result is @n_src units wide, and one of the
 * source is @n_dst. This is how much of a result's pixel lies in the next
 * source pixel, if it starts @offset units into its own. */
static inline guint16
get_share (guint64 offset, guint64 n_src, guint64 n_dst)
{
  if (offset + n_src <= n_dst)
    return 0;
  return (
      guint16) (((offset + n_src - n_dst) * WHOLE_SHARE + n_src / 2) / n_src);
}

static void
stretch_row (guint8 *dst, gsize n_dst, const guint8 *src, gsize n_src)
{
  for (gsize x = 0, offset = 0; x < n_dst; x++, dst += 4) {
    memcpy (dst, src, 4);
    if (offset + n_src > n_dst && memcmp (src, src + 4, 4) != 0)
      mix_pixel (dst, src + 4, get_share (offset, n_src, n_dst));
    offset += n_src;
    if (offset >= n_dst) {
      offset -= n_dst;
      src += 4;
    }
  }
}

/* A row that reaches into the next source row is mixed with the row below it,
 * which starts there. */
void
mng_scale_evenly (const MngRaster *src, const MngRaster *dst)
{
  const guint8 *previous = NULL;
  guint16 share = 0; /* of the row above */

  g_assert (src->width > 0 && src->height > 0);
  for (guint64 y = 0; y < dst->height; y++) {
    const guint8 *from = mng_raster_at (src, 0, y * src->height / dst->height);
    guint8 *to = mng_raster_at (dst, 0, y);

    if (from == previous || src->width == dst->width)
      memcpy (to, from == previous ? to - dst->stride : from,
          (gsize) dst->width * 4);
    else
      stretch_row (to, dst->width, from, src->width);
    if (share > 0)
      mix_row (to - dst->stride, to, dst->width, share);
    share = get_share (y * src->height % dst->height, src->height, dst->height);
    previous = from;
  }
}
