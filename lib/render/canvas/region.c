/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/region.h"

#include <string.h>

/* Single tiles are too narrow to be compared quickly. */
#define TILES_COMPARED_AT_ONCE 8
#define SAMPLED_ROWS 4

static gint32
tile_size (guint32 side)
{
  return 2 *
      (gint32) MAX (
          (side + 2 * MNG_REGION_SIDE - 1) / (2 * MNG_REGION_SIDE), 1);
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
mng_region_is_empty (const MngRegion *region)
{
  static const MngRegion empty;

  return memcmp (region, &empty, sizeof empty) == 0;
}

gboolean
mng_region_is_large (const MngRegion *region)
{
  gint tiles = 0;

  for (guint y = 0; y < MNG_REGION_SIDE; y++)
    tiles += __builtin_popcountll (region->rows[y]);
  return tiles > MNG_REGION_SIDE * MNG_REGION_SIDE / 2;
}

/* The bits of the columns from @first to @last. */
static guint64
get_columns (gint32 first, gint32 last)
{
  return G_MAXUINT64 << first & G_MAXUINT64 >> (MNG_REGION_SIDE - 1 - last);
}

void
mng_region_add (MngRegion *region, const MngRaster *canvas, MngRect rect)
{
  gint32 width = tile_size (canvas->width), height = tile_size (canvas->height);
  guint64 bits;

  rect = mng_rect_intersect (rect, mng_raster_rect (canvas));
  if (mng_rect_is_empty (rect))
    return;
  bits = get_columns (rect.left / width, (rect.right - 1) / width);
  for (gint32 y = rect.top / height; y <= (rect.bottom - 1) / height; y++)
    region->rows[y] |= bits;
}

void
mng_region_remove (MngRegion *region, const MngRaster *canvas, MngRect rect)
{
  gint32 width = tile_size (canvas->width), height = tile_size (canvas->height);
  gint32 first = (rect.left + width - 1) / width, last = rect.right / width - 1;

  for (gint32 y = (rect.top + height - 1) / height;
       first <= last && y < rect.bottom / height; y++)
    region->rows[y] &= ~get_columns (first, last);
}

/* Adds to @tiles those in which row @y differs, and skips those that it has. */
static guint64
compare_row (guint64 tiles, const MngRaster *a, const MngRaster *b, gsize y)
{
  const guint8 *row_a = mng_raster_at (a, 0, y),
               *row_b = mng_raster_at (b, 0, y);
  gsize size = a->width * mng_raster_pixel_size (a);
  gsize step =
      TILES_COMPARED_AT_ONCE * mng_raster_pixel_size (a) * tile_size (a->width);
  guint64 group = get_columns (0, TILES_COMPARED_AT_ONCE - 1);

  if (tiles == 0 && memcmp (row_a, row_b, size) == 0)
    return 0;
  for (gsize at = 0; at < size; at += step, group <<= TILES_COMPARED_AT_ONCE) {
    if (!(tiles & group) &&
        memcmp (row_a + at, row_b + at, MIN (step, size - at)) != 0)
      tiles |= group;
  }
  return tiles;
}

/* Samples a few rows, to save comparing all of a picture that has scrolled. */
static gboolean
differ_nearly_everywhere (const MngRaster *a, const MngRaster *b)
{
  gint tiles = 0;

  for (gsize i = 1; i <= SAMPLED_ROWS; i++)
    tiles += __builtin_popcountll (
        compare_row (0, a, b, i * a->height / (SAMPLED_ROWS + 1)));
  return tiles > SAMPLED_ROWS * MNG_REGION_SIDE * 3 / 4;
}

void
mng_region_compare (MngRegion *region, const MngRaster *a, const MngRaster *b)
{
  gsize height = (gsize) tile_size (a->height);
  gboolean full = differ_nearly_everywhere (a, b);

  mng_region_set (region, full);
  for (gsize y = 0; !full && a->data != b->data && y < a->height; y++)
    region->rows[y / height] = compare_row (region->rows[y / height], a, b, y);
}

MngRegionIter
mng_region_iter (const MngRegion *region, const MngRaster *canvas, MngRect clip)
{
  MngRegionIter iter = { .region = region,
    .clip = mng_rect_intersect (clip, mng_raster_rect (canvas)),
    .tile_width = tile_size (canvas->width),
    .tile_height = tile_size (canvas->height) };

  iter.bottom = iter.clip.top / iter.tile_height;
  return iter;
}

static gboolean
has_more_rows (const MngRegionIter *iter)
{
  return iter->bottom * iter->tile_height < iter->clip.bottom;
}

gboolean
mng_region_iter_next (MngRegionIter *iter, MngRect *rect)
{
  const guint64 *rows = iter->region->rows;

  while (iter->tiles || has_more_rows (iter)) {
    guint64 run;

    if (!iter->tiles) {
      iter->top = iter->bottom++;
      iter->tiles = rows[iter->top];
      while (has_more_rows (iter) && rows[iter->bottom] == iter->tiles)
        iter->bottom++;
      continue;
    }
    /* The carry runs through the lowest run of ones. */
    run = iter->tiles & ~(iter->tiles + (iter->tiles & -iter->tiles));
    iter->tiles &= ~run;
    *rect = mng_rect_intersect (iter->clip,
        (MngRect){ __builtin_ctzll (run) * iter->tile_width,
            (MNG_REGION_SIDE - __builtin_clzll (run)) * iter->tile_width,
            iter->top * iter->tile_height, iter->bottom * iter->tile_height });
    if (!mng_rect_is_empty (*rect))
      return TRUE;
  }
  return FALSE;
}
