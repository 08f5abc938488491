/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/cpu.h"
#include "dsp/kernels.h"

void
mng_dsp_init (MngDsp *dsp, guint features)
{
  *dsp = (MngDsp){
    .unfilter = mng_unfilter_c,
    .rgb_to_rgba = mng_rgb_to_rgba_c,
    .index_to_rgba = mng_index_to_rgba_c,
    .set_alpha = mng_set_alpha_c,
    .fill = mng_fill_c,
    .blend = mng_blend_c,
    .blend_onto = mng_blend_onto_c,
    .flatten = mng_flatten_c,
    .add = mng_add_c,
    .rgba_to_bgra = mng_rgba_to_bgra_c,
    .rgba_to_rgb = mng_rgba_to_rgb_c,
    .rgba_to_plane = mng_rgba_to_plane_c,
    .rgba_to_420 = mng_rgba_to_420_c,
    .map_colors = mng_map_colors_c,
    .blend16 = mng_blend16_c,
    .widen = mng_widen_c,
    .narrow = mng_narrow_c,
    .swap_bytes = mng_swap_bytes_c,
  };

#if defined(MNG_DSP_X86)
  if (!(features & MNG_CPU_SSE41))
    return;
  mng_dsp_init_sse41 (dsp);
  if (features & MNG_CPU_AVX2)
    mng_dsp_init_avx2 (dsp);
#elif defined(MNG_DSP_NEON)
  if (features & MNG_CPU_NEON)
    mng_dsp_init_neon (dsp);
#endif
}
