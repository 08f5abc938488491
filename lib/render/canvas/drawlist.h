/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Deferred drawing commands, which are run a band of rows at a time. The rows
 * then stay in the cache from one layer to the next, and threads can share the
 * bands. */
#pragma once

#include "render/canvas/compose.h"
#include "render/canvas/region.h"
#include "render/thread/workers.h"

#define MNG_MAX_DRAW_COMMANDS 256

typedef struct
{
  MngRect rect;
  MngPicture picture; /* holds a reference; has no raster for a fill */
  MngPlacement placement;
  guint16 color[4];
  const MngRaster *below; /* if set, it is read in place of the target */
} MngDrawCommand;

/* Starts zeroed. */
typedef struct
{
  MngWorkers *workers; /* may be NULL */
  MngRaster target; /* borrowed */
  guint64 work;
  guint count;
  gboolean has_region; /* the first command paints only `region` */
  MngRegion region;
  MngDrawCommand commands[MNG_MAX_DRAW_COMMANDS];
} MngDrawList;

/* These queue a mng_raster_fill_rows() or a mng_compose_rows(). All commands in
 * the list must have the same target. */
gboolean mng_draw_list_fill (MngDrawList *draw_list, const MngRaster *target,
    MngRect rect, const guint16 *color, MngBudget *budget);
gboolean mng_draw_list_compose (MngDrawList *draw_list, const MngRaster *target,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect,
    MngBudget *budget);

/* Runs the commands so far, and starts a new list with one that paints @region:
 * with @picture, or if that is NULL with @color. @picture must cover the
 * target, and equal it outside @region. */
gboolean mng_draw_list_restore (MngDrawList *draw_list, const MngRaster *target,
    const MngRegion *region, const MngPicture *picture,
    const MngPlacement *placement, const guint16 *color, MngBudget *budget);

/* Runs the commands, and empties the list. */
gboolean mng_draw_list_finish (MngDrawList *draw_list, MngBudget *budget);
/* Empties the list without running it. */
void mng_draw_list_drop (MngDrawList *draw_list);
