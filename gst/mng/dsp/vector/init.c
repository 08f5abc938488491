/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/vector/kernels.h"

void
mng_vec_init (MngDsp *dsp)
{
  dsp->unfilter = mng_vec_unfilter;
  dsp->blend = mng_vec_blend;
  mng_vec_init_pixels (dsp);
}
