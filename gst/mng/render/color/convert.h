/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Samples to RGBA in sRGB. */
#pragma once

#include "image/colorinfo.h"
#include "image/decode.h"
#include "render/color/transform.h"

/* What pictures are made for. */
typedef struct
{
  guint bytes; /* of a sample */
  MngColorCache *colors; /* NULL to leave colours as they are */
} MngTargetSpace;

/* Brings @rect of @picture up to date, or makes all of it if it is empty. It
 * shares the samples if they need no change. Clears @opaque if a pixel is not.
 */
gboolean mng_convert (const MngSamples *samples, const MngColorInfo *color_info,
    const MngTargetSpace *space, MngRect rect, MngRaster *picture,
    gboolean *opaque, MngBudget *budget);
