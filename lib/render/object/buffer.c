/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/object/buffer.h"

#include <string.h>

MngObjectBuffer *
mng_object_buffer_new (MngBudget *budget)
{
  MngBlock *block = mng_budget_alloc (budget, sizeof (MngObjectBuffer));
  MngObjectBuffer *buffer;

  if (!block)
    return NULL;
  buffer = (MngObjectBuffer *) block->data;
  *buffer = (MngObjectBuffer){ .block = block };
  mng_color_info_init (&buffer->color_info);
  return buffer;
}

MngObjectBuffer *
mng_object_buffer_copy (const MngObjectBuffer *buffer, MngBudget *budget)
{
  MngObjectBuffer *copy = mng_object_buffer_new (budget);

  if (!copy)
    return NULL;
  copy->samples = buffer->samples;
  copy->samples.raster = mng_raster_share (&buffer->samples.raster);
  copy->picture = buffer->picture;
  copy->picture.raster = mng_raster_share (&buffer->picture.raster);
  copy->stale = buffer->stale;
  mng_color_info_copy (&copy->color_info, &buffer->color_info);
  return copy;
}

void
mng_object_buffer_free (MngObjectBuffer *buffer)
{
  if (!buffer)
    return;
  mng_raster_clear (&buffer->samples.raster);
  mng_raster_clear (&buffer->picture.raster);
  mng_color_info_clear (&buffer->color_info);
  mng_block_unref (buffer->block);
}

static gboolean
move_to_pool (GBytes **profile, MngBudget *budget)
{
  gsize size = *profile ? g_bytes_get_size (*profile) : 0;
  MngBlock *block;

  if (size == 0)
    return TRUE;
  if (!mng_budget_spend (budget, size) ||
      !(block = mng_budget_alloc (budget, size)))
    return FALSE;
  memcpy (block->data, g_bytes_get_data (*profile, NULL), size);
  g_bytes_unref (*profile);
  *profile = g_bytes_new_with_free_func (
      block->data, size, (GDestroyNotify) mng_block_unref, block);
  return TRUE;
}

gboolean
mng_object_buffer_charge_profile (MngObjectBuffer *buffer, MngBudget *budget)
{
  return move_to_pool (&buffer->color_info.tags.profile, budget) &&
      move_to_pool (&buffer->color_info.spare_profiles, budget);
}

void
mng_object_buffer_invalidate_picture (MngObjectBuffer *buffer)
{
  mng_raster_clear (&buffer->picture.raster);
  buffer->picture = (MngPicture){ 0 };
  buffer->stale = (MngRect){ 0 };
}

gboolean
mng_object_buffer_prepare_change (
    MngObjectBuffer *buffer, MngRect rect, MngBudget *budget)
{
  if (buffer->picture.raster.block || !mng_rect_is_empty (buffer->stale))
    buffer->stale = mng_rect_union (buffer->stale, rect);
  /* If the picture shares the samples' memory, drop it, since its reference
   * would force a copy. */
  if (buffer->picture.raster.block == buffer->samples.raster.block)
    mng_raster_clear (&buffer->picture.raster);
  return mng_raster_make_writable (&buffer->samples.raster, budget);
}

gboolean
mng_object_buffer_refresh (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget)
{
  MngPicture *picture = &buffer->picture;
  MngRect whole = mng_raster_rect (&buffer->samples.raster);

  if (mng_rect_is_empty (buffer->stale)) {
    if (picture->raster.block)
      return TRUE;
    buffer->stale = whole;
  }
  picture->opaque |= mng_rect_equal (buffer->stale, whole);
  picture->previous = picture->serial;
  picture->serial = 0;
  picture->changed = buffer->stale;
  buffer->stale = (MngRect){ 0 };
  if (mng_convert (&buffer->samples, &buffer->color_info, space,
          picture->changed, &picture->raster, &picture->opaque, budget))
    return TRUE;
  mng_object_buffer_invalidate_picture (buffer);
  return FALSE;
}

gboolean
mng_object_buffer_keep_only_picture (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget)
{
  MngRaster *raster = &buffer->samples.raster;
  gboolean ok;

  /* Inflating has just brought most of this memory into the cache. */
  if (buffer->samples.has_headroom) {
    MngBlock *block = g_steal_pointer (&raster->block);

    buffer->picture.raster = (MngRaster){ block, block->data,
      (gsize) raster->width * 4, raster->width, raster->height, 4, 1 };
    buffer->stale = mng_raster_rect (raster);
  }
  ok = mng_object_buffer_refresh (buffer, space, budget);
  mng_raster_clear (raster);
  return ok;
}

gboolean
mng_object_buffer_flatten (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget)
{
  MngSamples *samples = &buffer->samples;
  guint8 depth = (guint8) (8 * space->bytes);

  if (samples->color_type != MNG_RGBA || samples->depth != depth ||
      !mng_color_tags_are_empty (&buffer->color_info.tags)) {
    MngTargetSpace rgba = {
      .bytes = space->bytes, .colors = space->colors, .needs_alpha = TRUE
    };

    if (buffer->picture.raster.channels == 3)
      mng_object_buffer_invalidate_picture (buffer);
    if (!mng_object_buffer_refresh (buffer, &rgba, budget))
      return FALSE;
    mng_raster_move (&samples->raster, &buffer->picture.raster);
    mng_object_buffer_invalidate_picture (buffer);
    mng_color_info_clear (&buffer->color_info);
    mng_color_info_init (&buffer->color_info);
  }
  *samples = (MngSamples){ .raster = samples->raster,
    .color_type = MNG_RGBA,
    .depth = depth,
    .alpha_depth = depth };
  return TRUE;
}
