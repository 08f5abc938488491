/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/patch.h"

MngRect
patch_find_changes (const Picture *before, const Picture *after)
{
  MngPixels old, new = picture_get_pixels (after);

  if (!before)
    return picture_get_rect (after);
  old = picture_get_pixels (before);
  return mng_difference_find (&old, &new);
}

MngPixels
patch_for_frame (Frame *frame, gboolean may_blend)
{
  MngPixels new = picture_get_pixels (frame->picture);
  MngPixels patch = mng_pixels_crop (&new, frame->rect);

  if (may_blend && frame->previous) {
    MngPixels old = picture_get_pixels (frame->previous);

    frame->blends =
        mng_difference_is_worth_blending (&old, &new, frame->rect) &&
        mng_difference_cut_out (&patch, &old, &new, frame->rect);
  }
  return patch;
}
