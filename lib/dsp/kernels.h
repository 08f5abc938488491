/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Private to dsp/ and its tests. Nothing declared here calls into GLib, so the
 * kernels can be cross-compiled and tested without a GLib for the target. */
#pragma once

#include "dsp/dsp.h"

/* Fills @dsp with the C kernels, then level by level with vector ones, and
 * stops at the first level that @features lacks. */
void mng_dsp_init (MngDsp *dsp, guint features);

void mng_dsp_init_sse41 (MngDsp *dsp);
void mng_dsp_init_avx2 (MngDsp *dsp);
void mng_dsp_init_neon (MngDsp *dsp);

typedef enum
{
  MNG_FILTER_NONE,
  MNG_FILTER_SUB,
  MNG_FILTER_UP,
  MNG_FILTER_AVERAGE,
  MNG_FILTER_PAETH,
} MngFilter;

/* The C versions. The vector kernels call them for what is too short for a
 * vector. */
gboolean mng_unfilter_c (guint8 *rows, const guint8 *above, gsize row_bytes,
    gsize n_rows, guint bpp);
void mng_rgb_to_rgba_c (guint8 *dst, const guint8 *src, gsize n);
void mng_index_to_rgba_c (
    guint8 *dst, const guint8 *src, gsize n, const guint32 *palette);
void mng_set_alpha_c (
    guint8 *dst, const guint8 *src, const guint8 *alpha, gsize n);
void mng_fill_c (guint8 *dst, const guint8 *src, gsize n);
void mng_blend_c (guint8 *dst, const guint8 *src, gsize n);
void mng_blend_onto_c (
    guint8 *dst, const guint8 *below, const guint8 *src, gsize n);
void mng_flatten_c (guint8 *dst, const guint8 *src, gsize n);
void mng_add_c (guint8 *dst, const guint8 *src, gsize n);
void mng_rgba_to_bgra_c (guint8 *dst, const guint8 *src, gsize n);
void mng_rgba_to_rgb_c (guint8 *dst, const guint8 *src, gsize n);
void mng_rgba_to_plane_c (
    guint8 *dst, const guint8 *src, gsize n, const MngWeights *weights);
void mng_rgba_to_420_c (
    const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix);
void mng_map_colors_c (guint8 *pixels, gsize n, const MngColorMap *map);
void mng_blend16_c (guint16 *dst, const guint16 *src, gsize n);
void mng_widen_c (guint16 *dst, const guint8 *src, gsize n);
void mng_narrow_c (guint8 *dst, const guint16 *src, gsize n);
void mng_swap_bytes_c (guint8 *dst, const guint8 *src, gsize n);
