/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The geometry of MAGN. */
#pragma once

#include "chunk/fields.h"

/* Method 1 stretches pixels, the others the gaps between them. */
static inline guint32
mng_magn_count_spans (const MngMagnAxis *axis, guint32 size)
{
  return axis->method <= MNG_MAGN_REPEAT || size == 1 ? size : size - 1;
}

static inline guint
mng_magn_factor (const MngMagnAxis *axis, guint32 span, guint32 n_spans)
{
  if (axis->method == MNG_MAGN_NONE)
    return 1;
  if (span == 0)
    return axis->first;
  return span == n_spans - 1 ? axis->last : axis->inner;
}

static inline guint64
mng_magn_size (const MngMagnAxis *axis, guint32 size)
{
  guint32 n = mng_magn_count_spans (axis, size);

  if (axis->method == MNG_MAGN_NONE || size == 0)
    return size;
  return axis->first +
      (n > 1 ? axis->last + (guint64) (n - 2) * axis->inner : 0) + (size - n);
}

static inline gboolean
mng_magn_interpolates (const MngMagnAxis *axis, gboolean alpha)
{
  return axis->method == MNG_MAGN_INTERPOLATE ||
      axis->method ==
      (alpha ? MNG_MAGN_INTERPOLATE_ALPHA : MNG_MAGN_INTERPOLATE_COLOR);
}
