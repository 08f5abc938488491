/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Arithmetic on the RGBA pictures of footage, which have 8 or 16 bits. */
#pragma once

#include "picture.h"

/* Lays @top, of @picture's depth, on @picture at @place, as far as it fits.
 * Unless it @blends, it replaces what is there. */
void pixels_draw (
    Picture *picture, MngRect place, const MngPixels *top, gboolean blends);
/* Makes @rect transparent, as far as it lies in @picture. */
void pixels_erase (Picture *picture, MngRect rect);
/* Copies @in to @out, which has its size and perhaps the other depth. */
void pixels_copy (const Picture *in, Picture *out);
/* Makes @picture opaque, on the colour 0xRRGGBB. */
void pixels_flatten (Picture *picture, guint32 rgb);
/* Turns 16-bit samples from PNG's byte order to the host's, or back. */
void pixels_swap_order (Picture *picture);

gboolean pixels_are_gray (const Picture *picture);
