/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoding for an IMAGE or DELTA operation. It depends on no earlier
 * operation, so any thread can do it ahead of time. */
#pragma once

#include "render/object/buffer.h"
#include "scene/op.h"

static inline gboolean
mng_job_is_needed (const MngOp *op)
{
  return op->type == MNG_OP_IMAGE ||
      (op->type == MNG_OP_DELTA &&
          op->image->delta.type != MNG_DELTA_NO_PIXELS);
}

/* Object 0 is shown once and then discarded, so only its picture is needed. */
static inline gboolean
mng_job_is_transient (const MngOp *op)
{
  return op->shown && op->slot == 0;
}

/* Sets @result to a new object buffer, which for a delta holds only the delta's
 * samples. The caller frees it even after a failure, when it may hold colour
 * info but no samples. */
gboolean mng_job_run (const MngOp *op, const MngTargetSpace *space,
    MngInflater *inflater, MngObjectBuffer **result, MngBudget *budget);
/* An estimate of the job's peak memory, in bytes. */
guint64 mng_job_estimate (const MngOp *op, const MngTargetSpace *space);
