/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/pacing.h"

#define USUAL_RATE 25
/* mp4mux derives its time scale from the rate, and rounds it to 0 if a frame
 * lasts more than so many seconds. */
#define LONGEST_SLOT 10

static guint64
get_end (MngPeriod period)
{
  guint64 end;

  return g_uint64_checked_add (&end, period.time, period.duration)
      ? end
      : MNG_TIME_NONE;
}

gboolean
mng_pacing_shows (const MngPacing *pacing, MngPeriod frame)
{
  if (frame.time == MNG_TIME_NONE || frame.time == pacing->start)
    return TRUE;
  if (frame.duration != MNG_TIME_NONE && get_end (frame) <= pacing->start)
    return FALSE;
  return frame.time < pacing->stop;
}

static MngPace
take_whole (const MngPacing *pacing, MngPeriod frame, MngPeriod *buffer)
{
  *buffer = frame;
  if (frame.duration == MNG_TIME_NONE)
    buffer->time = MAX (frame.time, pacing->start);
  return MNG_PACE_LAST;
}

MngPace
mng_pacing_take (const MngPacing *pacing, MngPeriod *frame, MngPeriod *buffer)
{
  guint64 start =
      MAX (frame->time == MNG_TIME_NONE ? 0 : frame->time, pacing->start);
  gboolean is_earliest =
      pacing->reverse ? start == pacing->start : !pacing->has_output;
  guint64 end = get_end (*frame), slot, time, next;

  if (pacing->rate.num == 0)
    return take_whole (pacing, *frame, buffer);
  slot = is_earliest || start == 0
      ? mng_rate_ticks (pacing->rate, start)
      : mng_rate_ticks (pacing->rate, start - 1) + 1;
  time = mng_rate_time (pacing->rate, slot);
  next = mng_rate_time (pacing->rate, slot + 1);
  /* There are no slots past the limit on play time, or shorter than 1 ns. */
  if (next == MNG_TIME_NONE || next <= start)
    return take_whole (pacing, *frame, buffer);
  if (!is_earliest && time >= MIN (end, pacing->stop))
    return MNG_PACE_NO_SLOT;
  *buffer = (MngPeriod){ time, next - time };
  if (end == MNG_TIME_NONE || next >= MIN (end, pacing->stop))
    return MNG_PACE_LAST;
  *frame = (MngPeriod){ next, end - next };
  return MNG_PACE_MORE;
}

/* The factor that brings @rate up to at least @target frames a second. */
static guint64
factor_to_reach (MngRate rate, guint64 target)
{
  return (target * rate.den + rate.num - 1) / rate.num;
}

MngRate
mng_pacing_suggest_rate (MngRate grid, guint32 ticks_per_second)
{
  guint64 factor = 1, ticks_in_frame, num, common;

  if (grid.num == 0)
    return (MngRate){ USUAL_RATE, 1 };
  if (grid.den > (guint64) LONGEST_SLOT * grid.num)
    factor = factor_to_reach (grid, 1);
  /* A later frame may last a single tick, and the rate cannot change for it. */
  ticks_in_frame = (guint64) ticks_per_second * grid.den / grid.num;
  factor =
      MAX (factor, MIN (ticks_in_frame, factor_to_reach (grid, USUAL_RATE)));
  num = factor * grid.num;
  common = mng_gcd (num, grid.den);
  if (num / common > G_MAXINT32)
    return (MngRate){ USUAL_RATE, 1 };
  return (MngRate){ (guint32) (num / common), (guint32) (grid.den / common) };
}
