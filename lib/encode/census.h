/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the smallest PNG layouts that hold a set of pixels exactly. */
#pragma once

#include "encode/palette.h"
#include "encode/rows.h"
#include "image/format.h"

typedef struct
{
  guint8 color_type, depth;
  const MngPalette *palette; /* if it is indexed; it has all the colours */
  gboolean has_key; /* in grey or RGB, black is clear */
} MngPngLayout;

/* Starts zeroed. All pixels must have one depth. */
typedef struct
{
  gboolean is_deep;
  gboolean overflows; /* @palette does not have all the colours */
  gboolean has_color;
  gboolean has_clear, has_black; /* black with no alpha, and with full alpha */
  gboolean needs_alpha; /* some other pixel is not opaque */
  MngPalette palette;
} MngCensus;

#define MNG_MAX_LAYOUTS 2

/* FALSE if memory runs out. */
gboolean mng_census_add (MngCensus *census, const MngRows *rows);
/* Ends the count. Gives the layouts that are worth trying, the likeliest first.
 * They point into @census. */
guint mng_census_get_layouts (
    MngCensus *census, MngPngLayout layouts[MNG_MAX_LAYOUTS]);
gboolean mng_census_fits (const MngCensus *census, const MngPngLayout *layout);

static inline gboolean
mng_census_is_opaque (const MngCensus *census)
{
  return !census->has_clear && !census->needs_alpha;
}

/* Puts the colours that are not opaque first, so that tRNS is short, and
 * similar colours near each other, so that filters can predict the indices. */
MngPngLayout mng_png_layout_for_palette (MngPalette *palette);
