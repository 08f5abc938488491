/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A region of the canvas, as a bitmap of 64 by 64 tiles. It may be a little
 * larger than what was added, and its cost does not depend on its shape.
 * The sides of a tile are even, so it holds whole blocks of subsampled chroma.
 */
#pragma once

#include "image/raster.h"

#define MNG_REGION_SIDE 64

typedef struct
{
  guint64 rows[MNG_REGION_SIDE];
} MngRegion;

/* Visits a region from the top down, in rectangles that are as wide as can be,
 * since long rows are the quickest to copy. */
typedef struct
{
  const MngRegion *region;
  MngRect clip;
  gint32 tile_width, tile_height;
  gint32 top, bottom; /* the current tile rows, which are all alike */
  guint64 tiles; /* what is left of them */
} MngRegionIter;

void mng_region_set (MngRegion *region, gboolean full);
void mng_region_merge (MngRegion *region, const MngRegion *other);
gboolean mng_region_is_empty (const MngRegion *region);
/* Whether it has more than half of all tiles. */
gboolean mng_region_is_large (const MngRegion *region);
/* Only the size of @canvas matters in these three. */
void mng_region_add (MngRegion *region, const MngRaster *canvas, MngRect rect);
/* Removes the tiles that lie wholly in @rect, which is inside the canvas. */
void mng_region_remove (
    MngRegion *region, const MngRaster *canvas, MngRect rect);
/* Sets @region to hold all pixels in which @a and @b differ. They have the same
 * size and format. */
void mng_region_compare (
    MngRegion *region, const MngRaster *a, const MngRaster *b);
MngRegionIter mng_region_iter (
    const MngRegion *region, const MngRaster *canvas, MngRect clip);
gboolean mng_region_iter_next (MngRegionIter *iter, MngRect *rect);
