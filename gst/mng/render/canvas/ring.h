/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A few surfaces that take turns to hold a picture. One that has been handed
 * out is not written to until it comes back, and then only where it is out of
 * date. */
#pragma once

#include "render/canvas/region.h"

#define MNG_RING_SIZE 4

typedef struct
{
  MngRaster raster;
  MngRegion stale; /* where it differs from the picture */
  MngRegion off_base; /* the canvas's: where it differs from the base layer */
} MngSurface;

/* Starts zeroed. */
typedef struct
{
  MngRaster shape; /* with no block */
  MngSurface surfaces[MNG_RING_SIZE];
  guint current;
} MngRing;

void mng_ring_clear (MngRing *ring);
/* Lets go of all surfaces but the current one. FALSE if there were none. */
gboolean mng_ring_trim (MngRing *ring);
/* Makes a surface that is not shared the current one. The one that was current
 * stays in the ring. */
gboolean mng_ring_turn (MngRing *ring, MngBudget *budget);
/* Takes @raster, of the ring's shape, as the only surface. */
void mng_ring_adopt (MngRing *ring, MngRaster *raster);

static inline MngSurface *
mng_ring_current (MngRing *ring)
{
  return &ring->surfaces[ring->current];
}
