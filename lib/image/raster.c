/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/raster.h"

#include <string.h>

#include "dsp/dsp.h"

gboolean
mng_raster_alloc (MngRaster *raster, guint32 width, guint32 height,
    guint channels, guint bytes, MngBudget *budget)
{
  /* The limits on width and height keep this far from overflow. */
  guint64 stride = (guint64) width * channels * bytes;
  MngBlock *block = mng_budget_alloc (budget, stride * height);

  *raster = (MngRaster){ block, block ? block->data : NULL, stride, width,
    height, (guint8) channels, (guint8) bytes };
  return block != NULL;
}

void
mng_raster_clear (MngRaster *raster)
{
  mng_block_unref (raster->block);
  *raster = (MngRaster){ 0 };
}

void
mng_raster_move (MngRaster *raster, MngRaster *from)
{
  mng_block_unref (raster->block);
  *raster = *from;
  *from = (MngRaster){ 0 };
}

MngRaster
mng_raster_share (const MngRaster *raster)
{
  if (raster->block)
    mng_block_ref (raster->block);
  return *raster;
}

static gboolean
replace_by_copy (MngRaster *raster, guint bytes, MngBudget *budget)
{
  gsize n = (gsize) raster->width * raster->channels;
  MngRaster copy;

  if (!mng_raster_alloc (&copy, raster->width, raster->height, raster->channels,
          bytes, budget))
    return FALSE;
  for (guint32 y = 0; y < raster->height; y++) {
    const guint8 *src = mng_raster_at (raster, 0, y);
    guint8 *dst = mng_raster_at (&copy, 0, y);

    if (!mng_budget_spend_row (budget, raster->width, MNG_COST_COPY * bytes)) {
      mng_raster_clear (&copy);
      return FALSE;
    }
    if (bytes == raster->bytes)
      memcpy (dst, src, n * bytes);
    else if (bytes == 2)
      mng_dsp_get ()->widen ((guint16 *) dst, src, n);
    else
      mng_dsp_get ()->narrow (dst, (const guint16 *) src, n);
  }
  mng_raster_move (raster, &copy);
  return TRUE;
}

gboolean
mng_raster_make_writable (MngRaster *raster, MngBudget *budget)
{
  return !mng_block_is_shared (raster->block) ||
      replace_by_copy (raster, raster->bytes, budget);
}

gboolean
mng_raster_set_bytes (MngRaster *raster, guint bytes, MngBudget *budget)
{
  return raster->bytes == bytes || replace_by_copy (raster, bytes, budget);
}

void
mng_raster_fill_rows (MngRaster *raster, MngRect rect, const guint16 *samples)
{
  const MngDsp *dsp = mng_dsp_get ();
  gsize size = mng_raster_pixel_size (raster),
        n = (gsize) rect.right - rect.left;
  guint16 pixel[4];

  for (guint c = 0; c < raster->channels; c++)
    mng_sample_set ((guint8 *) pixel, c, raster->bytes, samples[c]);
  for (gint32 y = rect.top; y < rect.bottom; y++) {
    guint8 *row = mng_raster_at (raster, rect.left, y);

    if (size == 4) {
      dsp->fill (row, (const guint8 *) pixel, n);
      continue;
    }
    memcpy (row, pixel, size);
    for (gsize done = 1; done < n; done *= 2)
      memcpy (row + done * size, row, MIN (done, n - done) * size);
  }
}

gboolean
mng_raster_fill (MngRaster *raster, const guint16 *samples, MngBudget *budget)
{
  for (gint32 y = 0; y < (gint32) raster->height; y++) {
    if (!mng_budget_spend_row (
            budget, raster->width, MNG_COST_COPY * raster->bytes))
      return FALSE;
    mng_raster_fill_rows (
        raster, mng_rect_at (0, y, raster->width, 1), samples);
  }
  return TRUE;
}
