/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/compose.h"

#include <string.h>

#include "dsp/dsp.h"

/* Pixels that are gathered at once. */
#define RUN 256

MngRect
mng_compose_extent (const MngRaster *raster, const MngPicture *picture,
    const MngPlacement *placement)
{
  MngRect rect = mng_rect_at (placement->x, placement->y, picture->raster.width,
      picture->raster.height);

  if (placement->tiled)
    rect.right = rect.bottom = G_MAXINT32;
  return mng_rect_intersect (
      mng_rect_intersect (rect, placement->clip), mng_raster_rect (raster));
}

void
mng_compose_over (guint8 *dst, const guint8 *src, gsize n, guint bytes)
{
  if (bytes == 1)
    mng_dsp_get ()->blend (dst, src, n);
  else
    mng_dsp_get ()->blend16 ((guint16 *) dst, (const guint16 *) src, n);
}

static void
gather (guint8 *dst, const guint8 *row, const MngRaster *raster, gsize x,
    gsize n, gboolean flip)
{
  for (gsize i = 0; i < n; i++) {
    gsize at = flip ? raster->width - 1 - x : x;

    if (raster->channels == 3) {
      memcpy (dst + 4 * i, row + 3 * at, 3);
      dst[4 * i + 3] = 255;
    } else if (raster->bytes == 1) {
      memcpy (dst + 4 * i, row + 4 * at, 4);
    } else {
      memcpy (dst + 8 * i, row + 8 * at, 8);
    }
    x = x + 1 == raster->width ? 0 : x + 1;
  }
}

/* The slow path, for a source that is flipped, tiled or composited under. */
static void
compose_in_runs (guint8 *dst, const guint8 *row, const MngRaster *source,
    gsize x, gsize n, const MngPlacement *placement, MngComposeMode mode)
{
  gsize size = (gsize) 4 * source->bytes;

  for (gsize done = 0; done < n; done += RUN, dst += RUN * size) {
    gsize count = MIN (n - done, RUN);
    guint16 run[4 * RUN];

    gather ((guint8 *) run, row, source, (x + done) % source->width, count,
        placement->flip_x);
    if (mode == MNG_COMPOSE_UNDER)
      mng_compose_over ((guint8 *) run, dst, count, source->bytes);
    if (mode == MNG_COMPOSE_OVER)
      mng_compose_over (dst, (guint8 *) run, count, source->bytes);
    else
      memcpy (dst, run, count * size);
  }
}

static MngComposeMode
get_mode (const MngPicture *picture, const MngPlacement *placement)
{
  return placement->mode == MNG_COMPOSE_OVER && picture->opaque
      ? MNG_COMPOSE_REPLACE
      : placement->mode;
}

static gboolean
is_direct (const MngPlacement *placement)
{
  return !placement->flip_x && !placement->tiled &&
      placement->mode != MNG_COMPOSE_UNDER;
}

gboolean
mng_compose_replaces (const MngPicture *picture, const MngPlacement *placement)
{
  return get_mode (picture, placement) == MNG_COMPOSE_REPLACE;
}

gboolean
mng_compose_is_plain (const MngPicture *picture, const MngPlacement *placement)
{
  return is_direct (placement) && !placement->flip_y &&
      picture->raster.channels == 4 && picture->raster.bytes == 1;
}

guint
mng_compose_cost (const MngPicture *picture, const MngPlacement *placement)
{
  guint bytes = picture->raster.bytes;

  return (mng_compose_replaces (picture, placement)
                 ? MNG_COST_COPY * bytes
                 : MNG_COST_BLEND * bytes * bytes) +
      (is_direct (placement) ? 0 : MNG_COST_COPY);
}

static void
copy_row (guint8 *dst, const guint8 *src, gsize n)
{
  memcpy (dst, src, 4 * n);
}

/* The usual case, in which the source has 8 bits and is not flipped or tiled.
 */
static void
compose_directly (MngRaster *raster, MngRect rect, const MngRaster *source,
    MngRect part, MngComposeMode mode)
{
  MngPrefetcher dst_ahead = mng_raster_prefetcher (raster, rect),
                src_ahead = mng_raster_prefetcher (source, part);
  guint8 *dst = mng_raster_at (raster, rect.left, rect.top);
  const guint8 *src = mng_raster_at (source, part.left, part.top);
  const gsize dst_stride = raster->stride, src_stride = source->stride;
  gsize n = (gsize) rect.right - rect.left,
        height = (gsize) rect.bottom - rect.top;
  MngRowFunc func = source->channels == 3 ? mng_dsp_get ()->rgb_to_rgba
      : mode == MNG_COMPOSE_REPLACE       ? copy_row
                                          : mng_dsp_get ()->blend;

  for (gsize y = 0; y < height; y++) {
    mng_prefetch_row (&dst_ahead);
    mng_prefetch_row (&src_ahead);
    func (dst + y * dst_stride, src + y * src_stride, n);
  }
}

void
mng_compose_rows (MngRaster *raster, const MngPicture *picture,
    const MngPlacement *placement, MngRect rect)
{
  const MngRaster *source = &picture->raster;
  MngComposeMode mode = get_mode (picture, placement);
  gboolean direct = is_direct (placement);
  gsize size = mng_raster_pixel_size (raster),
        n = (gsize) rect.right - rect.left;
  gsize x = (guint32) ((gint64) rect.left - placement->x) % source->width;
  gsize y = (guint32) ((gint64) rect.top - placement->y) % source->height;

  if (direct && !placement->flip_y && size == 4) {
    compose_directly (raster, rect, source,
        mng_rect_at ((gint32) x, (gint32) y, n, rect.bottom - rect.top), mode);
    return;
  }
  for (gint32 line = rect.top; line < rect.bottom; line++) {
    guint8 *dst = mng_raster_at (raster, rect.left, line);
    const guint8 *row = mng_raster_at (
        source, 0, placement->flip_y ? source->height - 1 - y : y);

    if (!direct || source->channels == 3)
      compose_in_runs (dst, row, source, x, n, placement, mode);
    else if (mode == MNG_COMPOSE_REPLACE)
      memcpy (dst, row + x * size, n * size);
    else
      mng_compose_over (dst, row + x * size, n, raster->bytes);
    y = y + 1 == source->height ? 0 : y + 1;
  }
}

void
mng_compose_rows_onto (MngRaster *raster, const MngRaster *below,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect)
{
  const MngDsp *dsp = mng_dsp_get ();
  MngPrefetcher ahead = mng_raster_prefetcher (raster, rect);

  for (gint32 y = rect.top; y < rect.bottom; y++) {
    mng_prefetch_row (&ahead);
    dsp->blend_onto (mng_raster_at (raster, rect.left, y),
        mng_raster_at (below, rect.left, y),
        mng_raster_at (&picture->raster, (gint64) rect.left - placement->x,
            (gint64) y - placement->y),
        (gsize) rect.right - rect.left);
  }
}
