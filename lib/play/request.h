/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A seek as an application asks for it, in time or in frames and from either
 * end, and the lengths and conversions that it takes to turn it into times.
 * Values are in nanoseconds or frames, and -1 is none. */
#pragma once

#include "play/planner.h"

typedef enum
{
  MNG_BOUND_KEEP, /* as it is, or where the play has got to */
  MNG_BOUND_SET,
  MNG_BOUND_FROM_END,
} MngBoundType;

typedef struct
{
  MngBoundType type;
  gint64 value;
  guint64 number; /* of a frame whose time the play has to find; or none */
} MngBound;

typedef struct
{
  gboolean reverse;
  MngBound start, stop;
  /* Reverse play starts at the very end, of which `stop` is only a guess. */
  gboolean stop_is_guess;
} MngRequest;

static inline gint64
mng_point_get (MngPoint point, gboolean in_frames)
{
  guint64 value = in_frames ? point.number : point.time;

  return value <= G_MAXINT64 ? (gint64) value : -1;
}

/* A forward play from @start to the end. It needs no resolving. */
MngRequest mng_request_from_time (gint64 start);

/* These two may read the whole stream. */

/* From frames to time with @in_frames, and else the other way. */
gboolean mng_request_convert (
    MngSeries *series, MngInput *input, gboolean in_frames, gint64 *value);
/* Turns each bound that is not kept into a time from the start. Returns FALSE
 * if the request must be refused. */
gboolean mng_request_resolve (MngRequest *request, gboolean in_frames,
    MngSeries *series, MngInput *input);

/* The bound at which the play begins. */
const MngBound *mng_request_get_first_bound (const MngRequest *request);
/* Changes the @start and @stop of a play that has got to @position. FALSE if
 * the start would be after the stop. */
gboolean mng_request_apply (
    const MngRequest *request, guint64 position, guint64 *start, guint64 *stop);
