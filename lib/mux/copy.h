/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Copies an embedded image to the output. */
#pragma once

#include "image/image.h"
#include "mux/file.h"

/* Leaves out private and damaged ancillary chunks, and mends the mistakes of
 * writers that our decoder forgives. @image is finished, and its chunks are in
 * one piece of memory. @parent_color_type is that of a delta's object. */
void mng_copy_image (
    const MngImage *image, guint parent_color_type, GByteArray *out);
/* Leaves out the nulls with which some writers end a tEXt. */
void mng_copy_text (const MngChunk *chunk, GByteArray *out);
/* Decodes a whole image that needs no other chunk, and writes it scaled to
 * @size as the decoder shows a frame of a recording. */
gboolean mng_copy_image_scaled (const MngImage *image, MngSize size,
    gboolean opaque, MngMuxFile *file, MngProblem *problem);
