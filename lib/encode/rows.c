/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/rows.h"

static MngSize
get_part_size (const MngRows *rows)
{
  return mng_pixels_crop (rows->pictures, rows->rect).size;
}

MngSize
mng_rows_get_size (const MngRows *rows)
{
  MngSize size = get_part_size (rows);

  if (rows->is_stacked)
    size.height *= rows->n_pictures;
  else
    size.width *= rows->n_pictures;
  return size;
}

guint8 *
mng_rows_new_scratch (const MngRows *rows)
{
  return g_try_malloc_n (
      mng_rows_get_size (rows).width, rows->pictures->pixel_size);
}

static const guint8 *
get_part (const MngRows *rows, const MngPixels *picture, guint y)
{
  return mng_pixels_at (picture, (gsize) rows->rect.left,
      MIN (rows->rect.top + y, picture->size.height - 1));
}

/* A clear pixel is no hole, since it replaces the colour hidden below it. */
static inline void
cut_holes (
    guint8 *out, const guint8 *old, const guint8 *new, gsize length, gsize size)
{
  for (gsize i = 0; i < length; i += size) {
    guint64 pixel = mng_pixel_load (new + i, size);

    if (pixel == mng_pixel_load (old + i, size) &&
        pixel & mng_pixel_get_alpha_mask (size))
      memset (out + i, 0, size);
    else
      memcpy (out + i, new + i, size);
  }
}

const guint8 *
mng_rows_get (const MngRows *rows, guint y, guint8 *scratch)
{
  const MngSize part = get_part_size (rows);
  const MngPixels *picture = rows->pictures;
  const gsize length = (gsize) part.width * picture->pixel_size;
  guint n = rows->n_pictures;

  if (rows->is_stacked) {
    picture += y / part.height;
    y %= part.height;
    n = 1;
  }
  if (n == 1 && !rows->has_holes)
    return get_part (rows, picture, y);
  for (guint8 *out = scratch; n > 0; n--, picture++, out += length) {
    const guint8 *new = get_part (rows, picture, y);

    if (!rows->has_holes)
      memcpy (out, new, length);
    else if (picture->pixel_size == 4)
      cut_holes (out, get_part (rows, picture - 1, y), new, length, 4);
    else
      cut_holes (out, get_part (rows, picture - 1, y), new, length, 8);
  }
  return scratch;
}

static inline void
overlay_row (MngOverlay *overlay, const guint8 *old, const guint8 *new,
    gsize width, gsize size)
{
  const guint64 alpha = mng_pixel_get_alpha_mask (size);
  gsize n_holes = 0;

  for (gsize i = 0; i < width * size; i += size) {
    guint64 below = mng_pixel_load (old + i, size);
    guint64 pixel = mng_pixel_load (new + i, size);

    if (!(below & alpha))
      continue;
    n_holes += pixel == below;
    if ((pixel & alpha) != alpha) {
      overlay->is_exact = FALSE;
      overlay->is_exact_with_holes &= pixel == below;
    }
  }
  overlay->n_holes += n_holes;
}

MngOverlay
mng_rows_get_overlay (const MngRows *rows)
{
  const MngSize part = get_part_size (rows);
  MngOverlay overlay = { TRUE, TRUE, 0 };

  for (guint i = 0; i < rows->n_pictures; i++) {
    const MngPixels *picture = rows->pictures + i;

    for (guint y = 0; y < part.height && overlay.is_exact_with_holes; y++) {
      const guint8 *old = get_part (rows, picture - 1, y);
      const guint8 *new = get_part (rows, picture, y);

      if (picture->pixel_size == 4)
        overlay_row (&overlay, old, new, part.width, 4);
      else
        overlay_row (&overlay, old, new, part.width, 8);
    }
  }
  return overlay;
}

MngRect
mng_pixels_find_content (const MngPixels *picture)
{
  const gsize size = picture->pixel_size;
  MngRect content = { 0 };

  for (guint y = 0; y < picture->size.height; y++) {
    const guint8 *row = mng_pixels_at (picture, 0, y);
    guint left = 0, right = picture->size.width;

    while (left < right && !mng_pixel_load (row + left * size, size))
      left++;
    while (left < right && !mng_pixel_load (row + (right - 1) * size, size))
      right--;
    content = mng_rect_union (
        content, mng_rect_at ((gint32) left, (gint32) y, right - left, 1));
  }
  return mng_rect_is_empty (content) ? mng_rect_at (0, 0, 1, 1) : content;
}
