/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the coders take: rows of RGBA, with 16-bit samples in PNG's byte order.
 */
#pragma once

#include <string.h>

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

static inline MngRect
mng_pixels_get_rect (const MngPixels *pixels)
{
  return mng_rect_at (0, 0, pixels->size.width, pixels->size.height);
}

/* A pixel of @size bytes as one number, for comparing and masking. */
static inline guint64
mng_pixel_load (const guint8 *at, gsize size)
{
  guint64 deep;

  if (size == 4)
    return *(const guint32 *) at;
  memcpy (&deep, at, sizeof deep);
  return deep;
}

/* The bits of the alpha in that number, and so an opaque black. */
static inline guint64
mng_pixel_get_alpha_mask (gsize size)
{
  return size == 4 ? GUINT32_FROM_BE (0xff) : GUINT64_FROM_BE (0xffff);
}
