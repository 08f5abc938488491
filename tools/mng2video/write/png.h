/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames as PNG images. For any thread. */
#pragma once

#include "encode/png.h"
#include "picture.h"
#include "plan.h"

/* RGB or RGBA, as the plan has it. */
MngPngLayout png_get_layout (const Plan *plan);

/* The zlib stream of the frame's own chunks. NULL unless they are one intact
 * image of this layout and of the picture's size. */
GBytes *png_copy (const Frame *frame, const MngPngLayout *layout);

/* The chunks that hold the input's texts. */
GByteArray *png_make_texts (const Plan *plan);
/* A whole file of the frame's picture, or NULL if memory runs out. @texts may
 * be NULL. */
GBytes *png_make_file (
    const Frame *frame, const Plan *plan, const GByteArray *texts);
/* The same, of any pixels in the plan's format. */
GBytes *png_code_file (
    const MngPixels *pixels, const Plan *plan, const GByteArray *texts);
