/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/png.h"

#include <string.h>

#include "chunk/chunk.h"
#include "dsp/dsp.h"

/* How much is unfiltered between two checks for an interruption. */
#define BAND_BYTES (4u << 20)

typedef struct
{
  guint8 x, y, x_step, y_step;
} Grid;

typedef struct
{
  Grid grid;
  gsize width, height, row_bytes;
} Pass;

static guint
count_passes (const MngFormat *format)
{
  return format->interlace ? 7 : 1;
}

static Pass
get_pass (const MngFormat *format, guint n)
{
  static const Grid adam7[] = { { 0, 0, 8, 8 }, { 4, 0, 8, 8 }, { 0, 4, 4, 8 },
    { 2, 0, 4, 4 }, { 0, 2, 2, 4 }, { 1, 0, 2, 2 }, { 0, 1, 1, 2 } };
  Grid grid = format->interlace ? adam7[n] : (Grid){ 0, 0, 1, 1 };
  gsize width = (format->width + grid.x_step - 1 - grid.x) / grid.x_step;
  gsize height = (format->height + grid.y_step - 1 - grid.y) / grid.y_step;

  return (Pass){ grid, width, width ? height : 0,
    (width * mng_color_type_channels (format->color_type) * format->depth + 7) /
        8 };
}

guint64
mng_png_get_data_size (const MngFormat *format)
{
  guint64 size = 0;

  for (guint n = 0; n < count_passes (format); n++) {
    Pass pass = get_pass (format, n);

    size += (guint64) (pass.row_bytes + 1) * pass.height;
  }
  return size;
}

static gboolean
unfilter (guint8 *rows, const Pass *pass, guint bpp, MngBudget *budget)
{
  gsize stride = pass->row_bytes + 1, band = BAND_BYTES / stride + 1;

  for (gsize y = 0; y < pass->height; y += band) {
    guint8 *first = rows + y * stride;
    gsize n = MIN (band, pass->height - y);

    if (!mng_budget_spend (budget, (guint64) n * (stride + MNG_COST_ROW)))
      return FALSE;
    if (!mng_dsp_get ()->unfilter (
            first, y ? first - pass->row_bytes : NULL, pass->row_bytes, n, bpp))
      return mng_problem_damaged (
          &budget->problem, "a row has an unknown filter type");
  }
  return TRUE;
}

/* Unpacks one row of an interlace pass. Its pixels lie @step samples apart in
 * @dst. */
static void
unpack_row (guint8 *dst, const guint8 *src, gsize n, gsize channels, gsize step,
    guint depth)
{
  if (depth == 16 && step == channels && G_BYTE_ORDER == G_LITTLE_ENDIAN) {
    mng_dsp_get ()->swap_bytes (dst, src, n * channels);
  } else if (depth == 16) {
    for (gsize x = 0; x < n; x++) {
      for (gsize c = 0; c < channels; c++, src += 2)
        ((guint16 *) dst)[x * step + c] = mng_read_u16 (src);
    }
  } else if (depth == 8) {
    for (gsize x = 0; x < n; x++) {
      for (gsize c = 0; c < channels; c++)
        dst[x * step + c] = *src++;
    }
  } else {
    for (gsize x = 0, bit = 0; x < n; x++, bit += depth)
      dst[x * step] =
          src[bit / 8] >> (8 - depth - bit % 8) & ((1u << depth) - 1);
  }
}

static gboolean
unpack (const guint8 *rows, const Pass *pass, guint depth, MngRaster *raster,
    MngBudget *budget)
{
  const Grid *grid = &pass->grid;

  for (gsize y = 0; y < pass->height; y++) {
    if (!mng_budget_spend_row (
            budget, pass->width * raster->channels, MNG_COST_COPY))
      return FALSE;
    unpack_row (mng_raster_at (raster, grid->x, grid->y + y * grid->y_step),
        rows + y * (pass->row_bytes + 1) + 1, pass->width, raster->channels,
        (gsize) raster->channels * grid->x_step, depth);
  }
  return TRUE;
}

static gboolean
undo_intrapixel (MngRaster *raster, MngBudget *budget)
{
  gsize n = (gsize) raster->width * raster->channels, step = raster->channels;
  guint bytes = raster->bytes;

  for (guint32 y = 0; y < raster->height; y++) {
    guint8 *row = mng_raster_at (raster, 0, y);

    if (!mng_budget_spend_row (budget, raster->width, MNG_COST_COPY))
      return FALSE;
    for (gsize i = 0; i < n; i += step) {
      guint green = mng_sample_get (row, i + 1, bytes);

      mng_sample_set (row, i, bytes, mng_sample_get (row, i, bytes) + green);
      mng_sample_set (
          row, i + 2, bytes, mng_sample_get (row, i + 2, bytes) + green);
    }
  }
  return TRUE;
}

/* Whether the unfiltered rows are the samples. */
static gboolean
needs_no_unpacking (const MngFormat *format)
{
  return format->depth == 8 && !format->interlace;
}

/* The headroom is what the image grows by, and one row more. So no row of RGBA
 * overwrites its own source. */
guint64
mng_png_get_headroom (const MngFormat *format)
{
  guint64 growth = 4 - mng_color_type_channels (format->color_type);

  return needs_no_unpacking (format)
      ? (growth * format->height + 4) * format->width
      : 0;
}

static gboolean
reconstruct (const MngFormat *format, MngBlock *block, guint64 headroom,
    MngRaster *raster, MngBudget *budget)
{
  guint channels = mng_color_type_channels (format->color_type);
  gboolean in_place = needs_no_unpacking (format);
  guint8 *rows = block->data + headroom;

  if (in_place)
    *raster = (MngRaster){ mng_block_ref (block), rows + 1,
      (gsize) format->width * channels + 1, format->width, format->height,
      (guint8) channels, 1 };
  else if (!mng_raster_alloc (raster, format->width, format->height, channels,
               mng_depth_bytes (format->depth), budget))
    return FALSE;

  for (guint n = 0; n < count_passes (format); n++) {
    Pass pass = get_pass (format, n);

    if (!unfilter (rows, &pass, (channels * format->depth + 7) / 8, budget) ||
        (!in_place && !unpack (rows, &pass, format->depth, raster, budget)))
      return FALSE;
    rows += (pass.row_bytes + 1) * pass.height;
  }
  return format->filter != MNG_FILTER_INTRAPIXEL || channels < 3 ||
      undo_intrapixel (raster, budget);
}

/* Inflates at most the size that @format needs, and sets @found to the size
 * that was inflated. */
static MngBlock *
inflate_rows (const MngFormat *format, const guint8 *data, gsize size,
    guint64 headroom, MngInflater *inflater, gsize *found, MngBudget *budget)
{
  guint64 capacity = mng_png_get_data_size (format);
  MngBlock *block = mng_budget_alloc (budget, headroom + capacity);

  if (block &&
      !mng_inflate (inflater, data, size, block->data + headroom, capacity,
          found, budget))
    g_clear_pointer (&block, mng_block_unref);
  return block;
}

/* Turns the inflated @block into @raster, and releases it. @block is NULL if
 * inflating failed. */
static gboolean
finish (const MngFormat *format, MngBlock *block, guint64 headroom, gsize found,
    MngRaster *raster, MngBudget *budget)
{
  gboolean ok = block != NULL;

  if (ok && found < mng_png_get_data_size (format))
    ok = mng_problem_damaged (
        &budget->problem, "there is less data than the image holds");
  ok = ok && reconstruct (format, block, headroom, raster, budget);
  mng_block_unref (block);
  return ok;
}

gboolean
mng_png_decode (const MngFormat *format, const guint8 *data, gsize size,
    guint64 headroom, MngInflater *inflater, MngRaster *raster,
    MngBudget *budget)
{
  gsize found = 0;
  MngBlock *block =
      inflate_rows (format, data, size, headroom, inflater, &found, budget);

  return finish (format, block, headroom, found, raster, budget);
}

gboolean
mng_png_decode_alpha (MngFormat *format, const guint8 *data, gsize size,
    MngInflater *inflater, MngRaster *raster, MngBudget *budget)
{
  MngFormat other = *format;
  gsize found = 0;
  MngBlock *block =
      inflate_rows (format, data, size, 0, inflater, &found, budget);

  if (block ? found == mng_png_get_data_size (format)
            : mng_problem_is_fatal (&budget->problem))
    return finish (format, block, 0, found, raster, budget);

  mng_block_unref (block);
  other.depth = 16;
  block = inflate_rows (&other, data, size, 0, inflater, &found, budget);
  for (; other.depth > 0; other.depth /= 2) {
    if (found == mng_png_get_data_size (&other)) {
      *format = other;
      break;
    }
  }
  return finish (format, block, 0, found, raster, budget);
}
