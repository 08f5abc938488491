/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a frame's file says and the frame's chunks do not, for a muxer. */
#pragma once

#include "timeline/settings.h"
#include "timeline/summary.h"

/* May be zeroed. */
typedef struct
{
  /* The repeats that are left to whoever gets the frames. No delay is set. */
  MngTerm term;
  /* TERM goes back to the last SEEK of a frame: of this one, or a later one. */
  gboolean restarts_here, restarts_later;
  gboolean has_frozen_objects;
  gboolean is_whole; /* the frame is not cut short, so it keeps its waits */
} MngOrigin;

/* For frame number @frame of the file. */
MngOrigin mng_origin_find (
    const MngSummary *summary, const MngPlaySettings *settings, guint64 frame);
