/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/pixels.h"

#include <string.h>

/* @bytes is the size of a sample. */
static inline guint64
get_sample (const guint8 *pixel, gsize index, gsize bytes)
{
  return bytes == 1 ? pixel[index] : GST_READ_UINT16_BE (pixel + 2 * index);
}

static inline void
set_sample (guint8 *pixel, gsize index, gsize bytes, guint64 value)
{
  if (bytes == 1)
    pixel[index] = (guint8) value;
  else
    GST_WRITE_UINT16_BE (pixel + 2 * index, value);
}

/* @out may be either of the others. */
static inline void
blend (guint8 *out, const guint8 *top, const guint8 *bottom, gsize bytes)
{
  guint64 max = bytes == 1 ? G_MAXUINT8 : G_MAXUINT16;
  guint64 alpha = get_sample (top, 3, bytes), above = alpha * max;
  guint64 below = get_sample (bottom, 3, bytes) * (max - alpha);

  if (alpha == 0 || below == 0) {
    memmove (out, alpha == 0 ? bottom : top, 4 * bytes);
    return;
  }
  for (gsize c = 0; c < 3; c++)
    set_sample (out, c, bytes,
        (get_sample (top, c, bytes) * above +
            get_sample (bottom, c, bytes) * below + (above + below) / 2) /
            (above + below));
  set_sample (out, 3, bytes, (above + below + max / 2) / max);
}

void
pixels_draw (
    Picture *picture, MngRect place, const MngPixels *top, gboolean blends)
{
  MngRect rect = mng_rect_intersect (picture_get_rect (picture),
      mng_rect_intersect (place,
          mng_rect_move (mng_pixels_get_rect (top), place.left, place.top)));
  gsize length = (gsize) (rect.right - rect.left) * top->pixel_size;

  for (gint y = rect.top; y < rect.bottom && !mng_rect_is_empty (rect); y++) {
    const guint8 *from = mng_pixels_at (top, 0, (gsize) (y - place.top));
    guint8 *to = picture_at (picture, rect.left, y);

    if (!blends)
      memcpy (to, from, length);
    for (gsize at = 0; blends && top->pixel_size == 4 && at < length; at += 4)
      blend (to + at, from + at, to + at, 1);
    for (gsize at = 0; blends && top->pixel_size == 8 && at < length; at += 8)
      blend (to + at, from + at, to + at, 2);
  }
}

void
pixels_erase (Picture *picture, MngRect rect)
{
  rect = mng_rect_intersect (rect, picture_get_rect (picture));
  for (gint y = rect.top; y < rect.bottom && !mng_rect_is_empty (rect); y++)
    memset (picture_at (picture, rect.left, y), 0,
        (gsize) (rect.right - rect.left) * picture_get_pixel_size (picture));
}

void
pixels_copy (const Picture *in, Picture *out)
{
  gsize bytes = picture_get_pixel_size (in) / 4,
        count = (gsize) in->info.width * 4;

  for (gint y = 0; y < in->info.height; y++) {
    const guint8 *from = picture_at (in, 0, y);
    guint8 *to = picture_at (out, 0, y);

    if (picture_get_pixel_size (out) == 4 * bytes) {
      memcpy (to, from, count * bytes);
      continue;
    }
    for (gsize i = 0; i < count; i++) {
      guint64 value = get_sample (from, i, bytes);

      set_sample (
          to, i, 3 - bytes, bytes == 1 ? value * 257 : (value + 128) / 257);
    }
  }
}

void
pixels_flatten (Picture *picture, guint32 rgb)
{
  gsize bytes = picture_get_pixel_size (picture) / 4;
  guint8 color[8] = { 0 };

  for (gsize i = 0; i < 4 * bytes; i++)
    color[i] = (guint8) ((rgb << 8 | 0xff) >> (24 - i / bytes * 8));
  for (gint y = 0; y < picture->info.height; y++) {
    guint8 *pixel = picture_at (picture, 0, y);

    for (gint x = 0; x < picture->info.width; x++, pixel += 4 * bytes)
      blend (pixel, pixel, color, bytes);
  }
}

gboolean
pixels_are_gray (const Picture *picture)
{
  gsize bytes = picture_get_pixel_size (picture) / 4;

  for (gint y = 0; y < picture->info.height; y++) {
    const guint8 *pixel = picture_at (picture, 0, y);

    /* Red and green against green and blue. */
    for (gint x = 0; x < picture->info.width; x++, pixel += 4 * bytes) {
      if (memcmp (pixel, pixel + bytes, 2 * bytes) != 0)
        return FALSE;
    }
  }
  return TRUE;
}

void
pixels_swap_order (Picture *picture)
{
  for (gint y = 0;
       picture_get_pixel_size (picture) == 8 && y < picture->info.height; y++) {
    guint16 *samples = (guint16 *) picture_at (picture, 0, y);

    for (gint i = 0; i < 4 * picture->info.width; i++)
      samples[i] = GUINT16_FROM_BE (samples[i]);
  }
}
