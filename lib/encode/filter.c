/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/filter.h"

#include <stdlib.h>
#include <string.h>

static inline gint16
magnitude (gint16 value)
{
  return (gint16) MAX (value, (gint16) -value);
}

static inline guint8
predict (MngFilter filter, guint8 a, guint8 b, guint8 c)
{
  gint16 pa = magnitude ((gint16) (b - c)), pb = magnitude ((gint16) (a - c));
  gint16 pc = magnitude ((gint16) (a + b - 2 * c));
  guint8 best = pb <= pc ? b : c;

  if (filter == MNG_FILTER_SUB)
    return a;
  if (filter == MNG_FILTER_UP)
    return b;
  if (filter == MNG_FILTER_AVERAGE)
    return (guint8) ((a + b) >> 1);
  return pa <= MIN (pb, pc) ? a : best;
}

static inline void
subtract_block (guint8 *restrict out, MngFilter filter, const guint8 *row,
    const guint8 *left, const guint8 *above, const guint8 *corner)
{
  for (gsize i = 0; i < MNG_FILTER_MARGIN; i++)
    out[i] = row[i] - predict (filter, left[i], above[i], corner[i]);
}

static inline void
subtract_row (guint8 *out, MngFilter filter, const guint8 *row,
    const guint8 *above, gsize size, gsize step)
{
  for (gsize i = 0; i < size; i += MNG_FILTER_MARGIN)
    subtract_block (
        out + i, filter, row + i, row + i - step, above + i, above + i - step);
}

/* The measure of the PNG specification, 12.8. */
static guint64
sum_magnitudes (guint8 *bytes, gsize size)
{
  guint64 sum = 0;

  memset (bytes + size, 0, MNG_FILTER_MARGIN);
  for (const guint8 *end = bytes + size; bytes < end;
       bytes += MNG_FILTER_MARGIN) {
    gint part = 0;

    for (gsize i = 0; i < MNG_FILTER_MARGIN; i++)
      part += abs ((guint8) (bytes[i] ^ 0x80) - 0x80);
    sum += (guint) part;
  }
  return sum;
}

/* Each case names its filter, so that the compiler makes a loop for it. */
static void
apply (guint8 *out, MngFilter filter, const guint8 *row, const guint8 *above,
    gsize size, gsize step)
{
  *out++ = (guint8) filter;
  if (filter == MNG_FILTER_NONE)
    memcpy (out, row, size);
  else if (filter == MNG_FILTER_SUB)
    subtract_row (out, MNG_FILTER_SUB, row, above, size, step);
  else if (filter == MNG_FILTER_UP)
    subtract_row (out, MNG_FILTER_UP, row, above, size, step);
  else if (filter == MNG_FILTER_AVERAGE)
    subtract_row (out, MNG_FILTER_AVERAGE, row, above, size, step);
  else
    subtract_row (out, MNG_FILTER_PAETH, row, above, size, step);
}

void
mng_filter_row (guint8 *out, MngFilter filter, const guint8 *row,
    const guint8 *above, gsize size, gsize step)
{
  if (filter == MNG_FILTER_ADAPTIVE) {
    guint64 least = G_MAXUINT64;

    for (MngFilter next = 0; next < MNG_FILTER_ADAPTIVE && least > 0; next++) {
      guint64 sum;

      apply (out, next, row, above, size, step);
      if ((sum = sum_magnitudes (out + 1, size)) < least) {
        least = sum;
        filter = next;
      }
    }
  }
  apply (out, filter, row, above, size, step);
}
