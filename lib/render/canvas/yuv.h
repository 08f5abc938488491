/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames in planes of 8-bit Y'CbCr. Subsampled chroma is centred: the mean of a
 * block of 2 by 2 pixels, or of the part of it that lies inside the frame. In
 * A420 each pixel counts as much as its alpha, so that hidden colours draw no
 * fringe. */
#pragma once

#include "base/rect.h"
#include "dsp/dsp.h"

#define MNG_MAX_PLANES 4

typedef enum
{
  MNG_YUV_NONE,
  MNG_YUV_I420,
  MNG_YUV_NV12,
  MNG_YUV_Y444,
  MNG_YUV_A420,
} MngYuvLayout;

typedef struct
{
  MngYuvLayout layout;
  MngYuvMatrix matrix;
  /* Where the planes lie in a frame of `size` bytes, in rising order. */
  gsize offset[MNG_MAX_PLANES], stride[MNG_MAX_PLANES], size;
} MngYuvFormat;

typedef struct
{
  guint8 *data[MNG_MAX_PLANES];
  gsize stride[MNG_MAX_PLANES];
} MngPlanes;

/* The planes of a frame that starts at @data. */
MngPlanes mng_yuv_get_planes (const MngYuvFormat *format, guint8 *data);
/* Zeroes the bytes of such a frame that belong to no pixel. */
void mng_yuv_clear_padding (
    const MngYuvFormat *format, MngSize size, guint8 *data);
void mng_yuv_copy (MngYuvLayout layout, MngSize size, const MngPlanes *dst,
    const MngPlanes *src);

/* Grows @rect to a width at which the kernels are quick, as far as the frame's
 * @width allows. Even edges stay even. */
MngRect mng_yuv_widen (MngRect rect, gint32 width);
/* Converts @rect, which is one or two rows high. Its edges are even or those of
 * the frame. @rgba points to the pixels of its first and its last row. */
void mng_yuv_store (const MngYuvFormat *format, const MngPlanes *planes,
    MngRect rect, const guint8 *const rgba[2]);
