/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Scales a painted frame to the size of the output, by nearest neighbour. */
#pragma once

#include <gst/video/video.h>

#include "image/raster.h"

/* Starts zeroed. It keeps its converter while the sizes stay the same. */
typedef struct
{
  GstVideoConverter *converter;
  GstVideoInfo in, out;
} GstMngScaler;

void gst_mng_scaler_clear (GstMngScaler *scaler);
/* Fills @dest, whose pixel format @source must have. */
gboolean gst_mng_scaler_scale (GstMngScaler *scaler, const MngRaster *source,
    GstVideoFrame *dest, MngProblem *problem);
