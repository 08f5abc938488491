/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixels of an image that is about to be coded. They are put together a row
 * at a time, so that trying many images copies none. */
#pragma once

#include "encode/pixels.h"

typedef struct
{
  /* The image is @rect of each of these. Past the bottom of a picture, its last
   * row is repeated. */
  const MngPixels *pictures;
  guint n_pictures;
  MngRect rect;
  gboolean is_stacked; /* the parts lie below each other, not side by side */
  /* A pixel that the picture before it in the array shows already is clear. */
  gboolean has_holes;
} MngRows;

static inline MngRows
mng_rows_of (const MngPixels *picture, MngRect rect)
{
  return (MngRows){ .pictures = picture, .n_pictures = 1, .rect = rect };
}

MngSize mng_rows_get_size (const MngRows *rows);
/* Room for one row, to be freed with g_free(). NULL if memory runs out. */
guint8 *mng_rows_new_scratch (const MngRows *rows);
/* Row @y, which is in @scratch or in a picture. */
const guint8 *mng_rows_get (const MngRows *rows, guint y, guint8 *scratch);

/* What laying the rows over the pictures before them would do. Blending is
 * exact only for a pixel that is opaque, or that lands on a clear one. */
typedef struct
{
  gboolean is_exact, is_exact_with_holes;
  guint64 n_holes;
} MngOverlay;

MngOverlay mng_rows_get_overlay (const MngRows *rows);
/* The smallest rectangle outside which @picture is as a cleared canvas. It is
 * one pixel if all of it is. */
MngRect mng_pixels_find_content (const MngPixels *picture);
