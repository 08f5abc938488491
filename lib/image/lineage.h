/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The format that a Delta-PNG inherits from its parent object. */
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

/* Sets the format of the data in @delta, and updates @lineage to describe the
 * child object. If the delta does not fit its parent, marks it as damaged and
 * leaves @lineage unchanged. */
gboolean mng_lineage_advance (MngLineage *lineage, MngImage *delta);
