/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/drawlist.h"

#include <string.h>

#include "render/canvas/bands.h"

static void
paint_band (gconstpointer data, MngRect band)
{
  const MngDrawList *draw_list = data;
  MngRaster target = draw_list->target;

  for (const MngDrawCommand *command = draw_list->commands;
       command < draw_list->commands + draw_list->count; command++) {
    MngRect rect = mng_rect_intersect (command->rect, band);

    if (mng_rect_is_empty (rect))
      continue;
    if (command->picture.raster.block)
      mng_compose_rows (&target, &command->picture, &command->placement, rect);
    else
      mng_raster_fill_rows (&target, rect, command->color);
  }
}

void
mng_draw_list_drop (MngDrawList *draw_list)
{
  while (draw_list->count > 0)
    mng_block_unref (
        draw_list->commands[--draw_list->count].picture.raster.block);
  draw_list->work = 0;
}

gboolean
mng_draw_list_finish (MngDrawList *draw_list, MngBudget *budget)
{
  MngBands bands = { .workers = draw_list->workers,
    .work = draw_list->work,
    .stride = draw_list->target.stride,
    .func = paint_band,
    .data = draw_list };
  gboolean ok;

  if (draw_list->count == 0)
    return TRUE;
  for (guint i = 0; i < draw_list->count; i++)
    bands.bounds = mng_rect_union (bands.bounds, draw_list->commands[i].rect);
  ok = mng_bands_run (&bands, budget);
  mng_draw_list_drop (draw_list);
  return ok;
}

static MngDrawCommand *
add (MngDrawList *draw_list, const MngRaster *target, MngRect rect, guint cost,
    MngBudget *budget)
{
  guint64 work = mng_rect_area (rect) * cost +
      (guint64) (rect.bottom - rect.top) * MNG_COST_ROW;

  if (!mng_budget_spend (budget, work) ||
      (draw_list->count == MNG_MAX_DRAW_COMMANDS &&
          !mng_draw_list_finish (draw_list, budget)))
    return NULL;
  draw_list->target = *target;
  draw_list->work += work;
  draw_list->commands[draw_list->count].rect = rect;
  return &draw_list->commands[draw_list->count++];
}

gboolean
mng_draw_list_fill (MngDrawList *draw_list, const MngRaster *target,
    MngRect rect, const guint16 *color, MngBudget *budget)
{
  MngDrawCommand *command =
      add (draw_list, target, rect, MNG_COST_COPY * target->bytes, budget);

  if (!command)
    return FALSE;
  command->picture.raster.block = NULL;
  memcpy (command->color, color, sizeof command->color);
  return TRUE;
}

gboolean
mng_draw_list_compose (MngDrawList *draw_list, const MngRaster *target,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect,
    MngBudget *budget)
{
  MngDrawCommand *command = add (
      draw_list, target, rect, mng_compose_cost (picture, placement), budget);

  if (!command)
    return FALSE;
  command->picture = *picture;
  command->placement = *placement;
  mng_block_ref (picture->raster.block);
  return TRUE;
}
