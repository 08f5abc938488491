/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/output.h"

#include <string.h>

#include "dsp/dsp.h"

/* Pixels that are flattened at once. */
#define RUN 512

static void
store (MngLayout layout, guint8 *dst, const guint8 *src, gsize n)
{
  if (layout == MNG_LAYOUT_BGRA) {
    mng_dsp_get ()->rgba_to_bgra (dst, src, n);
  } else if (layout == MNG_LAYOUT_RGB) {
    mng_dsp_get ()->rgba_to_rgb (dst, src, n);
  } else if (layout == MNG_LAYOUT_RGBA64_SWAPPED) {
    for (gsize i = 0; i < 8 * n; i++)
      dst[i] = src[i ^ 1];
  } else {
    memcpy (dst, src, n * 4 * mng_layout_bytes (layout));
  }
}

static MngRaster
make_shape (const MngRaster *canvas, MngLayout layout)
{
  MngRaster shape = { .width = canvas->width,
    .height = canvas->height,
    .channels = layout == MNG_LAYOUT_RGB ? 3 : 4,
    .bytes = canvas->bytes };

  shape.stride =
      (shape.width * mng_raster_pixel_size (&shape) + 3) & ~(gsize) 3;
  return shape;
}

static gboolean
convert (const MngRaster *src, gboolean flatten, const MngOutputFormat *format,
    MngRect rect, const MngRaster *dst, MngBudget *budget)
{
  guint16 matte[4 * RUN], run[4 * RUN];
  gsize width = (gsize) rect.right - rect.left,
        step = flatten ? MIN (width, RUN) : width;

  for (gsize i = 0; flatten && i < 4 * step; i++)
    mng_sample_set ((guint8 *) matte, i, src->bytes, format->matte[i % 4]);
  for (gint32 y = rect.top; y < rect.bottom; y++) {
    /* The canvas's size bounds this work, so nothing is charged. This only
     * checks for an interruption. */
    if (!mng_budget_spend (budget, 0))
      return FALSE;
    for (gsize x = rect.left; x < (gsize) rect.right; x += step) {
      gsize n = MIN (rect.right - x, step);
      const guint8 *pixels = mng_raster_at (src, x, y);

      if (flatten) {
        memcpy (run, matte, n * mng_raster_pixel_size (src));
        mng_compose_over ((guint8 *) run, pixels, n, src->bytes);
        pixels = (guint8 *) run;
      }
      store (format->layout, mng_raster_at (dst, x, y), pixels, n);
    }
  }
  return TRUE;
}

void
mng_output_clear (MngOutput *output)
{
  mng_ring_clear (&output->ring);
}

/* Zeroes the bytes between rows, so that old memory does not leak downstream.
 */
static void
clear_padding (const MngRaster *raster)
{
  gsize used = raster->width * mng_raster_pixel_size (raster);

  for (gsize y = 0; used < raster->stride && y < raster->height; y++)
    memset (mng_raster_at (raster, raster->width, y), 0, raster->stride - used);
}

const MngRaster *
mng_output_share (MngOutput *output, MngCanvas *canvas,
    const MngOutputFormat *format, MngBudget *budget)
{
  const MngRaster *contents = mng_canvas_get (canvas, budget);
  gboolean flatten = format->flatten && !canvas->opaque;
  MngRing *ring = &output->ring;
  MngSurface *surface;
  MngRegion damage;
  MngRect rect;

  if (!contents ||
      (!flatten &&
          (format->layout == MNG_LAYOUT_RGBA ||
              format->layout == MNG_LAYOUT_RGBA64)))
    return contents;
  if (memcmp (format, &output->format, sizeof *format) != 0 ||
      !mng_rect_equal (
          mng_raster_rect (&ring->shape), mng_raster_rect (contents))) {
    mng_ring_clear (ring);
    ring->shape = make_shape (contents, format->layout);
    output->format = *format;
  }
  mng_canvas_take_damage (canvas, &damage);
  for (guint i = 0; i < MNG_RING_SIZE; i++)
    mng_region_merge (&ring->surfaces[i].stale, &damage);
  if (!mng_ring_acquire (ring, budget))
    return NULL;
  surface = mng_ring_current (ring);
  clear_padding (&surface->raster);
  while (mng_region_take (&surface->stale, contents, &rect)) {
    if (!convert (contents, flatten, format, rect, &surface->raster, budget)) {
      mng_ring_clear (ring);
      return NULL;
    }
  }
  return &surface->raster;
}

gboolean
mng_output_write (MngCanvas *canvas, const MngOutputFormat *format,
    guint8 *data, gsize stride, MngBudget *budget)
{
  const MngRaster *contents = mng_canvas_get (canvas, budget);
  MngRaster raster;

  if (!contents)
    return FALSE;
  raster = make_shape (contents, format->layout);
  raster.data = data;
  raster.stride = stride;
  return convert (contents, format->flatten && !canvas->opaque, format,
      mng_raster_rect (contents), &raster, budget);
}
