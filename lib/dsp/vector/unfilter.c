/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNG's row filters undone with vectors. Sub and Up go along a row. Average and
 * Paeth cannot, so bands of rows that have them go to the wavefront. */

#include "dsp/vector/kernels.h"

/* One column of a band costs the wavefront about as much as this many bytes
 * cost the C version. */
#define WAVEFRONT_COLUMN_COST 4

/* A running sum for each channel: within a lane by doubling distances, then
 * with the last pixel of the lane before. */
static void
undo_sub (guint8 *row, gsize n, guint bpp)
{
  const Lane index = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
  Lane shifts[4], last_pixel = index, done = { 0 };
  gsize i = 0;

  UNROLL
  for (int step = 0; step < 4; step++) {
    /* An index that wraps below zero has the bit of SHUFFLE_ZERO. */
    shifts[step] = index - (guint8) (bpp << step);
  }
  for (guint k = 0, channel = 0; k < LANE_BYTES; k++) {
    last_pixel[k] = LANE_BYTES - bpp + channel;
    channel = channel + 1 < bpp ? channel + 1 : 0;
  }

  for (; i + LANE_BYTES <= n; i += LANE_BYTES) {
    Lane sum;

    memcpy (&sum, row + i, sizeof sum);
    UNROLL
    for (int step = 0; step < 4; step++)
      sum += lane_shuffle (sum, shifts[step]);
    done = sum + lane_shuffle (done, last_pixel);
    memcpy (row + i, &done, sizeof done);
  }
  for (i = MAX (i, bpp); i < n; i++)
    row[i] += row[i - bpp];
}

static inline gboolean
is_serial (guint filter)
{
  return filter == MNG_FILTER_AVERAGE || filter == MNG_FILTER_PAETH;
}

/* How many of @rows to give to the wavefront; 0 if that would be slower than
 * the C version. */
static gsize
measure_band (const guint8 *rows, gsize row_bytes, gsize n_rows, guint bpp)
{
  gsize n = 0, n_serial = 0;

  for (; n < MIN (n_rows, WAVEFRONT_ROWS); n++, rows += row_bytes + 1) {
    if (rows[0] > MNG_FILTER_PAETH)
      break;
    n_serial += is_serial (rows[0]);
  }

  const gsize columns = row_bytes + n * bpp + LANE_BYTES;

  return n_serial * row_bytes >= WAVEFRONT_COLUMN_COST * columns ? n : 0;
}

gboolean
mng_vec_unfilter (
    guint8 *rows, const guint8 *above, gsize row_bytes, gsize n_rows, guint bpp)
{
  while (n_rows > 0) {
    const guint filter = rows[0];
    const gsize band =
        is_serial (filter) ? measure_band (rows, row_bytes, n_rows, bpp) : 0;
    const gsize n_done = MAX (band, 1);

    if (band > 0) {
      mng_vec_wavefront (rows, above, row_bytes, band, bpp);
    } else if (filter == MNG_FILTER_SUB) {
      undo_sub (rows + 1, row_bytes, bpp);
    } else if (filter == MNG_FILTER_UP && above) {
      mng_vec_add (rows + 1, above, row_bytes);
    } else if (filter != MNG_FILTER_NONE) {
      if (!mng_unfilter_c (rows, above, row_bytes, 1, bpp))
        return FALSE;
    }
    n_rows -= n_done;
    rows += n_done * (row_bytes + 1);
    above = rows - row_bytes;
  }
  return TRUE;
}
