/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Converts the canvas to the output's pixel format. */
#pragma once

#include "render/canvas/canvas.h"
#include "render/canvas/yuv.h"

typedef enum
{
  MNG_LAYOUT_RGBA,
  MNG_LAYOUT_BGRA,
  MNG_LAYOUT_RGB,
  MNG_LAYOUT_RGBA64,
  MNG_LAYOUT_RGBA64_SWAPPED, /* not in the host's byte order */
} MngLayout;

typedef struct
{
  MngLayout layout; /* must have the canvas's depth */
  gboolean flatten; /* composite over `matte` */
  guint16 matte[4]; /* an opaque colour, at the canvas's depth */
  /* A canvas of another size is scaled to this one, unless it is 0 by 0. */
  MngSize size;
  MngYuvFormat yuv; /* if it has a layout, `layout` must be RGBA */
} MngOutputFormat;

/* Starts zeroed. */
typedef struct
{
  MngOutputFormat format; /* its size is always set */
  MngRing ring; /* a frame in YUV is a raster of one long row */
  /* What the ring's latest version is of, if that is an RGB image. Successive
   * images of a recording often differ in little. */
  MngRaster previous;
  MngRect changed; /* where the latest frame may differ from the one before */
} MngOutput;

static inline guint
mng_layout_bytes (MngLayout layout)
{
  return layout >= MNG_LAYOUT_RGBA64 ? 2 : 1;
}

void mng_output_clear (MngOutput *output);
/* Frees what only saves time. FALSE if there was nothing. */
gboolean mng_output_trim (MngOutput *output);

/* Returns the frame, or NULL on a failure. Its stride is a multiple of four,
 * and it does not change while the caller holds a reference to its block. Only
 * what changed since an earlier call is converted. */
const MngRaster *mng_output_share (MngOutput *output, MngCanvas *canvas,
    const MngOutputFormat *format, MngBudget *budget);
/* Writes the whole frame into the caller's memory. */
gboolean mng_output_write (MngOutput *output, MngCanvas *canvas,
    const MngOutputFormat *format, const MngPlanes *planes, MngBudget *budget);
/* The same for any raster that the canvas could give, without scaling. @workers
 * may be NULL. */
gboolean mng_output_convert (const MngRaster *src,
    const MngOutputFormat *format, const MngPlanes *planes, MngWorkers *workers,
    MngBudget *budget);
