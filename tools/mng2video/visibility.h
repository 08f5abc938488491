/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whether a picture can still be seen in a format that lacks its alpha. */
#pragma once

#include "picture.h"
#include "plan.h"

/* Whether the plan would blend a dark shape of clip @index on black. Decodes it
 * from its start, whatever the cuts, so that all parts of a file agree. */
gboolean visibility_is_lost_on_black (const Plan *plan, guint index);

/* Sums of alpha over the frames of a format whose pixels are opaque or clear.
 * Starts zeroed. */
typedef struct
{
  guint64 kept, lost;
} Coverage;

void coverage_add (Coverage *coverage, const Picture *picture);
