/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns pixels that are opaque or all zero into a palette and indices. For any
 * thread. */
#pragma once

#include "write/palette.h"

typedef struct
{
  guint n_colors;
  guint32 colors[PALETTE_SIZE];
  gint transparent; /* its index; -1 only if 256 opaque colours are kept exactly
                     */
  guint8 *indices; /* to be freed */
} Indexed;

/* The result is exact if the colours fit. FALSE if memory runs out. */
gboolean quantize (Indexed *result, const guint32 *pixels, guint width,
    guint height, gint quality);

/* If all entries are taken, the two nearest colours become one to free an
 * entry.
 * @count is that of the pixels. */
void quantize_make_transparent_entry (Indexed *indexed, gsize count);
