/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The functions of vec.h for AArch64. Include vec.h, not this. */
#pragma once

#include <arm_neon.h>

VEC_INLINE Lane
lane_shuffle (Lane v, Lane order)
{
  return vqtbl1q_u8 (v, order);
}

VEC_INLINE Vec
vec_shuffle (Vec v, Lane order)
{
  return lane_shuffle (v, order);
}

VEC_INLINE Vec
vec_zip_low (Vec a, Vec b)
{
  return vzip1q_u8 (a, b);
}

VEC_INLINE Vec
vec_zip_high (Vec a, Vec b)
{
  return vzip2q_u8 (a, b);
}

VEC_INLINE Vec
vec_shift_in (Vec v, const guint8 *first)
{
  return vextq_u8 (vld1q_dup_u8 (first), v, 15);
}

VEC_INLINE Vec
vec_load_lanes (const guint8 *p, gsize stride)
{
  return vld1q_u8 (p);
}

VEC_INLINE void
vec_store_lanes (guint8 *p, gsize stride, Vec v)
{
  vst1q_u8 (p, v);
}

VEC_INLINE VecU32
vec_load_widened (const guint8 *p)
{
  guint32 bytes;

  memcpy (&bytes, p, sizeof bytes);
  return vmovl_u16 (vget_low_u16 (vmovl_u8 (vcreate_u8 (bytes))));
}

VEC_INLINE Vec
vec_load_doubled (const guint8 *p)
{
  const uint8x16_t v = vcombine_u8 (vld1_u8 (p), vdup_n_u8 (0));

  return vzip1q_u8 (v, v);
}

VEC_INLINE Vec
vec_look_up (const guint32 *table, const guint8 *indices)
{
  uint32x4_t v = vld1q_dup_u32 (table + indices[0]);

  v = vld1q_lane_u32 (table + indices[1], v, 1);
  v = vld1q_lane_u32 (table + indices[2], v, 2);
  v = vld1q_lane_u32 (table + indices[3], v, 3);
  return vreinterpretq_u8_u32 (v);
}

VEC_INLINE Vec
vec_zip_halves (Vec v)
{
  return vzip1q_u8 (v, vextq_u8 (v, v, 8));
}

VEC_INLINE VecI32
vec_dot_pairs (VecU16 a, VecU16 b)
{
  const int16x8_t x = (int16x8_t) a, y = (int16x8_t) b;

  return vpaddq_s32 (
      vmull_s16 (vget_low_s16 (x), vget_low_s16 (y)), vmull_high_s16 (x, y));
}

VEC_INLINE VecU16
vec_add_neighbours (VecU16 a, VecU16 b)
{
  return (VecU16) vpaddq_u32 ((uint32x4_t) a, (uint32x4_t) b);
}

VEC_INLINE VecU16
vec_pack_words (VecI32 a, VecI32 b)
{
  return vqmovun_high_s32 (vqmovun_s32 (a), b);
}

VEC_INLINE Vec
vec_pack_shorts (VecU16 a, VecU16 b)
{
  return vqmovn_high_u16 (vqmovn_u16 (a), b);
}

VEC_INLINE Vec
vec_join_shorts (VecU16 a, VecU16 b)
{
  return vec_pack_shorts (a, b);
}

VEC_INLINE LaneI32
lane_clamp (LaneI32 v, gint32 most)
{
  return vminq_s32 (vmaxq_s32 (v, vdupq_n_s32 (0)), vdupq_n_s32 (most));
}

VEC_INLINE Vec
vec_min (Vec a, Vec b)
{
  return vminq_u8 (a, b);
}

VEC_INLINE Vec
vec_max (Vec a, Vec b)
{
  return vmaxq_u8 (a, b);
}

VEC_INLINE Vec
vec_add_saturated (Vec a, Vec b)
{
  return vqaddq_u8 (a, b);
}

VEC_INLINE Vec
vec_sub_saturated (Vec a, Vec b)
{
  return vqsubq_u8 (a, b);
}

VEC_INLINE Vec
vec_average (Vec a, Vec b)
{
  return vhaddq_u8 (a, b);
}

VEC_INLINE Vec
vec_mix (Vec a, Vec b, Vec weight)
{
  const uint16x8_t low =
      vmlal_u8 (vmull_u8 (vget_low_u8 (a), vget_low_u8 (~weight)),
          vget_low_u8 (b), vget_low_u8 (weight));
  const uint16x8_t high = vmlal_high_u8 (vmull_high_u8 (a, ~weight), b, weight);

  return vraddhn_high_u16 (
      vraddhn_u16 (low, vrshrq_n_u16 (low, 8)), high, vrshrq_n_u16 (high, 8));
}

VEC_INLINE VecU16
vec_mix16 (VecU16 a, VecU16 b, VecU16 weight)
{
  const uint32x4_t low =
      vmlal_u16 (vmull_u16 (vget_low_u16 (a), vget_low_u16 (~weight)),
          vget_low_u16 (b), vget_low_u16 (weight));
  const uint32x4_t high =
      vmlal_high_u16 (vmull_high_u16 (a, ~weight), b, weight);

  return vraddhn_high_u32 (
      vraddhn_u32 (low, vrshrq_n_u32 (low, 16)), high, vrshrq_n_u32 (high, 16));
}

VEC_INLINE Vec
vec_select (Vec mask, Vec if_set, Vec if_clear)
{
  return vbslq_u8 (mask, if_set, if_clear);
}

VEC_INLINE gboolean
vec_has_all (Vec v, Vec bits)
{
  return vec_has_none (~v, bits);
}

VEC_INLINE gboolean
vec_has_none (Vec v, Vec bits)
{
  return vmaxvq_u32 (vreinterpretq_u32_u8 (v & bits)) == 0;
}
