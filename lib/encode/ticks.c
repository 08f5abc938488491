/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/ticks.h"

#define SECOND MNG_ENCODE_SECOND
#define MILLISECOND (SECOND / 1000)
/* Both a time and the origin were rounded to nanoseconds. */
#define ROUNDING 2

/* libmng multiplies a delay by 1000 in 32 bits, which at this rate allows 71 s.
 */
#define MAX_RATE 60000
#define MAX_STATED_RATE 1000000
#define FINE_RATE 1000
/* It fits 24, 25, 30, 50 and 60 frames a second too. */
#define UNKNOWN_RATE 3000
/* In VLC each tick costs an image. */
#define MAX_VLC_RATE 100

static guint64
to_ticks (guint64 time, guint64 rate)
{
  return time / SECOND * rate + (time % SECOND * rate + SECOND / 2) / SECOND;
}

static guint64
to_time (guint64 ticks, guint64 rate)
{
  return ticks / rate * SECOND + ticks % rate * SECOND / rate;
}

static guint64
get_distance (guint64 a, guint64 b)
{
  return MAX (a, b) - MIN (a, b);
}

static guint32
get_stated_rate (const MngEncodeSettings *settings)
{
  return settings->rate_den > 0 && settings->rate_num <= MAX_STATED_RATE
      ? settings->rate_num
      : 0;
}

/* Matroska and others round times to milliseconds. This undoes that. */
static guint64
snap (const MngEncodeSettings *settings, guint64 time)
{
  const guint64 rate = get_stated_rate (settings), step = settings->rate_den;
  guint64 even;

  if (rate == 0 || rate > step * FINE_RATE / 4)
    return time;
  even = to_time ((to_ticks (time, rate) + step / 2) / step * step, rate);
  return get_distance (even, time) + ROUNDING < MILLISECOND ? even : time;
}

static guint64
get_error (guint64 time, guint64 rate)
{
  return get_distance (to_time (to_ticks (time, rate), rate), time);
}

/* The least multiple of @rate on which all frames end, or 0. */
static guint32
find_exact_rate (const MngEncodeSettings *settings, guint32 rate,
    const guint64 *ends, guint n_ends)
{
  for (guint i = 0; i < n_ends; i++) {
    const guint64 end = snap (settings, ends[i]);

    for (guint32 step = rate; get_error (end, rate) > ROUNDING;) {
      if ((rate += step) > MAX_RATE)
        return 0;
    }
  }
  return rate;
}

/* A multiple that has all milliseconds, or else is at least as fine. */
static guint32
refine (guint32 rate)
{
  for (guint32 multiple = rate; multiple <= MAX_RATE; multiple += rate) {
    if (multiple % FINE_RATE == 0)
      return multiple;
  }
  return (FINE_RATE + rate - 1) / rate * rate;
}

guint32
mng_ticks_choose_rate (const MngEncodeSettings *settings, const guint64 *ends,
    guint n_ends, gboolean are_all)
{
  const guint32 stated = get_stated_rate (settings);
  const guint32 exact =
      find_exact_rate (settings, MAX (stated, 1), ends, n_ends);

  if (settings->profile == MNG_ENCODE_VLC) {
    guint32 least = stated ? (stated - 1) / settings->rate_den + 1 : 0;

    if (exact > 0 && exact <= MAX (least, MAX_VLC_RATE))
      return stated || are_all ? exact : MAX_VLC_RATE / exact * exact;
    return stated && exact == stated ? least : MAX (least, MAX_VLC_RATE);
  }
  if (exact > 0)
    return are_all ? exact : refine (exact);
  return stated ? refine (stated) : UNKNOWN_RATE;
}

guint64
mng_ticks_from_time (const MngEncodeSettings *settings, guint32 rate,
    guint64 time, gboolean *is_far)
{
  time = snap (settings, time);
  *is_far |= get_error (time, rate) > MILLISECOND;
  return to_ticks (time, rate);
}
