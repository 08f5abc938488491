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
  /* Static, or NULL: why the samples may not be what the writer meant. */
  const MngProblem *warning;
} MngSamples;

/* Fills @samples, or zeroes it on a failure. All chunks of @image must be in
 * one piece of memory. */
gboolean mng_image_decode (const MngImage *image, MngInflater *inflater,
    MngSamples *samples, MngBudget *budget);
/* With @deep, a JNG that has both an 8-bit and a 12-bit version gives the
 * latter, if libjpeg can read it. */
gboolean mng_image_decode_full (const MngImage *image, gboolean deep,
    MngInflater *inflater, MngSamples *samples, MngBudget *budget);
