/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/canvas.h"

#include <string.h>

#include "dsp/dsp.h"
#include "render/canvas/bands.h"

#define WORK_FOR_REGIONS 1024

static const MngPlacement in_place = { .mode = MNG_COMPOSE_REPLACE };

void
mng_canvas_clear (MngCanvas *canvas)
{
  mng_draw_list_drop (&canvas->draw_list);
  mng_ring_clear (&canvas->ring);
  mng_raster_clear (&canvas->rgb);
  canvas->ring.shape = (MngRaster){ 0 };
  canvas->top.serial = 0;
}

static void
invalidate_all (MngCanvas *canvas)
{
  canvas->base = (MngBaseLayer){ 0 };
  mng_region_set (&canvas->painted, FALSE);
  mng_region_set (&canvas->damage, TRUE);
}

static void
reshape (MngCanvas *canvas, guint32 width, guint32 height, guint bytes)
{
  mng_canvas_clear (canvas);
  canvas->ring.shape = (MngRaster){ .stride = (gsize) width * 4 * bytes,
    .width = width,
    .height = height,
    .channels = 4,
    .bytes = (guint8) bytes };
  invalidate_all (canvas);
}

static void
defer_fill (MngCanvas *canvas, const guint16 *color)
{
  canvas->fill_pending = TRUE;
  memcpy (canvas->fill, color, sizeof canvas->fill);
}

void
mng_canvas_reset (MngCanvas *canvas, guint32 width, guint32 height, guint bytes)
{
  static const guint16 transparent[4] = { 0 };
  const MngRaster *shape = &canvas->ring.shape;

  if (shape->width != width || shape->height != height || shape->bytes != bytes)
    reshape (canvas, width, height, bytes);
  canvas->opaque = FALSE;
  defer_fill (canvas, transparent);
}

void
mng_canvas_restore (MngCanvas *canvas, MngRaster *raster, gboolean opaque)
{
  reshape (canvas, raster->width, raster->height, raster->bytes);
  if (raster->channels == 3)
    mng_raster_move (&canvas->rgb, raster);
  else
    mng_ring_adopt (&canvas->ring, raster);
  canvas->opaque = opaque;
  canvas->fill_pending = FALSE;
}

gboolean
mng_canvas_set_bytes (MngCanvas *canvas, guint bytes, MngBudget *budget)
{
  const MngRaster *contents;
  MngRaster raster;

  if (canvas->ring.shape.width == 0 || canvas->ring.shape.bytes == bytes)
    return TRUE;
  if (!(contents = mng_canvas_get (canvas, budget)))
    return FALSE;
  raster = mng_raster_share (contents);
  if (!mng_raster_set_bytes (&raster, bytes, budget)) {
    mng_raster_clear (&raster);
    return FALSE;
  }
  mng_canvas_restore (canvas, &raster, canvas->opaque);
  return TRUE;
}

/* Merges the painted region into the regions that track changes. */
static void
commit_painted (MngCanvas *canvas)
{
  for (guint i = 0; i < MNG_RING_SIZE; i++) {
    MngSurface *surface = &canvas->ring.surfaces[i];

    if (surface->raster.block)
      mng_region_merge (
          i == canvas->ring.current ? &surface->base_damage : &surface->stale,
          &canvas->painted);
  }
  mng_region_merge (&canvas->damage, &canvas->painted);
  mng_region_set (&canvas->painted, FALSE);
}

static gboolean
is_same_place (const MngPlacement *a, const MngPlacement *b)
{
  return a->x == b->x && a->y == b->y && a->tiled == b->tiled;
}

/* The area in which @base differs from the previous base layer. */
static MngRect
compare_bases (const MngCanvas *canvas, const MngBaseLayer *base,
    const MngPicture *picture)
{
  const MngBaseLayer *old = &canvas->base;

  if (!picture) {
    if (old->is_color &&
        memcmp (old->color, base->color, sizeof old->color) == 0)
      return (MngRect){ 0 };
  } else if (old->serial != 0 &&
      is_same_place (&old->placement, &base->placement)) {
    if (old->serial == picture->serial)
      return (MngRect){ 0 };
    if (old->serial == picture->previous && !base->placement.tiled)
      return mng_rect_move (
          picture->changed, base->placement.x, base->placement.y);
  }
  return mng_raster_rect (&canvas->ring.shape);
}

/* Switches to a writable surface for a new base layer. The caller must paint
 * that surface's `base_damage` region. */
static gboolean
begin_base (MngCanvas *canvas, const MngBaseLayer *base,
    const MngPicture *picture, MngBudget *budget)
{
  MngRing *ring = &canvas->ring;
  MngRect changed = compare_bases (canvas, base, picture);

  if (!mng_draw_list_finish (&canvas->draw_list, budget))
    return FALSE;
  commit_painted (canvas);
  for (guint i = 0; i < MNG_RING_SIZE; i++) {
    MngSurface *surface = &ring->surfaces[i];

    if (surface->raster.block) {
      mng_region_add (&surface->base_damage, &ring->shape, changed);
      surface->stale = surface->base_damage;
    }
  }
  mng_region_merge (&canvas->damage, &mng_ring_current (ring)->base_damage);
  /* The ring may be empty. */
  mng_region_add (&canvas->damage, &ring->shape, changed);
  canvas->base = *base;
  canvas->top.serial = 0;
  mng_raster_clear (&canvas->rgb);
  canvas->fill_pending = FALSE;
  if (!mng_budget_spend (budget, WORK_FOR_REGIONS) ||
      !mng_ring_acquire (ring, budget))
    return FALSE;
  mng_region_set (&mng_ring_current (ring)->stale, FALSE);
  return TRUE;
}

/* Paints @picture as the base layer, or the pending fill if it is NULL. */
static gboolean
paint_base (MngCanvas *canvas, const MngPicture *picture,
    const MngPlacement *placement, MngBudget *budget)
{
  MngBaseLayer base = { .is_color = !picture };
  MngSurface *surface;

  if (picture) {
    base.serial = picture->serial;
    base.placement = *placement;
    base.placement.mode = MNG_COMPOSE_REPLACE;
  } else {
    memcpy (base.color, canvas->fill, sizeof base.color);
  }
  if (!begin_base (canvas, &base, picture, budget))
    return FALSE;
  surface = mng_ring_current (&canvas->ring);
  if (!mng_draw_list_restore (&canvas->draw_list, &surface->raster,
          &surface->base_damage, picture, &base.placement, base.color, budget))
    return FALSE;
  mng_region_set (&surface->base_damage, FALSE);
  return TRUE;
}

/* Paints the pending fill or RGB image, if there is one. */
static gboolean
paint_pending (MngCanvas *canvas, MngBudget *budget)
{
  MngPicture picture = { .opaque = TRUE };
  guint64 top = canvas->top.serial;
  gboolean ok;

  if (canvas->fill_pending)
    return paint_base (canvas, NULL, NULL, budget);
  if (!canvas->rgb.block)
    return TRUE;
  mng_raster_move (&picture.raster, &canvas->rgb);
  ok = paint_base (canvas, &picture, &in_place, budget);
  mng_raster_clear (&picture.raster);
  /* The contents have only changed their form. */
  canvas->top.serial = ok ? top : 0;
  return ok;
}

/* Continues in another surface, since the current one is in use downstream.
 * Only the parts in which the two differ are copied. */
static gboolean
change_surface (MngCanvas *canvas, MngBudget *budget)
{
  MngSurface *old = mng_ring_current (&canvas->ring), *surface;

  commit_painted (canvas);
  if (!mng_ring_acquire (&canvas->ring, budget))
    return FALSE;
  surface = mng_ring_current (&canvas->ring);
  surface->base_damage = old->base_damage;
  if (!mng_draw_list_restore (&canvas->draw_list, &surface->raster,
          &surface->stale, &(MngPicture){ .raster = old->raster }, &in_place,
          NULL, budget))
    return FALSE;
  mng_region_set (&surface->stale, FALSE);
  return TRUE;
}

/* Returns the contents for writing, and marks @rect as painted. */
static MngRaster *
begin_painting (MngCanvas *canvas, MngRect rect, MngBudget *budget)
{
  MngRing *ring = &canvas->ring;

  if (!paint_pending (canvas, budget) ||
      (mng_block_is_shared (mng_ring_current (ring)->raster.block) &&
          !change_surface (canvas, budget)))
    return NULL;
  mng_region_add (&canvas->painted, &ring->shape, rect);
  canvas->top.serial = 0;
  return &mng_ring_current (ring)->raster;
}

gboolean
mng_canvas_fill (
    MngCanvas *canvas, MngRect rect, const guint16 *color, MngBudget *budget)
{
  MngRect whole = mng_raster_rect (&canvas->ring.shape);
  MngRaster *raster;

  rect = mng_rect_intersect (rect, whole);
  if (mng_rect_is_empty (rect))
    return TRUE;
  canvas->opaque =
      color[3] != 0 && (canvas->opaque || mng_rect_equal (rect, whole));
  if (mng_rect_equal (rect, whole)) {
    defer_fill (canvas, color);
    return TRUE;
  }
  raster = begin_painting (canvas, rect, budget);
  return raster &&
      mng_draw_list_fill (&canvas->draw_list, raster, rect, color, budget);
}

static void
flatten_band (gconstpointer data, MngRect band)
{
  const MngCanvas *canvas = data;
  const MngRaster *raster = &canvas->ring.surfaces[canvas->ring.current].raster;
  const guint8 color[4] = { (guint8) canvas->fill[0], (guint8) canvas->fill[1],
    (guint8) canvas->fill[2] };

  for (gint32 y = band.top; y < band.bottom; y++)
    mng_dsp_get ()->flatten (
        mng_raster_at (raster, 0, y), color, raster->width);
}

/* Takes @raster as the contents, and puts the pending fill behind it. That
 * moves half as many bytes as filling a surface and blending onto it. */
static gboolean
take_over_fill (MngCanvas *canvas, MngRaster *raster, MngBudget *budget)
{
  MngBands bands = { .workers = canvas->draw_list.workers,
    .work = mng_rect_area (mng_raster_rect (raster)) * MNG_COST_BLEND,
    .bounds = mng_raster_rect (raster),
    .stride = raster->stride,
    .func = flatten_band,
    .data = canvas };

  mng_canvas_restore (canvas, raster, TRUE);
  return mng_budget_spend (budget, bands.work) &&
      mng_bands_run (&bands, budget);
}

static gboolean
draw (MngCanvas *canvas, MngPicture *picture, const MngPlacement *placement,
    MngRect rect, gboolean may_take, MngBudget *budget)
{
  MngRect whole = mng_raster_rect (&canvas->ring.shape);
  gboolean covers = mng_rect_equal (rect, whole);
  MngRaster *raster;

  may_take = may_take && covers &&
      mng_rect_equal (mng_raster_rect (&picture->raster), whole);
  if (covers &&
      (picture->opaque || (canvas->fill_pending && canvas->fill[3] == 0))) {
    canvas->opaque = picture->opaque;
    if (!may_take)
      return paint_base (canvas, picture, placement, budget);
    mng_canvas_restore (canvas, &picture->raster, picture->opaque);
    return TRUE;
  }
  if (may_take && canvas->fill_pending &&
      mng_raster_pixel_size (&picture->raster) == 4 &&
      !mng_block_is_shared (picture->raster.block))
    return take_over_fill (canvas, &picture->raster, budget);

  raster = begin_painting (canvas, rect, budget);
  return raster &&
      mng_draw_list_compose (
          &canvas->draw_list, raster, picture, placement, rect, budget);
}

gboolean
mng_canvas_draw (MngCanvas *canvas, MngPicture *picture,
    const MngPlacement *placement, gboolean may_take, MngBudget *budget)
{
  MngRect rect = mng_compose_extent (&canvas->ring.shape, picture, placement);
  MngTopLayer top = { .serial = picture->serial,
    .placement = *placement,
    .replaces = mng_compose_replaces (picture, placement),
    .covers = mng_rect_equal (rect, mng_raster_rect (&canvas->ring.shape)),
    .on_fill = canvas->fill_pending };

  if (mng_rect_is_empty (rect))
    return TRUE;
  memcpy (top.fill, canvas->fill, sizeof top.fill);
  if (!draw (canvas, picture, placement, rect, may_take, budget))
    return FALSE;
  top.left_opaque = canvas->opaque;
  canvas->top = top;
  return TRUE;
}

gboolean
mng_canvas_keep (
    MngCanvas *canvas, guint64 serial, const MngPlacement *placement)
{
  const MngTopLayer *top = &canvas->top;
  gboolean hides_what_is_below =
      top->replaces && (top->covers || !canvas->fill_pending);
  gboolean has_same_below = top->on_fill && canvas->fill_pending &&
      memcmp (top->fill, canvas->fill, sizeof top->fill) == 0;

  if (top->serial != serial ||
      memcmp (&top->placement, placement, sizeof *placement) != 0 ||
      !(hides_what_is_below || has_same_below))
    return FALSE;
  canvas->fill_pending = FALSE;
  canvas->opaque = top->left_opaque;
  return TRUE;
}

const MngRaster *
mng_canvas_get (MngCanvas *canvas, MngBudget *budget)
{
  if (!paint_pending (canvas, budget) ||
      !mng_draw_list_finish (&canvas->draw_list, budget))
    return NULL;
  return &mng_ring_current (&canvas->ring)->raster;
}

const MngRaster *
mng_canvas_get_any (MngCanvas *canvas, MngBudget *budget)
{
  return canvas->rgb.block && !canvas->fill_pending
      ? &canvas->rgb
      : mng_canvas_get (canvas, budget);
}

void
mng_canvas_take_damage (MngCanvas *canvas, MngRegion *damage)
{
  commit_painted (canvas);
  *damage = canvas->damage;
  mng_region_set (&canvas->damage, FALSE);
}
