/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/output.h"

#include <string.h>

#include "render/canvas/bands.h"
#include "render/canvas/scale.h"

/* Pixels that are flattened, or expanded from RGB, at once. */
#define RUN 512

typedef struct
{
  const MngRaster *src;
  const MngRegion *region;
  const MngOutputFormat *format;
  const MngPlanes *planes;
  guint16 matte[4 * RUN];
} Conversion;

static void
store (MngLayout layout, guint8 *dst, const guint8 *src, gsize n)
{
  if (layout == MNG_LAYOUT_BGRA) {
    mng_dsp_get ()->rgba_to_bgra (dst, src, n);
  } else if (layout == MNG_LAYOUT_RGB) {
    mng_dsp_get ()->rgba_to_rgb (dst, src, n);
  } else if (layout == MNG_LAYOUT_RGBA64_SWAPPED) {
    mng_dsp_get ()->swap_bytes (dst, src, 4 * n);
  } else {
    memcpy (dst, src, n * 4 * mng_layout_bytes (layout));
  }
}

static gsize
get_pixel_size (MngLayout layout)
{
  return layout == MNG_LAYOUT_RGB ? 3 : 4 * mng_layout_bytes (layout);
}

static gboolean
needs_runs (const Conversion *conversion)
{
  return conversion->format->flatten || conversion->src->channels == 3;
}

/* @n pixels of the source in RGBA, which are made in @run if need be. */
static const guint8 *
fetch (const Conversion *conversion, gsize x, gsize y, gsize n, guint16 *run)
{
  const MngRaster *src = conversion->src;

  if (!needs_runs (conversion))
    return mng_raster_at (src, x, y);
  if (src->channels == 3) {
    mng_dsp_get ()->rgb_to_rgba ((guint8 *) run, mng_raster_at (src, x, y), n);
  } else {
    memcpy (run, conversion->matte, n * mng_raster_pixel_size (src));
    mng_compose_over ((guint8 *) run, mng_raster_at (src, x, y), n, src->bytes);
  }
  return (guint8 *) run;
}

/* @rect has one or two rows. */
static void
convert_rows (const Conversion *conversion, MngRect rect)
{
  const MngOutputFormat *format = conversion->format;
  const MngPlanes *planes = conversion->planes;
  gsize n = (gsize) rect.right - rect.left;
  guint16 runs[2][4 * RUN];
  const guint8 *rows[2] = { fetch (conversion, rect.left, rect.top, n, runs[0]),
    fetch (conversion, rect.left, rect.bottom - 1, n, runs[1]) };

  if (format->yuv.layout) {
    mng_yuv_store (&format->yuv, planes, rect, rows);
    return;
  }
  for (gint32 y = rect.top; y < rect.bottom; y++)
    store (format->layout,
        planes->data[0] + y * planes->stride[0] +
            rect.left * get_pixel_size (format->layout),
        rows[y - rect.top], n);
}

static void
convert_band (gconstpointer data, MngRect band)
{
  const Conversion *conversion = data;
  gint32 step = needs_runs (conversion) ? RUN : (gint32) conversion->src->width;
  MngRegionIter iter =
      mng_region_iter (conversion->region, conversion->src, band);
  MngRect rect;

  while (mng_region_iter_next (&iter, &rect)) {
    MngPrefetcher ahead;

    if (conversion->format->yuv.layout)
      rect = mng_yuv_widen (rect, (gint32) conversion->src->width);
    ahead = mng_raster_prefetcher (conversion->src, rect);
    for (gint32 y = rect.top; y < rect.bottom; y += 2) {
      mng_prefetch_row (&ahead);
      mng_prefetch_row (&ahead);
      for (gint32 x = rect.left; x < rect.right; x += step)
        convert_rows (conversion,
            mng_rect_intersect (rect, (MngRect){ x, x + step, y, y + 2 }));
    }
  }
}

/* Converts @region of @src. The canvas's size bounds
 * this work, so nothing is charged for it. */
static gboolean
convert (const MngRaster *src, const MngRegion *region,
    const MngOutputFormat *format, const MngPlanes *planes, MngWorkers *workers,
    MngBudget *budget)
{
  Conversion conversion; /* too large to clear for each frame */
  MngBands bands = { .workers = workers,
    .stride = src->stride,
    .func = convert_band,
    .data = &conversion };
  guint cost = format->flatten || format->yuv.layout
      ? MNG_COST_BLEND
      : MNG_COST_COPY * src->bytes;
  MngRegionIter iter = mng_region_iter (region, src, mng_raster_rect (src));
  MngRect rect;

  conversion.src = src;
  conversion.region = region;
  conversion.format = format;
  conversion.planes = planes;
  for (gsize i = 0; format->flatten && i < 4 * (gsize) MIN (src->width, RUN);
       i++)
    mng_sample_set (
        (guint8 *) conversion.matte, i, src->bytes, format->matte[i % 4]);
  while (mng_region_iter_next (&iter, &rect)) {
    bands.bounds = mng_rect_union (bands.bounds, rect);
    bands.work += mng_rect_area (rect) * cost;
  }
  return mng_bands_run (&bands, budget);
}

gboolean
mng_output_convert (const MngRaster *src, const MngOutputFormat *format,
    const MngPlanes *planes, MngWorkers *workers, MngBudget *budget)
{
  MngRegion whole;

  mng_region_set (&whole, TRUE);
  return convert (src, &whole, format, planes, workers, budget);
}

void
mng_output_clear (MngOutput *output)
{
  mng_ring_clear (&output->ring);
  mng_raster_clear (&output->previous);
}

gboolean
mng_output_trim (MngOutput *output)
{
  gboolean any = output->previous.block != NULL;

  mng_raster_clear (&output->previous);
  return mng_ring_trim (&output->ring) || any;
}

static MngRaster
make_shape (const MngOutputFormat *format)
{
  MngSize size = format->size;

  if (format->yuv.layout)
    return (MngRaster){ .stride = format->yuv.size, .height = 1 };
  return (MngRaster){
    .stride = (size.width * get_pixel_size (format->layout) + 3) & ~(gsize) 3,
    .width = size.width,
    .height = size.height,
    .channels = format->layout == MNG_LAYOUT_RGB ? 3 : 4,
    .bytes = (guint8) mng_layout_bytes (format->layout),
  };
}

static MngSize
get_canvas_size (const MngCanvas *canvas)
{
  return (MngSize){ canvas->ring.shape.width, canvas->ring.shape.height };
}

static gboolean
needs_scaling (const MngOutputFormat *format, const MngCanvas *canvas)
{
  return format->size.width > 0 &&
      !mng_size_equal (format->size, get_canvas_size (canvas));
}

/* Returns whether that is a change. */
static gboolean
set_format (MngOutput *output, MngOutputFormat format, const MngCanvas *canvas)
{
  if (format.size.width == 0)
    format.size = get_canvas_size (canvas);
  if (memcmp (&format, &output->format, sizeof format) == 0)
    return FALSE;
  mng_output_clear (output);
  output->ring.shape = make_shape (&format);
  output->format = format;
  return TRUE;
}

/* Notes what has changed on the canvas, and marks it as stale in all surfaces.
 * Returns whether that is most of the frame. */
static gboolean
collect_damage (
    MngOutput *output, MngCanvas *canvas, const MngOutputFormat *format)
{
  gboolean scaled = needs_scaling (format, canvas);
  MngRaster frame;
  MngRegion damage;
  MngRegionIter iter;
  MngRect rect;

  mng_canvas_take_damage (canvas, &damage);
  if (set_format (output, *format, canvas))
    mng_region_set (&damage, TRUE);
  else if (canvas->rgb.block && output->previous.block)
    mng_region_compare (&damage, &canvas->rgb, &output->previous);
  if (scaled && !mng_region_is_empty (&damage))
    mng_region_set (&damage, TRUE);
  mng_raster_clear (&output->previous);
  if (canvas->rgb.block && !scaled)
    output->previous = mng_raster_share (&canvas->rgb);
  for (guint i = 0; i < MNG_RING_SIZE; i++) {
    if (output->ring.surfaces[i].raster.block)
      mng_region_merge (&output->ring.surfaces[i].stale, &damage);
  }
  frame = (MngRaster){ .width = output->format.size.width,
    .height = output->format.size.height };
  output->changed = (MngRect){ 0 };
  iter = mng_region_iter (&damage, &frame, mng_raster_rect (&frame));
  while (mng_region_iter_next (&iter, &rect))
    output->changed = mng_rect_union (output->changed, rect);
  return mng_region_is_large (&damage);
}

/* The canvas's contents at the size of @format, or NULL on a failure. They are
 * in @scaled, which the caller clears, if the canvas has another size. Scaling
 * comes before the conversion, so that chroma is subsampled only once. */
static const MngRaster *
get_contents (MngCanvas *canvas, const MngOutputFormat *format,
    MngRaster *scaled, MngBudget *budget)
{
  const MngRaster *contents = mng_canvas_get_any (canvas, budget);

  if (!contents || !needs_scaling (format, canvas))
    return contents;
  if (!mng_raster_alloc (scaled, format->size.width, format->size.height,
          contents->channels, contents->bytes, budget))
    return NULL;
  mng_scale_nearest (contents, scaled);
  return scaled;
}

/* Also zeroes the bytes between rows, so that old memory does not leak
 * downstream. */
static MngPlanes
prepare_planes (const MngOutput *output, const MngRaster *raster)
{
  gsize used = raster->width * mng_raster_pixel_size (raster);

  if (output->format.yuv.layout) {
    mng_yuv_clear_padding (
        &output->format.yuv, output->format.size, raster->data);
    return mng_yuv_get_planes (&output->format.yuv, raster->data);
  }
  for (gsize y = 0; used < raster->stride && y < raster->height; y++)
    memset (mng_raster_at (raster, raster->width, y), 0, raster->stride - used);
  return (MngPlanes){ { raster->data }, { raster->stride } };
}

/* An opaque canvas needs no flattening. */
static MngOutputFormat
simplify (const MngOutputFormat *format, const MngCanvas *canvas)
{
  MngOutputFormat simple = *format;

  simple.flatten = format->flatten && !canvas->opaque;
  return simple;
}

/* Brings a surface that is not in use up to date with @canvas's @contents. */
static const MngRaster *
update_surface (MngOutput *output, MngCanvas *canvas, const MngRaster *contents,
    MngBudget *budget)
{
  MngOutputFormat format = simplify (&output->format, canvas);
  MngSurface *surface;
  MngPlanes planes;

  if (!mng_ring_acquire (&output->ring, budget))
    return NULL;
  surface = mng_ring_current (&output->ring);
  planes = prepare_planes (output, &surface->raster);
  if (convert (contents, &surface->stale, &format, &planes,
          canvas->draw_list.workers, budget)) {
    mng_region_set (&surface->stale, FALSE);
    return &surface->raster;
  }
  mng_ring_clear (&output->ring);
  return NULL;
}

/* The frame in the output's own memory. If nothing has changed that is the last
 * one again, even while it is in use. */
static const MngRaster *
get_surface (MngOutput *output, MngCanvas *canvas, MngBudget *budget)
{
  const MngSurface *last = mng_ring_current (&output->ring);
  MngRaster scaled = { 0 };
  const MngRaster *frame;

  if (last->raster.block && mng_region_is_empty (&last->stale))
    return &last->raster;
  if ((frame = get_contents (canvas, &output->format, &scaled, budget)))
    frame = update_surface (output, canvas, frame, budget);
  mng_raster_clear (&scaled);
  return frame;
}

const MngRaster *
mng_output_share (MngOutput *output, MngCanvas *canvas,
    const MngOutputFormat *format, MngBudget *budget)
{
  gboolean as_it_is = !simplify (format, canvas).flatten &&
      !format->yuv.layout && !needs_scaling (format, canvas) &&
      (format->layout == MNG_LAYOUT_RGBA ||
          format->layout == MNG_LAYOUT_RGBA64);
  const MngRaster *contents = as_it_is ? mng_canvas_get (canvas, budget)
                                       : mng_canvas_get_any (canvas, budget);

  if (!contents)
    return NULL;
  collect_damage (output, canvas, format);
  return as_it_is ? contents : get_surface (output, canvas, budget);
}

gboolean
mng_output_write (MngOutput *output, MngCanvas *canvas,
    const MngOutputFormat *format, const MngPlanes *planes, MngBudget *budget)
{
  MngOutputFormat simple = simplify (format, canvas);
  MngRaster scaled = { 0 };
  const MngRaster *frame;
  MngPlanes own;

  if (!mng_canvas_get_any (canvas, budget))
    return FALSE;
  if (collect_damage (output, canvas, format) || !format->yuv.layout) {
    gboolean ok = (frame = get_contents (canvas, format, &scaled, budget)) &&
        mng_output_convert (
            frame, &simple, planes, canvas->draw_list.workers, budget);

    mng_raster_clear (&scaled);
    return ok;
  }
  /* Little has changed, and copying YUV is quicker than making it. */
  if (!(frame = get_surface (output, canvas, budget)))
    return FALSE;
  own = mng_yuv_get_planes (&format->yuv, frame->data);
  mng_yuv_copy (format->yuv.layout, output->format.size, planes, &own);
  return TRUE;
}
