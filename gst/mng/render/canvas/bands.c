/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/bands.h"

#define BAND_BYTES (128 << 10)
/* Below this, one thread finishes before another has woken up. */
#define MIN_SHARED_WORK (1 << 20)

typedef struct
{
  const MngBands *bands;
  const gint *cancelled;
  gint32 height;
  gint next; /* atomic */
} Progress;

static void
take_bands (gpointer data)
{
  Progress *progress = data;
  const MngBands *bands = progress->bands;

  while (!g_atomic_int_get (progress->cancelled)) {
    MngRect band = bands->bounds;

    band.top += g_atomic_int_add (&progress->next, 1) * progress->height;
    band.bottom = MIN (band.bottom, band.top + progress->height);
    if (band.top >= band.bottom)
      return;
    bands->func (bands->data, band);
  }
}

gboolean
mng_bands_run (const MngBands *bands, MngBudget *budget)
{
  Progress progress = { bands, budget->cancelled,
    (gint32) (BAND_BYTES / bands->stride + 2) & ~1, 0 };

  if (bands->workers && bands->work >= MIN_SHARED_WORK)
    mng_workers_share (bands->workers, take_bands, &progress);
  else
    take_bands (&progress);
  return mng_budget_spend (budget, 0);
}
