/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Looks at each frame before it is written: checks its chunks, and finds what
 * the writer has to know in advance. */
#pragma once

#include "mux/framing.h"
#include "mux/texts.h"

typedef struct _MngScout MngScout;

typedef struct
{
  guint32 ticks_per_second; /* of the source; may be 0 */
  MngPause pause; /* in those ticks, as MNG 1.0 means it */
  MngSize canvas;
  guint64 n_layers; /* a background counts only if it stands alone */
  guint n_seeks;
  gboolean covers; /* nothing of the frame before shows */
  gboolean is_translucent_picture; /* one layer, over the whole of that frame */
  gboolean names_software; /* in the first image of all */
  gboolean has_header; /* as its first chunk */
  gboolean has_save;
  gboolean freezes; /* it has a SAVE with objects before it */
  /* What it takes of the limits for a frame. */
  guint64 steps, image_pixels, layer_pixels;
  MngProblem damage; /* of an image */
} MngFrameFacts;

/* How a frame can do without those before it, but for those up to SAVE. */
typedef struct
{
  gboolean exists, needs_prologue;
  GByteArray *state; /* chunks to go before it; the scout's */
  gsize skip; /* so many of its first bytes are then left out */
} MngShortcut;

/* The frames' texts go to @texts. */
MngScout *mng_scout_new (MngTexts *texts);
void mng_scout_free (MngScout *self);

/* With @is_lead_in its images may be left out, so their texts are kept apart.
 */
gboolean mng_scout_look (MngScout *self, GBytes *chunks, gboolean is_lead_in,
    MngFrameFacts *facts, MngProblem *problem);
/* Call this before a look, to have a shortcut to that frame after it. */
void mng_scout_want_shortcut (MngScout *self);
MngShortcut mng_scout_get_shortcut (const MngScout *self);
