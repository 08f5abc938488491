/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Scales a raster and keeps its pixels sharp. Both rasters have the same kind
 * of pixel, and neither is empty. They need own no memory. FALSE means that
 * memory ran out. */
#pragma once

#include "image/raster.h"

/* Each pixel of @out is the pixel of @in that lies under its centre. */
gboolean mng_scale_nearest (const MngRaster *in, const MngRaster *out);

/* Each pixel of @out is the mean of the area of @in that it covers, so all
 * columns and rows look equally wide at any factor. For 8-bit RGBA, whose
 * colours count as much as their alpha. No side may shrink. */
gboolean mng_scale_evenly (const MngRaster *in, const MngRaster *out);
