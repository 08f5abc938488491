/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/vector/kernels.h"

void
mng_vec_init (MngDsp *dsp)
{
  dsp->unfilter = mng_vec_unfilter;
  dsp->blend = mng_vec_blend;
  dsp->blend_onto = mng_vec_blend_onto;
  dsp->flatten = mng_vec_flatten;
  dsp->rgba_to_plane = mng_vec_rgba_to_plane;
  dsp->rgba_to_420 = mng_vec_rgba_to_420;
  dsp->map_colors = mng_vec_map_colors;
  mng_vec_init_pixels (dsp);
  mng_vec_init_wide (dsp);
}
