/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/ticks.h"

#include "chunk/fields.h"

#define MILLISECOND (MNG_SECOND / 1000)
/* Timestamps are rounded to nanoseconds, and some to microseconds. */
#define TOLERANCE 1000
#define FINE_RATE 1000

static guint64
round_to_ticks (MngRate rate, guint64 time)
{
  return mng_rate_ticks (rate, time + MNG_SECOND / rate.num / 2);
}

static guint64
get_error (MngRate rate, guint64 time, guint64 ticks)
{
  guint64 rounded = mng_rate_time (rate, ticks);

  return MAX (rounded, time) - MIN (rounded, time);
}

static gboolean
fits (guint32 ticks_per_second, const guint64 *durations, guint n_durations)
{
  MngRate rate = { ticks_per_second, 1 };

  for (guint i = 0; i < n_durations && ticks_per_second > 0; i++) {
    if (durations[i] != MNG_TIME_NONE &&
        get_error (rate, durations[i], round_to_ticks (rate, durations[i])) >
            TOLERANCE)
      return FALSE;
  }
  return ticks_per_second > 0;
}

guint32
mng_ticker_choose_rate (guint32 ticks_per_second, MngRate framerate,
    const guint64 *durations, guint n_durations)
{
  guint32 rate = ticks_per_second ? ticks_per_second : MAX (framerate.num, 1);

  if (fits (ticks_per_second, durations, n_durations))
    return ticks_per_second;
  if (fits (framerate.num, durations, n_durations))
    return framerate.num;
  /* The source may have rounded its own rate down. */
  if (framerate.num > 0 && rate % framerate.num != 0 &&
      (guint64) rate * framerate.num <= G_MAXINT32)
    rate *= framerate.num / (guint32) mng_gcd (rate, framerate.num);
  while (rate < FINE_RATE)
    rate *= 10;
  return rate;
}

guint32
mng_ticker_advance (MngTicker *self, guint64 duration)
{
  guint64 end, delay;

  self->time = MIN (self->time + MIN (duration, G_MAXINT64), G_MAXINT64);
  end = round_to_ticks (self->rate, self->time);
  delay = CLAMP (end - MIN (end, self->ticks), 1, MNG_INFINITY - 1);
  self->ticks += delay;
  self->is_inexact |=
      get_error (self->rate, self->time, self->ticks) > MILLISECOND;
  return (guint32) delay;
}
