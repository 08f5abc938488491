/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Copies raw video of any packed RGB or grey format to RGBA. */
#pragma once

#include "encode/pixels.h"
#include "encode/settings.h"

typedef struct
{
  const guint8 *data;
  gsize stride;
  MngSize size;
  guint8 pixel_size; /* in bytes */
  guint8 depth; /* 8 or 16 */
  gboolean is_little_endian;
  gboolean has_alpha;
  /* Of red, green, blue and alpha in a pixel. Grey names one sample thrice. */
  guint8 offsets[4];
} MngRawPicture;

/* The copy has 16 bits only if 8 would lose something. */
gboolean mng_pixels_import (
    MngPixels *pixels, const MngRawPicture *raw, MngProblem *problem);
