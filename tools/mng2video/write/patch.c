/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/patch.h"

#include <string.h>

/* Where more than one pixel in so many changes, as in scrolling, the holes
 * break up more patterns than they save. */
#define MIN_SPARSENESS 3

static gboolean
is_same (const Picture *a, const Picture *b, gint x, gint y, gint count)
{
  return memcmp (picture_at (a, x, y), picture_at (b, x, y),
             count * picture_get_pixel_size (a)) == 0;
}

MngRect
patch_find_changes (const Picture *before, const Picture *after)
{
  gint width = after->info.width;
  MngRect rect = { .left = width };

  if (!before)
    return picture_get_rect (after);
  for (gint y = 0; before != after && y < after->info.height; y++) {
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

Patch
patch_borrow (const Picture *picture, MngRect rect)
{
  return (Patch){ .data = picture_at (picture, rect.left, rect.top),
    .stride = (gsize) picture->info.stride[0],
    .size = { (guint32) (rect.right - rect.left),
        (guint32) (rect.bottom - rect.top) } };
}

gboolean
patch_cut_out (
    Patch *patch, const Picture *before, const Picture *after, MngRect rect)
{
  guint32 *out = g_try_new (guint32, mng_rect_area (rect));

  if (!out)
    return FALSE;
  *patch = patch_borrow (after, rect);
  patch->data = patch->owned = (guint8 *) out;
  patch->stride = patch->size.width * sizeof *out;
  for (gint y = rect.top; y < rect.bottom; y++) {
    const guint32 *old = picture_get_row (before, y);
    const guint32 *new = picture_get_row (after, y);

    for (gint x = rect.left; x < rect.right; x++)
      *out++ = new[x] == old[x] ? 0 : new[x];
  }
  return TRUE;
}

/* Blending is exact only for opaque pixels. */
static gboolean
is_worth_blending (const Frame *frame)
{
  MngRect rect = frame->rect;
  guint64 n_changed = 0;

  for (gint y = rect.top; y < rect.bottom; y++) {
    const guint32 *old = picture_get_row (frame->previous, y);
    const guint32 *new = picture_get_row (frame->picture, y);

    for (gint x = rect.left; x < rect.right; x++) {
      if (new[x] != old[x] && pixel_get_alpha (new[x]) != 0xff)
        return FALSE;
      n_changed += new[x] != old[x];
    }
  }
  return n_changed > 0 && n_changed * MIN_SPARSENESS < mng_rect_area (rect);
}

Patch
patch_for_frame (Frame *frame, gboolean may_blend)
{
  Patch patch = patch_borrow (frame->picture, frame->rect);

  frame->blends = may_blend && frame->previous && is_worth_blending (frame) &&
      patch_cut_out (&patch, frame->previous, frame->picture, frame->rect);
  return patch;
}

void
patch_clear (Patch *patch)
{
  g_clear_pointer (&patch->owned, g_free);
}
