/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels for 16-bit samples, in C. */

#include <string.h>

#include "dsp/kernels.h"

void
mng_blend16_c (guint16 *dst, const guint16 *src, gsize n)
{
  for (; n > 0; n--, dst += 4, src += 4) {
    const guint64 alpha = src[3];

    if (alpha == 65535 || dst[3] == 0) {
      memcpy (dst, src, 4 * sizeof *dst);
    } else if (alpha != 0) {
      const guint64 ws = 65535 * alpha, wd = (65535 - alpha) * dst[3];
      const guint64 total = ws + wd;

      for (int i = 0; i < 3; i++)
        dst[i] = (ws * src[i] + wd * dst[i] + total / 2) / total;
      dst[3] = (total + 32767) / 65535;
    }
  }
}

void
mng_widen_c (guint16 *dst, const guint8 *src, gsize n)
{
  for (gsize i = 0; i < n; i++)
    dst[i] = src[i] * 257;
}

void
mng_narrow_c (guint8 *dst, const guint16 *src, gsize n)
{
  for (gsize i = 0; i < n; i++)
    dst[i] = (src[i] + 128U) / 257;
}

void
mng_swap_bytes_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (gsize i = 0; i < 2 * n; i++)
    dst[i] = src[i ^ 1];
}
