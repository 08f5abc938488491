/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/drawlist.h"

#include <string.h>

#include "render/canvas/bands.h"

static void
paint_rect (MngRaster *target, const MngDrawCommand *command, MngRect rect)
{
  if (command->below)
    mng_compose_rows_onto (
        target, command->below, &command->picture, &command->placement, rect);
  else if (command->picture.raster.block)
    mng_compose_rows (target, &command->picture, &command->placement, rect);
  else
    mng_raster_fill_rows (target, rect, command->color);
}

static void
paint_band (gconstpointer data, MngRect band)
{
  const MngDrawList *draw_list = data;
  MngRaster target = draw_list->target;
  MngRect rect;

  if (draw_list->has_region) {
    MngRegionIter iter = mng_region_iter (&draw_list->region, &target, band);

    while (mng_region_iter_next (&iter, &rect))
      paint_rect (&target, &draw_list->commands[0], rect);
  }
  for (guint i = draw_list->has_region ? 1 : 0; i < draw_list->count; i++) {
    rect = mng_rect_intersect (draw_list->commands[i].rect, band);
    if (!mng_rect_is_empty (rect))
      paint_rect (&target, &draw_list->commands[i], rect);
  }
}

void
mng_draw_list_drop (MngDrawList *draw_list)
{
  while (draw_list->count > 0)
    mng_block_unref (
        draw_list->commands[--draw_list->count].picture.raster.block);
  draw_list->work = 0;
  draw_list->has_region = FALSE;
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

static guint64
count_work (
    const MngRaster *target, const MngDrawCommand *command, MngRect rect)
{
  guint cost = command->picture.raster.block
      ? mng_compose_cost (&command->picture, &command->placement)
      : MNG_COST_COPY * target->bytes;

  return mng_rect_area (rect) * cost +
      (guint64) (rect.bottom - rect.top) * MNG_COST_ROW;
}

static gboolean
add (MngDrawList *draw_list, const MngRaster *target,
    const MngDrawCommand *command, guint64 work, MngBudget *budget)
{
  if (!mng_budget_spend (budget, work) ||
      (draw_list->count == MNG_MAX_DRAW_COMMANDS &&
          !mng_draw_list_finish (draw_list, budget)))
    return FALSE;
  draw_list->target = *target;
  draw_list->work += work;
  draw_list->commands[draw_list->count++] = *command;
  if (command->picture.raster.block)
    mng_block_ref (command->picture.raster.block);
  return TRUE;
}

gboolean
mng_draw_list_fill (MngDrawList *draw_list, const MngRaster *target,
    MngRect rect, const guint16 *color, MngBudget *budget)
{
  MngDrawCommand command = { .rect = rect };

  memcpy (command.color, color, sizeof command.color);
  return add (
      draw_list, target, &command, count_work (target, &command, rect), budget);
}

/* Whether @command, the first after the restore, can blend straight from the
 * restored picture, and overlaps the restore enough for that to pay. */
static gboolean
can_skip_restore (const MngDrawCommand *restore, const MngDrawCommand *command)
{
  return restore->picture.raster.block && restore->placement.x == 0 &&
      restore->placement.y == 0 &&
      mng_compose_is_plain (&restore->picture, &restore->placement) &&
      mng_compose_is_plain (&command->picture, &command->placement) &&
      2 * mng_rect_area (mng_rect_intersect (restore->rect, command->rect)) >=
      mng_rect_area (command->rect);
}

/* Leaves out of the restore what the newest command will write anyway. */
static void
trim_restore (MngDrawList *draw_list)
{
  const MngDrawCommand *restore = &draw_list->commands[0];
  MngDrawCommand *command = &draw_list->commands[draw_list->count - 1];

  if (!mng_compose_replaces (&command->picture, &command->placement)) {
    if (draw_list->count > 2 || !can_skip_restore (restore, command))
      return;
    command->below = &restore->picture.raster;
  }
  mng_region_remove (&draw_list->region, &draw_list->target, command->rect);
}

gboolean
mng_draw_list_compose (MngDrawList *draw_list, const MngRaster *target,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect,
    MngBudget *budget)
{
  MngDrawCommand command = {
    .rect = rect, .picture = *picture, .placement = *placement
  };

  if (!add (draw_list, target, &command, count_work (target, &command, rect),
          budget))
    return FALSE;
  if (draw_list->has_region)
    trim_restore (draw_list);
  return TRUE;
}

gboolean
mng_draw_list_restore (MngDrawList *draw_list, const MngRaster *target,
    const MngRegion *region, const MngPicture *picture,
    const MngPlacement *placement, const guint16 *color, MngBudget *budget)
{
  MngRegionIter iter =
      mng_region_iter (region, target, mng_raster_rect (target));
  MngDrawCommand command = { 0 };
  guint64 work = 0;
  MngRect rect;

  if (picture)
    command = (MngDrawCommand){ .picture = *picture, .placement = *placement };
  else
    memcpy (command.color, color, sizeof command.color);
  while (mng_region_iter_next (&iter, &rect)) {
    command.rect = mng_rect_union (command.rect, rect);
    work += count_work (target, &command, rect);
  }
  if (work == 0)
    return TRUE;
  if (!mng_draw_list_finish (draw_list, budget) ||
      !add (draw_list, target, &command, work, budget))
    return FALSE;
  draw_list->has_region = TRUE;
  draw_list->region = *region;
  return TRUE;
}
