/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/census.h"

#include <stdlib.h>

static inline void
note_pixels (MngCensus *census, const guint8 *at, gsize count, gsize size)
{
  const guint64 alpha = mng_pixel_get_alpha_mask (size);
  const gsize sample = size / 4;
  gboolean has_clear = FALSE, has_black = FALSE, needs_alpha = FALSE;

  for (gsize i = 0; i < count && !census->has_color; i++) {
    for (gsize k = 0; k < 2 * sample; k++)
      census->has_color |= at[i * size + k] != at[i * size + k + sample];
  }
  for (gsize i = 0; i < count; i++) {
    guint64 pixel = mng_pixel_load (at + i * size, size);

    has_black |= pixel == alpha;
    if (G_UNLIKELY ((pixel & alpha) != alpha)) {
      has_clear |= pixel == 0;
      needs_alpha |= pixel != 0;
    }
  }
  census->has_clear |= has_clear;
  census->has_black |= has_black;
  census->needs_alpha |= needs_alpha;
}

gboolean
mng_census_add (MngCensus *census, const MngRows *rows)
{
  g_autofree guint8 *scratch = mng_rows_new_scratch (rows);
  const MngSize size = mng_rows_get_size (rows);
  MngPalette *palette = &census->palette;

  if (!scratch)
    return FALSE;
  census->is_deep = rows->pictures->pixel_size == 8;
  census->overflows |= census->is_deep;
  for (guint y = 0; y < size.height; y++) {
    const guint8 *row = mng_rows_get (rows, y, scratch);

    if (!census->overflows &&
        mng_palette_add_all (palette, (const guint32 *) row, size.width))
      continue;
    census->overflows = TRUE;
    if (census->is_deep)
      note_pixels (census, row, size.width, 8);
    else
      note_pixels (census, row, size.width, 4);
  }
  note_pixels (census, (const guint8 *) palette->colors, palette->n_colors, 4);
  return TRUE;
}

static guint8
get_direct_depth (const MngCensus *census, guint color_type)
{
  guint8 depth = 1;

  if (color_type != MNG_GRAY || census->overflows)
    return census->is_deep ? 16 : 8;
  for (guint i = 0; i < census->palette.n_colors; i++) {
    guint8 gray = *(const guint8 *) &census->palette.colors[i];

    while (mng_sample_scale (gray >> (8 - depth), depth, 8, FALSE) != gray)
      depth *= 2;
  }
  return depth;
}

static guint64
get_rank (gconstpointer color)
{
  const guint8 *rgba = color;
  guint64 luma = 77u * rgba[0] + 150u * rgba[1] + 29u * rgba[2];

  return (guint64) rgba[3] << 48 | luma << 32 |
      GUINT32_FROM_BE (*(const guint32 *) color);
}

static int
compare_colors (const void *a, const void *b)
{
  return (get_rank (a) > get_rank (b)) - (get_rank (a) < get_rank (b));
}

MngPngLayout
mng_png_layout_for_palette (MngPalette *palette)
{
  MngPngLayout layout = { MNG_INDEXED, 1, palette, FALSE };
  MngPalette sorted = { 0 };

  qsort (palette->colors, palette->n_colors, sizeof (guint32), compare_colors);
  mng_palette_add_all (&sorted, palette->colors, palette->n_colors);
  *palette = sorted;
  while (palette->n_colors > 1u << layout.depth)
    layout.depth *= 2;
  return layout;
}

guint
mng_census_get_layouts (
    MngCensus *census, MngPngLayout layouts[MNG_MAX_LAYOUTS])
{
  MngPngLayout direct = { census->has_color ? MNG_RGB : MNG_GRAY, 0, NULL,
    FALSE };
  guint n = 0;

  if (census->needs_alpha || (census->has_clear && census->has_black))
    direct.color_type |= MNG_TYPE_ALPHA;
  else
    direct.has_key = census->has_clear;
  direct.depth = get_direct_depth (census, direct.color_type);
  if (!census->overflows) {
    layouts[0] = mng_png_layout_for_palette (&census->palette);
    n = direct.color_type != MNG_GRAY || layouts[0].depth < direct.depth;
  }
  layouts[n] = direct;
  return n + 1;
}

gboolean
mng_census_fits (const MngCensus *census, const MngPngLayout *layout)
{
  if (layout->color_type == MNG_INDEXED) {
    for (guint i = 0; i < census->palette.n_colors; i++) {
      if (mng_palette_find (layout->palette, census->palette.colors[i]) < 0)
        return FALSE;
    }
    return !census->overflows;
  }
  if ((census->has_color && !(layout->color_type & MNG_TYPE_COLOR)) ||
      get_direct_depth (census, layout->color_type) > layout->depth)
    return FALSE;
  return layout->color_type & MNG_TYPE_ALPHA ||
      (!census->needs_alpha &&
          !(layout->has_key ? census->has_black : census->has_clear));
}
