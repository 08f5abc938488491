/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Moves object ids out of the way of those that an earlier file has frozen. */
#pragma once

#include "chunk/chunk.h"

#define MNG_PAST_HEAD 11 /* the bytes of a PAST before its sources */

/* Adds @shift to each nonzero id in the valid chunks of @out from @start on.
 * FALSE if an id does not fit. */
gboolean mng_renumber (GByteArray *out, guint start, guint16 shift);
