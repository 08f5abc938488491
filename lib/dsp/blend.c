/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The "over" operator on straight alpha, in C. */

#include <string.h>

#include "dsp/kernels.h"

static inline void
mix (guint8 *dst, const guint8 *src, guint src_weight, guint dst_weight,
    guint total)
{
  for (int i = 0; i < 3; i++)
    dst[i] = (src_weight * src[i] + dst_weight * dst[i] + total / 2) / total;
}

void
mng_blend_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (; n > 0; n--, dst += 4, src += 4) {
    const guint alpha = src[3];

    if (alpha == 255 || dst[3] == 0) {
      memcpy (dst, src, 4);
    } else if (alpha == 0) {
      continue;
    } else if (dst[3] == 255) {
      /* The divisor is a constant here, which saves the divisions. */
      mix (dst, src, alpha, 255 - alpha, 255);
    } else {
      const guint ws = 255 * alpha, wd = (255 - alpha) * dst[3];

      mix (dst, src, ws, wd, ws + wd);
      dst[3] = (ws + wd + 127) / 255;
    }
  }
}

void
mng_blend_onto_c (guint8 *dst, const guint8 *below, const guint8 *src, gsize n)
{
  memcpy (dst, below, 4 * n);
  mng_blend_c (dst, src, n);
}

void
mng_flatten_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (; n > 0; n--, dst += 4) {
    mix (dst, src, 255 - dst[3], dst[3], 255);
    dst[3] = 255;
  }
}
