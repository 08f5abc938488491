/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Codes PNG images, or takes their data from the input. For any thread; NULL
 * means that memory ran out, unless said otherwise. */
#pragma once

#include "chunk/chunk.h"
#include "image/format.h"
#include "plan.h"
#include "write/palette.h"
#include "write/patch.h"

typedef struct
{
  guint8 color_type, depth; /* RGB or RGBA of 8 or 16 bits, or indexed of 8 */
  const Palette *palette; /* if it is indexed */
} PngLayout;

/* RGB or RGBA, as the plan has it. */
PngLayout png_get_layout (const Plan *plan);

/* The zlib stream for @patch, which is RGBA of the layout's depth. */
GBytes *png_compress (const Patch *patch, const PngLayout *layout);
/* The zlib stream of the frame's own chunks. NULL unless they are one intact
 * image of this layout and of the picture's size. */
GBytes *png_copy (const Frame *frame, const PngLayout *layout);

/* Some writers understate the window in the two bytes that start a zlib stream.
 * Our decoder does not mind, but libpng does. This sets it to the largest,
 * unless it holds all the samples of @format already. */
void png_mend_window (guint8 header[2], const MngFormat *format);

/* The signature and the chunks that come before the image data. */
void png_write_header (
    GByteArray *out, MngSize size, const PngLayout *layout, const Shape *shape);
/* The chunks that hold the input's texts. */
GByteArray *png_make_texts (const Survey *survey);
/* A whole file of the frame's picture. @texts may be NULL. */
GBytes *png_make_file (
    const Frame *frame, const Plan *plan, const GByteArray *texts);
