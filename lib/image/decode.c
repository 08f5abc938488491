/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/decode.h"

#include <string.h>

#include "image/jpeg.h"
#include "image/png.h"

/* The decoding of one image. */
typedef struct
{
  const MngImage *image;
  MngDecodeFlags flags;
  MngInflater *inflater;
  MngSamples *samples;
  MngBudget *budget;
} Decoder;

/* The joined data of all chunks of one type. */
typedef struct
{
  const guint8 *data;
  gsize size;
  guint64 offset; /* of the first chunk */
  MngBlock *block; /* holds the data if there are several chunks */
} Stream;

/* Finds the next chunk of @type. JSEP ends the search. */
static gboolean
next_part (MngChunkIter *iter, guint32 type, MngChunk *chunk)
{
  while (mng_chunk_iter_next (iter, chunk) && chunk->type != MNG_JSEP) {
    if (chunk->type == type || (chunk->type == MNG_JdAA && type == MNG_JDAA))
      return TRUE;
  }
  return FALSE;
}

static gboolean
join_stream (
    MngChunkIter chunks, guint32 type, Stream *stream, MngBudget *budget)
{
  MngChunkIter iter = chunks;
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
  iter = chunks;
  for (gsize at = 0; next_part (&iter, type, &chunk); at += chunk.length) {
    if (!mng_budget_spend (budget, 0))
      return FALSE;
    memcpy (stream->block->data + at, chunk.data, chunk.length);
  }
  return TRUE;
}

/* Decodes those of @chunks that have @type, and sets the depth in @format to
 * that of the result. @alpha is as in MngJpeg. */
static gboolean
decode_stream (const Decoder *decoder, MngChunkIter chunks, guint32 type,
    MngFormat *format, const MngRaster *alpha, MngRaster *raster)
{
  MngBudget *budget = decoder->budget;
  Stream stream = { 0 };
  gboolean ok = join_stream (chunks, type, &stream, budget);

  if (ok && type != MNG_IDAT) {
    MngJpeg jpeg = { stream.data, stream.size, format->width, format->height,
      type == MNG_JDAT ? 4 : 1, alpha,
      type == MNG_JDAT && decoder->image->only_12_bit };

    ok = mng_jpeg_decode (&jpeg, raster, &decoder->samples->warning, budget);
    format->depth = (guint8) (8 * raster->bytes);
  } else if (ok && decoder->image->format.color_type & MNG_TYPE_JPEG) {
    ok = mng_png_decode_alpha (
        format, stream.data, stream.size, decoder->inflater, raster, budget);
  } else if (ok) {
    guint64 headroom = decoder->flags & MNG_DECODE_WITH_HEADROOM
        ? mng_png_get_headroom (format)
        : 0;

    decoder->samples->has_headroom = headroom > 0;
    ok = mng_png_decode (format, stream.data, stream.size, headroom,
        decoder->inflater, raster, budget);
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

static MngChunkIter
chunks_after_jsep (const MngImage *image)
{
  MngChunkIter iter = image->chunks;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk) && chunk.type != MNG_JSEP)
    continue;
  return iter;
}

/* Decodes JDAT. If there are two versions, the 8-bit one stands in for a
 * damaged 12-bit one. */
static gboolean
decode_jng_color (const Decoder *decoder, const MngRaster *alpha)
{
  static const MngProblem fallback = { .kind = MNG_PROBLEM_DAMAGED,
    .recovered = TRUE,
    .text = "the 12-bit JPEG data cannot be read, so the 8-bit data is used" };
  const MngImage *image = decoder->image;
  MngSamples *samples = decoder->samples;
  MngFormat format = image->format;

  if (decoder->flags & MNG_DECODE_DEEP && image->has_jdat_after_jsep &&
      mng_jpeg_supports_12_bit ()) {
    if (!decode_stream (decoder, chunks_after_jsep (image), MNG_JDAT, &format,
            NULL, &samples->raster)) {
      if (mng_problem_is_fatal (&decoder->budget->problem))
        return FALSE;
      samples->warning = &fallback;
    } else if (format.depth == 16) {
      return TRUE;
    }
    mng_raster_clear (&samples->raster);
  }
  return decode_stream (
      decoder, image->chunks, MNG_JDAT, &format, alpha, &samples->raster);
}

static gboolean
decode_jng (const Decoder *decoder)
{
  static const guint16 transparent[4] = { 0 };
  const MngImage *image = decoder->image;
  MngSamples *samples = decoder->samples;
  MngFormat format = image->format;
  MngRaster alpha = { 0 };
  gboolean ok, merged;

  samples->color_type = MNG_RGBA;
  if (!(format.color_type & MNG_TYPE_ALPHA))
    samples->alpha_depth = 8;
  samples->depth = MAX (samples->alpha_depth, 8);
  if (mng_image_is_unsupported (image)) {
    samples->warning = &mng_jpeg_unsupported_12_bit;
    return fill (&format, transparent, samples, decoder->budget);
  }

  samples->opaque = !image->has_idat && !image->has_jdaa;
  format.color_type = MNG_GRAY;
  ok = samples->opaque ||
      decode_stream (decoder, image->chunks,
          image->has_idat ? MNG_IDAT : MNG_JDAA, &format, NULL, &alpha);
  merged = alpha.block && format.depth == 8 && samples->depth == 8;
  ok = ok && decode_jng_color (decoder, merged ? &alpha : NULL);
  if (samples->raster.bytes == 2) {
    samples->depth = 16;
    merged = FALSE;
  }
  ok = ok &&
      mng_raster_set_bytes (&samples->raster, mng_depth_bytes (samples->depth),
          decoder->budget) &&
      (merged || !alpha.block ||
          merge_alpha (samples, &alpha, format.depth, decoder->budget));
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
decode_png (const Decoder *decoder)
{
  const MngImage *image = decoder->image;
  MngSamples *samples = decoder->samples;
  MngBudget *budget = decoder->budget;
  MngFormat format = image->format;
  gboolean alpha_delta = image->delta.type == MNG_DELTA_ADD_ALPHA ||
      image->delta.type == MNG_DELTA_SET_ALPHA;

  if (decode_stream (decoder, image->chunks,
          alpha_delta && image->has_jdaa ? MNG_JDAA : MNG_IDAT, &format, NULL,
          &samples->raster)) {
    samples->depth = samples->alpha_depth = format.depth;
    return TRUE;
  }
  if (image->lacks_palette && !mng_problem_is_fatal (&budget->problem))
    mng_problem_fill (&budget->problem, MNG_PROBLEM_DAMAGED,
        "the indexed image has no palette");
  return FALSE;
}

gboolean
mng_image_decode_full (const MngImage *image, MngDecodeFlags flags,
    MngInflater *inflater, MngSamples *samples, MngBudget *budget)
{
  Decoder decoder = { image, flags, inflater, samples, budget };
  const MngFormat *format = &image->format;
  gboolean ok;

  *samples = (MngSamples){ .color_type = format->color_type,
    .depth = format->depth,
    .alpha_depth = format->depth,
    .gray = !(format->color_type & MNG_TYPE_COLOR) };
  if (format->color_type & MNG_TYPE_JPEG)
    ok = decode_jng (&decoder);
  else if (image->type == MNG_BASI && !image->has_idat)
    ok = fill_basis (image, samples, budget);
  else
    ok = decode_png (&decoder);
  if (!ok) {
    mng_raster_clear (&samples->raster);
    *samples = (MngSamples){ 0 };
    mng_problem_locate (&budget->problem, image->type, image->chunks.offset);
  }
  return ok;
}

gboolean
mng_image_decode (const MngImage *image, MngInflater *inflater,
    MngSamples *samples, MngBudget *budget)
{
  return mng_image_decode_full (image, 0, inflater, samples, budget);
}
