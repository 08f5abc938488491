/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Colour conversion by curves and a matrix, in C. */

#include "dsp/kernels.h"

void
mng_map_colors_c (guint8 *pixels, gsize n, const MngColorMap *map)
{
  for (; n > 0; n--, pixels += 4) {
    const gint32 *red = map->shares[0][pixels[0]];
    const gint32 *green = map->shares[1][pixels[1]];
    const gint32 *blue = map->shares[2][pixels[2]];

    for (int c = 0; c < 3; c++) {
      const gint32 level = (red[c] + green[c] + blue[c]) >> MNG_LINEAR_BITS;

      pixels[c] = map->samples[CLAMP (level, 0, MNG_LINEAR_ONE)];
    }
  }
}
