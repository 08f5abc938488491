/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/stored.h"

#include <string.h>

MngStored *
mng_stored_new (MngBudget *budget)
{
  MngBlock *home = mng_budget_alloc (budget, sizeof (MngStored));
  MngStored *stored;

  if (!home)
    return NULL;
  stored = (MngStored *) home->data;
  *stored = (MngStored){ .home = home };
  mng_look_init (&stored->look);
  return stored;
}

MngStored *
mng_stored_copy (const MngStored *stored, MngBudget *budget)
{
  MngStored *copy = mng_stored_new (budget);

  if (!copy)
    return NULL;
  copy->samples = stored->samples;
  copy->samples.raster = mng_raster_share (&stored->samples.raster);
  copy->picture = stored->picture;
  copy->picture.raster = mng_raster_share (&stored->picture.raster);
  copy->stale = stored->stale;
  mng_look_copy (&copy->look, &stored->look);
  return copy;
}

void
mng_stored_free (MngStored *stored)
{
  if (!stored)
    return;
  mng_raster_clear (&stored->samples.raster);
  mng_raster_clear (&stored->picture.raster);
  mng_look_clear (&stored->look);
  mng_block_unref (stored->home);
}

gboolean
mng_stored_count_profile (MngStored *stored, MngBudget *budget)
{
  GBytes **profile = &stored->look.tags.profile;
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

void
mng_stored_forget_picture (MngStored *stored)
{
  mng_raster_clear (&stored->picture.raster);
  stored->picture = (MngPicture){ 0 };
  stored->stale = (MngRect){ 0 };
}

gboolean
mng_stored_prepare_change (MngStored *stored, MngRect rect, MngBudget *budget)
{
  if (stored->picture.raster.block || !mng_rect_is_empty (stored->stale))
    stored->stale = mng_rect_union (stored->stale, rect);
  /* A picture that is the samples themselves must not force a copy. */
  if (stored->picture.raster.block == stored->samples.raster.block)
    mng_raster_clear (&stored->picture.raster);
  return mng_raster_make_writable (&stored->samples.raster, budget);
}

gboolean
mng_stored_refresh (
    MngStored *stored, const MngTargetSpace *space, MngBudget *budget)
{
  MngPicture *picture = &stored->picture;
  MngRect whole = mng_raster_rect (&stored->samples.raster);

  if (mng_rect_is_empty (stored->stale)) {
    if (picture->raster.block)
      return TRUE;
    stored->stale = whole;
  }
  picture->opaque |= mng_rect_equal (stored->stale, whole);
  picture->previous = picture->serial;
  picture->serial = 0;
  picture->changed = stored->stale;
  stored->stale = (MngRect){ 0 };
  if (mng_convert (&stored->samples, &stored->look, space, picture->changed,
          &picture->raster, &picture->opaque, budget))
    return TRUE;
  mng_stored_forget_picture (stored);
  return FALSE;
}

gboolean
mng_stored_flatten (
    MngStored *stored, const MngTargetSpace *space, MngBudget *budget)
{
  MngSamples *samples = &stored->samples;
  guint8 depth = (guint8) (8 * space->bytes);

  if (samples->color_type != MNG_RGBA || samples->depth != depth ||
      !mng_color_tags_are_empty (&stored->look.tags)) {
    if (!mng_stored_refresh (stored, space, budget))
      return FALSE;
    mng_raster_move (&samples->raster, &stored->picture.raster);
    mng_stored_forget_picture (stored);
    mng_look_clear (&stored->look);
    mng_look_init (&stored->look);
  }
  *samples = (MngSamples){ .raster = samples->raster,
    .color_type = MNG_RGBA,
    .depth = depth,
    .alpha_depth = depth };
  return TRUE;
}
