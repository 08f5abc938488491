/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Colour conversion by curves and a matrix, with vectors. A lane holds the
 * channels of one pixel. */

#include "dsp/vector/kernels.h"

/* Pixels whose levels are worked out before their samples are looked up, since
 * reading a level back from memory is quicker than taking it from a lane. */
#define RUN 64

VEC_INLINE LaneI32
load_shares (const gint32 *shares)
{
  LaneI32 v;

  memcpy (&v, shares, sizeof v);
  return v;
}

void
mng_vec_map_colors (guint8 *pixels, gsize n, const MngColorMap *map)
{
  for (gsize count; (count = MIN (n, RUN)) > 0; n -= count) {
    LaneI32 levels[RUN];

    for (gsize i = 0; i < count; i++) {
      const guint8 *pixel = pixels + 4 * i;
      const LaneI32 sum = load_shares (map->shares[0][pixel[0]]) +
          load_shares (map->shares[1][pixel[1]]) +
          load_shares (map->shares[2][pixel[2]]);

      levels[i] = lane_clamp (sum >> MNG_LINEAR_BITS, MNG_LINEAR_ONE);
    }
    for (gsize i = 0; i < count; i++, pixels += 4) {
      UNROLL
      for (int c = 0; c < 3; c++)
        pixels[c] = map->samples[levels[i][c]];
    }
  }
}
