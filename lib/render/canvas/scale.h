/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Scales rasters, and keeps their pixels sharp. */
#pragma once

#include "image/raster.h"

/* Gives each pixel of @dst the value of the source pixel under its centre. Both
 * have the same format, with 1, 3, 4 or 8 bytes for a pixel. */
void mng_scale_nearest (const MngRaster *src, const MngRaster *dst);

/* Gives each pixel of @dst the mean of the area of @src that it covers, so all
 * columns and rows look equally wide at any factor. Both are 8-bit RGBA, whose
 * colours count as much as their alpha. No side may shrink. */
void mng_scale_evenly (const MngRaster *src, const MngRaster *dst);
