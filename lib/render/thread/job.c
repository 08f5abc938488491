/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/thread/job.h"

static gboolean
may_change_colors (const MngColorInfo *color_info, const MngTargetSpace *space)
{
  return space->colors && !mng_color_tags_are_empty (&color_info->tags);
}

/* Whether to turn the samples of an image that is shown once into RGBA in
 * place. An RGB image that is large for the memory limit always is, since
 * drawing over it would need both versions at once. */
static gboolean
converts_in_place (const MngOp *op, const MngColorInfo *color_info,
    const MngTargetSpace *space, MngPool *pool)
{
  return !space->keeps_rgb || op->image->format.color_type != MNG_RGB ||
      color_info->has_key || may_change_colors (color_info, space) ||
      mng_job_estimate (op, space) > mng_pool_get_limit (pool) / 4;
}

gboolean
mng_job_run (const MngOp *op, const MngTargetSpace *space,
    MngInflater *inflater, MngObjectBuffer **result, MngBudget *budget)
{
  const MngImage *image = op->image;
  gboolean is_transient = mng_job_is_transient (op);
  MngDecodeFlags flags = space->bytes == 2 ? MNG_DECODE_DEEP : 0;
  MngObjectBuffer *buffer = *result = mng_object_buffer_new (budget);

  if (!buffer ||
      (op->type == MNG_OP_IMAGE &&
          !mng_color_info_read (&buffer->color_info, image,
              image->format.color_type, op->color_info, &budget->problem)))
    return FALSE;
  if (is_transient && space->bytes == 1 &&
      converts_in_place (op, &buffer->color_info, space, budget->pool))
    flags = MNG_DECODE_WITH_HEADROOM;
  if ((op->slot != 0 && !mng_object_buffer_charge_profile (buffer, budget)) ||
      !mng_image_decode_full (image, flags, inflater, &buffer->samples, budget))
    return FALSE;
  if (is_transient)
    return mng_object_buffer_keep_only_picture (buffer, space, budget);
  return !op->shown || mng_object_buffer_refresh (buffer, space, budget);
}

guint64
mng_job_estimate (const MngOp *op, const MngTargetSpace *space)
{
  const MngFormat *format = &op->image->format;
  gboolean has_12_bit = op->image->only_12_bit ||
      (op->image->has_jdat_after_jsep && space->bytes == 2);
  guint sample_bytes = (has_12_bit ? 2 : mng_depth_bytes (format->depth)) *
      (format->interlace || format->depth != 8 ? 2 : 1);

  return (guint64) format->width * format->height * 4 *
      (sample_bytes + space->bytes) +
      op->image->chunks.left;
}
