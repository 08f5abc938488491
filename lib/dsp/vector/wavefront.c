/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Unfilters a band of rows at once, one row in each byte of a vector.
 *
 * A byte needs its neighbours to the left (a), above (b) and above left (c). If
 * each row runs one pixel behind the row above, all three are already done:
 *
 *     row 0   . . . c b x      x: one vector, the column in work
 *     row 1   . . . a x
 *     row 2   . . . x
 *
 * The slanted band is cut into tiles, which are transposed to get at their
 * columns. Every byte of a vector does useful work at any pixel size, and the
 * channels of a pixel are independent chains that hide each other's latency. */

#include "dsp/vector/kernels.h"

#define TILE_WIDTH LANE_BYTES
#define MAX_BPP 8

typedef struct
{
  /* The neighbours a and c of the next tile's first pixel. */
  Vec a[MAX_BPP], c[MAX_BPP];
  /* Masks of the rows whose filters need a, need b, and are Average. */
  Vec uses_a, uses_b, averages;
  gboolean only_paeth;
} Front;

typedef struct
{
  guint8 *first_row; /* after its filter byte */
  gsize row_bytes, n_rows, bpp;
} Band;

/* Transposes the 16 by 16 bytes in each lane. */
VEC_INLINE void
transpose (Vec v[TILE_WIDTH])
{
  /* A zip swaps one bit of the row number for one of the column number. Two
   * rounds at a time touch four vectors, which fit in registers. */
  UNROLL
  for (gsize step = 4; step > 0; step /= 4) {
    UNROLL
    for (gsize group = 0; group < 4; group++) {
      Vec *four = v + group * (4 / step);
      const Vec low0 = vec_zip_low (four[0], four[2 * step]);
      const Vec high0 = vec_zip_high (four[0], four[2 * step]);
      const Vec low1 = vec_zip_low (four[step], four[3 * step]);
      const Vec high1 = vec_zip_high (four[step], four[3 * step]);

      four[0] = vec_zip_low (low0, low1);
      four[step] = vec_zip_high (low0, low1);
      four[2 * step] = vec_zip_low (high0, high1);
      four[3 * step] = vec_zip_high (high0, high1);
    }
  }
}

VEC_INLINE Vec
at_least_twice (Vec x, Vec y)
{
  return (Vec) (vec_max (x, vec_add_saturated (y, y)) == x);
}

/* As the C version. Saturation changes no choice, since a distance is only 255
 * if the other is 0. */
VEC_INLINE Vec
paeth (Vec a, Vec b, Vec c)
{
  const Vec low = vec_min (a, b), high = vec_max (a, b);
  const Vec below = vec_sub_saturated (c, low);
  const Vec over = vec_sub_saturated (high, c);
  const Vec low_or_c = vec_select (at_least_twice (below, over), low, c);

  return vec_select (at_least_twice (over, below), high, low_or_c);
}

/* Paeth gives None, Sub and Up too, with 0 for c and for the other
 * neighbours that they ignore. */
VEC_INLINE Vec
predict_any (const Front *front, Vec a, Vec b, Vec c)
{
  const Vec not_averaged = paeth (
      a & front->uses_a, b & front->uses_b, c & front->uses_a & front->uses_b);

  return vec_select (front->averages, vec_average (a, b), not_averaged);
}

/* @bpp and @only_paeth are constants in each expansion. */
VEC_INLINE void
undo_columns (Front *restrict front, Vec *restrict columns, const guint8 *above,
    const int bpp, const gboolean only_paeth)
{
  Vec a[MAX_BPP + TILE_WIDTH], c[MAX_BPP + TILE_WIDTH];

  UNROLL
  for (int i = 0; i < bpp; i++) {
    a[i] = front->a[i];
    c[i] = front->c[i];
  }
  UNROLL
  for (int i = 0; i < TILE_WIDTH; i++) {
    const Vec b = vec_shift_in (a[i], above + i);

    columns[i] +=
        only_paeth ? paeth (a[i], b, c[i]) : predict_any (front, a[i], b, c[i]);
    a[i + bpp] = columns[i];
    c[i + bpp] = b;
  }
  UNROLL
  for (int i = 0; i < bpp; i++) {
    front->a[i] = a[TILE_WIDTH + i];
    front->c[i] = c[TILE_WIDTH + i];
  }
}

typedef void (*UndoFunc) (Front *front, Vec *columns, const guint8 *above);

#define DEFINE_UNDO(bpp)                                                   \
  static void undo_##bpp (Front *front, Vec *columns, const guint8 *above) \
  {                                                                        \
    if (front->only_paeth)                                                 \
      undo_columns (front, columns, above, bpp, TRUE);                     \
    else                                                                   \
      undo_columns (front, columns, above, bpp, FALSE);                    \
  }

DEFINE_UNDO (1)
DEFINE_UNDO (2)
DEFINE_UNDO (3)
DEFINE_UNDO (4)
DEFINE_UNDO (6)
DEFINE_UNDO (8)

static const UndoFunc undo_for_bpp[MAX_BPP + 1] = { NULL, undo_1, undo_2,
  undo_3, undo_4, NULL, undo_6, NULL, undo_8 };

static void
undo_tile (
    Front *front, guint8 *tile, gsize stride, const guint8 *above, gsize bpp)
{
  Vec v[TILE_WIDTH];

  UNROLL
  for (gsize i = 0; i < TILE_WIDTH; i++)
    v[i] = vec_load_lanes (tile + i * stride, LANE_BYTES * stride);
  transpose (v);
  undo_for_bpp[bpp](front, v, above);
  transpose (v);
  UNROLL
  for (gsize i = 0; i < TILE_WIDTH; i++)
    vec_store_lanes (tile + i * stride, LANE_BYTES * stride, v[i]);
}

/* Copies between a row of a tile and the part of @row that it covers, from @x
 * on. @x may be outside the row. */
VEC_INLINE void
copy_in (guint8 *tile_row, const guint8 *row, gssize row_bytes, gssize x)
{
  const gssize start = MAX (x, 0), end = MIN (x + TILE_WIDTH, row_bytes);

  if (end - start == TILE_WIDTH)
    memcpy (tile_row, row + x, TILE_WIDTH);
  else if (end > start)
    memcpy (tile_row + (start - x), row + start, end - start);
}

VEC_INLINE void
copy_out (const guint8 *tile_row, guint8 *row, gssize row_bytes, gssize x)
{
  const gssize start = MAX (x, 0), end = MIN (x + TILE_WIDTH, row_bytes);

  if (end - start == TILE_WIDTH)
    memcpy (row + x, tile_row, TILE_WIDTH);
  else if (end > start)
    memcpy (row + start, tile_row + (start - x), end - start);
}

/* A tile that sticks out of the band is done in a copy. The zeros to the left
 * of the rows unfilter to zeros, which is what the filters expect there. */
static void
undo_edge_tile (Front *front, const Band *band, const guint8 *above, gsize x)
{
  const gssize row_bytes = (gssize) band->row_bytes;
  guint8 tile[WAVEFRONT_ROWS * TILE_WIDTH] = { 0 };
  guint8 tile_above[TILE_WIDTH] = { 0 };

  if (above)
    copy_in (tile_above, above, row_bytes, (gssize) x);
  for (gsize y = 0; y < band->n_rows; y++) {
    copy_in (tile + y * TILE_WIDTH, band->first_row + y * (row_bytes + 1),
        row_bytes, (gssize) (x - y * band->bpp));
  }
  undo_tile (front, tile, TILE_WIDTH, tile_above, band->bpp);
  for (gsize y = 0; y < band->n_rows; y++) {
    copy_out (tile + y * TILE_WIDTH, band->first_row + y * (row_bytes + 1),
        row_bytes, (gssize) (x - y * band->bpp));
  }
}

static void
front_init (Front *front, const guint8 *rows, gsize row_bytes, gsize n_rows)
{
  Vec filters = (Vec){ 0 } + MNG_FILTER_PAETH;

  for (gsize y = 0; y < n_rows; y++)
    filters[y] = rows[y * (row_bytes + 1)];

  const Vec paeths = (Vec) (filters == MNG_FILTER_PAETH);

  *front = (Front){
    .uses_a = paeths | (Vec) (filters == MNG_FILTER_SUB),
    .uses_b = paeths | (Vec) (filters == MNG_FILTER_UP),
    .averages = (Vec) (filters == MNG_FILTER_AVERAGE),
    .only_paeth = vec_has_all (paeths, ~(Vec){ 0 }),
  };
}

void
mng_vec_wavefront (
    guint8 *rows, const guint8 *above, gsize row_bytes, gsize n_rows, guint bpp)
{
  static const guint8 zeros[TILE_WIDTH];
  const Band band = { rows + 1, row_bytes, n_rows, bpp };
  const gsize lag = (n_rows - 1) * bpp;
  Front front;

  front_init (&front, rows, row_bytes, n_rows);
  for (gsize x = 0; x < row_bytes + lag; x += TILE_WIDTH) {
    if (n_rows == WAVEFRONT_ROWS && x >= lag && x + TILE_WIDTH <= row_bytes) {
      undo_tile (&front, band.first_row + x, row_bytes + 1 - bpp,
          above ? above + x : zeros, bpp);
    } else {
      undo_edge_tile (&front, &band, above, x);
    }
  }
}
