/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Unfiltering against the PNG specification's section on filter algorithms. */

#include <stdlib.h>
#include <string.h>

#include "checks.h"

/* The predictors as the specification defines them, with no shortcut. */
static int
predict (int filter, int a, int b, int c)
{
  const int p = a + b - c;
  const int pa = abs (p - a), pb = abs (p - b), pc = abs (p - c);
  const int paeth = pa <= pb && pa <= pc ? a : pb <= pc ? b : c;
  const int predictions[] = { 0, a, b, (a + b) / 2, paeth };

  return predictions[filter];
}

/* Filters @image as an encoder would, and expects to get it back. */
static gboolean
round_trips (const MngDsp *dsp, const guint8 *image, guint8 *filtered,
    gsize row_bytes, gsize n_rows, guint bpp)
{
  const gsize stride = row_bytes + 1;

  for (gsize y = 0; y < n_rows; y++) {
    const guint8 *row = image + y * stride + 1;
    const guint8 *above = y > 0 ? row - stride : NULL;
    const int filter = filtered[y * stride] = row[-1];

    for (gsize x = 0; x < row_bytes; x++) {
      const int a = x >= bpp ? row[x - bpp] : 0;
      const int b = above ? above[x] : 0;
      const int c = above && x >= bpp ? above[x - bpp] : 0;

      filtered[y * stride + 1 + x] = row[x] - predict (filter, a, b, c);
    }
  }
  return dsp->unfilter (filtered, NULL, row_bytes, n_rows, bpp) &&
      memcmp (filtered, image, n_rows * stride) == 0;
}

static gboolean
undoes_worked_example (const MngDsp *dsp)
{
  static const guint8 above[] = { 10, 200, 90, 255 };
  static const guint8 filtered[] = { 5, 100, 250, 3 };
  static const guint8 expected[][4] = {
    [MNG_FILTER_NONE] = { 5, 100, 250, 3 },
    [MNG_FILTER_SUB] = { 5, 105, 99, 102 },
    [MNG_FILTER_UP] = { 15, 44, 84, 2 },
    /* Predictions 5, 105, 147, 198: the sum does not wrap. */
    [MNG_FILTER_AVERAGE] = { 10, 205, 141, 201 },
    /* Predictions 10 (b), 200 (b), 44 (a), 255 (b). */
    [MNG_FILTER_PAETH] = { 15, 44, 38, 2 },
  };

  for (int filter = 0; filter <= MNG_FILTER_PAETH; filter++) {
    guint8 row[5] = { filter };

    memcpy (row + 1, filtered, 4);
    if (!dsp->unfilter (row, above, 4, 1, 1) ||
        memcmp (row + 1, expected[filter], 4) != 0)
      return tap_fail ("filter %d", filter);
  }
  return TRUE;
}

static gboolean
refuses_unknown_filters (const MngDsp *dsp)
{
  for (int filter = MNG_FILTER_PAETH + 1; filter < 256; filter++) {
    guint8 rows[] = { MNG_FILTER_PAETH, 1, filter, 1 };

    if (dsp->unfilter (rows, NULL, 1, 2, 1))
      return tap_fail ("filter %d", filter);
  }
  return TRUE;
}

static gboolean
undoes_random_images (const MngDsp *dsp)
{
  enum
  {
    ROW_BYTES = 360, /* a multiple of every pixel size */
    N_ROWS = 70,
  };
  static guint8 image[N_ROWS * (ROW_BYTES + 1)], filtered[sizeof image];

  for (guint bpp = 1; bpp <= 8; bpp += bpp < 4 ? 1 : 2) {
    for (guint first = 0; first <= MNG_FILTER_PAETH; first++) {
      random_bytes (image, sizeof image);
      for (gsize y = 0; y < N_ROWS; y++)
        image[y * (ROW_BYTES + 1)] = y == 0 ? first : random_below (5);
      if (!round_trips (dsp, image, filtered, ROW_BYTES, N_ROWS, bpp))
        return tap_fail ("%u bytes a pixel, first filter %u", bpp, first);
    }
  }
  return TRUE;
}

/* Paeth's choice depends only on a - c and b - c. With the least of the three
 * at 0, every pair of differences occurs, ties included. Each is laid out as a
 * block of 2 by 2 bytes. */
static gboolean
makes_every_paeth_choice (const MngDsp *dsp)
{
  enum
  {
    SIDE = 512
  };
  static guint8 image[SIDE * (SIDE + 1)], filtered[sizeof image];

  for (int zero = 0; zero < 3; zero++) {
    for (gsize y = 0; y < SIDE; y += 2) {
      guint8 *upper = image + y * (SIDE + 1), *lower = upper + SIDE + 1;

      upper[0] = lower[0] = MNG_FILTER_PAETH;
      for (gsize x = 1; x < SIDE; x += 2) {
        const guint8 values[] = { 0, x / 2, y / 2 };

        lower[x] = values[zero];
        upper[x + 1] = values[(zero + 1) % 3];
        upper[x] = values[(zero + 2) % 3];
        lower[x + 1] = random_below (256);
      }
    }
    if (!round_trips (dsp, image, filtered, SIDE, SIDE, 1))
      return FALSE;
  }
  return TRUE;
}

void
check_unfilter_values (const char *level, const MngDsp *dsp)
{
  tap_report (undoes_worked_example (dsp), level, "a row under each filter");
  tap_report (refuses_unknown_filters (dsp), level, "unknown filters fail");
  tap_report (undoes_random_images (dsp), level, "filtered images come back");
  tap_report (makes_every_paeth_choice (dsp), level, "every Paeth choice");
}
