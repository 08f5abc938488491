/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/color/convert.h"

#include <string.h>

#include "dsp/dsp.h"

/* Pixels that go through the 16-bit path at once. */
#define RUN 256
/* Rows that are expanded between two checks for an interruption. */
#define BAND_ROWS 64

typedef struct
{
  const MngDsp *dsp;
  const MngSamples *samples;
  const MngColorInfo *color_info;
  const MngTransform *transform;
  guint16 key[3];
  gboolean by_palette;
  gboolean checks_alpha;
  guint32 palette[256];
} Converter;

static void
make_palette (Converter *converter)
{
  const MngSamples *samples = converter->samples;

  if (samples->color_type == MNG_INDEXED) {
    memcpy (converter->palette, converter->color_info->palette,
        sizeof converter->palette);
    return;
  }
  for (guint i = 0; i < 1u << samples->depth; i++) {
    guint8 level = (guint8) mng_sample_scale (i, samples->depth, 8, FALSE);
    guint8 entry[4] = { level, level, level,
      converter->color_info->has_key && i == converter->key[0] ? 0 : 255 };

    memcpy (&converter->palette[i], entry, 4);
  }
}

static void
expand_8 (const Converter *converter, guint8 *dst, const guint8 *src, gsize n)
{
  const guint16 *key = converter->key;

  if (converter->by_palette) {
    converter->dsp->index_to_rgba (dst, src, n, converter->palette);
  } else if (converter->samples->color_type == MNG_RGBA) {
    memcpy (dst, src, 4 * n);
  } else if (converter->samples->color_type == MNG_GRAY_ALPHA) {
    for (gsize x = 0; x < n; x++, dst += 4, src += 2) {
      dst[0] = dst[1] = dst[2] = src[0];
      dst[3] = src[1];
    }
  } else {
    converter->dsp->rgb_to_rgba (dst, src, n);
    for (gsize x = 0; converter->color_info->has_key && x < n; x++, src += 3) {
      if (src[0] == key[0] && src[1] == key[1] && src[2] == key[2])
        dst[4 * x + 3] = 0;
    }
  }
}

static void
expand_16 (const Converter *converter, guint16 *dst, const guint8 *src, gsize n)
{
  const MngSamples *samples = converter->samples;
  gsize channels = samples->raster.channels, step = channels >= 3 ? 1 : 0;
  const guint16 *in = (const guint16 *) src;

  for (gsize x = 0; x < n; x++, dst += 4, in += channels) {
    dst[0] = in[0];
    dst[1] = in[step];
    dst[2] = in[2 * step];
    if (samples->color_type & MNG_TYPE_ALPHA)
      dst[3] = in[channels - 1];
    else
      dst[3] = converter->color_info->has_key &&
              memcmp (dst, converter->key, sizeof converter->key) == 0
          ? 0
          : G_MAXUINT16;
  }
}

/* If either side has 16 bits, colours are converted at that depth. */
static gboolean
convert_deep_row (const Converter *converter, guint8 *dst, guint bytes,
    const guint8 *src, gsize n, MngBudget *budget)
{
  const MngRaster *raster = &converter->samples->raster;

  for (gsize x = 0; x < n; x += RUN) {
    gsize count = MIN (n - x, RUN);
    const guint8 *in = src + x * mng_raster_pixel_size (raster);
    guint16 run[4 * RUN], *wide = bytes == 2 ? (guint16 *) dst + 4 * x : run;

    if (raster->bytes == 2) {
      expand_16 (converter, wide, in, count);
    } else {
      expand_8 (converter, (guint8 *) run, in, count);
      converter->dsp->widen (wide, (guint8 *) run, 4 * count);
    }
    if (!mng_transform_apply (
            converter->transform, (guint8 *) wide, count, budget))
      return FALSE;
    if (bytes == 1)
      converter->dsp->narrow (dst + 4 * x, wide, 4 * count);
  }
  return mng_budget_spend (budget, (guint64) n * MNG_COST_BLEND);
}

static gboolean
row_is_opaque (const guint8 *row, gsize n, guint bytes)
{
  gsize size = n * 4 * bytes, at = 0;
  guint64 all = G_MAXUINT64, word;
  guint8 lanes[8];

  for (; at + 8 <= size; at += 8) {
    memcpy (&word, row + at, 8);
    all &= word;
  }
  memcpy (lanes, &all, 8);
  return (lanes[bytes == 1 ? 3 : 6] & lanes[7] & row[size - 1]) == 255;
}

static gboolean
may_be_translucent (const MngSamples *samples, const MngColorInfo *color_info)
{
  if (samples->color_type == MNG_INDEXED)
    return !mng_color_info_palette_is_opaque (color_info);
  return samples->color_type & MNG_TYPE_ALPHA ? !samples->opaque
                                              : color_info->has_key;
}

static gboolean
convert_row (const Converter *converter, MngRaster *picture, gsize x, gsize y,
    gsize n, MngBudget *budget)
{
  const MngRaster *raster = &converter->samples->raster;
  const guint8 *src = mng_raster_at (raster, x, y);
  guint8 *dst = mng_raster_at (picture, x, y);

  if (MAX (raster->bytes, picture->bytes) == 2)
    return convert_deep_row (converter, dst, picture->bytes, src, n, budget);
  expand_8 (converter, dst, src, n);
  return !converter->transform ||
      mng_transform_apply (converter->transform, dst, n, budget);
}

/* Clears @opaque if one of the @n pixels of @row is translucent. */
static void
check_alpha (const Converter *converter, const guint8 *row, gsize n,
    guint bytes, gboolean *opaque)
{
  if (converter->checks_alpha && *opaque)
    *opaque = row_is_opaque (row, n, bytes);
}

static gboolean
convert_rows (const Converter *converter, MngRaster *picture, MngRect rect,
    gboolean *opaque, MngBudget *budget)
{
  MngPrefetcher ahead = mng_raster_prefetcher (picture, rect);
  gsize n = (gsize) rect.right - rect.left;

  for (gint32 y = rect.top; y < rect.bottom; y++) {
    mng_prefetch_row (&ahead);
    if (!mng_budget_spend_row (budget, n, MNG_COST_COPY) ||
        (picture->block != converter->samples->raster.block &&
            !convert_row (converter, picture, rect.left, y, n, budget)))
      return FALSE;
    check_alpha (converter, mng_raster_at (picture, rect.left, y), n,
        picture->bytes, opaque);
  }
  return TRUE;
}

/* The usual cases, in which a row is too little work for a call of its own:
 * indices, or RGB that needs nothing but an alpha. */
static gboolean
expand_bands (const Converter *converter, MngRaster *picture, MngRect rect,
    gboolean *opaque, MngBudget *budget)
{
  const MngRaster *raster = &converter->samples->raster;
  const MngRowFunc rgb_to_rgba = converter->dsp->rgb_to_rgba;
  const gsize n = (gsize) rect.right - rect.left, dst_stride = picture->stride,
              src_stride = raster->stride;

  for (gint32 y = rect.top; y < rect.bottom; y += BAND_ROWS) {
    const gsize n_rows = MIN (rect.bottom - y, BAND_ROWS);
    const guint8 *src = mng_raster_at (raster, rect.left, y);
    guint8 *dst = mng_raster_at (picture, rect.left, y);

    if (!mng_budget_spend (
            budget, (guint64) n_rows * (n * MNG_COST_COPY + MNG_COST_ROW)))
      return FALSE;
    for (gsize i = 0; i < n_rows; i++, dst += dst_stride, src += src_stride) {
      if (converter->by_palette)
        converter->dsp->index_to_rgba (dst, src, n, converter->palette);
      else
        rgb_to_rgba (dst, src, n);
      check_alpha (converter, dst, n, 1, opaque);
    }
  }
  return TRUE;
}

static gboolean
is_picture (const MngSamples *samples, const MngColorInfo *color_info,
    const MngTargetSpace *space)
{
  const MngRaster *raster = &samples->raster;

  if (!raster->block || raster->bytes != space->bytes)
    return FALSE;
  if (raster->channels == 3)
    return raster->bytes == 1 && !color_info->has_key && !space->needs_alpha;
  return raster->channels == 4 && raster->data == raster->block->data;
}

static gboolean
prepare (MngRaster *picture, const MngRaster *raster, guint bytes,
    gboolean same, MngRect *rect, MngBudget *budget)
{
  if (same) {
    mng_raster_clear (picture);
    *picture = mng_raster_share (raster);
    return TRUE;
  }
  if (picture->block)
    return mng_raster_make_writable (picture, budget);
  *rect = mng_raster_rect (raster);
  return mng_raster_alloc (
      picture, raster->width, raster->height, 4, bytes, budget);
}

gboolean
mng_convert (const MngSamples *samples, const MngColorInfo *color_info,
    const MngTargetSpace *space, MngRect rect, MngRaster *picture,
    gboolean *opaque, MngBudget *budget)
{
  Converter converter = { .dsp = mng_dsp_get (),
    .samples = samples,
    .color_info = color_info,
    .by_palette = samples->raster.channels == 1 && samples->depth <= 8,
    .checks_alpha = may_be_translucent (samples, color_info) };
  guint bytes = MAX (samples->raster.bytes, space->bytes);
  g_autoptr (MngTransform) transform = NULL;

  if (!mng_color_cache_find (space->colors, &color_info->tags, samples->gray,
          bytes, &transform, budget) ||
      !prepare (picture, &samples->raster, space->bytes,
          !transform && is_picture (samples, color_info, space), &rect, budget))
    return FALSE;
  if (picture->block == samples->raster.block && !converter.checks_alpha)
    return TRUE;
  for (guint c = 0; c < 3; c++)
    converter.key[c] = color_info->key[c] & ((1u << samples->depth) - 1);
  if (converter.by_palette)
    make_palette (&converter);
  if (converter.by_palette && bytes == 1)
    return mng_transform_apply (transform, (guint8 *) converter.palette,
               1u << samples->depth, budget) &&
        expand_bands (&converter, picture, rect, opaque, budget);
  if (samples->color_type == MNG_RGB && bytes == 1 && !color_info->has_key &&
      !transform)
    return expand_bands (&converter, picture, rect, opaque, budget);
  converter.transform = transform;
  return convert_rows (&converter, picture, rect, opaque, budget);
}
