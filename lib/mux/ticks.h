/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the durations of frames into ticks, so that rounding does not add up.
 * Unlike encode/ticks.h, this knows only the first frame, and keeps the rate of
 * the source if it can. */
#pragma once

#include "timeline/clock.h"

typedef struct
{
  MngRate rate; /* its denominator is 1 */
  guint64 time, ticks; /* so far */
  gboolean is_inexact; /* a frame has ended more than a millisecond off */
} MngTicker;

/* Chooses the source's rate, or else one from @framerate, if all @durations
 * are whole ticks of it. Otherwise a finer one. Either rate may be 0, and a
 * duration MNG_TIME_NONE. */
guint32 mng_ticker_choose_rate (guint32 ticks_per_second, MngRate framerate,
    const guint64 *durations, guint n_durations);

/* At least 1, and less than MNG_INFINITY. */
guint32 mng_ticker_advance (MngTicker *self, guint64 duration);
