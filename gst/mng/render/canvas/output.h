/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The canvas in the pixel format that is wanted. */
#pragma once

#include "render/canvas/canvas.h"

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
  MngLayout layout; /* of the canvas's depth */
  gboolean flatten; /* on the matte */
  guint16 matte[4]; /* opaque, at that depth */
} MngOutputFormat;

/* Starts zeroed. */
typedef struct
{
  MngOutputFormat format;
  MngRing ring;
} MngOutput;

static inline guint
mng_layout_bytes (MngLayout layout)
{
  return layout >= MNG_LAYOUT_RGBA64 ? 2 : 1;
}

void mng_output_clear (MngOutput *output);

/* The frame, with rows a multiple of four bytes apart, in memory that a
 * reference keeps from changing; NULL on a failure. Only what changed is
 * converted. */
const MngRaster *mng_output_share (MngOutput *output, MngCanvas *canvas,
    const MngOutputFormat *format, MngBudget *budget);
/* The frame into someone else's memory. */
gboolean mng_output_write (MngCanvas *canvas, const MngOutputFormat *format,
    guint8 *data, gsize stride, MngBudget *budget);
