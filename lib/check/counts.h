/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The second pass of a check: the frames and their times, with no pixels. */
#pragma once

#include "check/walk.h"

/* Returns how many frames are worth playing: all, unless loops are very long.
 * Counts are compared only if the file @is_whole. */
guint64 mng_check_counts (MngSource *source, MngWalkResult *walk,
    gboolean is_whole, MngFindings *findings);
/* Reports it if the file is shown otherwise than its chunks say. */
void mng_check_writer (MngSource *source, MngFindings *findings);
