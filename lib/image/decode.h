/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes the pixel data of an image. This depends on no other image, so any
 * thread can do it. */
#pragma once

#include "chunk/inflate.h"
#include "image/image.h"
#include "image/raster.h"

/* A JNG's samples are always RGBA, with its alpha scaled up to their depth. */
typedef struct
{
  MngRaster raster;
  guint8 color_type; /* PNG's, even for a JNG */
  guint8 depth;
  guint8 alpha_depth; /* less than the depth only in a JNG */
  gboolean gray;
  gboolean opaque; /* every alpha sample is known to be the maximum */
  /* The raster's block has room for it as 8-bit RGBA; see png.h. */
  gboolean has_headroom;
  /* Static, or NULL: why the samples may not be what the writer meant. */
  const MngProblem *warning;
} MngSamples;

typedef enum
{
  /* A JNG that has both an 8-bit and a 12-bit version gives the latter, if
   * libjpeg can read it. */
  MNG_DECODE_DEEP = 1 << 0,
  MNG_DECODE_WITH_HEADROOM = 1 << 1, /* where the format allows it */
} MngDecodeFlags;

/* Fills @samples, or zeroes it on a failure. All chunks of @image must be in
 * one piece of memory. */
gboolean mng_image_decode (const MngImage *image, MngInflater *inflater,
    MngSamples *samples, MngBudget *budget);
gboolean mng_image_decode_full (const MngImage *image, MngDecodeFlags flags,
    MngInflater *inflater, MngSamples *samples, MngBudget *budget);
