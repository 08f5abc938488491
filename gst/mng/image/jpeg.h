/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An 8-bit JPEG datastream to samples. */
#pragma once

#include "image/raster.h"

/* Fills @raster, which has the JPEG's size and is 8-bit RGBA or grey. An 8-bit
 * @alpha, if there is one, is merged while the rows are in the cache. */
gboolean mng_jpeg_decode (const guint8 *data, gsize size,
    const MngRaster *alpha, MngRaster *raster, MngBudget *budget);
