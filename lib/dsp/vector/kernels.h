/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the files of this folder share. Each instruction set's copy of a
 * function gets a name of its own. */
#pragma once

#include "dsp/vector/vec.h"

#define PREFETCH_DISTANCE 2048 /* bytes */

#define mng_vec_add VEC_NAME (mng_add)
#define mng_vec_blend VEC_NAME (mng_blend)
#define mng_vec_blend_onto VEC_NAME (mng_blend_onto)
#define mng_vec_flatten VEC_NAME (mng_flatten)
#define mng_vec_map_colors VEC_NAME (mng_map_colors)
#define mng_vec_rgba_to_plane VEC_NAME (mng_rgba_to_plane)
#define mng_vec_rgba_to_420 VEC_NAME (mng_rgba_to_420)
#define mng_vec_unfilter VEC_NAME (mng_unfilter)
#define mng_vec_wavefront VEC_NAME (mng_wavefront)
#define mng_vec_init_pixels VEC_NAME (mng_init_pixels)
#define mng_vec_init_wide VEC_NAME (mng_init_wide)
#define mng_vec_init VEC_NAME (mng_dsp_init)

#define WAVEFRONT_ROWS VEC_BYTES

void mng_vec_add (guint8 *dst, const guint8 *src, gsize n);
void mng_vec_blend (guint8 *dst, const guint8 *src, gsize n);
void mng_vec_blend_onto (
    guint8 *dst, const guint8 *below, const guint8 *src, gsize n);
void mng_vec_flatten (guint8 *dst, const guint8 *src, gsize n);
void mng_vec_map_colors (guint8 *pixels, gsize n, const MngColorMap *map);
void mng_vec_rgba_to_plane (
    guint8 *dst, const guint8 *src, gsize n, const MngWeights *weights);
void mng_vec_rgba_to_420 (
    const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix);
gboolean mng_vec_unfilter (guint8 *rows, const guint8 *above, gsize row_bytes,
    gsize n_rows, guint bpp);

/* As MngDsp.unfilter, for 1 to WAVEFRONT_ROWS rows with known filters. It takes
 * about as long for few rows as for many. */
void mng_vec_wavefront (guint8 *rows, const guint8 *above, gsize row_bytes,
    gsize n_rows, guint bpp);

/* Sets the kernels that copy and convert pixels. */
void mng_vec_init_pixels (MngDsp *dsp);
/* Sets those for 16-bit samples. */
void mng_vec_init_wide (MngDsp *dsp);
