/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Copies and conversions of pixels, in C. */

#include <string.h>

#include "dsp/kernels.h"

void
mng_rgb_to_rgba_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (gsize i = 0; i < n; i++) {
    memcpy (dst + 4 * i, src + 3 * i, 3);
    dst[4 * i + 3] = 255;
  }
}

void
mng_index_to_rgba_c (
    guint8 *dst, const guint8 *src, gsize n, const guint32 *palette)
{
  for (gsize i = 0; i < n; i++)
    memcpy (dst + 4 * i, &palette[src[i]], 4);
}

void
mng_set_alpha_c (guint8 *dst, const guint8 *src, const guint8 *alpha, gsize n)
{
  for (gsize i = 0; i < n; i++) {
    memmove (dst + 4 * i, src + 4 * i, 3);
    dst[4 * i + 3] = alpha[i];
  }
}

void
mng_fill_c (guint8 *restrict dst, const guint8 *restrict src, gsize n)
{
  for (gsize i = 0; i < n; i++)
    memcpy (dst + 4 * i, src, 4);
}

void
mng_add_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (gsize i = 0; i < n; i++)
    dst[i] += src[i];
}

void
mng_rgba_to_bgra_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (; n > 0; n--, dst += 4, src += 4) {
    dst[0] = src[2];
    dst[1] = src[1];
    dst[2] = src[0];
    dst[3] = src[3];
  }
}

void
mng_rgba_to_rgb_c (guint8 *dst, const guint8 *src, gsize n)
{
  for (gsize i = 0; i < n; i++)
    memcpy (dst + 3 * i, src + 4 * i, 3);
}
