/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A set of up to 256 exact colours, each four bytes of RGBA in memory order. */
#pragma once

#include <glib.h>

#define MNG_PALETTE_SIZE 256

/* Starts zeroed. */
typedef struct
{
  guint n_colors;
  guint32 colors[MNG_PALETTE_SIZE];
  guint16 slots[4 * MNG_PALETTE_SIZE]; /* a hash table of index + 1 */
} MngPalette;

/* Both give the colour's index; or -1 if it is missing, or has no room. */
gint mng_palette_find (const MngPalette *palette, guint32 color);
gint mng_palette_add (MngPalette *palette, guint32 color);

/* FALSE if they do not all fit. */
gboolean mng_palette_add_all (
    MngPalette *palette, const guint32 *pixels, gsize count);
/* Every pixel must be in the palette. */
void mng_palette_map (const MngPalette *palette, const guint32 *pixels,
    guint8 *indices, gsize count);
