/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/ring.h"

static gboolean
release_surface (MngSurface *surface)
{
  MngBlock *block = surface->raster.block;

  if (block && mng_block_is_shared (block))
    mng_block_disown (block);
  mng_raster_clear (&surface->raster);
  return block != NULL;
}

gboolean
mng_ring_trim (MngRing *ring)
{
  gboolean any = FALSE;

  for (guint i = 0; i < MNG_RING_SIZE; i++) {
    if (i != ring->current)
      any |= release_surface (&ring->surfaces[i]);
  }
  return any;
}

void
mng_ring_clear (MngRing *ring)
{
  mng_ring_trim (ring);
  release_surface (mng_ring_current (ring));
}

static gboolean
is_free (const MngSurface *surface)
{
  return surface->raster.block && !mng_block_is_shared (surface->raster.block);
}

static MngBlock *
allocate (MngRing *ring, MngBudget *budget)
{
  guint64 size = (guint64) ring->shape.stride * ring->shape.height;
  MngBlock *block = mng_budget_alloc (budget, size),
           *held = mng_ring_current (ring)->raster.block;

  if (block || !held)
    return block;
  /* Surfaces that downstream still holds must not make the file exceed the
   * memory limit, so stop counting them and try again. */
  mng_ring_trim (ring);
  mng_block_disown (held);
  return mng_budget_alloc (budget, size);
}

gboolean
mng_ring_acquire (MngRing *ring, MngBudget *budget)
{
  guint next = (ring->current + 1) % MNG_RING_SIZE;
  MngSurface *surface;
  MngBlock *block;

  for (guint n = 0; n < MNG_RING_SIZE; n++) {
    guint i = (ring->current + MNG_RING_SIZE - n) % MNG_RING_SIZE;

    if (is_free (&ring->surfaces[i])) {
      ring->current = i;
      return TRUE;
    }
    if (n > 0 && !ring->surfaces[i].raster.block)
      next = i;
  }
  surface = &ring->surfaces[next];
  release_surface (surface);
  if (!(block = allocate (ring, budget)))
    return FALSE;
  surface->raster = ring->shape;
  surface->raster.block = block;
  surface->raster.data = block->data;
  mng_region_set (&surface->stale, TRUE);
  mng_region_set (&surface->base_damage, TRUE);
  ring->current = next;
  return TRUE;
}

void
mng_ring_adopt (MngRing *ring, MngRaster *raster)
{
  MngSurface *surface = mng_ring_current (ring);

  mng_ring_clear (ring);
  mng_raster_move (&surface->raster, raster);
  mng_region_set (&surface->stale, FALSE);
  mng_region_set (&surface->base_damage, TRUE);
}
