/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Converts samples to RGBA in sRGB. */
#pragma once

#include "image/colorinfo.h"
#include "image/decode.h"
#include "render/color/transform.h"

/* The format that samples are converted to. */
typedef struct
{
  guint bytes; /* per sample */
  MngColorCache *colors; /* NULL to leave colours as they are */
  /* 8-bit RGB has to become RGBA. */
  gboolean needs_alpha;
  /* RGB stays as it is even if it is shown once, since YUV is made from it. */
  gboolean keeps_rgb;
  gboolean follows_advice; /* an advisory BACK is shown */
} MngTargetSpace;

/* Converts @rect into @picture. If @picture has no memory yet, all of it is
 * converted, or it shares the samples if they need no conversion, which holds
 * for plain 8-bit RGB too. Clears @opaque if a converted pixel is translucent.
 */
gboolean mng_convert (const MngSamples *samples, const MngColorInfo *color_info,
    const MngTargetSpace *space, MngRect rect, MngRaster *picture,
    gboolean *opaque, MngBudget *budget);
