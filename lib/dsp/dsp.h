/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Row kernels. Each has a C version, and vector versions that give the same
 * bytes. No pointer needs any alignment beyond that of its type, and no kernel
 * touches a byte outside the @n pixels it is given. @n may be 0. */
#pragma once

#include <glib.h>

/* Converts @n pixels. @dst and @src do not overlap. */
typedef void (*MngRowFunc) (guint8 *dst, const guint8 *src, gsize n);

#define MNG_WEIGHT_BITS 14

/* Makes a sample of a pixel: the sum of the weighted channels and the bias,
 * shifted down by MNG_WEIGHT_BITS and clamped to a byte. */
typedef struct
{
  gint16 r, g, b, a;
  gint32 bias;
} MngWeights;

typedef struct
{
  MngWeights y, u, v;
} MngYuvMatrix;

/* Levels of linear light are fixed-point numbers. */
#define MNG_LINEAR_BITS 14
#define MNG_LINEAR_ONE (1 << MNG_LINEAR_BITS)

/* A conversion of 8-bit colours: a curve, a matrix, and a curve. */
typedef struct
{
  /* What each value of red, of green and of blue adds to the level of each
   * channel, with MNG_LINEAR_BITS more bits. The fourth is padding. No sum of
   * three may overflow. */
  gint32 shares[3][256][4];
  guint8 samples[MNG_LINEAR_ONE + 1]; /* for each level */
} MngColorMap;

/* Two rows of a 4:2:0 frame. The last of an odd number is given twice. */
typedef struct
{
  const guint8 *rgba[2];
  guint8 *y[2], *u;
  guint8 *v; /* NULL if U and V alternate in `u` */
} MngRows420;

typedef struct
{
  /* Undoes PNG's filters in place. @rows holds @n_rows rows, each a filter
   * byte and @row_bytes bytes, a multiple of @bpp (1, 2, 3, 4, 6 or 8). @above
   * is the unfiltered row before them, or NULL. FALSE for an unknown filter. */
  gboolean (*unfilter) (guint8 *rows, const guint8 *above, gsize row_bytes,
      gsize n_rows, guint bpp);

  MngRowFunc rgb_to_rgba;
  /* @palette has 256 entries, each the bytes R, G, B, A in memory. */
  void (*index_to_rgba) (
      guint8 *dst, const guint8 *src, gsize n, const guint32 *palette);
  /* Copies RGBA pixels, each with one byte of @alpha in place of its own.
   * @src may be @dst, or any later pixel in it. */
  void (*set_alpha) (
      guint8 *dst, const guint8 *src, const guint8 *alpha, gsize n);
  /* Writes @n copies of the four bytes at @src. */
  MngRowFunc fill;

  /* RGBA @src over RGBA @dst, both with straight alpha. Where the alpha of @dst
   * is 0 the result is @src, hidden colour included. Otherwise, with
   * ws = 255 * src alpha and wd = (255 - src alpha) * dst alpha, each colour is
   * (ws * src + wd * dst) / (ws + wd) and the alpha is (ws + wd) / 255, both
   * rounded to nearest, halves up. */
  MngRowFunc blend;
  /* The same, but over @below, with the result in @dst. */
  void (*blend_onto) (
      guint8 *dst, const guint8 *below, const guint8 *src, gsize n);
  /* Blends @n pixels of @dst, in place, over the opaque colour of the first
   * three of four bytes at @src. */
  MngRowFunc flatten;
  /* Adds @n bytes of @src to those of @dst, modulo 256. */
  MngRowFunc add;

  MngRowFunc rgba_to_bgra;
  MngRowFunc rgba_to_rgb;
  /* One sample for each RGBA pixel. */
  void (*rgba_to_plane) (
      guint8 *dst, const guint8 *src, gsize n, const MngWeights *weights);
  /* Luma for each pixel, and chroma for the mean of each block of 2 by 2. If @n
   * is odd, the last column counts twice. */
  void (*rgba_to_420) (
      const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix);

  /* Converts RGBA pixels in place, and leaves their alpha. */
  void (*map_colors) (guint8 *pixels, gsize n, const MngColorMap *map);

  /* As `blend`, for 16-bit RGBA in host byte order, with 65535 for 255. */
  void (*blend16) (guint16 *dst, const guint16 *src, gsize n);
  /* In these three, @n counts samples. Widening multiplies by 257; narrowing
   * divides by 257 and rounds to nearest. */
  void (*widen) (guint16 *dst, const guint8 *src, gsize n);
  void (*narrow) (guint8 *dst, const guint16 *src, gsize n);
  MngRowFunc swap_bytes;
} MngDsp;

/* The best kernels for this CPU, less the features that the environment
 * variable GST_MNG_CPU_DISABLE lists. Thread-safe. */
const MngDsp *mng_dsp_get (void);

/* The matrix whose luma has the shares @kr of red and @kb of blue. */
MngYuvMatrix mng_yuv_matrix (double kr, double kb, gboolean full_range);

/* Corrects the planar chroma that MngDsp.rgba_to_420 has made of @rows, so that
 * each pixel counts as much as its alpha. It has a C version only, since only
 * blocks of unequal alpha change. */
void mng_dsp_weigh_chroma (
    const MngRows420 *rows, gsize n, const MngYuvMatrix *matrix);
