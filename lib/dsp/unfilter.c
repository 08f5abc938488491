/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNG's row filters undone a byte at a time, in C. As in the specification, a
 * is the byte to the left, b the one above, and c the one above a. */

#include "dsp/kernels.h"

/* The specification's choice, rearranged so that it compiles without branches:
 * a or b wins if it is at least twice as far from c as the other is on the
 * opposite side. */
static inline int
paeth (int a, int b, int c)
{
  const int low = MIN (a, b), high = MAX (a, b);
  const int below = c - low, over = high - c;
  const int low_or_c = below >= 2 * over ? low : c;

  return over >= 2 * below ? high : low_or_c;
}

static void
undo_sub (guint8 *row, gsize n, guint bpp)
{
  for (guint channel = 0; channel < bpp; channel++) {
    guint8 a = 0;

    for (gsize i = channel; i < n; i += bpp)
      row[i] = a += row[i];
  }
}

static void
undo_average (guint8 *row, const guint8 *above, gsize n, guint bpp)
{
  for (guint channel = 0; channel < bpp; channel++) {
    guint8 a = 0;

    for (gsize i = channel; i < n; i += bpp)
      row[i] = a = row[i] + (a + (above ? above[i] : 0)) / 2;
  }
}

static void
undo_paeth (guint8 *row, const guint8 *above, gsize n, guint bpp)
{
  for (gsize i = 0; i < MIN (n, bpp); i++)
    row[i] += above[i];
  for (gsize i = bpp; i < n; i++)
    row[i] += paeth (row[i - bpp], above[i], above[i - bpp]);
}

gboolean
mng_unfilter_c (
    guint8 *rows, const guint8 *above, gsize row_bytes, gsize n_rows, guint bpp)
{
  for (; n_rows > 0; n_rows--, rows += row_bytes + 1) {
    guint8 *row = rows + 1;

    switch (rows[0]) {
      case MNG_FILTER_NONE:
        break;
      case MNG_FILTER_SUB:
        undo_sub (row, row_bytes, bpp);
        break;
      case MNG_FILTER_UP:
        if (above)
          mng_add_c (row, above, row_bytes);
        break;
      case MNG_FILTER_AVERAGE:
        undo_average (row, above, row_bytes, bpp);
        break;
      case MNG_FILTER_PAETH:
        if (above)
          undo_paeth (row, above, row_bytes, bpp);
        else
          undo_sub (row, row_bytes, bpp);
        break;
      default:
        return FALSE;
    }
    above = row;
  }
  return TRUE;
}
