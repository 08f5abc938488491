/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/drawlist.h"

#include <string.h>

#define BAND_BYTES (128 << 10)
/* Below this, one thread finishes before another has woken up. */
#define MIN_SHARED_WORK (1 << 20)

typedef struct
{
  const MngDrawList *draw_list;
  const gint *cancelled;
  gint32 top, bottom, height;
  gint next; /* atomic */
} Bands;

static gboolean
paint_band (const MngDrawList *draw_list, gint32 top, gint32 bottom,
    const gint *cancelled)
{
  MngRaster target = draw_list->target;

  for (const MngDrawCommand *command = draw_list->commands;
       command < draw_list->commands + draw_list->count; command++) {
    MngRect rect = { command->rect.left, command->rect.right,
      MAX (command->rect.top, top), MIN (command->rect.bottom, bottom) };

    if (rect.top >= rect.bottom)
      continue;
    if (g_atomic_int_get (cancelled))
      return FALSE;
    if (command->picture.raster.block)
      mng_compose_rows (&target, &command->picture, &command->placement, rect);
    else
      mng_raster_fill_rows (&target, rect, command->color);
  }
  return TRUE;
}

static void
paint_bands (gpointer data)
{
  Bands *bands = data;
  gint32 top;

  do {
    top = bands->top + g_atomic_int_add (&bands->next, 1) * bands->height;
  } while (top < bands->bottom &&
      paint_band (
          bands->draw_list, top, top + bands->height, bands->cancelled));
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
  Bands bands = {
    .draw_list = draw_list, .cancelled = budget->cancelled, .top = G_MAXINT32
  };

  if (draw_list->count == 0)
    return TRUE;
  bands.height = (gint32) (BAND_BYTES / draw_list->target.stride + 1);
  for (guint i = 0; i < draw_list->count; i++) {
    bands.top = MIN (bands.top, draw_list->commands[i].rect.top);
    bands.bottom = MAX (bands.bottom, draw_list->commands[i].rect.bottom);
  }
  if (draw_list->workers && draw_list->work >= MIN_SHARED_WORK)
    mng_workers_share (draw_list->workers, paint_bands, &bands);
  else
    paint_bands (&bands);
  mng_draw_list_drop (draw_list);
  return mng_budget_spend (budget, 0);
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
