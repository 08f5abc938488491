/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ticks and nanoseconds. */
#pragma once

#include "base/limit.h"

#define MNG_SECOND G_GUINT64_CONSTANT (1000000000)
#define MNG_TIME_NONE G_MAXUINT64

/* Ticks for each second; neither part is 0 or above G_MAXINT32. */
typedef struct
{
  guint32 num, den;
} MngRate;

/* Rounds down. MNG_TIME_NONE past the limit on play time. */
static inline guint64
mng_rate_time (MngRate rate, guint64 ticks)
{
  guint64 scaled;

  if (!g_uint64_checked_mul (&scaled, ticks, rate.den) ||
      scaled / rate.num > mng_limit (MNG_LIMIT_PLAY_TIME))
    return MNG_TIME_NONE;
  return scaled / rate.num * MNG_SECOND +
      scaled % rate.num * MNG_SECOND / rate.num;
}

/* The last tick whose time is not after @time. */
static inline guint64
mng_rate_ticks (MngRate rate, guint64 time)
{
  guint64 seconds = MIN (time / MNG_SECOND, mng_limit (MNG_LIMIT_PLAY_TIME));

  return (seconds * rate.num +
             ((time % MNG_SECOND + 1) * rate.num - 1) / MNG_SECOND) /
      rate.den;
}

static inline guint64
mng_gcd (guint64 a, guint64 b)
{
  while (b) {
    guint64 rest = a % b;

    a = b;
    b = rest;
  }
  return a;
}
