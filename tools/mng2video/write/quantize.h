/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns pixels that are opaque or all zero into a palette and indices. For any
 * thread. */
#pragma once

#include "encode/palette.h"

typedef struct
{
  guint n_colors;
  guint32 colors[MNG_PALETTE_SIZE];
  /* Its index. It is -1 only if 256 opaque colours are kept exactly. */
  gint transparent;
  guint8 *indices; /* to be freed */
} Indexed;

/* The result is exact if the colours fit. Otherwise @effort, from 0 to 9, says
 * how long to look for a palette. FALSE if memory runs out. */
gboolean quantize (Indexed *result, const guint32 *pixels, guint width,
    guint height, gint quality, guint effort);

/* If there is no transparent entry, the two nearest colours become one to make
 * room for it. @count is the number of pixels. */
void quantize_make_transparent_entry (Indexed *indexed, gsize count);
