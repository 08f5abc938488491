/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/thread/job.h"

#include "dsp/dsp.h"

/* The pixel that the samples of @buffer may be blended over as they are
 * decoded, written to @matte, or NULL. */
static const guint8 *
get_matte (const MngOp *op, const MngObjectBuffer *buffer,
    const MngTargetSpace *space, guint8 *matte)
{
  if (!op->back || !(op->back->color_mandatory || space->follows_advice) ||
      space->bytes != 1 ||
      (space->colors && !mng_color_tags_are_empty (&buffer->color_info.tags)))
    return NULL;
  mng_dsp_narrow (matte, op->back->color, 3);
  matte[3] = 255;
  return matte;
}

gboolean
mng_job_run (const MngOp *op, const MngTargetSpace *space,
    MngInflater *inflater, MngObjectBuffer **result, MngBudget *budget)
{
  const MngImage *image = op->image;
  /* Object 0 is shown once and then discarded, so only its picture is needed.
   */
  gboolean is_transient = op->shown && op->slot == 0;
  MngDecodeFlags flags = space->bytes == 2 ? MNG_DECODE_DEEP
      : is_transient                       ? MNG_DECODE_WITH_HEADROOM
                                           : 0;
  MngObjectBuffer *buffer = *result = mng_object_buffer_new (budget);
  guint8 matte[4];

  if (!buffer ||
      (op->type == MNG_OP_IMAGE &&
          !mng_color_info_read (&buffer->color_info, image,
              image->format.color_type, op->color_info, &budget->problem)))
    return FALSE;
  if ((op->slot != 0 && !mng_object_buffer_charge_profile (buffer, budget)) ||
      !mng_image_decode_full (image, flags,
          get_matte (op, buffer, space, matte), inflater, &buffer->samples,
          budget))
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
