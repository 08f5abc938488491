/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/decode.h"

#include <string.h>

#include "image/jpeg.h"
#include "image/png.h"

/* The joined data of all chunks of one type. */
typedef struct
{
  const guint8 *data;
  gsize size;
  guint64 offset; /* of the first */
  MngBlock *block; /* if there are several */
} Stream;

static gboolean
next_part (MngChunkIter *iter, guint32 type, MngChunk *chunk)
{
  /* What follows JSEP is the 12-bit version. */
  while (mng_chunk_iter_next (iter, chunk) && chunk->type != MNG_JSEP) {
    if (chunk->type == type || (chunk->type == MNG_JdAA && type == MNG_JDAA))
      return TRUE;
  }
  return FALSE;
}

static gboolean
join_stream (
    const MngImage *image, guint32 type, Stream *stream, MngBudget *budget)
{
  MngChunkIter iter = image->chunks;
  MngChunk chunk;
  gsize first_size = 0;

  while (next_part (&iter, type, &chunk)) {
    if (!mng_budget_spend_row (budget, chunk.length, 1) ||
        !mng_chunk_check_crc (&chunk, &budget->problem))
      return FALSE;
    if (stream->size == 0) {
      *stream = (Stream){ .data = chunk.data, .offset = chunk.offset };
      first_size = chunk.length;
    }
    stream->size += chunk.length;
  }
  if (stream->size == 0)
    return mng_problem_damaged (&budget->problem, "the image has no %s data",
        mng_chunk_name (type).text);
  if (stream->size == first_size)
    return TRUE;

  if (!(stream->block = mng_budget_alloc (budget, stream->size)))
    return FALSE;
  stream->data = stream->block->data;
  iter = image->chunks;
  for (gsize at = 0; next_part (&iter, type, &chunk); at += chunk.length) {
    if (!mng_budget_spend (budget, 0))
      return FALSE;
    memcpy (stream->block->data + at, chunk.data, chunk.length);
  }
  return TRUE;
}

/* Decodes the chunks of @type, and may correct the depth in @format. @alpha is
 * for JDAT, and may be NULL. */
static gboolean
decode_stream (const MngImage *image, guint32 type, MngFormat *format,
    const MngRaster *alpha, MngInflater *inflater, MngRaster *raster,
    MngBudget *budget)
{
  Stream stream = { 0 };
  gboolean ok = join_stream (image, type, &stream, budget);

  if (ok && type != MNG_IDAT) {
    format->depth = 8;
    ok = mng_raster_alloc (raster, format->width, format->height,
             type == MNG_JDAT ? 4 : 1, 1, budget) &&
        mng_jpeg_decode (stream.data, stream.size, alpha, raster, budget);
  } else if (ok && image->format.color_type & MNG_TYPE_JPEG) {
    ok = mng_png_decode_alpha (
        format, stream.data, stream.size, inflater, raster, budget);
  } else if (ok) {
    ok = mng_png_decode (
        format, stream.data, stream.size, inflater, raster, budget);
  }
  if (!ok && stream.size > 0)
    mng_problem_locate (&budget->problem, type, stream.offset);
  mng_block_unref (stream.block);
  return ok;
}

static gboolean
merge_alpha (
    MngSamples *samples, const MngRaster *alpha, guint depth, MngBudget *budget)
{
  MngRaster *raster = &samples->raster;

  for (guint32 y = 0; y < raster->height; y++) {
    const guint8 *src = mng_raster_at (alpha, 0, y);
    guint8 *dst = mng_raster_at (raster, 0, y);

    if (!mng_budget_spend_row (budget, raster->width, MNG_COST_BLEND))
      return FALSE;

    for (gsize x = 0; x < raster->width; x++)
      mng_sample_set (dst, 4 * x + 3, raster->bytes,
          mng_sample_scale (mng_sample_get (src, x, alpha->bytes), depth,
              samples->depth, FALSE));
  }
  return TRUE;
}

static gboolean
fill (const MngFormat *format, const guint16 *pixel, MngSamples *samples,
    MngBudget *budget)
{
  MngRaster *raster = &samples->raster;

  return mng_raster_alloc (raster, format->width, format->height,
             mng_color_type_channels (samples->color_type),
             mng_depth_bytes (samples->depth), budget) &&
      mng_raster_fill (raster, pixel, budget);
}

static gboolean
decode_jng (const MngImage *image, MngInflater *inflater, MngSamples *samples,
    MngBudget *budget)
{
  static const guint16 transparent[4] = { 0 };
  MngFormat color = image->format, format = image->format;
  MngRaster alpha = { 0 };
  gboolean ok, plain;

  samples->color_type = MNG_RGBA;
  if (!(format.color_type & MNG_TYPE_ALPHA))
    samples->alpha_depth = 8;
  samples->depth = MAX (samples->alpha_depth, 8);
  if (image->only_12_bit)
    return fill (&format, transparent, samples, budget);

  samples->opaque = !image->has_idat && !image->has_jdaa;
  format.color_type = MNG_GRAY;
  ok = samples->opaque ||
      decode_stream (image, image->has_idat ? MNG_IDAT : MNG_JDAA, &format,
          NULL, inflater, &alpha, budget);
  plain = alpha.block && format.depth == 8 && samples->depth == 8;
  ok = ok &&
      decode_stream (image, MNG_JDAT, &color, plain ? &alpha : NULL, inflater,
          &samples->raster, budget) &&
      mng_raster_set_bytes (
          &samples->raster, mng_depth_bytes (samples->depth), budget) &&
      (plain || !alpha.block ||
          merge_alpha (samples, &alpha, format.depth, budget));
  mng_raster_clear (&alpha);
  return ok;
}

static gboolean
fill_basis (const MngImage *image, MngSamples *samples, MngBudget *budget)
{
  guint16 pixel[4] = { 0 };

  for (guint c = 0; c < 4 && samples->color_type != MNG_INDEXED; c++)
    pixel[c] = image->fill[c] & ((1u << samples->depth) - 1);
  if (samples->color_type == MNG_GRAY_ALPHA)
    pixel[1] = pixel[3];
  return fill (&image->format, pixel, samples, budget);
}

static gboolean
decode_png (const MngImage *image, MngInflater *inflater, MngSamples *samples,
    MngBudget *budget)
{
  MngFormat format = image->format;
  gboolean alpha_delta = image->delta.type == MNG_DELTA_ADD_ALPHA ||
      image->delta.type == MNG_DELTA_SET_ALPHA;

  if (decode_stream (image,
          alpha_delta && image->has_jdaa ? MNG_JDAA : MNG_IDAT, &format, NULL,
          inflater, &samples->raster, budget)) {
    samples->depth = samples->alpha_depth = format.depth;
    return TRUE;
  }
  if (image->lacks_palette && !mng_problem_is_fatal (&budget->problem))
    mng_problem_fill (&budget->problem, MNG_PROBLEM_DAMAGED,
        "the indexed image has no palette");
  return FALSE;
}

gboolean
mng_image_decode (const MngImage *image, MngInflater *inflater,
    MngSamples *samples, MngBudget *budget)
{
  const MngFormat *format = &image->format;
  gboolean ok;

  *samples = (MngSamples){ .color_type = format->color_type,
    .depth = format->depth,
    .alpha_depth = format->depth,
    .gray = !(format->color_type & MNG_TYPE_COLOR) };
  if (format->color_type & MNG_TYPE_JPEG)
    ok = decode_jng (image, inflater, samples, budget);
  else if (image->type == MNG_BASI && !image->has_idat)
    ok = fill_basis (image, samples, budget);
  else
    ok = decode_png (image, inflater, samples, budget);
  if (!ok) {
    mng_raster_clear (&samples->raster);
    *samples = (MngSamples){ 0 };
    mng_problem_locate (&budget->problem, image->type, image->chunks.offset);
  }
  return ok;
}
