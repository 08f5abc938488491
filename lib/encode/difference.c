/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/difference.h"

#include <string.h>

/* Where more than one pixel in so many changes, as in scrolling, the holes
 * break up more patterns than they save. */
#define MIN_SPARSENESS 3

static gboolean
is_same (const MngPixels *a, const MngPixels *b, gint x, gint y, gint count)
{
  return memcmp (mng_pixels_at (a, x, y), mng_pixels_at (b, x, y),
             (gsize) count * a->pixel_size) == 0;
}

MngRect
mng_difference_find (const MngPixels *before, const MngPixels *after)
{
  gint width = (gint) after->size.width;
  MngRect rect = { .left = width };

  for (gint y = 0; before->data != after->data && y < (gint) after->size.height;
       y++) {
    gint x;

    if (is_same (before, after, 0, y, width))
      continue;
    if (rect.bottom == 0)
      rect.top = y;
    rect.bottom = y + 1;
    if (!is_same (before, after, 0, y, rect.left)) {
      for (x = 0; is_same (before, after, x, y, 1); x++)
        ;
      rect.left = x;
    }
    if (!is_same (before, after, rect.right, y, width - rect.right)) {
      for (x = width; is_same (before, after, x - 1, y, 1); x--)
        ;
      rect.right = x;
    }
  }
  return rect.bottom > 0 ? rect : mng_rect_at (0, 0, 1, 1);
}

static const guint32 *
get_row (const MngPixels *pixels, gint y)
{
  return (const guint32 *) mng_pixels_at (pixels, 0, y);
}

gboolean
mng_difference_cut_out (MngPixels *patch, const MngPixels *before,
    const MngPixels *after, MngRect rect)
{
  guint32 *out = g_try_new (guint32, mng_rect_area (rect));

  if (!out)
    return FALSE;
  *patch = mng_pixels_crop (after, rect);
  patch->data = patch->owned = (guint8 *) out;
  patch->stride = patch->size.width * sizeof *out;
  for (gint y = rect.top; y < rect.bottom; y++) {
    const guint32 *old = get_row (before, y);
    const guint32 *new = get_row (after, y);

    for (gint x = rect.left; x < rect.right; x++)
      *out++ = new[x] == old[x] ? 0 : new[x];
  }
  return TRUE;
}

/* Blending is exact only for opaque pixels. */
gboolean
mng_difference_is_worth_blending (
    const MngPixels *before, const MngPixels *after, MngRect rect)
{
  guint64 n_changed = 0;

  for (gint y = rect.top; y < rect.bottom; y++) {
    const guint32 *old = get_row (before, y);
    const guint32 *new = get_row (after, y);

    for (gint x = rect.left; x < rect.right; x++) {
      if (new[x] != old[x] && ((const guint8 *) &new[x])[3] != 0xff)
        return FALSE;
      n_changed += new[x] != old[x];
    }
  }
  return n_changed > 0 && n_changed * MIN_SPARSENESS < mng_rect_area (rect);
}
