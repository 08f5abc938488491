/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/ratechoice.h"

#define MAX_FREE_RATE ((MngRate){ 60, 1 })

static gint
compare (MngRate a, MngRate b)
{
  guint64 left = (guint64) a.num * b.den, right = (guint64) b.num * a.den;

  return (left > right) - (left < right);
}

static gboolean
needs_constant_rate (MngRepeatFrames setting, const MngRateSink *sink)
{
  gboolean takes_variable = sink->takes (sink->data, MNG_VARIABLE_RATE);

  if (setting == MNG_REPEAT_FRAMES_NEVER)
    return !takes_variable && sink->fixed.num > 0;
  return setting == MNG_REPEAT_FRAMES_ALWAYS || !takes_variable ||
      sink->loses_times;
}

/* Muxers refuse a change of rate, so a stream keeps the one that it began with
 * even if its delays turn out to be uneven. Where the rate must be constant,
 * the streams that follow keep it too. */
static gboolean
should_keep_rate (const MngRateSource *source, gboolean constant)
{
  if (!source->previous)
    return FALSE;
  return constant ? source->previous->rate.num > 0
                  : !source->previous->repeats && !source->is_new_stream;
}

static gboolean
try_rate (const MngRateSink *sink, MngRate rate, gboolean repeats,
    MngRateChoice *choice)
{
  if (!sink->takes (sink->data, rate))
    return FALSE;
  *choice = (MngRateChoice){ rate, repeats, sink->fixed.num > 0 };
  return TRUE;
}

gboolean
mng_rate_choose (
    const MngRateSource *source, const MngRateSink *sink, MngRateChoice *choice)
{
  const MngRateChoice *previous = source->previous;
  gboolean constant = needs_constant_rate (source->setting, sink);
  MngRate own = source->rate, nearest;
  MngRate best =
      mng_pacing_suggest_rate (source->grid, source->ticks_per_second);

  if (should_keep_rate (source, constant) &&
      try_rate (sink, previous->rate,
          constant && (previous->repeats || compare (own, previous->rate) != 0),
          choice))
    return TRUE;
  /* At its own target, a converter has nothing to add. */
  if (constant && sink->converts && compare (sink->fixed, own) > 0)
    return try_rate (sink, sink->fixed, TRUE, choice);
  if ((!constant || compare (own, best) == 0) &&
      try_rate (sink, own, FALSE, choice))
    return TRUE;
  nearest = sink->find_nearest (
      sink->data, compare (best, MAX_FREE_RATE) > 0 ? MAX_FREE_RATE : best);
  return try_rate (
      sink, nearest, nearest.num > 0 && (constant || own.num > 0), choice);
}
