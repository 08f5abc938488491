/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What GIF, APNG and WebP have in common: each frame draws a patch on a canvas
 * that starts transparent, and says what becomes of that place afterwards. */
#pragma once

#include "read/footage/kind.h"

typedef enum
{
  DISPOSAL_NONE,
  DISPOSAL_CLEAR,
  DISPOSAL_RESTORE,
} Disposal;

/* The entries of such footage. */
typedef struct
{
  guint64 start, end; /* of its data in the file */
  MngRect rect;
  Disposal disposal;
  gboolean blends;
  gint transparent; /* in GIF, that index, or -1 */
} Patch;

typedef struct
{
  Decoder decoder;
  guint64 n_drawn;
  Picture *shown; /* the frame that was drawn last */
  Picture *before; /* the canvas under it, if that is to be restored */
} Patches;

/* Fills @pixels, a transparent picture of the patch's size. Gives NULL, or what
 * is wrong with the patch. */
typedef const gchar *(*PatchFunc) (
    Decoder *decoder, const Patch *patch, Picture *pixels);

/* For a scan. Players take a delay of 0 for a tenth of a second. */
gboolean patches_add (
    Footage *footage, const Patch *patch, guint32 num, guint32 den);
/* For a kind whose decoder is a Patches. */
Picture *patches_decode (Decoder *decoder, guint64 frame, PatchFunc func);
void patches_clear (Decoder *decoder);
