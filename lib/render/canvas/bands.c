/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/bands.h"

#define BAND_BYTES (128 << 10)
/* Below this, one thread finishes before another has woken up. */
#define MIN_SHARED_WORK (1 << 19)

typedef struct
{
  const MngBands *bands;
  const gint *cancelled;
  gint32 height, count;
  gint n_threads, n_taken, n_taken_from[2]; /* atomic */
} Progress;

/* Threads start from the top and from the bottom in turn. Two of them thus get
 * the same rows frame after frame, and find them in their own caches. */
static void
take_bands (gpointer data)
{
  Progress *progress = data;
  const MngBands *bands = progress->bands;
  gint end = g_atomic_int_add (&progress->n_threads, 1) % 2;

  while (!g_atomic_int_get (progress->cancelled) &&
      g_atomic_int_add (&progress->n_taken, 1) < progress->count) {
    gint n = g_atomic_int_add (&progress->n_taken_from[end], 1);
    MngRect band = bands->bounds;

    band.top += (end ? progress->count - 1 - n : n) * progress->height;
    band.bottom = MIN (band.bottom, band.top + progress->height);
    bands->func (bands->data, band);
  }
}

gboolean
mng_bands_run (const MngBands *bands, MngBudget *budget)
{
  gint32 height = (gint32) (BAND_BYTES / bands->stride + 2) & ~1;
  Progress progress = { .bands = bands,
    .cancelled = budget->cancelled,
    .height = height,
    .count = (bands->bounds.bottom - bands->bounds.top + height - 1) / height };

  if (bands->workers && bands->work >= MIN_SHARED_WORK)
    mng_workers_share (bands->workers, take_bands, &progress);
  else
    take_bands (&progress);
  return mng_budget_spend (budget, 0);
}
