/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of an IMAGE or DELTA operation that needs no other: any thread can
 * do it, ahead of time. */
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

/* Sets @result, for a delta to its data alone. After damage that may be set as
 * well, to the look with no samples. */
gboolean mng_job_run (const MngOp *op, const MngTargetSpace *space,
    MngInflater *inflater, MngObjectBuffer **result, MngBudget *budget);
/* About the most memory that it takes. */
guint64 mng_job_estimate (const MngOp *op, const MngTargetSpace *space);
