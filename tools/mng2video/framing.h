/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Crops, turns and pads pictures with four or eight bytes a pixel. */
#pragma once

#include "picture.h"

/* Copies @rect of @in to @out, turned clockwise by @rotation degrees. */
void framing_cut_out (
    const Picture *in, MngRect rect, gint rotation, Picture *out);
/* Paints all of @picture but @hole in the opaque colour @rgb. */
void framing_fill_around (Picture *picture, MngRect hole, guint32 rgb);
