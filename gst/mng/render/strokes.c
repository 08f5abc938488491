/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/strokes.h"

#include <string.h>

#define BAND_BYTES (128 << 10)
/* Less work is done before another thread has woken up. */
#define MIN_SHARED_WORK (1 << 20)

typedef struct
{
  const MngStrokes *strokes;
  const gint *cancelled;
  gint32 top, bottom, height;
  gint next; /* atomic */
} Bands;

static gboolean
paint_band (
    const MngStrokes *strokes, gint32 top, gint32 bottom, const gint *cancelled)
{
  MngRaster target = strokes->target;

  for (const MngStroke *stroke = strokes->all;
       stroke < strokes->all + strokes->count; stroke++) {
    MngRect rect = { stroke->rect.left, stroke->rect.right,
      MAX (stroke->rect.top, top), MIN (stroke->rect.bottom, bottom) };

    if (rect.top >= rect.bottom)
      continue;
    if (g_atomic_int_get (cancelled))
      return FALSE;
    if (stroke->picture.raster.block)
      mng_compose_rows (&target, &stroke->picture, &stroke->placement, rect);
    else
      mng_raster_fill_rows (&target, rect, stroke->color);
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
      paint_band (bands->strokes, top, top + bands->height, bands->cancelled));
}

void
mng_strokes_drop (MngStrokes *strokes)
{
  while (strokes->count > 0)
    mng_block_unref (strokes->all[--strokes->count].picture.raster.block);
  strokes->work = 0;
}

gboolean
mng_strokes_finish (MngStrokes *strokes, MngBudget *budget)
{
  Bands bands = {
    .strokes = strokes, .cancelled = budget->cancelled, .top = G_MAXINT32
  };

  if (strokes->count == 0)
    return TRUE;
  bands.height = (gint32) (BAND_BYTES / strokes->target.stride + 1);
  for (guint i = 0; i < strokes->count; i++) {
    bands.top = MIN (bands.top, strokes->all[i].rect.top);
    bands.bottom = MAX (bands.bottom, strokes->all[i].rect.bottom);
  }
  if (strokes->workers && strokes->work >= MIN_SHARED_WORK)
    mng_workers_share (strokes->workers, paint_bands, &bands);
  else
    paint_bands (&bands);
  mng_strokes_drop (strokes);
  return mng_budget_spend (budget, 0);
}

static MngStroke *
add (MngStrokes *strokes, const MngRaster *target, MngRect rect, guint cost,
    MngBudget *budget)
{
  guint64 work = mng_rect_area (rect) * cost +
      (guint64) (rect.bottom - rect.top) * MNG_COST_ROW;

  if (!mng_budget_spend (budget, work) ||
      (strokes->count == MNG_MAX_STROKES &&
          !mng_strokes_finish (strokes, budget)))
    return NULL;
  strokes->target = *target;
  strokes->work += work;
  strokes->all[strokes->count].rect = rect;
  return &strokes->all[strokes->count++];
}

gboolean
mng_strokes_fill (MngStrokes *strokes, const MngRaster *target, MngRect rect,
    const guint16 *color, MngBudget *budget)
{
  MngStroke *stroke =
      add (strokes, target, rect, MNG_COST_COPY * target->bytes, budget);

  if (!stroke)
    return FALSE;
  stroke->picture.raster.block = NULL;
  memcpy (stroke->color, color, sizeof stroke->color);
  return TRUE;
}

gboolean
mng_strokes_compose (MngStrokes *strokes, const MngRaster *target,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect,
    MngBudget *budget)
{
  MngStroke *stroke = add (
      strokes, target, rect, mng_compose_cost (picture, placement), budget);

  if (!stroke)
    return FALSE;
  stroke->picture = *picture;
  stroke->placement = *placement;
  mng_block_ref (picture->raster.block);
  return TRUE;
}
