/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/idat.h"

#include "chunk/chunk.h"
#include "encode/settings.h"

/* A trial of a large image takes a band of so many rows in every period. If
 * pictures are stacked, these count whole pictures. */
#define BAND 4

/* Indices that shrink so much as they are come from flat areas, and filters
 * would only break those up. */
#define FLAT_RATIO 12

/* An image of up to so many bytes takes little time at any level, and gets one
 * that is so much higher. */
#define SMALL_SIZE 65536
#define SMALL_BONUS 3

#define FILTER(name) (1u << MNG_FILTER_##name)
#define FEW_FILTERS (FILTER (NONE) | FILTER (PAETH))
#define SOME_FILTERS (FEW_FILTERS | FILTER (ADAPTIVE))
#define MANY_FILTERS (SOME_FILTERS | FILTER (SUB))
#define INDEX_FILTERS (FILTER (NONE) | FILTER (ADAPTIVE))

static const struct
{
  gint level, index_level, trial_level;
  guint trial_size; /* of which a trial takes at least so many bytes */
  guint max_period;
  guint filters, index_filters;
} efforts[MNG_MAX_EFFORT + 1] = {
  { 1, 1, 1, 4096, 128, FEW_FILTERS, FILTER (NONE) },
  { 2, 2, 1, 4096, 64, FEW_FILTERS, FILTER (NONE) },
  { 3, 3, 1, 4096, 64, FEW_FILTERS, FILTER (NONE) },
  { 5, 5, 1, 8192, 32, FEW_FILTERS, FILTER (NONE) },
  { 6, 6, 1, 8192, 32, FEW_FILTERS, FILTER (NONE) },
  { 7, 9, 2, 8192, 64, SOME_FILTERS, INDEX_FILTERS },
  { 8, 9, 2, 8192, 64, MANY_FILTERS, INDEX_FILTERS },
  { 9, 10, 2, 8192, 64, MANY_FILTERS, INDEX_FILTERS },
  { 10, 11, 3, 8192, 64, MANY_FILTERS, INDEX_FILTERS },
  { 11, 12, 5, 16384, 64, MANY_FILTERS, INDEX_FILTERS },
};

static guint
get_bits (const MngPngLayout *layout)
{
  return mng_color_type_channels (layout->color_type) * layout->depth;
}

static gsize
get_row_size (const MngIdat *idat)
{
  return ((gsize) mng_rows_get_size (&idat->rows).width *
                 get_bits (&idat->layout) +
             7) /
      8;
}

static gsize
get_size (const MngIdat *idat)
{
  return get_row_size (idat) * mng_rows_get_size (&idat->rows).height;
}

/* Gives each sample a byte, or two at a depth of 16. It may write one byte past
 * the end. */
static void
select_samples (guint8 *restrict out, const guint8 *restrict in, gsize width,
    const MngIdat *idat)
{
  const MngPngLayout *layout = &idat->layout;
  const gsize size = idat->rows.pictures->pixel_size, alpha = size / 4 * 3;
  const gsize first = idat->is_alpha ? alpha : 0;

  if (layout->color_type == MNG_INDEXED) {
    mng_palette_map (layout->palette, (const guint32 *) in, out, width);
  } else if (layout->color_type == MNG_RGBA) {
    memcpy (out, in, width * size);
  } else if (layout->color_type == MNG_RGB && size == 4) {
    for (gsize x = 0; x < width; x++)
      memcpy (out + 3 * x, in + 4 * x, 4);
  } else if (layout->color_type == MNG_RGB) {
    for (gsize x = 0; x < width; x++)
      memcpy (out + 6 * x, in + 8 * x, 6);
  } else if (layout->color_type == MNG_GRAY && layout->depth <= 8) {
    for (gsize x = 0; x < width; x++)
      out[x] = in[x * size + first] >> (8 - layout->depth);
  } else {
    for (gsize x = 0; x < width; x++, in += size) {
      for (gsize i = 0; i < size / 4; i++)
        *out++ = in[first + i];
      for (gsize i = alpha; layout->color_type == MNG_GRAY_ALPHA && i < size;)
        *out++ = in[i++];
    }
  }
}

static void
subtract_samples (
    guint8 *restrict row, const guint8 *restrict old, gsize count, guint depth)
{
  for (gsize i = 0; depth < 16 && i < count; i++)
    row[i] -= old[i];
  for (gsize i = 0; depth == 16 && i < 2 * count; i += 2) {
    guint difference = mng_read_u16 (row + i) - mng_read_u16 (old + i);

    row[i] = (guint8) (difference >> 8);
    row[i + 1] = (guint8) difference;
  }
}

static void
pack_bits (guint8 *row, gsize count, guint depth)
{
  for (gsize in = 0, out = 0; in < count; out++) {
    guint byte = 0;

    for (guint bit = 0; bit < 8; bit += depth, in++)
      byte = byte << depth | (in < count ? row[in] & ((1u << depth) - 1) : 0);
    row[out] = (guint8) byte;
  }
}

/* @pixels and @old are scratch rows. */
static void
pack_row (
    guint8 *row, const MngIdat *idat, guint y, guint8 *pixels, guint8 *old)
{
  const gsize width = mng_rows_get_size (&idat->rows).width;
  const MngPngLayout *layout = &idat->layout;

  select_samples (row, mng_rows_get (&idat->rows, y, pixels), width, idat);
  if (idat->is_difference) {
    MngRows before = mng_rows_of (idat->rows.pictures - 1, idat->rows.rect);

    select_samples (old, mng_rows_get (&before, y, pixels), width, idat);
    subtract_samples (row, old,
        width * mng_color_type_channels (layout->color_type), layout->depth);
  }
  if (layout->depth < 8)
    pack_bits (row, width, layout->depth);
}

static guint
get_unit (const MngIdat *idat)
{
  const MngRect rect = idat->rows.rect;

  return idat->rows.is_stacked ? (guint) (rect.bottom - rect.top) : 1;
}

static gsize
count_rows (const MngIdat *idat, guint period)
{
  guint n_units = mng_rows_get_size (&idat->rows).height / get_unit (idat);

  return ((gsize) n_units / period * BAND + MIN (n_units % period, BAND)) *
      get_unit (idat);
}

static GBytes *
compress_bands (
    const MngIdat *idat, guint period, gint level, MngDeflater *deflater)
{
  const MngSize size = mng_rows_get_size (&idat->rows);
  const gsize row_size = get_row_size (idat);
  const guint unit = get_unit (idat);
  const gsize room = (gsize) size.width * idat->rows.pictures->pixel_size +
      (gsize) 2 * MNG_FILTER_MARGIN;
  const gsize length = count_rows (idat, period) * (row_size + 1);
  /* This row, the one above it, and two scratch rows. */
  guint8 *work = g_try_malloc0_n (4, room);
  guint8 *filtered = g_try_malloc (length + MNG_FILTER_MARGIN);
  guint8 *out = filtered;
  GBytes *stream = NULL;

  for (guint y = 0; work && filtered && y < size.height; y++) {
    guint8 *row = work + y % 2 * room + MNG_FILTER_MARGIN;
    const guint8 *above = work + (y + 1) % 2 * room + MNG_FILTER_MARGIN;
    const gboolean is_taken = y / unit % period < BAND;

    if (is_taken || (y + 1) / unit % period == 0)
      pack_row (row, idat, y, work + 2 * room, work + 3 * room);
    if (!is_taken)
      continue;
    mng_filter_row (out, idat->filter, row, above, row_size,
        MAX (get_bits (&idat->layout) / 8, 1));
    out += row_size + 1;
  }
  if (work && filtered)
    stream = mng_deflate (deflater, filtered, length, level);
  g_free (filtered);
  g_free (work);
  return stream;
}

static guint
choose_period (const MngIdat *idat, guint effort)
{
  gsize period = get_size (idat) / efforts[effort].trial_size /
      MIN (idat->rows.n_pictures, BAND) * BAND;

  return (guint) CLAMP (period, BAND, efforts[effort].max_period);
}

static gsize
measure (const MngIdat *idat, guint period, guint effort, MngDeflater *deflater)
{
  g_autoptr (GBytes) stream =
      compress_bands (idat, period, efforts[effort].trial_level, deflater);

  return stream ? g_bytes_get_size (stream) : 0;
}

gsize
mng_idat_try (MngIdat *idat, guint effort, MngDeflater *deflater)
{
  const guint filters =
      idat->layout.color_type == MNG_INDEXED || idat->layout.depth < 8
      ? efforts[effort].index_filters
      : efforts[effort].filters;
  const guint period = choose_period (idat, effort);
  MngIdat trial = *idat;
  guint64 least = G_MAXUINT64;

  for (trial.filter = 0; trial.filter < MNG_N_FILTERS; trial.filter++) {
    gsize size;

    if (!(filters & 1u << trial.filter))
      continue;
    if (!(size = measure (&trial, period, effort, deflater)))
      return 0;
    if (size < least) {
      least = size;
      idat->filter = trial.filter;
    }
    if (idat->layout.palette &&
        least * FLAT_RATIO < count_rows (idat, period) * get_row_size (idat))
      break;
  }
  /* A sample misses too much of what several pictures have in common. */
  if (idat->rows.n_pictures > 1 && period > BAND)
    return measure (idat, BAND, effort, deflater);
  return least * count_rows (idat, BAND) / count_rows (idat, period);
}

GBytes *
mng_idat_compress (const MngIdat *idat, guint effort, MngDeflater *deflater)
{
  gint level = idat->layout.palette ? efforts[effort].index_level
                                    : efforts[effort].level;

  if (effort >= MNG_DEFAULT_EFFORT && get_size (idat) <= SMALL_SIZE)
    level = CLAMP (
        efforts[effort].level + SMALL_BONUS, level, MNG_MAX_DEFLATE_LEVEL);
  return compress_bands (idat, BAND, level, deflater);
}
