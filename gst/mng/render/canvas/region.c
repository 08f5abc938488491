/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/region.h"

#include <string.h>

static gint32
tile_size (guint32 side)
{
  return (gint32) ((side + MNG_REGION_SIDE - 1) / MNG_REGION_SIDE);
}

void
mng_region_set (MngRegion *region, gboolean full)
{
  memset (region, full ? 0xff : 0, sizeof *region);
}

void
mng_region_merge (MngRegion *region, const MngRegion *other)
{
  for (guint y = 0; y < MNG_REGION_SIDE; y++)
    region->rows[y] |= other->rows[y];
}

gboolean
mng_region_is_large (const MngRegion *region)
{
  gint tiles = 0;

  for (guint y = 0; y < MNG_REGION_SIDE; y++)
    tiles += __builtin_popcountll (region->rows[y]);
  return tiles > MNG_REGION_SIDE * MNG_REGION_SIDE / 2;
}

void
mng_region_add (MngRegion *region, const MngRaster *canvas, MngRect rect)
{
  gint32 width = tile_size (canvas->width), height = tile_size (canvas->height);
  guint64 bits;

  rect = mng_rect_intersect (rect, mng_raster_rect (canvas));
  if (mng_rect_is_empty (rect))
    return;
  bits = G_MAXUINT64 << rect.left / width &
      G_MAXUINT64 >> (MNG_REGION_SIDE - 1 - (rect.right - 1) / width);
  for (gint32 y = rect.top / height; y <= (rect.bottom - 1) / height; y++)
    region->rows[y] |= bits;
}

gboolean
mng_region_take (MngRegion *region, const MngRaster *canvas, MngRect *rect)
{
  gint32 width = tile_size (canvas->width), height = tile_size (canvas->height);

  for (gint32 top = 0; top < MNG_REGION_SIDE; top++) {
    while (region->rows[top]) {
      guint64 row = region->rows[top];
      /* The carry runs through the lowest run of ones. */
      guint64 run = row & ~(row + (row & -row));
      gint32 bottom = top;

      for (; bottom < MNG_REGION_SIDE && (region->rows[bottom] & run) == run;
           bottom++)
        region->rows[bottom] &= ~run;
      *rect = mng_rect_intersect (mng_raster_rect (canvas),
          (MngRect){ __builtin_ctzll (run) * width,
              (MNG_REGION_SIDE - __builtin_clzll (run)) * width, top * height,
              bottom * height });
      if (!mng_rect_is_empty (*rect))
        return TRUE;
    }
  }
  return FALSE;
}
