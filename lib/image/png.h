/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes PNG image data: a zlib stream of filtered rows. */
#pragma once

#include "chunk/inflate.h"
#include "image/format.h"
#include "image/raster.h"

/* The size of the filtered rows, once they are inflated. */
guint64 mng_png_get_data_size (const MngFormat *format);
/* The bytes to leave free before the rows of an image, so that they can be
 * turned into 8-bit RGBA in their own block, from the top down. 0 if they
 * cannot. */
guint64 mng_png_get_headroom (const MngFormat *format);

/* @headroom is 0, or the result of mng_png_get_headroom(). */
gboolean mng_png_decode (const MngFormat *format, const guint8 *data,
    gsize size, guint64 headroom, MngInflater *inflater, MngRaster *raster,
    MngBudget *budget);

/* As mng_png_decode() for the alpha of a JNG, whose header may state another
 * depth than the data has. Sets the depth of @format to the true one. */
gboolean mng_png_decode_alpha (MngFormat *format, const guint8 *data,
    gsize size, MngInflater *inflater, MngRaster *raster, MngBudget *budget);
