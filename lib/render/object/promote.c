/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/object/promote.h"

#include <string.h>

typedef struct
{
  const MngObjectBuffer *buffer;
  guint color_type, depth;
  gboolean zero_fill;
} Promotion;

/* Reads a pixel as RGBA, at the object's depth or with 8 bits if it is indexed.
 * Returns FALSE if it is opaque for lack of an alpha sample. */
static gboolean
read_pixel (
    const MngObjectBuffer *buffer, const guint8 *row, gsize x, guint *pixel)
{
  const MngSamples *samples = &buffer->samples;
  gsize channels = samples->raster.channels;
  guint bytes = samples->raster.bytes, mask = (1u << samples->depth) - 1;
  gboolean keyed = buffer->color_info.has_key;

  if (samples->color_type == MNG_INDEXED) {
    for (guint c = 0; c < 4; c++)
      pixel[c] = buffer->color_info.palette[row[x]][c];
    return pixel[3] != 255;
  }
  for (guint c = 0; c < 3; c++) {
    pixel[c] =
        mng_sample_get (row, x * channels + (channels >= 3 ? c : 0), bytes);
    keyed &= pixel[c] == (buffer->color_info.key[c] & mask);
  }
  pixel[3] = samples->color_type & MNG_TYPE_ALPHA
      ? mng_sample_get (row, (x + 1) * channels - 1, bytes)
      : 0;
  return samples->color_type & MNG_TYPE_ALPHA || keyed;
}

static void
promote_row (const Promotion *to, const MngRaster *raster, gsize y)
{
  const MngSamples *samples = &to->buffer->samples;
  guint from = samples->color_type == MNG_INDEXED ? 8 : samples->depth;
  guint colors = raster->channels >= 3 ? 3 : 1;
  const guint8 *src = mng_raster_at (&samples->raster, 0, y);
  guint8 *dst = mng_raster_at (raster, 0, y);

  for (gsize x = 0, at = 0; x < raster->width; x++) {
    guint pixel[4];
    gboolean has_alpha = read_pixel (to->buffer, src, x, pixel);

    for (guint c = 0; c < colors; c++)
      mng_sample_set (dst, at++, raster->bytes,
          mng_sample_scale (pixel[c], from, to->depth, to->zero_fill));
    if (to->color_type & MNG_TYPE_ALPHA)
      mng_sample_set (dst, at++, raster->bytes,
          has_alpha
              ? mng_sample_scale (pixel[3], from, to->depth, to->zero_fill)
              : G_MAXUINT16);
  }
}

static void
promote_color_info (MngObjectBuffer *buffer, const Promotion *to)
{
  MngColorInfo *color_info = &buffer->color_info;
  guint depth = buffer->samples.depth;

  color_info->has_key &= !(to->color_type & MNG_TYPE_ALPHA);
  for (guint c = 0; c < 3; c++)
    color_info->key[c] =
        (guint16) mng_sample_scale (color_info->key[c] & ((1u << depth) - 1),
            depth, to->depth, to->zero_fill);
}

static gboolean
promote_png (MngObjectBuffer *buffer, const Promotion *to, MngBudget *budget)
{
  MngSamples *samples = &buffer->samples;
  MngRaster raster;

  /* Indices keep their values. */
  if (to->color_type != MNG_INDEXED) {
    if (!mng_raster_alloc (&raster, samples->raster.width,
            samples->raster.height, mng_color_type_channels (to->color_type),
            mng_depth_bytes (to->depth), budget))
      return FALSE;
    for (gsize y = 0; y < raster.height; y++) {
      if (!mng_budget_spend_row (
              budget, raster.width, 2 * MNG_COST_BY_SAMPLE)) {
        mng_raster_clear (&raster);
        return FALSE;
      }
      promote_row (to, &raster, y);
    }
    promote_color_info (buffer, to);
    mng_raster_move (&samples->raster, &raster);
  }
  samples->color_type = (guint8) to->color_type;
  samples->depth = samples->alpha_depth = (guint8) to->depth;
  return TRUE;
}

/* Only the alpha changes, since the samples are RGBA already. */
static gboolean
promote_jng (MngSamples *samples, const Promotion *to, MngBudget *budget)
{
  MngRaster *raster = &samples->raster;
  guint from = samples->alpha_depth, depth = MAX (to->depth, samples->depth);

  if (!mng_raster_set_bytes (raster, mng_depth_bytes (depth), budget) ||
      !mng_raster_make_writable (raster, budget))
    return FALSE;
  samples->depth = (guint8) depth;
  samples->alpha_depth = (guint8) to->depth;
  for (gsize y = 0; to->zero_fill && !samples->opaque && y < raster->height;
       y++) {
    guint8 *row = mng_raster_at (raster, 0, y);

    if (!mng_budget_spend_row (budget, raster->width, MNG_COST_BLEND))
      return FALSE;
    for (gsize at = 3; at < 4 * (gsize) raster->width; at += 4) {
      guint alpha = mng_sample_scale (
          mng_sample_get (row, at, raster->bytes), depth, from, TRUE);

      mng_sample_set (row, at, raster->bytes,
          mng_sample_scale (mng_sample_scale (alpha, from, to->depth, TRUE),
              to->depth, depth, FALSE));
    }
  }
  return TRUE;
}

gboolean
mng_promote (MngObjectBuffer *buffer, guint color_type, guint depth,
    gboolean zero_fill, MngBudget *budget)
{
  Promotion to = { buffer, color_type, depth, zero_fill };

  mng_object_buffer_invalidate_picture (buffer);
  buffer->samples.gray = !(color_type & MNG_TYPE_COLOR);
  if (!(color_type & MNG_TYPE_JPEG))
    return promote_png (buffer, &to, budget);
  return !(color_type & MNG_TYPE_ALPHA) ||
      promote_jng (&buffer->samples, &to, budget);
}
