/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vector kernels against C, over random sizes, alignments and data. */

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "checks.h"

#define MAX_PIXELS ((gsize) 300)
#define MAX_ROWS ((gsize) 100)
#define MAX_ROW_BYTES (8 * MAX_PIXELS)
#define ROW_ROUNDS 2000
#define UNFILTER_ROUNDS 150

typedef struct
{
  const char *name;
  gsize offset; /* in MngDsp */
  gsize dst_bpp, src_bpp, src_fixed_size;
} RowKernel;

#define KERNEL(name) #name, offsetof(MngDsp, name)

static const RowKernel row_kernels[] = {
  { KERNEL (rgb_to_rgba), 4, 3, 0 },
  { KERNEL (fill), 4, 0, 4 },
  { KERNEL (blend), 4, 4, 0 },
  { KERNEL (flatten), 4, 0, 4 },
  { KERNEL (add), 1, 1, 0 },
  { KERNEL (rgba_to_bgra), 4, 4, 0 },
  { KERNEL (rgba_to_rgb), 3, 4, 0 },
  { KERNEL (swap_bytes), 2, 2, 0 },
};

typedef struct
{
  const MngDsp *dsp, *c;
  Twins dst;
  Arena src;
} Fixture;

/* Every short length in turn, for the tails, and then any. */
static gsize
pick_length (guint round)
{
  return round < 700 ? round % 70 : random_below (MAX_PIXELS + 1);
}

static void
randomize (guint8 *bytes, gsize size, gsize bpp)
{
  if (bpp == 4)
    random_pixels (bytes, size / 4);
  else
    random_bytes (bytes, size);
}

static const guint8 *
prepare_source (const Fixture *f, gsize size, gsize bpp)
{
  guint8 *src = arena_place (&f->src, size);

  randomize (src, size, bpp);
  return src;
}

static void
prepare_destination (Fixture *f, gsize n, gsize bpp)
{
  twins_place (&f->dst, n * bpp);
  randomize (f->dst.expected, n * bpp, bpp);
  twins_mirror (&f->dst);
}

static gboolean
row_kernel_is_equal (Fixture *f, const RowKernel *kernel)
{
  const MngRowFunc c = G_STRUCT_MEMBER (MngRowFunc, f->c, kernel->offset);
  const MngRowFunc func = G_STRUCT_MEMBER (MngRowFunc, f->dsp, kernel->offset);

  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round);
    const guint8 *src = prepare_source (
        f, n * kernel->src_bpp + kernel->src_fixed_size, kernel->src_bpp);

    prepare_destination (f, n, kernel->dst_bpp);
    c (f->dst.expected, src, n);
    func (f->dst.actual, src, n);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

static gboolean
index_to_rgba_is_equal (Fixture *f)
{
  guint32 palette[256];

  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round);
    const guint8 *src = prepare_source (f, n, 1);

    random_bytes ((guint8 *) palette, sizeof palette);
    prepare_destination (f, n, 4);
    f->c->index_to_rgba (f->dst.expected, src, n, palette);
    f->dsp->index_to_rgba (f->dst.actual, src, n, palette);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

static gboolean
set_alpha_is_equal (Fixture *f)
{
  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round);
    const guint8 *src = prepare_source (f, 5 * n, 1);

    prepare_destination (f, n, 4);
    f->c->set_alpha (f->dst.expected, src, src + 4 * n, n);
    f->dsp->set_alpha (f->dst.actual, src, src + 4 * n, n);
    /* Then the pixels move back by one, in place. */
    if (n > 0 && round % 2 == 1) {
      f->c->set_alpha (f->dst.expected, f->dst.expected + 4, src, n - 1);
      f->dsp->set_alpha (f->dst.actual, f->dst.actual + 4, src, n - 1);
    }
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

static gboolean
map_colors_is_equal (Fixture *f)
{
  static MngColorMap map;
  const gint32 one = MNG_LINEAR_ONE << MNG_LINEAR_BITS;

  for (guint i = 0; i < 3 * 256 * 4; i++)
    map.shares[i / 1024][i / 4 % 256][i % 4] =
        (gint32) random_below (one) - one / 3;
  for (guint i = 0; i < sizeof map.samples; i++)
    map.samples[i] = random_below (256);
  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round);

    prepare_destination (f, n, 4);
    f->c->map_colors (f->dst.expected, n, &map);
    f->dsp->map_colors (f->dst.actual, n, &map);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

/* @n 16-bit samples, with runs of opaque and of clear pixels. */
static void
randomize_samples (guint8 *bytes, gsize n)
{
  guint8 pattern[4 * MAX_PIXELS + 4];

  random_bytes (bytes, 2 * n);
  random_pixels (pattern, n / 4 + 1);
  for (gsize i = 3; i < n; i += 4) {
    if (pattern[i] % 255 == 0)
      memset (bytes + 2 * i, pattern[i], 2);
  }
}

static void
run_16_bits (
    const MngDsp *dsp, guint kernel, void *dst, const void *src, gsize n)
{
  if (kernel == 0)
    dsp->blend16 (dst, src, n / 4);
  else if (kernel == 1)
    dsp->widen (dst, src, n);
  else
    dsp->narrow (dst, src, n);
}

/* Kernel 0 blends, 1 widens and 2 narrows. */
static gboolean
kernel_of_16_bits_is_equal (Fixture *f, guint kernel)
{
  const gsize src_bytes = kernel == 1 ? 1 : 2, dst_bytes = kernel == 2 ? 1 : 2;

  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round) * (kernel == 0 ? 4 : 1);
    guint8 *src;

    do {
      src = arena_place (&f->src, n * src_bytes);
      twins_place (&f->dst, n * dst_bytes);
    } while ((gsize) src % src_bytes || (gsize) f->dst.actual % dst_bytes);
    (src_bytes == 2 ? randomize_samples : random_bytes) (src, n);
    (dst_bytes == 2 ? randomize_samples : random_bytes) (f->dst.expected, n);
    twins_mirror (&f->dst);
    run_16_bits (f->c, kernel, f->dst.expected, src, n);
    run_16_bits (f->dsp, kernel, f->dst.actual, src, n);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

/* The result must be that of blending in place, whatever was there. */
static gboolean
blend_onto_is_equal (Fixture *f, const MngDsp *dsp)
{
  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round);
    const guint8 *below = prepare_source (f, 8 * n, 4), *src = below + 4 * n;

    prepare_destination (f, n, 4);
    memcpy (f->dst.expected, below, 4 * n);
    f->c->blend (f->dst.expected, src, n);
    dsp->blend_onto (f->dst.actual, below, src, n);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

static gboolean
rgba_to_plane_is_equal (Fixture *f)
{
  const MngYuvMatrix matrix = mng_yuv_matrix (0.299, 0.114, TRUE);
  const MngWeights weights[] = { matrix.y, matrix.u, matrix.v,
    { .a = 1 << MNG_WEIGHT_BITS } };

  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const MngWeights *w = &weights[random_below (G_N_ELEMENTS (weights))];
    const gsize n = pick_length (round);
    const guint8 *src = prepare_source (f, 4 * n, 4);

    prepare_destination (f, n, 1);
    f->c->rgba_to_plane (f->dst.expected, src, n, w);
    f->dsp->rgba_to_plane (f->dst.actual, src, n, w);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

/* The two rows of luma and then the chroma lie one after the other in @dst. */
static void
run_420 (const MngDsp *dsp, guint8 *dst, const guint8 *src, gsize n, guint kind)
{
  const MngYuvMatrix matrix = mng_yuv_matrix (0.2126, 0.0722, kind % 2 == 1);

  dsp->rgba_to_420 (
      &(MngRows420){ { src, src + 4 * n }, { dst, dst + n }, dst + 2 * n,
          kind & 2 ? dst + 2 * n + (n + 1) / 2 : NULL },
      n, &matrix);
}

static gboolean
rgba_to_420_is_equal (Fixture *f)
{
  for (guint round = 0; round < ROW_ROUNDS; round++) {
    const gsize n = pick_length (round);
    const guint8 *src = prepare_source (f, 8 * n, 4);
    const guint kind = random_below (4);

    prepare_destination (f, 3 * n + n % 2, 1);
    run_420 (f->c, f->dst.expected, src, n, kind);
    run_420 (f->dsp, f->dst.actual, src, n, kind);
    if (!twins_agree (&f->dst))
      return FALSE;
  }
  return TRUE;
}

/* One filter, with no, few or many others among it, and sometimes an unknown
 * one. */
static void
pick_filters (guint8 *rows, gsize stride, gsize n_rows)
{
  static const guint percent_others[] = { 0, 10, 100 };
  const guint usual = MIN (random_below (7), MNG_FILTER_PAETH);
  const guint others = percent_others[random_below (3)];

  for (gsize y = 0; y < n_rows; y++)
    rows[y * stride] = random_below (100) < others ? random_below (5) : usual;
  if (n_rows > 0 && random_below (10) == 0)
    rows[random_below (n_rows) * stride] = 5 + 250 * random_below (2);
}

static gboolean
unfilter_is_equal (Fixture *f, guint bpp)
{
  for (guint round = 0; round < UNFILTER_ROUNDS; round++) {
    const gsize width = round < 40 ? round : random_below (MAX_PIXELS + 1);
    const gsize row_bytes = width * bpp, n_rows = random_below (MAX_ROWS + 1);
    const guint8 *above =
        random_below (4) ? prepare_source (f, row_bytes, 1) : NULL;

    twins_place (&f->dst, n_rows * (row_bytes + 1));
    random_bytes (f->dst.expected, f->dst.size);
    pick_filters (f->dst.expected, row_bytes + 1, n_rows);
    twins_mirror (&f->dst);
    if (f->c->unfilter (f->dst.expected, above, row_bytes, n_rows, bpp) !=
            f->dsp->unfilter (f->dst.actual, above, row_bytes, n_rows, bpp) ||
        !twins_agree (&f->dst))
      return tap_fail ("%zu rows of %zu pixels differ", n_rows, width);
  }
  return TRUE;
}

void
check_equal (const char *level, const MngDsp *dsp, const MngDsp *c)
{
  Fixture f = { dsp, c, twins_new (MAX_ROWS * (MAX_ROW_BYTES + 1)),
    arena_new (MAX_ROW_BYTES) };
  char name[64];

  for (gsize i = 0; i < G_N_ELEMENTS (row_kernels); i++) {
    snprintf (name, sizeof name, "%s equals C", row_kernels[i].name);
    tap_report (row_kernel_is_equal (&f, &row_kernels[i]), level, name);
  }
  tap_report (index_to_rgba_is_equal (&f), level, "index_to_rgba equals C");
  tap_report (blend_onto_is_equal (&f, c) && blend_onto_is_equal (&f, dsp),
      level, "blend_onto equals blend");
  tap_report (map_colors_is_equal (&f), level, "map_colors equals C");
  tap_report (kernel_of_16_bits_is_equal (&f, 0), level, "blend16 equals C");
  tap_report (kernel_of_16_bits_is_equal (&f, 1), level, "widen equals C");
  tap_report (kernel_of_16_bits_is_equal (&f, 2), level, "narrow equals C");
  tap_report (set_alpha_is_equal (&f), level, "set_alpha equals C");
  tap_report (rgba_to_plane_is_equal (&f), level, "rgba_to_plane equals C");
  tap_report (rgba_to_420_is_equal (&f), level, "rgba_to_420 equals C");
  for (guint bpp = 1; bpp <= 8; bpp += bpp < 4 ? 1 : 2) {
    snprintf (name, sizeof name, "unfilter equals C, %u bytes a pixel", bpp);
    tap_report (unfilter_is_equal (&f, bpp), level, name);
  }
  twins_free (&f.dst);
  arena_free (&f.src);
}
