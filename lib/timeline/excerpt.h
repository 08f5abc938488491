/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An excerpt is a file with only some segments of an animation. The index in
 * its SAVE chunk says where they stood in the whole (MNG 0.91, 4.4.1 and 12.3).
 */
#pragma once

#include "timeline/frame.h"

/* The nominal start of the segment that @seek, the file's first, begins. FALSE
 * if @index does not give it. */
gboolean mng_excerpt_find_start (
    GBytes *index, const MngChunk *seek, MngPosition *start);
