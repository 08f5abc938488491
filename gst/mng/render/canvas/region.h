/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A region of the canvas, as a bitmap of 64 by 64 tiles. It may be a little
 * larger than what was added, and its cost does not depend on its shape. */
#pragma once

#include "image/raster.h"

#define MNG_REGION_SIDE 64
/* The most rectangles that a region falls into. */
#define MNG_REGION_MAX_RECTS (MNG_REGION_SIDE * MNG_REGION_SIDE / 2)

typedef struct
{
  guint64 rows[MNG_REGION_SIDE];
} MngRegion;

void mng_region_set (MngRegion *region, gboolean full);
void mng_region_merge (MngRegion *region, const MngRegion *other);
/* Whether it has more than half of all tiles. */
gboolean mng_region_is_large (const MngRegion *region);
/* Only the size of @canvas matters in these two. */
void mng_region_add (MngRegion *region, const MngRaster *canvas, MngRect rect);
/* Takes a rectangle out of the region; FALSE once it is empty. */
gboolean mng_region_take (
    MngRegion *region, const MngRaster *canvas, MngRect *rect);
