/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of a frame that is stored, in the formats that store only what has
 * changed. Pictures are RGBA of 8 or 16 bits. */
#pragma once

#include "encode/difference.h"
#include "picture.h"

/* As mng_difference_find(). With no @before, it is the whole picture. */
MngRect patch_find_changes (const Picture *before, const Picture *after);

/* The frame's rectangle. With @may_blend, unchanged pixels become transparent
 * where that pays, and then the frame blends. */
MngPixels patch_for_frame (Frame *frame, gboolean may_blend);
