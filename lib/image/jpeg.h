/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes a JPEG datastream with libjpeg. */
#pragma once

#include "image/raster.h"

typedef struct
{
  const guint8 *data;
  gsize size;
  guint32 width, height; /* that the datastream must have */
  guint channels; /* of the result: 1 for grey, 4 for RGBA */
  /* May be NULL. An 8-bit alpha plane, which is merged into an 8-bit result
   * while its rows are in the cache. A 16-bit result is left opaque. */
  const MngRaster *alpha;
  gboolean declared_12_bit; /* for messages; the data decides the depth */
} MngJpeg;

/* Whether the libjpeg of this build decodes 12-bit data. */
gboolean mng_jpeg_supports_12_bit (void);
/* What to report if it does not. */
extern const MngProblem mng_jpeg_unsupported_12_bit;

/* Allocates and fills @raster, which the caller clears even after a failure.
 * 12-bit samples are scaled to 16 bits. If all pixels were decoded but some may
 * be wrong, it succeeds and points @warning at a static problem. */
gboolean mng_jpeg_decode (const MngJpeg *jpeg, MngRaster *raster,
    const MngProblem **warning, MngBudget *budget);
