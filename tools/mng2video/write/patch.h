/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of a picture that differs from the one before, for the formats that
 * store only that. Pictures are RGBA of 8 or 16 bits. */
#pragma once

#include "picture.h"

/* Rows of pixels. */
typedef struct
{
  const guint8 *data;
  gsize stride;
  MngSize size;
  guint8 *owned; /* @data, or NULL if that is a picture's */
} Patch;

/* The least rectangle that holds all differences. No format has empty frames,
 * so it is one pixel if there are none. @before may be NULL. */
MngRect patch_find_changes (const Picture *before, const Picture *after);

/* Borrows @rect of @picture. */
Patch patch_borrow (const Picture *picture, MngRect rect);
/* Copies @rect of @after with the unchanged pixels transparent. FALSE if memory
 * runs out. For 8 bits only. */
gboolean patch_cut_out (
    Patch *patch, const Picture *before, const Picture *after, MngRect rect);
/* The frame's rectangle. With @may_blend it is cut out if that is exact and is
 * likely to compress better, and then the frame blends. */
Patch patch_for_frame (Frame *frame, gboolean may_blend);

void patch_clear (Patch *patch);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Patch, patch_clear)
