/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/canvas/yuv.h"

#include <string.h>

/* The vector kernels leave shorter rows to C. */
#define MIN_WIDTH 32

enum
{
  PLANE_Y,
  PLANE_U,
  PLANE_V,
  PLANE_A,
};

static guint
count_planes (MngYuvLayout layout)
{
  if (layout == MNG_YUV_NV12)
    return 2;
  return layout == MNG_YUV_A420 ? 4 : 3;
}

/* In bytes and rows. */
static MngSize
get_plane_size (MngYuvLayout layout, guint plane, MngSize size)
{
  if (layout == MNG_YUV_Y444 || plane == PLANE_Y || plane == PLANE_A)
    return size;
  return (MngSize){ (size.width + 1) / 2 * (layout == MNG_YUV_NV12 ? 2 : 1),
    (size.height + 1) / 2 };
}

static guint8 *
get_row (const MngPlanes *planes, guint plane, gsize y)
{
  return planes->data[plane] + y * planes->stride[plane];
}

MngPlanes
mng_yuv_get_planes (const MngYuvFormat *format, guint8 *data)
{
  MngPlanes planes;

  for (guint i = 0; i < MNG_MAX_PLANES; i++) {
    planes.data[i] = data + format->offset[i];
    planes.stride[i] = format->stride[i];
  }
  return planes;
}

void
mng_yuv_clear_padding (const MngYuvFormat *format, MngSize size, guint8 *data)
{
  gsize end = 0; /* of the previous row */

  for (guint i = 0; i < count_planes (format->layout); i++) {
    MngSize plane = get_plane_size (format->layout, i, size);

    for (gsize y = 0; y < plane.height; y++) {
      gsize start = format->offset[i] + y * format->stride[i];

      if (start > end)
        memset (data + end, 0, start - end);
      end = start + plane.width;
    }
  }
  memset (data + end, 0, format->size - end);
}

void
mng_yuv_copy (MngYuvLayout layout, MngSize size, const MngPlanes *dst,
    const MngPlanes *src)
{
  for (guint i = 0; i < count_planes (layout); i++) {
    MngSize plane = get_plane_size (layout, i, size);

    for (gsize y = 0; y < plane.height; y++)
      memcpy (get_row (dst, i, y), get_row (src, i, y), plane.width);
  }
}

MngRect
mng_yuv_widen (MngRect rect, gint32 width)
{
  rect.left = MAX (MIN (rect.left, rect.right - MIN_WIDTH), 0) & ~1;
  rect.right = MIN (MAX (rect.right, rect.left + MIN_WIDTH), width);
  return rect;
}

static void
store_plane (const MngPlanes *planes, guint plane, MngRect rect,
    const guint8 *const rgba[2], const MngWeights *weights)
{
  for (gint32 y = rect.top; y < rect.bottom; y++)
    mng_dsp_get ()->rgba_to_plane (get_row (planes, plane, y) + rect.left,
        rgba[y - rect.top], (gsize) rect.right - rect.left, weights);
}

static void
store_420 (const MngYuvFormat *format, const MngPlanes *planes, MngRect rect,
    const guint8 *const rgba[2])
{
  MngRows420 rows = { .rgba = { rgba[0], rgba[1] },
    .y = { get_row (planes, PLANE_Y, rect.top) + rect.left,
        get_row (planes, PLANE_Y, rect.bottom - 1) + rect.left },
    .u = get_row (planes, PLANE_U, rect.top / 2) };
  gsize n = (gsize) rect.right - rect.left;

  if (format->layout == MNG_YUV_NV12) {
    rows.u += rect.left;
  } else {
    rows.u += rect.left / 2;
    rows.v = get_row (planes, PLANE_V, rect.top / 2) + rect.left / 2;
  }
  mng_dsp_get ()->rgba_to_420 (&rows, n, &format->matrix);
  if (format->layout == MNG_YUV_A420)
    mng_dsp_weigh_chroma (&rows, n, &format->matrix);
}

void
mng_yuv_store (const MngYuvFormat *format, const MngPlanes *planes,
    MngRect rect, const guint8 *const rgba[2])
{
  static const MngWeights alpha = { .a = 1 << MNG_WEIGHT_BITS };

  if (format->layout == MNG_YUV_Y444) {
    store_plane (planes, PLANE_Y, rect, rgba, &format->matrix.y);
    store_plane (planes, PLANE_U, rect, rgba, &format->matrix.u);
    store_plane (planes, PLANE_V, rect, rgba, &format->matrix.v);
  } else {
    store_420 (format, planes, rect, rgba);
  }
  if (format->layout == MNG_YUV_A420)
    store_plane (planes, PLANE_A, rect, rgba, &alpha);
}
