/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/object/magnify.h"

#include <string.h>

#include "render/object/promote.h"
#include "scene/magnsize.h"

/* How one axis fills the gap between two pixels. */
typedef struct
{
  const MngMagnAxis *axis;
  guint channels, bytes;
  gboolean interpolates[4], any;
  gboolean concrete;
} Rule;

static Rule
make_rule (const MngMagnAxis *axis, const MngRaster *raster, gboolean concrete)
{
  Rule rule = { .axis = axis,
    .channels = raster->channels,
    .bytes = raster->bytes,
    .concrete = concrete };

  for (guint c = 0; c < rule.channels; c++) {
    rule.interpolates[c] = mng_magn_interpolates (
        axis, rule.channels % 2 == 0 && c == rule.channels - 1);
    rule.any |= rule.interpolates[c];
  }
  return rule;
}

/* Writes the pixel that lies @i steps of @m from @a to @b. */
static inline void
mix (const Rule *rule, guint8 *dst, const guint8 *a, const guint8 *b, gint64 i,
    gint64 m)
{
  for (guint c = 0; c < rule->channels; c++) {
    gint64 from = mng_sample_get (a, c, rule->bytes),
           to = mng_sample_get (b, c, rule->bytes);
    gint64 rise = 2 * i * (to - from) + m;

    if (!rule->interpolates[c])
      from = 2 * i <= m ? from : to;
    else if (rise >= 0 || rule->concrete)
      from += rise / (2 * m);
    else
      from -= (2 * m - 1 - rise) / (2 * m);
    mng_sample_set (dst, c, rule->bytes, (guint) from);
  }
}

static void
widen_row (const Rule *rule, guint8 *dst, const guint8 *src, guint32 width)
{
  guint32 n_spans = mng_magn_count_spans (rule->axis, width);
  gsize size = (gsize) rule->channels * rule->bytes;

  for (guint32 span = 0; span < n_spans; span++, src += size) {
    guint m = mng_magn_factor (rule->axis, span, n_spans);

    for (guint i = 0; i < m; i++, dst += size)
      mix (rule, dst, src, n_spans < width ? src + size : src, i, m);
  }
  if (n_spans < width)
    memcpy (dst, src, size);
}

static gboolean
enlarge (const MngRaster *src, MngRaster *dst, const Rule *x, const Rule *y,
    guint8 *between, MngBudget *budget)
{
  guint32 n_spans = mng_magn_count_spans (y->axis, src->height);
  gsize size = mng_raster_pixel_size (src);
  const guint8 *last = NULL;
  guint8 *out = dst->data;

  for (guint32 span = 0; span < src->height; span++) {
    guint m = span < n_spans ? mng_magn_factor (y->axis, span, n_spans) : 1;
    const guint8 *a = mng_raster_at (src, 0, span);
    const guint8 *b =
        span < n_spans && n_spans < src->height ? a + src->stride : a;

    for (guint i = 0; i < m; i++, out += dst->stride) {
      gboolean mixes = y->any && i > 0 && a != b;
      const guint8 *row = mixes ? between : 2 * i <= m ? a : b;
      gboolean repeats = !mixes && out != dst->data && row == last;

      if (!mng_budget_spend_row (budget, (guint64) dst->width * dst->channels,
              repeats ? 1 : MNG_COST_BY_SAMPLE * 3 / 4))
        return FALSE;
      for (gsize at = 0; mixes && at < src->width * size; at += size)
        mix (y, between + at, a + at, b + at, i, m);
      if (repeats)
        memcpy (out, out - dst->stride, dst->stride);
      else
        widen_row (x, out, row, src->width);
      last = row;
    }
  }
  return TRUE;
}

gboolean
mng_magnify (MngObjectBuffer *buffer, const MngMagn *magn, gboolean concrete,
    MngBudget *budget)
{
  MngSamples *samples = &buffer->samples;
  MngRaster *src = &samples->raster, dst;
  gboolean indexed = samples->color_type == MNG_INDEXED, ok;
  MngBlock *between;
  Rule x, y;

  mng_object_buffer_invalidate_picture (buffer);
  if (!concrete && (indexed || samples->depth < 8) &&
      !mng_promote (buffer, indexed ? MNG_RGBA : MNG_GRAY, 8, FALSE, budget))
    return FALSE;
  if (!mng_raster_alloc (&dst, (guint32) mng_magn_size (&magn->x, src->width),
          (guint32) mng_magn_size (&magn->y, src->height), src->channels,
          src->bytes, budget))
    return FALSE;
  x = make_rule (&magn->x, src, concrete);
  y = make_rule (&magn->y, src, concrete);
  between = mng_budget_alloc (budget, src->stride);
  ok = between && enlarge (src, &dst, &x, &y, between->data, budget);
  mng_block_unref (between);
  if (ok)
    mng_raster_move (src, &dst);
  mng_raster_clear (&dst);
  return ok;
}
