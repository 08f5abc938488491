/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A small pool of surfaces for successive versions of one picture. A surface
 * that is in use downstream is not written to. Once released it is reused, and
 * only its out-of-date region is repainted. */
#pragma once

#include "render/canvas/region.h"

#define MNG_RING_SIZE 4

typedef struct
{
  MngRaster raster;
  MngRegion stale; /* where it differs from the latest version */
  MngRegion base_damage; /* where it differs from the canvas's base layer */
} MngSurface;

/* Starts zeroed. */
typedef struct
{
  MngRaster shape; /* the size and format; has no memory */
  MngSurface surfaces[MNG_RING_SIZE];
  guint current;
} MngRing;

void mng_ring_clear (MngRing *ring);
/* Releases all surfaces but the current one. FALSE if there were none. */
gboolean mng_ring_trim (MngRing *ring);
/* Makes a writable surface the current one, and allocates it if need be. The
 * previous one stays in the ring. */
gboolean mng_ring_acquire (MngRing *ring, MngBudget *budget);
/* Takes @raster, of the ring's shape, as the only surface. */
void mng_ring_adopt (MngRing *ring, MngRaster *raster);

static inline MngSurface *
mng_ring_current (MngRing *ring)
{
  return &ring->surfaces[ring->current];
}
