/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/pnf/pixels.h"

#include <string.h>
#include <zlib.h>

#include "chunk/writer.h"
#include "image/decode.h"

typedef struct
{
  guint8 alphas[256];
  guint n_colors;
} Palette;

void
mng_pnf_pixels_clear (MngPnfPixels *pixels)
{
  mng_block_unref (pixels->rows);
  mng_block_unref (pixels->palette);
  *pixels = (MngPnfPixels){ 0 };
}

MngPnfPixels
mng_pnf_pixels_share (const MngPnfPixels *pixels)
{
  if (pixels->rows)
    mng_block_ref (pixels->rows);
  if (pixels->palette)
    mng_block_ref (pixels->palette);
  return *pixels;
}

void
mng_pnf_scratch_clear (MngPnfScratch *scratch)
{
  g_clear_pointer (&scratch->pool, mng_pool_free);
  mng_inflater_clear (&scratch->inflater);
}

void
mng_pnf_write_ihdr (const MngFormat *format, GByteArray *out)
{
  guint start = mng_write_begin (out, MNG_IHDR);

  mng_write_u32 (out, format->width);
  mng_write_u32 (out, format->height);
  mng_write_u8 (out, format->depth);
  mng_write_u8 (out, format->color_type);
  mng_write_u8 (out, 0); /* deflate */
  mng_write_u8 (out, format->filter);
  mng_write_u8 (out, format->interlace);
  mng_write_end (out, start);
}

void
mng_pnf_write_dhdr (const MngDelta *delta, GByteArray *out)
{
  guint start = mng_write_begin (out, MNG_DHDR);

  mng_write_u16 (out, delta->id);
  mng_write_u8 (out, 1); /* a PNG image */
  mng_write_u8 (out, delta->type);
  if (delta->type < MNG_DELTA_NO_PIXELS) {
    mng_write_u32 (out, delta->width);
    mng_write_u32 (out, delta->height);
  }
  if (delta->type < MNG_DELTA_NO_PIXELS && delta->type != MNG_DELTA_WHOLE) {
    mng_write_u32 (out, delta->x);
    mng_write_u32 (out, delta->y);
  }
  mng_write_end (out, start);
}

static gboolean
needs_rows (const MngFormat *format)
{
  return format->depth != 8 || format->color_type & MNG_TYPE_ALPHA;
}

static gboolean
corrects_rows (const MngPnfChange *change)
{
  return (change->fades && change->format.color_type & MNG_TYPE_ALPHA) ||
      (change->format.depth != 8 &&
          (change->type == PNF_DELTA_ADD_PIXELS ||
              change->type == PNF_DELTA_ADD_ALPHA));
}

static gboolean
corrects_palette (const MngPnfChange *change)
{
  return change->fades && change->format.color_type == MNG_INDEXED;
}

gboolean
mng_pnf_change_reads_chunks (const MngPnfChange *change)
{
  return corrects_rows (change) || corrects_palette (change) ||
      (change->is_needed &&
          (needs_rows (&change->format) ||
              change->format.color_type == MNG_INDEXED));
}

static gboolean
make_writable (MngBlock **block, gsize size, MngBudget *budget)
{
  MngBlock *copy;

  if (!mng_block_is_shared (*block))
    return TRUE;
  if (!(copy = mng_budget_alloc (budget, size)))
    return FALSE;
  memcpy (copy->data, (*block)->data, size);
  mng_block_unref (*block);
  *block = copy;
  return TRUE;
}

/* Fades @n alphas of @bytes each, which lie @step bytes apart. */
static void
fade (const MngChunk *chunk, guint8 *alpha, gsize n, gsize step, guint bytes)
{
  MngPnfFadeType type = chunk->data[0];
  guint amount = mng_read_u16 (chunk->data + 1), most = (1u << 8 * bytes) - 1;

  for (; n > 0; n--, alpha += n ? step : 0) {
    guint value = bytes == 2 ? mng_read_u16 (alpha) : *alpha;

    if (type == PNF_FADE_OUT)
      value -= MIN (value, amount);
    else if (type == PNF_FADE_IN || value > 0)
      value = MIN (value + amount, most);
    alpha[0] = (guint8) (value >> 8);
    alpha[bytes - 1] = (guint8) value;
  }
}

/* Must treat PLTE and tRNS as image/colorinfo.c does. */
static void
take_palette_chunk (Palette *palette, const MngChunk *chunk)
{
  gsize kept = MIN (chunk->length, sizeof palette->alphas);

  if (chunk->type == MNG_PLTE && chunk->length >= 3)
    kept = palette->n_colors = MIN (chunk->length / 3, sizeof palette->alphas);
  else if (chunk->type == MNG_tRNS && mng_chunk_is_intact (chunk))
    memcpy (palette->alphas, chunk->data, kept);
  else
    return;
  memset (palette->alphas + kept, 255, sizeof palette->alphas - kept);
}

static gboolean
change_palette (
    MngPnfPixels *pixels, const MngPnfChange *change, MngBudget *budget)
{
  gboolean fresh = !pixels->palette;
  Palette *palette;
  MngChunk chunk;

  if (fresh ? !(pixels->palette = mng_budget_alloc (budget, sizeof *palette))
            : !make_writable (&pixels->palette, sizeof *palette, budget))
    return FALSE;
  palette = (Palette *) pixels->palette->data;
  if (fresh)
    palette->n_colors = 0;
  if (fresh || change->drops_transparency)
    memset (palette->alphas, 255, sizeof palette->alphas);
  for (MngChunkIter iter = change->chunks; mng_chunk_iter_next (&iter, &chunk);)
    take_palette_chunk (palette, &chunk);
  for (MngChunkIter iter = change->chunks;
       change->fades && mng_chunk_iter_next (&iter, &chunk);) {
    if (!mng_pnf_is_fade (&chunk))
      continue;
    if (!mng_budget_spend_row (budget, palette->n_colors, MNG_COST_BLEND))
      return FALSE;
    fade (&chunk, palette->alphas, palette->n_colors, 1, 1);
  }
  return TRUE;
}

static gsize
get_stride (const MngFormat *format)
{
  return 1 +
      ((gsize) format->width * mng_color_type_channels (format->color_type) *
              format->depth +
          7) /
      8;
}

static gsize
get_size (const MngFormat *format)
{
  return get_stride (format) * format->height;
}

static void
pack_row (guint8 *dst, const guint8 *src, gsize n, guint depth)
{
  if (depth == 8)
    memcpy (dst, src, n);
  for (gsize i = 0; depth == 16 && i < n; i++)
    memcpy (dst + 2 * i,
        &(guint16){ GUINT16_TO_BE (((const guint16 *) src)[i]) }, 2);
  for (gsize i = 0, bit = 0; depth < 8 && i < n; i++, bit += depth)
    dst[bit / 8] |= (guint8) (src[i] << (8 - depth - bit % 8));
}

static MngBlock *
decode_rows (
    const MngPnfChange *change, MngInflater *inflater, MngBudget *budget)
{
  const MngFormat *format = &change->data;
  MngImage image = {
    .type = MNG_IHDR, .chunks = change->chunks, .format = *format
  };
  MngSamples samples = { 0 };
  MngBlock *rows = NULL;

  if (mng_image_decode (&image, inflater, &samples, budget) &&
      mng_budget_spend (budget, (guint64) get_size (format) * MNG_COST_COPY) &&
      (rows = mng_budget_alloc (budget, get_size (format)))) {
    memset (rows->data, 0, get_size (format));
    for (gsize y = 0; y < format->height; y++)
      pack_row (rows->data + y * get_stride (format) + 1,
          mng_raster_at (&samples.raster, 0, y),
          (gsize) format->width * samples.raster.channels, format->depth);
  }
  mng_raster_clear (&samples.raster);
  return rows;
}

/* The first alpha sample of row @y, and the bytes from one to the next. */
static guint8 *
find_alpha (guint8 *rows, const MngFormat *format, gsize y, gsize *step)
{
  gsize bytes = mng_depth_bytes (format->depth);

  *step = mng_color_type_channels (format->color_type) * bytes;
  return rows + y * get_stride (format) + 1 + *step - bytes;
}

static void
add_rows (guint8 *rows, const guint8 *delta, const MngPnfChange *change)
{
  const MngFormat *format = &change->format;
  gsize stride = get_stride (format), step;
  guint bytes = mng_depth_bytes (format->depth);

  for (gsize y = 0; y < format->height; y++) {
    const guint8 *src = delta + y * get_stride (&change->data) + 1;
    guint8 *alpha;

    if (change->type == PNF_DELTA_ADD_PIXELS) {
      guint8 *row = rows + y * stride + 1;

      for (gsize i = 0; i < stride - 1; i++)
        row[i] += src[i];
      continue;
    }
    alpha = find_alpha (rows, format, y, &step);
    for (gsize x = 0; x < format->width; x++) {
      for (gsize i = 0; i < bytes; i++)
        alpha[x * step + i] += *src++;
    }
  }
}

static gboolean
fade_rows (MngBlock **rows, const MngPnfChange *change, MngBudget *budget)
{
  const MngFormat *format = &change->format;
  MngChunkIter iter = change->chunks;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    for (gsize y = 0, step, n = mng_pnf_is_fade (&chunk) ? format->height : 0;
         y < n; y++) {
      guint8 *alpha;

      if (!mng_budget_spend_row (budget, format->width, MNG_COST_BLEND) ||
          !make_writable (rows, get_size (format), budget))
        return FALSE;
      alpha = find_alpha ((*rows)->data, format, y, &step);
      fade (
          &chunk, alpha, format->width, step, mng_depth_bytes (format->depth));
    }
  }
  return TRUE;
}

/* With no rows, the basis was damaged, and so is all that builds on it. */
static gboolean
change_rows (MngPnfPixels *pixels, const MngPnfChange *change,
    MngInflater *inflater, MngBudget *budget)
{
  if (change->type == PNF_DELTA_REPLACE) {
    if (!(pixels->rows = decode_rows (change, inflater, budget)))
      return FALSE;
  } else if (!pixels->rows) {
    return mng_problem_damaged (&budget->problem, "the basis is damaged");
  } else if (change->type != PNF_DELTA_NO_PIXELS) {
    MngBlock *delta = decode_rows (change, inflater, budget);
    gboolean ok = delta &&
        make_writable (&pixels->rows, get_size (&change->format), budget);

    if (ok)
      add_rows (pixels->rows->data, delta->data, change);
    mng_block_unref (delta);
    if (!ok)
      return FALSE;
  }
  return !change->fades || !(change->format.color_type & MNG_TYPE_ALPHA) ||
      fade_rows (&pixels->rows, change, budget);
}

/* A correction passes through three byte arrays, which double as they grow and
 * abort if they cannot. So we make sure first that there is room. */
static gboolean
check_room (gsize size, MngProblem *problem)
{
  gpointer room = g_try_malloc_n (size, 6);
  gboolean found = room != NULL;

  g_free (room);
  return found ||
      mng_problem_set (problem, MNG_PROBLEM_MEMORY,
          "there is not enough memory for a delta");
}

/* Writes a delta that sets all pixels. It is not compressed, since it only
 * travels to the decoder. */
static gboolean
write_rows (const MngBlock *rows, const MngPnfChange *change, GByteArray *out,
    MngBudget *budget)
{
  MngFormat format = change->format;
  uLongf size = compressBound (get_size (&format));
  MngBlock *data = mng_budget_alloc (budget, size);
  gboolean ok = data && check_room (size, &budget->problem) &&
      (compress2 (data->data, &size, rows->data, get_size (&format),
           Z_NO_COMPRESSION) == Z_OK ||
          mng_problem_set (&budget->problem, MNG_PROBLEM_MEMORY,
              "there is not enough memory to deflate"));

  if (ok) {
    format.filter = format.interlace = 0;
    mng_pnf_write_dhdr (&(MngDelta){ .id = change->id,
                            .type = MNG_DELTA_SET_PIXELS,
                            .width = format.width,
                            .height = format.height },
        out);
    mng_pnf_write_ihdr (&format, out);
    mng_write_chunk (out, MNG_IDAT, data->data, size);
    mng_write_empty (out, MNG_IEND);
  }
  mng_block_unref (data);
  return ok;
}

static void
write_palette (const Palette *palette, guint16 id, GByteArray *out)
{
  mng_pnf_write_dhdr (
      &(MngDelta){ .id = id, .type = MNG_DELTA_NO_PIXELS }, out);
  mng_write_chunk (out, MNG_tRNS, palette->alphas, palette->n_colors);
  mng_write_empty (out, MNG_IEND);
}

static gboolean
apply (MngPnfPixels *pixels, const MngPnfChange *change, MngInflater *inflater,
    GByteArray *out, MngBudget *budget)
{
  if (pixels->too_large || change->chunks.left == 0)
    return mng_limit_check (
        MNG_LIMIT_PNF_PIXELS, G_MAXUINT64, &budget->problem);
  if ((needs_rows (&change->format) &&
          !change_rows (pixels, change, inflater, budget)) ||
      (change->format.color_type == MNG_INDEXED &&
          !change_palette (pixels, change, budget)) ||
      (corrects_rows (change) &&
          !write_rows (pixels->rows, change, out, budget)))
    return FALSE;
  if (corrects_palette (change))
    write_palette ((const Palette *) pixels->palette->data, change->id, out);
  return TRUE;
}

gboolean
mng_pnf_pixels_change (MngPnfPixels *pixels, const MngPnfChange *change,
    MngPnfScratch *scratch, GByteArray *out, MngProblem *problem)
{
  static const gint never = FALSE;
  MngBudget budget = { .cancelled =
                           scratch->interrupted ? scratch->interrupted : &never,
    .work = scratch->work };

  if (!mng_pnf_change_reads_chunks (change)) {
    mng_pnf_pixels_clear (pixels);
    return TRUE;
  }
  if (change->type == PNF_DELTA_REPLACE) {
    g_clear_pointer (&pixels->rows, mng_block_unref);
    pixels->too_large = FALSE;
  }
  if (!scratch->pool)
    scratch->pool = mng_pool_new (mng_limit (MNG_LIMIT_PNF_PIXELS));
  budget.pool = scratch->pool;
  if (!apply (pixels, change, &scratch->inflater, out, &budget) &&
      mng_problem_is_fatal (&budget.problem)) {
    mng_pnf_pixels_clear (pixels);
    /* After an interruption the play starts again at a sync point. */
    pixels->too_large = budget.problem.kind != MNG_PROBLEM_CANCELLED;
  }
  scratch->work = budget.work;
  scratch->written += out->len;

  /* An image that is too large to keep plays until a delta needs its pixels. */
  if (pixels->too_large &&
      (corrects_rows (change) || corrects_palette (change))) {
    *problem = budget.problem;
    if (problem->kind == MNG_PROBLEM_LIMIT &&
        budget.work <= mng_limit (MNG_LIMIT_FRAME_WORK))
      mng_limit_report (MNG_LIMIT_PNF_PIXELS, problem);
    return FALSE;
  }
  return mng_limit_check (MNG_LIMIT_PNF_PIXELS, scratch->written, problem);
}
