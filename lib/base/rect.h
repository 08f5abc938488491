/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rectangles with MNG's boundaries: left and top inclusive, the others not. */
#pragma once

#include <glib.h>

typedef struct
{
  gint32 left, right, top, bottom;
} MngRect;

typedef struct
{
  guint32 width, height;
} MngSize;

static inline gboolean
mng_size_equal (MngSize a, MngSize b)
{
  return a.width == b.width && a.height == b.height;
}

/* Whether @a fits into @b. */
static inline gboolean
mng_size_fits (MngSize a, MngSize b)
{
  return a.width <= b.width && a.height <= b.height;
}

/* Coordinates saturate: what a loop moves out of range stays out of sight. */
static inline gint32
mng_coord_add (gint64 a, gint64 b)
{
  return (gint32) CLAMP (a + b, G_MININT32, G_MAXINT32);
}

static inline MngRect
mng_rect_at (gint32 x, gint32 y, guint32 width, guint32 height)
{
  return (MngRect){ x, mng_coord_add (x, width), y, mng_coord_add (y, height) };
}

static inline MngRect
mng_rect_add (MngRect a, MngRect b)
{
  return (MngRect){ mng_coord_add (a.left, b.left),
    mng_coord_add (a.right, b.right), mng_coord_add (a.top, b.top),
    mng_coord_add (a.bottom, b.bottom) };
}

static inline MngRect
mng_rect_move (MngRect rect, gint32 x, gint32 y)
{
  return mng_rect_add (rect, (MngRect){ x, x, y, y });
}

static inline MngRect
mng_rect_intersect (MngRect a, MngRect b)
{
  return (MngRect){ MAX (a.left, b.left), MIN (a.right, b.right),
    MAX (a.top, b.top), MIN (a.bottom, b.bottom) };
}

static inline gboolean
mng_rect_is_empty (MngRect rect)
{
  return rect.left >= rect.right || rect.top >= rect.bottom;
}

/* The smallest rectangle that holds both. */
static inline MngRect
mng_rect_union (MngRect a, MngRect b)
{
  if (mng_rect_is_empty (a) || mng_rect_is_empty (b))
    return mng_rect_is_empty (a) ? b : a;
  return (MngRect){ MIN (a.left, b.left), MAX (a.right, b.right),
    MIN (a.top, b.top), MAX (a.bottom, b.bottom) };
}

static inline gboolean
mng_rect_contains (MngRect outer, MngRect inner)
{
  return outer.left <= inner.left && outer.right >= inner.right &&
      outer.top <= inner.top && outer.bottom >= inner.bottom;
}

static inline gboolean
mng_rect_equal (MngRect a, MngRect b)
{
  return mng_rect_contains (a, b) && mng_rect_contains (b, a);
}

static inline guint64
mng_rect_area (MngRect rect)
{
  if (mng_rect_is_empty (rect))
    return 0;
  return (guint64) ((gint64) rect.right - rect.left) *
      (guint64) ((gint64) rect.bottom - rect.top);
}
