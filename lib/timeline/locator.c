/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/locator.h"

void
mng_locator_clear (MngLocator *locator)
{
  g_clear_pointer (&locator->cursor, mng_parser_free);
  mng_leap_clear (&locator->leap);
}

void
mng_locator_start (MngLocator *locator, const MngSeekTarget *target)
{
  mng_locator_clear (locator);
  *locator = (MngLocator){ .target = *target };
}

guint64
mng_locator_min_offset (const MngLocator *locator, gboolean with_loops)
{
  return locator->cursor ? mng_parser_min_offset (locator->cursor, with_loops)
                         : 0;
}

/* Converts the target to a pass, and a goal within it in frames or in ticks;
 * the other count is set to its maximum. FALSE if the target is past the end.
 */
static gboolean
set_goal (
    MngLocator *locator, const MngSchedule *schedule, const MngSummary *summary)
{
  const MngSeekTarget *target = &locator->target;
  MngPosition *goal = &locator->goal;
  guint64 duration, frames;

  locator->location =
      (MngLocation){ .time = target->by_frame ? 0 : target->value };
  if (mng_schedule_get_totals (schedule, &duration, &frames) &&
      (target->by_frame ? target->value >= frames
                        : target->value >= duration &&
                  !(schedule->still && duration == 0))) {
    locator->location =
        (MngLocation){ .past_end = TRUE, .time = duration, .number = frames };
    return FALSE;
  }
  if (target->by_frame)
    *goal = (MngPosition){ MIN (target->value, G_MAXINT64), G_MAXUINT64 };
  else
    *goal = (MngPosition){ G_MAXUINT64,
      mng_rate_ticks (schedule->rate, target->value) };
  locator->location.pass = mng_schedule_find_pass (schedule, goal);
  /* The last frame may be held for longer than its delay. */
  if (schedule->complete)
    goal->ticks = MIN (goal->ticks, summary->end.ticks - 1);
  return TRUE;
}

static guint64
time_of (const MngSchedule *schedule, guint64 pass, MngPosition position)
{
  return mng_rate_time (
      schedule->rate, mng_schedule_place (schedule, pass, position).ticks);
}

static void
set_location (
    MngLocation *location, const MngSchedule *schedule, MngPosition position)
{
  location->frame = MAX (position.frame, schedule->origin.frame);
  location->number =
      mng_schedule_place (schedule, location->pass, position).frame;
  location->time = time_of (schedule, location->pass, position);
}

/* Chooses between the sync point that was found and @next, which may be NULL.
 */
static void
snap (MngLocator *locator, const MngSchedule *schedule,
    const MngSyncPoint *next, guint64 next_pass)
{
  MngLocation *location = &locator->location;
  guint64 before = time_of (schedule, location->pass, location->sync.position);

  if (next && before < location->time &&
      (locator->target.snap == MNG_SNAP_AFTER ||
          time_of (schedule, next_pass, next->position) - location->time <
              location->time - before)) {
    location->sync = *next;
    location->pass = next_pass;
  }
  set_location (location, schedule, location->sync.position);
}

/* Sets the location to the frame just parsed. FALSE if the snap mode also needs
 * the next sync point. */
static gboolean
accept_frame (
    MngLocator *locator, const MngSchedule *schedule, const MngSummary *summary)
{
  MngLocation *location = &locator->location;
  MngSnap mode = locator->target.snap;

  location->sync = mng_parser_summary (locator->cursor)->sync;
  if (location->pass > 0 &&
      location->sync.position.frame < schedule->restart.position.frame)
    location->sync = schedule->restart;
  set_location (location, schedule, locator->frame.position);
  if (mode == MNG_SNAP_ANY &&
      summary->sync.position.frame <= schedule->origin.frame &&
      !schedule->still)
    return TRUE;
  if (!locator->target.by_frame)
    location->time = locator->target.value;
  if (mode == MNG_SNAP_NONE || schedule->still)
    return TRUE;
  locator->found = mode >= MNG_SNAP_AFTER && location->pass < schedule->passes;
  locator->start_steps = mng_parser_stats (locator->cursor).repeated_steps;
  if (!locator->found)
    snap (locator, schedule, NULL, 0);
  return !locator->found;
}

static gboolean
is_past_goal (const MngLocator *locator)
{
  const MngSummary *summary = mng_parser_summary (locator->cursor);

  if (locator->probing)
    return !summary->part.pending;
  return summary->end.frame > locator->goal.frame ||
      summary->end.ticks > locator->goal.ticks;
}

static gboolean
is_over_step_limit (const MngLocator *locator)
{
  return mng_parser_stats (locator->cursor).repeated_steps -
      locator->start_steps >
      mng_limit (MNG_LIMIT_SCAN_STEPS);
}

static MngStatus
parse_to_goal (MngLocator *locator, MngIndex *index, MngSource *source)
{
  MngStatus status;
  gboolean stop;

  do {
    /* A query does not wait for bytes, so it could not finish a leap. */
    if (!locator->found && !locator->probing && !locator->target.bounded &&
        (status = mng_leap_run (&locator->leap, index, &locator->cursor,
             locator->goal, source)) != MNG_OK)
      break;
    status = mng_index_parse (index, locator->cursor, source, &locator->frame);
    if (locator->found)
      stop = locator->frame.sync || is_over_step_limit (locator);
    else
      stop = is_past_goal (locator) ||
          (locator->target.bounded && is_over_step_limit (locator));
  } while (status == MNG_OK && !stop);
  return status;
}

MngStatus
mng_locator_run (MngLocator *locator, MngIndex *index, MngSource *source)
{
  MngStatus status = MNG_END;

  while (TRUE) {
    MngSchedule schedule;
    MngSummary summary;

    if (locator->cursor &&
        (status = parse_to_goal (locator, index, source)) != MNG_OK &&
        status != MNG_END)
      return status;
    if (locator->cursor && mng_index_disowns (index, locator->cursor)) {
      mng_locator_clear (locator);
      locator->found = FALSE;
      status = MNG_END;
    }
    mng_index_get_summary (index, &summary);
    mng_schedule_init (&schedule, mng_index_settings (index), &summary);

    if (locator->found) {
      guint64 pass = locator->location.pass;

      if (status == MNG_END)
        snap (locator, &schedule,
            pass + 1 < schedule.passes ? &schedule.restart : NULL, pass + 1);
      else
        snap (locator, &schedule,
            locator->frame.sync ? &mng_parser_summary (locator->cursor)->sync
                                : NULL,
            pass);
      break;
    }
    if (status == MNG_OK && !is_past_goal (locator))
      return MNG_END;
    if (status == MNG_OK && !locator->probing) {
      if (accept_frame (locator, &schedule, &summary))
        break;
      continue;
    }
    /* A file that has changed may end before its summary does. */
    if (status == MNG_END && locator->cursor &&
        mng_parser_summary (locator->cursor)->end.frame < summary.end.frame) {
      locator->location.past_end = locator->location.file_changed = TRUE;
      break;
    }

    mng_locator_clear (locator);
    if (!set_goal (locator, &schedule, &summary))
      break;
    /* The rate is not known before the first frame, nor is a fragment's origin.
     */
    locator->probing = summary.end.frame == summary.part.origin.frame;
    if (locator->probing)
      locator->goal = summary.end;
    locator->cursor = mng_index_find (index, locator->goal);
    locator->start_steps = mng_parser_stats (locator->cursor).repeated_steps;
  }
  mng_locator_clear (locator);
  return MNG_OK;
}
