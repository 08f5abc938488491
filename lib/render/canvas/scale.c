/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/scale.h"

#include <string.h>

/* Inlined, so that the copies have a constant size. The centre of pixel x lies
 * at (2 x + 1) * @n_src / (2 * @n_dst) in the source. */
static inline __attribute__ ((always_inline)) void
scale_row (guint8 *dst, gsize n_dst, const guint8 *src, gsize n_src, gsize size)
{
  gsize unit = 2 * n_dst, step = 2 * n_src / unit, extra = 2 * n_src % unit;
  gsize from = n_src / unit, rest = n_src % unit;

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
    else if (size == 3)
      scale_row (to, dst->width, from, src->width, 3);
    else if (size == 4)
      scale_row (to, dst->width, from, src->width, 4);
    else
      scale_row (to, dst->width, from, src->width, 8);
    previous = from;
  }
}
