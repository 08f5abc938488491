/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/schedule.h"

/* Above this, a rate in caps does harm to encoders and muxers. */
#define MAX_RATE 1000
/* A delay of several ticks is assumed constant once this many frames have had
 * it. */
#define STEADY_DELAY_FRAMES 32

static void
plan_passes (MngSchedule *schedule, const MngPlaySettings *settings,
    const MngSummary *summary, const MngTerm *term)
{
  MngProblemKind ending = summary->problem.kind;

  schedule->passes = 1;
  if (schedule->still ||
      (schedule->complete && summary->end.frame == schedule->origin.frame) ||
      (ending != MNG_PROBLEM_NONE && ending != MNG_PROBLEM_TRUNCATED))
    return;
  if (settings->loop_count != MNG_LOOP_AS_ASKED) {
    schedule->passes = settings->loop_count < 0
        ? MNG_PASSES_ENDLESS
        : (guint64) settings->loop_count;
    return;
  }
  if (term->repeats)
    schedule->passes =
        term->count < MNG_INFINITY ? term->count : MNG_PASSES_ENDLESS;
  if (settings->fragment.kind == MNG_FRAGMENT_NONE)
    schedule->restart = summary->restart;
  schedule->closing = term->action;
  if (term->action != MNG_TERM_SHOW_LAST &&
      schedule->passes != MNG_PASSES_ENDLESS)
    schedule->closing_delay =
        term->action == MNG_TERM_BLANK ? 1 : summary->restart_delay;
}

static void
add_delay (MngSchedule *schedule, guint32 delay)
{
  schedule->uneven |= delay != 0 && delay != schedule->common_delay;
  schedule->common_delay = (guint32) mng_gcd (schedule->common_delay, delay);
}

void
mng_schedule_init (MngSchedule *schedule, const MngPlaySettings *settings,
    const MngSummary *summary)
{
  /* TERM applies to the whole file, not to a fragment. */
  const MngTerm *term = settings->fragment.kind == MNG_FRAGMENT_NONE
      ? &summary->term
      : &(MngTerm){ 0 };
  MngPosition first;

  *schedule = (MngSchedule){
    .rate = summary->rate,
    .final_hold = settings->final_hold,
    .min_last_delay = term->repeats ? term->delay : 0,
    .common_delay = summary->common_delay,
    .uneven = summary->uneven ||
        (!summary->complete && summary->common_delay > 1 &&
            summary->end.frame - summary->part.origin.frame <
                STEADY_DELAY_FRAMES),
    .complete = summary->complete,
    .still = summary->complete && !summary->part.pending &&
        (summary->part.is_picture ||
            (!summary->has_rate && summary->end.frame == 1)),
    .origin = summary->part.origin,
    .restart = summary->part.sync,
    .end = summary->end,
  };
  plan_passes (schedule, settings, summary, term);
  schedule->last_delay = summary->end.frame
      ? MAX (summary->last_delay, schedule->min_last_delay)
      : 0;
  schedule->end.ticks += schedule->last_delay - summary->last_delay;
  first = (MngPosition){ MAX (schedule->restart.position.frame,
                             schedule->origin.frame),
    MAX (schedule->restart.position.ticks, schedule->origin.ticks) };
  schedule->pass_length = (MngPosition){ schedule->end.frame - first.frame,
    schedule->end.ticks - first.ticks };
  if (summary->end.frame == 1 && summary->complete)
    schedule->common_delay = schedule->last_delay;
  add_delay (schedule, schedule->last_delay);
  add_delay (schedule, schedule->closing_delay);
}

/* Saturates, which gives a time past the limit. */
static guint64
add_multiple (guint64 start, guint64 n, guint64 pass_length)
{
  guint64 sum;

  return g_uint64_checked_mul (&sum, n, pass_length) &&
          g_uint64_checked_add (&sum, sum, start)
      ? sum
      : G_MAXUINT64;
}

MngPosition
mng_schedule_place (
    const MngSchedule *schedule, guint64 pass, MngPosition position)
{
  position.frame -= MIN (position.frame, schedule->origin.frame);
  position.ticks -= MIN (position.ticks, schedule->origin.ticks);
  return (MngPosition){ add_multiple (
                            position.frame, pass, schedule->pass_length.frame),
    add_multiple (position.ticks, pass, schedule->pass_length.ticks) };
}

guint64
mng_schedule_find_pass (const MngSchedule *schedule, MngPosition *position)
{
  gboolean by_frame = position->frame != G_MAXUINT64;
  guint64 *count = by_frame ? &position->frame : &position->ticks;
  guint64 pass_length =
      by_frame ? schedule->pass_length.frame : schedule->pass_length.ticks;
  guint64 end = by_frame ? schedule->end.frame : schedule->end.ticks;
  guint64 pass;

  *count = add_multiple (
      *count, 1, by_frame ? schedule->origin.frame : schedule->origin.ticks);
  if (!schedule->complete || *count < end || pass_length == 0)
    return 0;
  pass = MIN ((*count - end) / pass_length + 1,
      schedule->passes - (schedule->closing_delay ? 0 : 1));
  *count = pass == schedule->passes ? end - pass_length
                                    : *count - pass * pass_length;
  return pass;
}

gboolean
mng_schedule_get_totals (
    const MngSchedule *schedule, guint64 *duration, guint64 *frames)
{
  guint32 last_delay =
      schedule->closing_delay ? schedule->closing_delay : schedule->last_delay;
  MngPosition end;
  guint64 ticks;

  if (!schedule->complete || schedule->passes == MNG_PASSES_ENDLESS)
    return FALSE;
  end = mng_schedule_place (schedule, schedule->passes - 1, schedule->end);
  ticks = add_multiple (end.ticks, 1, schedule->closing_delay);
  *frames = end.frame + (schedule->closing_delay ? 1 : 0);
  *duration = schedule->still ? 0 : mng_rate_time (schedule->rate, ticks);
  if (*duration == MNG_TIME_NONE)
    return FALSE;
  if (*frames > 0)
    *duration = MAX (*duration,
        mng_rate_time (schedule->rate, ticks - last_delay) +
            schedule->final_hold);
  return TRUE;
}

void
mng_schedule_get_rates (
    const MngSchedule *schedule, MngRate *rate, MngRate *max_rate)
{
  guint64 den = (guint64) schedule->rate.den * MAX (schedule->common_delay, 1);
  guint64 divisor = mng_gcd (schedule->rate.num, den),
          num = schedule->rate.num / divisor;
  gboolean held = schedule->passes != MNG_PASSES_ENDLESS &&
      schedule->final_hold >
          mng_rate_time (schedule->rate, schedule->common_delay);

  den /= divisor;
  *rate = *max_rate = (MngRate){ 0, 1 };
  if (schedule->still || den > G_MAXINT32)
    return;
  *max_rate = num > MAX_RATE * den ? (MngRate){ MAX_RATE, 1 }
                                   : (MngRate){ (guint32) num, (guint32) den };
  if (!schedule->uneven && !held && num <= MAX_RATE * den)
    *rate = *max_rate;
}
