/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/job.h"

gboolean
mng_job_run (const MngOp *op, const MngTargetSpace *space,
    MngInflater *inflater, MngStored **result, MngBudget *budget)
{
  const MngImage *image = op->image;
  MngStored *stored = *result = mng_stored_new (budget);

  if (!stored ||
      (op->type == MNG_OP_IMAGE &&
          !mng_look_read (&stored->look, image, image->format.color_type,
              op->look, &budget->problem)))
    return FALSE;
  if ((op->slot != 0 && !mng_stored_count_profile (stored, budget)) ||
      !mng_image_decode (image, inflater, &stored->samples, budget))
    return FALSE;
  if (!op->shown)
    return TRUE;
  if (!mng_stored_refresh (stored, space, budget))
    return FALSE;
  /* Object 0 is shown once. */
  if (op->slot == 0)
    mng_raster_clear (&stored->samples.raster);
  return TRUE;
}

guint64
mng_job_estimate (const MngOp *op, const MngTargetSpace *space)
{
  const MngFormat *format = &op->image->format;
  guint sample_bytes = mng_depth_bytes (format->depth) *
      (format->interlace || format->depth != 8 ? 2 : 1);

  return (guint64) format->width * format->height * 4 *
      (sample_bytes + space->bytes) +
      op->image->chunks.left;
}
