/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of a picture that differs from the one before, for the formats that
 * store only that. Both pictures have the same size and depth. */
#pragma once

#include "encode/pixels.h"

/* The smallest rectangle that holds all differences. No format has empty
 * frames, so it is one pixel if there are none. */
MngRect mng_difference_find (const MngPixels *before, const MngPixels *after);

/* The other two are for 8 bits. */

/* Copies @rect of @after to @patch, with the unchanged pixels transparent.
 * FALSE if memory runs out. */
gboolean mng_difference_cut_out (MngPixels *patch, const MngPixels *before,
    const MngPixels *after, MngRect rect);
/* Whether that patch, blended over @before, gives exactly @after, and is likely
 * to compress better than the whole of @rect. */
gboolean mng_difference_is_worth_blending (
    const MngPixels *before, const MngPixels *after, MngRect rect);
