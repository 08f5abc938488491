/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/delta.h"

#include <string.h>

#include "dsp/dsp.h"
#include "render/promote.h"

typedef struct
{
  const MngSamples *object, *block;
  gboolean adds;
  guint first; /* the object's first channel to change */
  guint depth; /* at which its samples add up */
} Change;

static void
change_row (const Change *change, guint8 *dst, const guint8 *src)
{
  const MngRaster *object = &change->object->raster,
                  *block = &change->block->raster;
  guint stored_depth = change->object->depth, mask = (1u << change->depth) - 1;

  for (gsize x = 0, from = 0; x < block->width; x++) {
    for (gsize c = 0, at = x * object->channels + change->first;
         c < block->channels; c++, at++) {
      guint value =
          mng_sample_scale (mng_sample_get (src, from++, block->bytes),
              change->block->depth, change->depth, change->adds);

      if (change->adds)
        value = (value +
                    (mng_sample_get (dst, at, object->bytes) >>
                        (stored_depth - change->depth))) &
            mask;
      mng_sample_set (dst, at, object->bytes,
          mng_sample_scale (value, change->depth, stored_depth, FALSE));
    }
  }
}

static gboolean
change_block (MngStored *stored, const MngDelta *delta, const MngSamples *block,
    MngBudget *budget)
{
  MngSamples *object = &stored->samples;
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

  if (!mng_rect_contains (mng_raster_rect (&object->raster), rect) ||
      change.first + block->raster.channels > object->raster.channels)
    return mng_problem_damaged (
        &budget->problem, "the delta does not fit its object");
  if (!mng_stored_prepare_change (stored, rect, budget))
    return FALSE;
  object->opaque = FALSE;
  for (gsize y = 0; y < delta->height; y++) {
    guint8 *dst = mng_raster_at (&object->raster, delta->x, delta->y + y);
    const guint8 *src = mng_raster_at (&block->raster, 0, y);

    if (!mng_budget_spend_row (budget, n, plain ? 1 : MNG_COST_BLEND))
      return FALSE;
    if (!plain)
      change_row (&change, dst, src);
    else if (change.adds)
      mng_dsp_get ()->add (dst, src, n);
    else
      memcpy (dst, src, n);
  }
  return TRUE;
}

static void
replace_whole (MngStored *stored, MngSamples *data)
{
  mng_stored_forget_picture (stored);
  mng_raster_clear (&stored->samples.raster);
  stored->samples = *data;
  *data = (MngSamples){ 0 };
}

/* The scene has taken on the format of a whole image that was lost. */
static void
keep_up_after_damage (MngStored *stored, const MngImage *image)
{
  const MngRaster *raster = &stored->samples.raster;
  const MngFormat *format = &image->format;
  gboolean same_kind = format->color_type & MNG_TYPE_JPEG
      ? !image->delta.has_header
      : format->color_type == stored->samples.color_type &&
          format->depth == stored->samples.depth;

  if (image->delta.type == MNG_DELTA_WHOLE &&
      !(same_kind && format->width == raster->width &&
          format->height == raster->height))
    replace_whole (stored, &(MngSamples){ 0 });
}

gboolean
mng_delta_apply (MngStored *stored, const MngImage *image, MngSamples *data,
    const MngLook *global, MngBudget *budget)
{
  const MngDelta *delta = &image->delta;
  const MngSamples *child =
      delta->type == MNG_DELTA_WHOLE ? data : &stored->samples;
  gboolean ok, new_profile;
  MngLook look;

  if (delta->promotes && stored->samples.raster.block &&
      !mng_promote (stored, delta->new_color_type, delta->new_depth,
          delta->zero_fill, budget))
    return FALSE;
  if (delta->type != MNG_DELTA_NO_PIXELS && !data->raster.block) {
    keep_up_after_damage (stored, image);
    return TRUE;
  }

  mng_look_copy (&look, &stored->look);
  look.has_key &= child->color_type == stored->samples.color_type;
  ok =
      mng_look_read (&look, image, child->color_type, global, &budget->problem);
  if (ok && delta->type == MNG_DELTA_WHOLE)
    replace_whole (stored, data);
  else if (ok && delta->type != MNG_DELTA_NO_PIXELS &&
      stored->samples.raster.block)
    ok = change_block (stored, delta, data, budget);
  if (!ok) {
    mng_look_clear (&look);
    keep_up_after_damage (stored, image);
    return FALSE;
  }
  if (!mng_look_equal (&look, &stored->look))
    mng_stored_forget_picture (stored);
  new_profile = look.tags.profile != stored->look.tags.profile;
  mng_look_clear (&stored->look);
  stored->look = look;
  return !new_profile || mng_stored_count_profile (stored, budget);
}
