/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The functions of vec.h for SSE4.1 and AVX2. Include vec.h, not this. */
#pragma once

#include <immintrin.h>

#if VEC_BYTES == 32
typedef __m256i Native;
#define MM(op) _mm256_##op
#define MM_WHOLE(op) _mm256_##op##_si256
#else
typedef __m128i Native;
#define MM(op) _mm_##op
#define MM_WHOLE(op) _mm_##op##_si128
#endif

VEC_INLINE __m128i
look_up_four (const guint32 *table, const guint8 *indices)
{
  return _mm_setr_epi32 ((int) table[indices[0]], (int) table[indices[1]],
      (int) table[indices[2]], (int) table[indices[3]]);
}

#if VEC_BYTES == 32

VEC_INLINE Vec
vec_shuffle (Vec v, Lane order)
{
  return (Vec) _mm256_shuffle_epi8 (
      (Native) v, _mm256_broadcastsi128_si256 ((__m128i) order));
}

VEC_INLINE Vec
vec_shuffle_each (Vec v, Lane first, Lane second)
{
  return (Vec) _mm256_shuffle_epi8 (
      (Native) v, _mm256_setr_m128i ((__m128i) first, (__m128i) second));
}

VEC_INLINE Vec
vec_shift_in (Vec v, const guint8 *first)
{
  const Native lanes_below = _mm256_inserti128_si256 (
      _mm256_set1_epi8 ((char) *first), _mm256_castsi256_si128 ((Native) v), 1);

  return (Vec) _mm256_alignr_epi8 ((Native) v, lanes_below, 15);
}

VEC_INLINE Vec
vec_load_lanes (const guint8 *p, gsize stride)
{
  return (Vec) _mm256_loadu2_m128i (
      (const void *) (p + stride), (const void *) p);
}

VEC_INLINE void
vec_store_lanes (guint8 *p, gsize stride, Vec v)
{
  _mm_storeu_si128 ((void *) p, _mm256_castsi256_si128 ((Native) v));
  _mm_storeu_si128 (
      (void *) (p + stride), _mm256_extracti128_si256 ((Native) v, 1));
}

VEC_INLINE VecU32
vec_load_widened (const guint8 *p)
{
  return (VecU32) _mm256_cvtepu8_epi32 (_mm_loadl_epi64 ((const void *) p));
}

VEC_INLINE Vec
vec_load_doubled (const guint8 *p)
{
  const Native v = _mm256_cvtepu8_epi16 (_mm_loadu_si128 ((const void *) p));

  return (Vec) ((VecU16) v | (VecU16) v << 8);
}

/* Not a gather, which is slow on AMD and under Intel's Downfall microcode. */
VEC_INLINE Vec
vec_look_up (const guint32 *table, const guint8 *indices)
{
  return (Vec) _mm256_setr_m128i (
      look_up_four (table, indices), look_up_four (table, indices + 4));
}

/* Swaps the two middle quarters, which turns a result for each lane into one
 * for the whole vector. */
VEC_INLINE Native
order_quarters (Native v)
{
  return _mm256_permute4x64_epi64 (v, _MM_SHUFFLE (3, 1, 2, 0));
}

VEC_INLINE Vec
vec_pack_shorts (VecU16 a, VecU16 b)
{
  return (Vec) _mm256_permutevar8x32_epi32 (
      _mm256_packus_epi16 ((Native) a, (Native) b),
      _mm256_setr_epi32 (0, 4, 1, 5, 2, 6, 3, 7));
}

#else

VEC_INLINE Vec
vec_shuffle (Vec v, Lane order)
{
  return lane_shuffle (v, order);
}

VEC_INLINE Vec
vec_shift_in (Vec v, const guint8 *first)
{
  return (Vec) _mm_insert_epi8 (_mm_slli_si128 ((Native) v, 1), *first, 0);
}

VEC_INLINE Vec
vec_load_lanes (const guint8 *p, gsize stride)
{
  return (Vec) _mm_loadu_si128 ((const void *) p);
}

VEC_INLINE void
vec_store_lanes (guint8 *p, gsize stride, Vec v)
{
  _mm_storeu_si128 ((void *) p, (Native) v);
}

VEC_INLINE VecU32
vec_load_widened (const guint8 *p)
{
  int bytes;

  memcpy (&bytes, p, sizeof bytes);
  return (VecU32) _mm_cvtepu8_epi32 (_mm_cvtsi32_si128 (bytes));
}

VEC_INLINE Vec
vec_load_doubled (const guint8 *p)
{
  const Native v = _mm_loadl_epi64 ((const void *) p);

  return (Vec) _mm_unpacklo_epi8 (v, v);
}

VEC_INLINE Vec
vec_look_up (const guint32 *table, const guint8 *indices)
{
  return (Vec) look_up_four (table, indices);
}

VEC_INLINE Native
order_quarters (Native v)
{
  return v;
}

VEC_INLINE Vec
vec_pack_shorts (VecU16 a, VecU16 b)
{
  return (Vec) _mm_packus_epi16 ((Native) a, (Native) b);
}

#endif

VEC_INLINE Lane
lane_shuffle (Lane v, Lane order)
{
  return (Lane) _mm_shuffle_epi8 ((__m128i) v, (__m128i) order);
}

VEC_INLINE Vec
vec_zip_low (Vec a, Vec b)
{
  return (Vec) MM (unpacklo_epi8) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_zip_high (Vec a, Vec b)
{
  return (Vec) MM (unpackhi_epi8) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_zip_halves (Vec v)
{
  const Lane order = { 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15 };

  return vec_shuffle ((Vec) order_quarters ((Native) v), order);
}

VEC_INLINE VecI32
vec_dot_pairs (VecU16 a, VecU16 b)
{
  return (VecI32) MM (madd_epi16) ((Native) a, (Native) b);
}

VEC_INLINE VecU16
vec_add_neighbours (VecU16 a, VecU16 b)
{
  return (VecU16) order_quarters (MM (hadd_epi32) ((Native) a, (Native) b));
}

VEC_INLINE VecU16
vec_pack_words (VecI32 a, VecI32 b)
{
  return (VecU16) MM (packs_epi32) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_join_shorts (VecU16 a, VecU16 b)
{
  return (Vec) order_quarters (MM (packus_epi16) ((Native) a, (Native) b));
}

VEC_INLINE LaneI32
lane_clamp (LaneI32 v, gint32 most)
{
  return (LaneI32) _mm_min_epi32 (
      _mm_max_epi32 ((__m128i) v, _mm_setzero_si128 ()), _mm_set1_epi32 (most));
}

VEC_INLINE Vec
vec_min (Vec a, Vec b)
{
  return (Vec) MM (min_epu8) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_max (Vec a, Vec b)
{
  return (Vec) MM (max_epu8) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_add_saturated (Vec a, Vec b)
{
  return (Vec) MM (adds_epu8) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_sub_saturated (Vec a, Vec b)
{
  return (Vec) MM (subs_epu8) ((Native) a, (Native) b);
}

VEC_INLINE Vec
vec_average (Vec a, Vec b)
{
  /* The instruction rounds up. */
  return (Vec) MM (avg_epu8) ((Native) a, (Native) b) - ((a ^ b) & 1);
}

/* The instruction takes @values as signed, so they come lowered by 128. A
 * product with 257, shifted down by 16, divides by 255. */
VEC_INLINE Native
mix_pairs (Vec values, Vec weights)
{
  const VecU16 sum =
      (VecU16) MM (maddubs_epi16) ((Native) weights, (Native) values);

  return MM (mulhi_epu16) (
      (Native) (sum + (128 * 255 + 128)), MM (set1_epi16) (257));
}

VEC_INLINE Vec
vec_mix (Vec a, Vec b, Vec weight)
{
  return (Vec) MM (packus_epi16) (
      mix_pairs (vec_zip_low (a ^ 128, b ^ 128), vec_zip_low (~weight, weight)),
      mix_pairs (
          vec_zip_high (a ^ 128, b ^ 128), vec_zip_high (~weight, weight)));
}

VEC_INLINE Native
divide_by_65535 (Native a, Native b)
{
  const VecU32 sum = (VecU32) a + (VecU32) b + 32768;

  return (Native) ((sum + (sum >> 16)) >> 16);
}

VEC_INLINE VecU16
vec_mix16 (VecU16 a, VecU16 b, VecU16 weight)
{
  const Native a_low = (Native) (a * ~weight), b_low = (Native) (b * weight);
  const Native a_high = MM (mulhi_epu16) ((Native) a, (Native) ~weight);
  const Native b_high = MM (mulhi_epu16) ((Native) b, (Native) weight);

  return (VecU16) MM (packus_epi32) (
      divide_by_65535 (MM (unpacklo_epi16) (a_low, a_high),
          MM (unpacklo_epi16) (b_low, b_high)),
      divide_by_65535 (MM (unpackhi_epi16) (a_low, a_high),
          MM (unpackhi_epi16) (b_low, b_high)));
}

VEC_INLINE Vec
vec_select (Vec mask, Vec if_set, Vec if_clear)
{
  return (Vec) MM (blendv_epi8) (
      (Native) if_clear, (Native) if_set, (Native) mask);
}

VEC_INLINE gboolean
vec_has_all (Vec v, Vec bits)
{
  return MM_WHOLE (testc) ((Native) v, (Native) bits);
}

VEC_INLINE gboolean
vec_has_none (Vec v, Vec bits)
{
  return MM_WHOLE (testz) ((Native) v, (Native) bits);
}
