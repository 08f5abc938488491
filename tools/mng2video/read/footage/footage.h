/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An input that is no MNG: a GIF, an APNG, a WebP, numbered images or a video.
 * One scan finds the frames and their delays, and decodes next to nothing.
 * Calls that return FALSE have reported why. */
#pragma once

#include "options.h"
#include "read/footage/times.h"
#include "timeline/clock.h"

#define FOOTAGE_FOREVER 0

typedef struct FootageKind FootageKind;

/* It does not change after the scan, so several readers can share it. */
typedef struct
{
  const FootageKind *kind;
  Input *input; /* of numbered images, the first */
  const Options *options;

  /* The kind's scan sets these. */
  MngSize size;
  MngAspect aspect; /* of a pixel */
  gboolean deep; /* its pictures have 16 bits a sample */
  guint plays;
  GArray *entries; /* where the frames are, in the kind's own terms; or NULL */
  Times stamps; /* of a video's frames, in its time base; empty if unusable */

  MngRate rate; /* of the ticks */
  Times ends; /* the tick at which each frame ends */

  /* What is played, which --fragment may narrow. */
  guint64 first_frame, n_frames;
  guint64 first_tick, n_ticks;
} Footage;

/* Sets @footage to NULL if @input is none of the kinds. */
gboolean footage_open (Footage **footage, Input *input, const Options *options);
/* Opens the first of the images that @pattern names as @input. */
gboolean footage_open_numbered (Footage **footage, Input *input,
    const Options *options, const gchar *pattern);
void footage_free (Footage *footage);

/* These count from the start of what is played, within one pass. */

/* The tick at which @frame starts. After the last frame, that is the end. */
guint64 footage_get_tick (const Footage *footage, guint64 frame);
/* The frame at @tick, or else the last. */
guint64 footage_find_frame (const Footage *footage, guint64 tick);
/* The same for a @time that runs on through the passes, as the result does. */
guint64 footage_find_played_frame (const Footage *footage, GstClockTime time);
