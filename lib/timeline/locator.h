/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the frame at a time or of a number, and the sync point before it. */
#pragma once

#include "timeline/leap.h"
#include "timeline/schedule.h"

typedef enum
{
  MNG_SNAP_NONE,
  /* As MNG_SNAP_BEFORE, but it does not snap if the first frame is the only
   * sync point. */
  MNG_SNAP_ANY,
  MNG_SNAP_BEFORE,
  MNG_SNAP_AFTER,
  MNG_SNAP_NEAREST,
} MngSnap;

typedef struct
{
  gboolean by_frame;
  guint64 value; /* nanoseconds, or a frame's number in the whole play */
  MngSnap snap; /* to a sync point */
  /* The locator gives up on loops that are too long to scan. */
  gboolean bounded;
} MngSeekTarget;

typedef struct
{
  gboolean past_end;
  /* The file now ends before frames that it once had. */
  gboolean file_changed;
  /* The time at which the play goes on. */
  guint64 time;
  /* The number of the frame at that time, in the whole play. */
  guint64 number;
  guint64 pass;
  guint64 frame; /* that frame's number in the file */
  MngSyncPoint sync;
  /* The caller may set this to a frame after the sync point, up to `frame`, if
   * the decoder has the state before it. Otherwise 0. */
  guint64 resume;
} MngLocation;

typedef struct
{
  MngSeekTarget target;
  MngLocation location;

  /*< private >*/
  MngParser *cursor;
  MngLeap leap;
  MngFrame frame;
  MngPosition goal;
  gboolean probing; /* parsing up to the first frame that is played */
  gboolean found; /* the frame is found; the next sync point is not yet */
  guint64 start_steps;
} MngLocator;

/* @locator starts zeroed. */
void mng_locator_start (MngLocator *locator, const MngSeekTarget *target);
void mng_locator_clear (MngLocator *locator);
/* With MNG_OK the location is set. MNG_END if it gives up. */
MngStatus mng_locator_run (
    MngLocator *locator, MngIndex *index, MngSource *source);
/* The lowest file offset that it may read again. */
guint64 mng_locator_min_offset (const MngLocator *locator, gboolean with_loops);

static inline gboolean
mng_locator_is_running (const MngLocator *locator)
{
  return locator->cursor != NULL;
}
