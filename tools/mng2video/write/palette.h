/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A set of up to 256 exact colours, each four bytes of RGBA in memory order. */
#pragma once

#include <glib.h>

#define PALETTE_SIZE 256

/* Starts zeroed. */
typedef struct
{
  guint n_colors;
  guint32 colors[PALETTE_SIZE];
  guint16 slots[4 * PALETTE_SIZE]; /* a hash table of index + 1 */
} Palette;

/* Both give the colour's index; or -1 if it is missing, or has no room. */
gint palette_find (const Palette *palette, guint32 color);
gint palette_add (Palette *palette, guint32 color);

/* FALSE if they do not all fit. */
gboolean palette_add_all (Palette *palette, const guint32 *pixels, gsize count);
/* Every pixel must be in the palette. */
void palette_map (const Palette *palette, const guint32 *pixels,
    guint8 *indices, gsize count);
