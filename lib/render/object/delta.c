/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/object/delta.h"

#include <string.h>

#include "dsp/dsp.h"
#include "render/object/promote.h"

typedef struct
{
  const MngSamples *object, *block;
  gboolean adds;
  guint first; /* the object's first channel to change */
  guint depth; /* at which samples are added */
} Change;

static void
change_row (const Change *change, guint8 *dst, const guint8 *src)
{
  const MngRaster *object = &change->object->raster,
                  *block = &change->block->raster;
  guint object_depth = change->object->depth, mask = (1u << change->depth) - 1;

  for (gsize x = 0, from = 0; x < block->width; x++) {
    for (gsize c = 0, at = x * object->channels + change->first;
         c < block->channels; c++, at++) {
      guint value =
          mng_sample_scale (mng_sample_get (src, from++, block->bytes),
              change->block->depth, change->depth, change->adds);

      if (change->adds)
        value = (value +
                    (mng_sample_get (dst, at, object->bytes) >>
                        (object_depth - change->depth))) &
            mask;
      mng_sample_set (dst, at, object->bytes,
          mng_sample_scale (value, change->depth, object_depth, FALSE));
    }
  }
}

static gboolean
change_block (MngObjectBuffer *buffer, const MngDelta *delta,
    const MngSamples *block, MngBudget *budget)
{
  MngSamples *object = &buffer->samples;
  gboolean of_alpha =
      delta->type == MNG_DELTA_ADD_ALPHA || delta->type == MNG_DELTA_SET_ALPHA;
  Change change = { object, block, delta->type <= MNG_DELTA_ADD_COLOR,
    of_alpha ? object->raster.channels - 1 : 0,
    of_alpha ? object->alpha_depth : object->depth };
  MngRect rect = mng_rect_at (
      (gint32) delta->x, (gint32) delta->y, delta->width, delta->height);
  gboolean plain = block->raster.channels == object->raster.channels &&
      block->depth == 8 && object->depth == 8;
  gsize n = (gsize) delta->width * block->raster.channels;
  MngRowFunc add = mng_dsp_get ()->add;
  MngPrefetcher ahead;

  if (!mng_rect_contains (mng_raster_rect (&object->raster), rect) ||
      change.first + block->raster.channels > object->raster.channels)
    return mng_problem_damaged (
        &budget->problem, "the delta does not fit its object");
  if (!mng_object_buffer_prepare_change (buffer, rect, budget))
    return FALSE;
  object->opaque = FALSE;
  ahead = mng_raster_prefetcher (&object->raster, rect);
  for (gsize y = 0; y < delta->height; y++) {
    guint8 *dst = mng_raster_at (&object->raster, delta->x, delta->y + y);
    const guint8 *src = mng_raster_at (&block->raster, 0, y);

    if (!mng_budget_spend_row (budget, n, plain ? 1 : MNG_COST_BLEND))
      return FALSE;
    mng_prefetch_row (&ahead);
    if (!plain)
      change_row (&change, dst, src);
    else if (change.adds)
      add (dst, src, n);
    else
      memcpy (dst, src, n);
  }
  return TRUE;
}

static void
replace_whole (MngObjectBuffer *buffer, MngSamples *data)
{
  mng_object_buffer_invalidate_picture (buffer);
  mng_raster_clear (&buffer->samples.raster);
  buffer->samples = *data;
  *data = (MngSamples){ 0 };
}

/* If a full replacement is damaged, the scene still gives the object its new
 * format. Pixels of another format must then go, or later deltas would be
 * applied to samples that they do not fit. */
static void
drop_mismatched_pixels (MngObjectBuffer *buffer, const MngImage *image)
{
  const MngRaster *raster = &buffer->samples.raster;
  const MngFormat *format = &image->format;
  gboolean same_kind = format->color_type & MNG_TYPE_JPEG
      ? !image->delta.has_header
      : format->color_type == buffer->samples.color_type &&
          format->depth == buffer->samples.depth;

  if (image->delta.type == MNG_DELTA_WHOLE &&
      !(same_kind && format->width == raster->width &&
          format->height == raster->height))
    replace_whole (buffer, &(MngSamples){ 0 });
}

gboolean
mng_delta_apply (MngObjectBuffer *buffer, const MngImage *image,
    MngSamples *data, const MngColorInfo *global, MngBudget *budget)
{
  const MngDelta *delta = &image->delta;
  const MngSamples *child =
      delta->type == MNG_DELTA_WHOLE ? data : &buffer->samples;
  gboolean ok, new_profile;
  MngColorInfo color_info;

  if (delta->promotes && buffer->samples.raster.block &&
      !mng_promote (buffer, delta->new_color_type, delta->new_depth,
          delta->zero_fill, budget))
    return FALSE;
  if (delta->type != MNG_DELTA_NO_PIXELS && !data->raster.block) {
    drop_mismatched_pixels (buffer, image);
    return TRUE;
  }

  mng_color_info_copy (&color_info, &buffer->color_info);
  color_info.has_key &= child->color_type == buffer->samples.color_type;
  ok = mng_color_info_read (
      &color_info, image, child->color_type, global, &budget->problem);
  if (ok && delta->type == MNG_DELTA_WHOLE)
    replace_whole (buffer, data);
  else if (ok && delta->type != MNG_DELTA_NO_PIXELS &&
      buffer->samples.raster.block)
    ok = change_block (buffer, delta, data, budget);
  if (!ok) {
    mng_color_info_clear (&color_info);
    drop_mismatched_pixels (buffer, image);
    return FALSE;
  }
  if (!mng_color_info_equal (&color_info, &buffer->color_info))
    mng_object_buffer_invalidate_picture (buffer);
  new_profile = color_info.tags.profile != buffer->color_info.tags.profile;
  mng_color_info_clear (&buffer->color_info);
  buffer->color_info = color_info;
  return !new_profile || mng_object_buffer_charge_profile (buffer, budget);
}
