/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/palette.h"

/* The slot that has @color, or the empty one where it belongs. */
static guint
find_slot (const MngPalette *palette, guint32 color)
{
  const guint n_slots = G_N_ELEMENTS (palette->slots);
  guint slot = (color * 2654435761u >> 22) % n_slots;

  while (palette->slots[slot] &&
      palette->colors[palette->slots[slot] - 1] != color)
    slot = (slot + 1) % n_slots;
  return slot;
}

gint
mng_palette_find (const MngPalette *palette, guint32 color)
{
  return palette->slots[find_slot (palette, color)] - 1;
}

gint
mng_palette_add (MngPalette *palette, guint32 color)
{
  guint16 *slot = &palette->slots[find_slot (palette, color)];

  if (!*slot && palette->n_colors < MNG_PALETTE_SIZE) {
    palette->colors[palette->n_colors++] = color;
    *slot = (guint16) palette->n_colors;
  }
  return *slot - 1;
}

gboolean
mng_palette_add_all (MngPalette *palette, const guint32 *pixels, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    if ((i == 0 || pixels[i] != pixels[i - 1]) &&
        mng_palette_add (palette, pixels[i]) < 0)
      return FALSE;
  }
  return TRUE;
}

void
mng_palette_map (const MngPalette *palette, const guint32 *pixels,
    guint8 *indices, gsize count)
{
  for (gsize i = 0; i < count; i++)
    indices[i] = i > 0 && pixels[i] == pixels[i - 1]
        ? indices[i - 1]
        : (guint8) mng_palette_find (palette, pixels[i]);
}
