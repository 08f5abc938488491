/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes PNG image data: a zlib stream of filtered rows. */
#pragma once

#include "chunk/inflate.h"
#include "image/format.h"
#include "image/raster.h"

gboolean mng_png_decode (const MngFormat *format, const guint8 *data,
    gsize size, MngInflater *inflater, MngRaster *raster, MngBudget *budget);

/* As mng_png_decode() for the alpha of a JNG, whose header may state another
 * depth than the data has. Sets the depth of @format to the true one. */
gboolean mng_png_decode_alpha (MngFormat *format, const guint8 *data,
    gsize size, MngInflater *inflater, MngRaster *raster, MngBudget *budget);
