/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the coders take: rows of RGBA, with 16-bit samples in PNG's byte order.
 */
#pragma once

#include "base/rect.h"

typedef struct
{
  const guint8 *data; /* aligned for guint32 */
  gsize stride;
  MngSize size;
  guint8 pixel_size; /* 4 or 8 */
  guint8 *owned; /* @data, or NULL if that is borrowed */
} MngPixels;

static inline void
mng_pixels_clear (MngPixels *pixels)
{
  g_clear_pointer (&pixels->owned, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (MngPixels, mng_pixels_clear)

static inline const guint8 *
mng_pixels_at (const MngPixels *pixels, gsize x, gsize y)
{
  return pixels->data + y * pixels->stride + x * pixels->pixel_size;
}

/* Borrows @rect, which lies inside @pixels. */
static inline MngPixels
mng_pixels_crop (const MngPixels *pixels, MngRect rect)
{
  return (MngPixels){ .data = mng_pixels_at (pixels, rect.left, rect.top),
    .stride = pixels->stride,
    .size = { (guint32) (rect.right - rect.left),
        (guint32) (rect.bottom - rect.top) },
    .pixel_size = pixels->pixel_size };
}
