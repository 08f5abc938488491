/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Painting that is put off, to be done a band of rows at a time: the rows then
 * stay in the cache from one layer to the next, and threads can share the
 * bands. */
#pragma once

#include "render/canvas/compose.h"
#include "render/thread/workers.h"

#define MNG_MAX_DRAW_COMMANDS 256

typedef struct
{
  MngRect rect;
  MngPicture picture; /* a reference; with no raster for a fill */
  MngPlacement placement;
  guint16 color[4];
} MngDrawCommand;

/* Starts zeroed. */
typedef struct
{
  MngWorkers *workers; /* may be NULL */
  MngRaster target; /* borrowed */
  guint64 work;
  guint count;
  MngDrawCommand all[MNG_MAX_DRAW_COMMANDS];
} MngDrawList;

/* As mng_raster_fill_rows() and mng_compose_rows(). The target must stay the
 * same until they are finished or dropped. */
gboolean mng_draw_list_fill (MngDrawList *draw_list, const MngRaster *target,
    MngRect rect, const guint16 *color, MngBudget *budget);
gboolean mng_draw_list_compose (MngDrawList *draw_list, const MngRaster *target,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect,
    MngBudget *budget);

gboolean mng_draw_list_finish (MngDrawList *draw_list, MngBudget *budget);
void mng_draw_list_drop (MngDrawList *draw_list);
