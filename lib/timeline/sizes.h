/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How long each size of the canvas is on screen. */
#pragma once

#include "base/rect.h"

#define MNG_MAX_SIZES 16

typedef struct
{
  guint32 width, height;
  guint64 frames, ticks;
} MngSizeCount;

/* Starts zeroed. */
typedef struct
{
  guint count;
  gboolean overflowed; /* there were more sizes, and the rarest are missing */
  MngSizeCount entries[MNG_MAX_SIZES]; /* in order of appearance */
} MngSizes;

void mng_sizes_add (
    MngSizes *sizes, MngSize size, guint64 frames, guint64 ticks);
/* The size that is on screen longest; of equal ones the later, since an
 * emulator starts with a size that the game then changes. NULL if there is
 * none. */
const MngSizeCount *mng_sizes_get_main (const MngSizes *sizes);
