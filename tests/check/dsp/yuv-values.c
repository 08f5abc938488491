/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Y'CbCr kernels against the formulas of BT.601 and BT.709. */

#include "checks.h"

#define WIDTH ((gsize) 101)
#define CHROMA_WIDTH ((WIDTH + 1) / 2)
#define ROUNDS 300
/* Half for rounding, and a little for the weights' precision. */
#define TOLERANCE 0.53

typedef struct
{
  const char *name;
  double kr, kb;
  gboolean full_range;
} Standard;

static const Standard standards[] = {
  { "BT.601", 0.299, 0.114, FALSE },
  { "BT.601, full range", 0.299, 0.114, TRUE },
  { "BT.709", 0.2126, 0.0722, FALSE },
  { "BT.709, full range", 0.2126, 0.0722, TRUE },
};

static double
exact (const Standard *s, const guint8 *pixel, int component)
{
  const double r = pixel[0] / 255.0, g = pixel[1] / 255.0, b = pixel[2] / 255.0;
  const double y = s->kr * r + (1 - s->kr - s->kb) * g + s->kb * b;

  if (component == 0)
    return s->full_range ? 255 * y : 16 + 219 * y;
  return 128 +
      (s->full_range ? 255 : 224) *
      (component == 1 ? (b - y) / (2 - 2 * s->kb) : (r - y) / (2 - 2 * s->kr));
}

static gboolean
is_near (guint8 sample, double value)
{
  return ABS (sample - value) <= TOLERANCE ||
      tap_fail ("%d is not %.3f", sample, value);
}

static double
exact_block (const Standard *s, const MngRows420 *rows, gsize x, int component)
{
  double sum = 0;

  for (gsize i = 0; i < 4; i++)
    sum += exact (
        s, rows->rgba[i / 2] + 4 * MIN (2 * x + i % 2, WIDTH - 1), component);
  return sum / 4;
}

static gboolean
converts_rows (const MngDsp *dsp, const Standard *s, guint8 rgba[2][4 * WIDTH])
{
  const MngYuvMatrix matrix = mng_yuv_matrix (s->kr, s->kb, s->full_range);
  const MngWeights *weights[] = { &matrix.y, &matrix.u, &matrix.v };
  guint8 y[2][WIDTH], u[CHROMA_WIDTH], v[CHROMA_WIDTH], uv[2 * CHROMA_WIDTH];
  MngRows420 rows = { { rgba[0], rgba[1] }, { y[0], y[1] }, uv, NULL };
  gboolean ok = TRUE;

  for (int c = 0; c < 3; c++) {
    dsp->rgba_to_plane (y[0], rgba[0], WIDTH, weights[c]);
    for (gsize x = 0; x < WIDTH; x++)
      ok = ok && is_near (y[0][x], exact (s, rgba[0] + 4 * x, c));
  }
  dsp->rgba_to_420 (&rows, WIDTH, &matrix);
  rows.u = u;
  rows.v = v;
  dsp->rgba_to_420 (&rows, WIDTH, &matrix);
  for (gsize i = 0; i < 2 * WIDTH; i++)
    ok = ok &&
        is_near (y[i % 2][i / 2], exact (s, rgba[i % 2] + 4 * (i / 2), 0));
  for (gsize x = 0; x < CHROMA_WIDTH; x++)
    ok = ok && is_near (u[x], exact_block (s, &rows, x, 1)) &&
        is_near (v[x], exact_block (s, &rows, x, 2)) && uv[2 * x] == u[x] &&
        uv[2 * x + 1] == v[x];
  return ok;
}

/* The first eight rounds are the corners of the colour cube, where the errors
 * of the weights add up and full-range chroma has to be clamped. */
static gboolean
follows_standard (const MngDsp *dsp, const Standard *standard)
{
  guint8 rgba[2][4 * WIDTH];

  for (guint round = 0; round < ROUNDS; round++) {
    random_bytes ((guint8 *) rgba, sizeof rgba);
    for (gsize i = 0; round < 8 && i < 4 * WIDTH; i++)
      rgba[0][i] = rgba[1][i] = round >> i % 4 & 1 ? 255 : 0;
    if (!converts_rows (dsp, standard, rgba))
      return FALSE;
  }
  return TRUE;
}

void
check_yuv_values (const char *level, const MngDsp *dsp)
{
  for (gsize i = 0; i < G_N_ELEMENTS (standards); i++)
    tap_report (
        follows_standard (dsp, &standards[i]), level, standards[i].name);
}
