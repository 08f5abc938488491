/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files of this folder are compiled once for each instruction set. They do
 * plain arithmetic with the compiler's vector operators, and the rest with the
 * functions below, which x86.h and neon.h define with intrinsics. Pixels are
 * taken as little-endian words. */
#pragma once

#include <string.h>

#include "dsp/kernels.h"

#if defined(MNG_VEC_AVX2)
#define VEC_NAME(name) name##_avx2
#define VEC_BYTES 32
#elif defined(MNG_VEC_SSE41)
#define VEC_NAME(name) name##_sse41
#define VEC_BYTES 16
#else
#define VEC_NAME(name) name##_neon
#define VEC_BYTES 16
#endif

/* A vector is one or two lanes, and shuffles stay within a lane. */
#define LANE_BYTES 16
#define VEC_PIXELS ((gsize) VEC_BYTES / 4)

typedef guint8 Lane __attribute__ ((vector_size (LANE_BYTES)));
typedef gint32 LaneI32 __attribute__ ((vector_size (LANE_BYTES)));
typedef guint8 Vec __attribute__ ((vector_size (VEC_BYTES)));
typedef guint16 VecU16 __attribute__ ((vector_size (VEC_BYTES)));
typedef guint32 VecU32 __attribute__ ((vector_size (VEC_BYTES)));
typedef guint64 VecU64 __attribute__ ((vector_size (VEC_BYTES)));
typedef gint32 VecI32 __attribute__ ((vector_size (VEC_BYTES)));
typedef float VecFloat __attribute__ ((vector_size (VEC_BYTES)));

#define VEC_INLINE static inline __attribute__ ((always_inline))
/* Arrays of vectors stay in registers only if their loops are unrolled. */
#define UNROLL _Pragma ("GCC unroll 16")
/* For a loop whose counting would cost as much as its work. */
#define UNROLL_4 _Pragma ("GCC unroll 4")

/* A shuffle index that gives a zero byte. */
#define SHUFFLE_ZERO 0x80

/* Byte i of a lane becomes its byte order[i]. */
VEC_INLINE Lane lane_shuffle (Lane v, Lane order);
VEC_INLINE Vec vec_shuffle (Vec v, Lane order);
/* The second lane, if there is one, has an order of its own. */
VEC_INLINE Vec vec_shuffle_each (Vec v, Lane first, Lane second);
/* Interleave the bytes of the lower, or upper, halves of each lane. */
VEC_INLINE Vec vec_zip_low (Vec a, Vec b);
VEC_INLINE Vec vec_zip_high (Vec a, Vec b);
/* Interleaves the bytes of the two halves of the whole vector. */
VEC_INLINE Vec vec_zip_halves (Vec v);
/* Moves every byte up by one, across lanes, and puts *@first below them. */
VEC_INLINE Vec vec_shift_in (Vec v, const guint8 *first);

/* Lane i is at @p + i * @stride. Lanes are stored in rising order. */
VEC_INLINE Vec vec_load_lanes (const guint8 *p, gsize stride);
VEC_INLINE void vec_store_lanes (guint8 *p, gsize stride, Vec v);
/* VEC_PIXELS bytes, each as a word. */
VEC_INLINE VecU32 vec_load_widened (const guint8 *p);
/* Half a vector of bytes, each twice. */
VEC_INLINE Vec vec_load_doubled (const guint8 *p);
/* The entries of @table at VEC_PIXELS indices. */
VEC_INLINE Vec vec_look_up (const guint32 *table, const guint8 *indices);

VEC_INLINE Vec vec_min (Vec a, Vec b);
VEC_INLINE Vec vec_max (Vec a, Vec b);
VEC_INLINE Vec vec_add_saturated (Vec a, Vec b);
VEC_INLINE Vec vec_sub_saturated (Vec a, Vec b);
/* Rounds down. */
VEC_INLINE Vec vec_average (Vec a, Vec b);
/* ((255 - @weight) * @a + @weight * @b) / 255, rounded to nearest. */
VEC_INLINE Vec vec_mix (Vec a, Vec b, Vec weight);
/* The same with 65535 for 255. */
VEC_INLINE VecU16 vec_mix16 (VecU16 a, VecU16 b, VecU16 weight);
/* Brings each word into the range from 0 to @most. */
VEC_INLINE LaneI32 lane_clamp (LaneI32 v, gint32 most);

/* Each word is the sum of the products of its two signed halves. */
VEC_INLINE VecI32 vec_dot_pairs (VecU16 a, VecU16 b);
/* The sums of neighbouring words: those of @a, and then those of @b. */
VEC_INLINE VecU16 vec_add_neighbours (VecU16 a, VecU16 b);
/* Two steps that clamp the words of four vectors to bytes, and keep them in
 * order. The order in between depends on the instruction set. */
VEC_INLINE VecU16 vec_pack_words (VecI32 a, VecI32 b);
VEC_INLINE Vec vec_pack_shorts (VecU16 a, VecU16 b);
/* The shorts of @a and then those of @b, all below 256, as bytes. */
VEC_INLINE Vec vec_join_shorts (VecU16 a, VecU16 b);

/* Each byte of @mask is 0 or 255. */
VEC_INLINE Vec vec_select (Vec mask, Vec if_set, Vec if_clear);
/* Whether @v has all, or none, of @bits. */
VEC_INLINE gboolean vec_has_all (Vec v, Vec bits);
VEC_INLINE gboolean vec_has_none (Vec v, Vec bits);

#if defined(MNG_VEC_AVX2) || defined(MNG_VEC_SSE41)
#include "dsp/vector/x86.h"
#else
#include "dsp/vector/neon.h"
#endif

#if VEC_BYTES == LANE_BYTES
VEC_INLINE Vec
vec_shuffle_each (Vec v, Lane first, Lane second)
{
  return vec_shuffle (v, first);
}
#endif

VEC_INLINE Vec
vec_load (const guint8 *p)
{
  Vec v;

  memcpy (&v, p, sizeof v);
  return v;
}

VEC_INLINE void
vec_store (guint8 *p, Vec v)
{
  memcpy (p, &v, sizeof v);
}

VEC_INLINE void
vec_store_halves (guint8 *low, guint8 *high, Vec v)
{
  memcpy (low, &v, sizeof v / 2);
  memcpy (high, (const guint8 *) &v + sizeof v / 2, sizeof v / 2);
}

VEC_INLINE Vec
vec_repeat_pixel (guint32 pixel)
{
  return (Vec) ((VecU32){ 0 } + pixel);
}

VEC_INLINE Vec
vec_alpha_bits (void)
{
  return vec_repeat_pixel (0xff000000);
}
