/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a Delta-PNG inherits from its parent, pixels aside. */
#pragma once

#include "image/image.h"

typedef struct
{
  MngFormat format;
  guint8 pixel_depth, alpha_depth; /* of the data in deltas with no header */
} MngLineage;

static inline MngLineage
mng_lineage_begin (const MngFormat *format)
{
  return (MngLineage){ *format, format->depth, format->depth };
}

/* Sets the format of the data in @delta, and moves @lineage on to the child.
 * If the two do not fit, it rejects @delta and leaves @lineage alone. */
gboolean mng_lineage_advance (MngLineage *lineage, MngImage *delta);
