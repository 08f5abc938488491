/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Maps the passes over a file, from TERM and the loop-count setting, onto one
 * timeline. */
#pragma once

#include "timeline/settings.h"
#include "timeline/summary.h"

#define MNG_PASSES_ENDLESS G_MAXUINT64

typedef struct
{
  MngRate rate;
  guint64 final_hold;
  guint32 min_last_delay;
  guint64 passes;
  /* TERM's final action. Except for SHOW_LAST it adds one frame, which counts
   * as an extra pass. */
  MngTermAction closing;
  guint32 closing_delay; /* 0 if there is no such frame */
  /* Frames before this only lead up to a fragment, and take no time. */
  MngPosition origin;
  MngSyncPoint restart; /* where later passes start */
  guint32 common_delay;
  gboolean uneven;

  /* The rest is known when the summary is complete. */
  gboolean complete;
  gboolean still;
  MngPosition end; /* of the first pass */
  MngPosition pass_length; /* of each later pass */
  guint32 last_delay;
} MngSchedule;

void mng_schedule_init (MngSchedule *schedule, const MngPlaySettings *settings,
    const MngSummary *summary);

/* Converts a position in the file to one in the whole play. */
MngPosition mng_schedule_place (
    const MngSchedule *schedule, guint64 pass, MngPosition position);
/* Finds the pass in which a frame or a tick of the whole play lies. Past the
 * end it gives the last pass. */
guint64 mng_schedule_find_pass (
    const MngSchedule *schedule, MngPosition *position);

/* FALSE if they are not known, or there is no end. */
gboolean mng_schedule_get_totals (
    const MngSchedule *schedule, guint64 *duration, guint64 *frames);
/* @rate is the frame rate, or 0/1 if frames differ in duration. @max_rate is
 * the lowest rate at which every frame starts on a frame boundary. */
void mng_schedule_get_rates (
    const MngSchedule *schedule, MngRate *rate, MngRate *max_rate);
