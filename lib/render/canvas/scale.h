/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Scales rasters. */
#pragma once

#include "image/raster.h"

/* Gives each pixel of @dst the value of the source pixel under its centre. Both
 * have the same format, with 3, 4 or 8 bytes for a pixel. */
void mng_scale_nearest (const MngRaster *src, const MngRaster *dst);
