/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* When frames are output: each once with its own times, or at a constant rate.
 *
 * A constant rate cuts the time into slots, one for each buffer. A frame fills
 * the slots that start while it lasts, and the earliest frame of a segment also
 * fills the slot in which it starts. */
#pragma once

#include "timeline/clock.h"

#define MNG_VARIABLE_RATE ((MngRate){ 0, 1 })

/* In nanoseconds. Either may be MNG_TIME_NONE. */
typedef struct
{
  guint64 time, duration;
} MngPeriod;

typedef struct
{
  guint64 start, stop; /* of the segment; the stop may be MNG_TIME_NONE */
  gboolean reverse;
  gboolean has_output; /* in the segment */
  MngRate rate; /* MNG_VARIABLE_RATE if frames keep their times */
} MngPacing;

typedef enum
{
  MNG_PACE_NO_SLOT,
  MNG_PACE_LAST, /* of the frame's buffers */
  MNG_PACE_MORE,
} MngPace;

/* Whether any part of @frame lies in the segment. A frame with no duration
 * lasts for ever. */
gboolean mng_pacing_shows (const MngPacing *pacing, MngPeriod frame);

/* Finds the first @buffer for a @frame that is shown. If more follow, @frame
 * becomes what is left of it, and the rate may change before the next call. */
MngPace mng_pacing_take (
    const MngPacing *pacing, MngPeriod *frame, MngPeriod *buffer);

/* The best constant rate for frames that all start on the ticks of @grid, which
 * is MNG_VARIABLE_RATE if there is none. While later frames are not known,
 * @ticks_per_second is the file's, and otherwise 0. */
MngRate mng_pacing_suggest_rate (MngRate grid, guint32 ticks_per_second);
