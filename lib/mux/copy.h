/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Copies an embedded image to the output. */
#pragma once

#include "image/image.h"

/* Leaves out private and damaged ancillary chunks, and mends the mistakes of
 * writers that our decoder forgives. @image is finished, and its chunks are in
 * one piece of memory. */
void mng_copy_image (const MngImage *image, GByteArray *out);
/* Decodes a whole image that needs no other chunk, and writes it scaled to
 * @size as the decoder shows a frame of a recording. */
gboolean mng_copy_image_scaled (const MngImage *image, MngSize size,
    gboolean opaque, GByteArray *out, MngProblem *problem);
