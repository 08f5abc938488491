/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rows of samples, one or two bytes each, the latter in host order. */
#pragma once

#include "base/budget.h"
#include "base/rect.h"

typedef struct
{
  MngBlock *block; /* owned; NULL for no raster */
  guint8 *data;
  gsize stride;
  guint32 width, height;
  guint8 channels;
  guint8 bytes; /* per sample */
} MngRaster;

/* The rows are tightly packed, and not cleared. */
gboolean mng_raster_alloc (MngRaster *raster, guint32 width, guint32 height,
    guint channels, guint bytes, MngBudget *budget);
void mng_raster_clear (MngRaster *raster);
/* Releases what @raster held, and leaves @from empty. */
void mng_raster_move (MngRaster *raster, MngRaster *from);
/* Another reference to the same samples. */
MngRaster mng_raster_share (const MngRaster *raster);
/* Copies the samples if they are shared. */
gboolean mng_raster_make_writable (MngRaster *raster, MngBudget *budget);
/* Converts between 8 and 16 bits. */
gboolean mng_raster_set_bytes (
    MngRaster *raster, guint bytes, MngBudget *budget);
gboolean mng_raster_fill (
    MngRaster *raster, const guint16 *samples, MngBudget *budget);
/* @rect is not empty, and lies inside the raster. The caller counts the work.
 */
void mng_raster_fill_rows (
    MngRaster *raster, MngRect rect, const guint16 *samples);

static inline gsize
mng_raster_pixel_size (const MngRaster *raster)
{
  return (gsize) raster->channels * raster->bytes;
}

static inline guint8 *
mng_raster_at (const MngRaster *raster, gsize x, gsize y)
{
  return raster->data + y * raster->stride + x * mng_raster_pixel_size (raster);
}

static inline MngRect
mng_raster_rect (const MngRaster *raster)
{
  return mng_rect_at (0, 0, raster->width, raster->height);
}

/* Asks for the rows of a rectangle to be cached, one after another. The CPU
 * does that by itself only in rows that are long or follow each other in
 * memory. */
typedef struct
{
  const guint8 *row;
  gsize stride, size;
  gint32 n_rows;
} MngPrefetcher;

/* It runs two rows ahead of a loop over @rect. */
static inline MngPrefetcher
mng_raster_prefetcher (const MngRaster *raster, MngRect rect)
{
  const gsize long_row = 2048;
  gsize size =
      (gsize) (rect.right - rect.left) * mng_raster_pixel_size (raster);

  if (rect.bottom - rect.top <= 2 || size == raster->stride)
    return (MngPrefetcher){ 0 };
  return (MngPrefetcher){ mng_raster_at (raster, rect.left, rect.top + 1),
    raster->stride, MIN (size, long_row), rect.bottom - rect.top - 2 };
}

static inline __attribute__ ((always_inline)) void
mng_prefetch_row (MngPrefetcher *prefetcher)
{
  const gsize line = 64;
  gsize at = 0;

  if (prefetcher->n_rows == 0)
    return;
  prefetcher->n_rows--;
  prefetcher->row += prefetcher->stride;
  for (; at + 3 * line < prefetcher->size; at += 4 * line) {
    __builtin_prefetch (prefetcher->row + at);
    __builtin_prefetch (prefetcher->row + at + line);
    __builtin_prefetch (prefetcher->row + at + 2 * line);
    __builtin_prefetch (prefetcher->row + at + 3 * line);
  }
  for (; at < prefetcher->size; at += line)
    __builtin_prefetch (prefetcher->row + at);
}

static inline guint64
mng_raster_size (const MngRaster *raster)
{
  return raster->block ? (guint64) raster->stride * raster->height : 0;
}

static inline guint
mng_sample_get (const guint8 *row, gsize index, guint bytes)
{
  return bytes == 1 ? row[index] : ((const guint16 *) row)[index];
}

static inline void
mng_sample_set (guint8 *row, gsize index, guint bytes, guint value)
{
  if (bytes == 1)
    row[index] = (guint8) value;
  else
    ((guint16 *) row)[index] = (guint16) value;
}

static inline guint
mng_depth_bytes (guint depth)
{
  return depth > 8 ? 2 : 1;
}
