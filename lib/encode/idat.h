/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes the data of IDAT chunks: packs the samples, filters and deflates. */
#pragma once

#include "encode/census.h"
#include "encode/deflate.h"
#include "encode/filter.h"

typedef struct
{
  MngRows rows;
  MngPngLayout layout;
  /* The samples are differences from the picture before, for Delta-PNG. */
  gboolean is_difference;
  gboolean is_alpha; /* the grey samples are the alpha, for JNG */
  MngFilter filter;
} MngIdat;

/* Sets the filter by trials, and gives the size to expect; 0 if memory runs
 * out. Sizes can be compared if they are for the same @effort. */
gsize mng_idat_try (MngIdat *idat, guint effort, MngDeflater *deflater);
/* The zlib stream, or NULL if memory runs out. */
GBytes *mng_idat_compress (
    const MngIdat *idat, guint effort, MngDeflater *deflater);
