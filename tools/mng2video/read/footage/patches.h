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

typedef struct
{
  guint64 start, end; /* of its data in the file */
  MngRect rect;
  Disposal disposal;
  gboolean blends;
  gboolean is_malformed; /* these fields are a guess */
  gint transparent; /* in GIF, that index, or -1 */
} Patch;

typedef struct
{
  Decoder decoder;
  guint64 n_drawn;
  Picture *shown; /* the frame that was drawn last */
  Picture *before; /* the canvas under it, if that is to be restored */
} Patches;

/* Fills @pixels, a transparent picture of the patch's size. It may set
 * @problem even if it succeeds, for damage that leaves the pixels usable. */
typedef gboolean (*PatchFunc) (
    Decoder *decoder, const Patch *patch, Picture *pixels, MngProblem *problem);

/* For a scan. Players take a delay of 0 for a tenth of a second. */
gboolean patches_add (
    Footage *footage, const Patch *patch, guint32 num, guint32 den);
MngSize patch_get_size (const Patch *patch);
/* For a kind whose decoder is a Patches. */
Picture *patches_decode (Decoder *decoder, guint64 frame, PatchFunc func);
void patches_clear (Decoder *decoder);
