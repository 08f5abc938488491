/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Splits work on a picture into bands of rows that fit the cache, and shares
 * them with the workers if there is enough of it. */
#pragma once

#include "render/thread/workers.h"

typedef struct
{
  MngWorkers *workers; /* may be NULL */
  guint64 work; /* in all, in the units of MngBudget */
  MngRect bounds;
  gsize stride; /* of the picture */
  /* Called on any thread. Bands start an even number of rows below the top. */
  void (*func) (gconstpointer data, MngRect band);
  gconstpointer data;
} MngBands;

/* FALSE if it was interrupted. It charges @budget nothing. */
gboolean mng_bands_run (const MngBands *bands, MngBudget *budget);
