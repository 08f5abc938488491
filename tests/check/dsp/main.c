/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks the row kernels at each level that this CPU has: test-dsp [SEED]. */

#include <stdio.h>
#include <stdlib.h>

#include "checks.h"

/* Without this, a level that fell back to the one below would pass. */
static gboolean
replaces_every_kernel (const MngDsp *dsp, const MngDsp *below)
{
  return dsp->unfilter != below->unfilter &&
      dsp->rgb_to_rgba != below->rgb_to_rgba &&
      dsp->index_to_rgba != below->index_to_rgba &&
      dsp->set_alpha != below->set_alpha && dsp->fill != below->fill &&
      dsp->blend != below->blend && dsp->flatten != below->flatten &&
      dsp->blend_onto != below->blend_onto && dsp->add != below->add &&
      dsp->rgba_to_bgra != below->rgba_to_bgra &&
      dsp->rgba_to_rgb != below->rgba_to_rgb &&
      dsp->rgba_to_plane != below->rgba_to_plane &&
      dsp->rgba_to_420 != below->rgba_to_420 &&
      dsp->map_colors != below->map_colors && dsp->blend16 != below->blend16 &&
      dsp->widen != below->widen && dsp->narrow != below->narrow &&
      dsp->swap_bytes != below->swap_bytes;
}

int
main (int argc, char **argv)
{
  const unsigned long seed = argc > 1 ? strtoul (argv[1], NULL, 0) : 1;
  MngDsp c, below, dsp;

  printf ("# seed %lu\n", seed);
  mng_dsp_init (&c, 0);
  below = c;
  for (const Level *level = levels; level < levels + N_LEVELS; level++) {
    if (!level_load (level, &dsp)) {
      tap_skip (level->name, "not on this CPU");
      continue;
    }
    random_seed (seed);
    check_unfilter_values (level->name, &dsp);
    check_pixel_values (level->name, &dsp);
    check_yuv_values (level->name, &dsp);
    check_16_bit_values (level->name, &dsp);
    if (level->features) {
      tap_report (replaces_every_kernel (&dsp, &below), level->name,
          "has its own version of every kernel");
      check_equal (level->name, &dsp, &c);
    }
    below = dsp;
  }
  return tap_finish ();
}
