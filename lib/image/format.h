/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The size and sample layout of an image or an object. */
#pragma once

#include <glib.h>

/* The bits of a colour type. */
enum
{
  MNG_TYPE_PALETTE = 1,
  MNG_TYPE_COLOR = 2,
  MNG_TYPE_ALPHA = 4,
  MNG_TYPE_JPEG = 8,
};

enum
{
  MNG_GRAY = 0,
  MNG_RGB = MNG_TYPE_COLOR,
  MNG_INDEXED = MNG_TYPE_COLOR | MNG_TYPE_PALETTE,
  MNG_GRAY_ALPHA = MNG_TYPE_ALPHA,
  MNG_RGBA = MNG_TYPE_COLOR | MNG_TYPE_ALPHA,
};

/* The filter method that stores red and blue as differences from green. */
#define MNG_FILTER_INTRAPIXEL 64

typedef struct
{
  guint32 width, height;
  guint8 color_type;
  guint8 depth; /* in a JNG, of the alpha */
  guint8 filter, interlace;
} MngFormat;

static inline guint
mng_color_type_channels (guint color_type)
{
  if (color_type == MNG_INDEXED)
    return 1;
  return (color_type & MNG_TYPE_COLOR ? 3 : 1) +
      (color_type & MNG_TYPE_ALPHA ? 1 : 0);
}

static inline gboolean
mng_depth_is_valid (guint depth)
{
  return depth >= 1 && depth <= 16 && (depth & (depth - 1)) == 0;
}

static inline gboolean
mng_png_type_is_valid (guint color_type, guint depth)
{
  if (!mng_depth_is_valid (depth))
    return FALSE;
  if (color_type == MNG_GRAY || color_type == MNG_INDEXED)
    return color_type == MNG_GRAY || depth <= 8;
  return (color_type & ~MNG_RGBA) == 0 && depth >= 8;
}

static inline gboolean
mng_jng_type_is_valid (guint color_type)
{
  return (color_type & ~MNG_RGBA) == MNG_TYPE_JPEG;
}

/* Changes a sample's depth. New low bits repeat the sample, or with @zero_fill
 * are zero. */
static inline guint
mng_sample_scale (guint value, guint from, guint to, gboolean zero_fill)
{
  if (to <= from)
    return value >> (from - to);
  if (zero_fill)
    return value << (to - from);
  for (; from < to; from *= 2)
    value |= value << from;
  return value;
}
