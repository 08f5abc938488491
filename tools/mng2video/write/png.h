/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames as PNG images. For any thread. */
#pragma once

#include "encode/png.h"
#include "module/shared.h"
#include "picture.h"
#include "plan.h"

/* RGB or RGBA, as the plan has it. */
MngPngLayout png_get_layout (const Plan *plan);

/* The zlib stream of the frame's own chunks. NULL unless they are one intact
 * image of this layout and of the picture's size. */
GBytes *png_copy (const Frame *frame, const MngPngLayout *layout);
/* The zlib stream of @pixels, or NULL if memory runs out. @copied is the same
 * from png_copy(), or NULL. It is the result, unless the effort is above the
 * usual and a new one is smaller. */
GBytes *png_compress (const MngPixels *pixels, const MngPngLayout *layout,
    GBytes *copied, const Plan *plan);

/* Appends IHDR, the colour tags, and the palette if there is one. */
void png_write_header (GByteArray *out, MngSize size,
    const MngPngLayout *layout, const Plan *plan);
/* The chunks that hold the input's texts. */
GByteArray *png_make_texts (const Plan *plan);
/* A whole file of the frame's picture, or NULL if memory runs out. @texts may
 * be NULL. */
GBytes *png_make_file (const Frame *frame, const Plan *plan,
    const GByteArray *texts) SHARED (png_make_file);
/* The same, of any pixels in the plan's format. */
GBytes *png_code_file (
    const MngPixels *pixels, const Plan *plan, const GByteArray *texts);

/* @data with @chunks put in at the offset @at, or NULL if memory runs out. */
GBytes *png_insert_chunks (GBytes *data, gsize at, const GByteArray *chunks);
