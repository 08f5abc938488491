/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/cursor.h"

/* All of it is replaced when another file is opened. */
typedef struct
{
  MngFile file;
  MngFileSource source;
  MngSequencer *sequencer;
  MngLocator locator;
  gboolean is_probed;
  MngProbe probe;
  /* The file is a still that lasts until the next, and not for ever. */
  gboolean is_timed_still;
  guint64 n_repeats; /* of that still, so far */
} OpenFile;

struct _MngCursor
{
  MngSeries *series;
  MngInput *input;
  MngSeekTarget target;
  OpenFile open;
};

static MngKeep
keep_for_play (gconstpointer data)
{
  const OpenFile *open = data;

  if (!open->is_probed)
    return (MngKeep){ 0, 0 };
  if (mng_locator_is_running (&open->locator))
    return (MngKeep){ mng_locator_min_offset (&open->locator, FALSE),
      mng_locator_min_offset (&open->locator, TRUE) };
  return (MngKeep){ mng_sequencer_min_offset (open->sequencer, FALSE),
    mng_sequencer_min_offset (open->sequencer, TRUE) };
}

static void
close_file (OpenFile *open)
{
  g_clear_pointer (&open->sequencer, mng_sequencer_free);
  mng_locator_clear (&open->locator);
  mng_file_clear (&open->file);
}

/* Opens the file that the series has turned to. */
static void
open_file (MngCursor *self)
{
  OpenFile *open = &self->open;

  close_file (open);
  *open = (OpenFile){ .file = mng_series_get_file (self->series) };
  open->sequencer = mng_sequencer_new (open->file.index);
  mng_file_source_init (&open->source, self->input, &open->file);
  open->source.keep = keep_for_play;
  open->source.keep_data = open;
}

MngCursor *
mng_cursor_new (MngSeries *series, MngInput *input)
{
  MngCursor *self = g_new0 (MngCursor, 1);

  self->series = series;
  self->input = input;
  open_file (self);
  return self;
}

void
mng_cursor_free (MngCursor *self)
{
  close_file (&self->open);
  g_free (self);
}

const MngFile *
mng_cursor_get_file (const MngCursor *self)
{
  return &self->open.file;
}

MngFileSource *
mng_cursor_get_source (MngCursor *self)
{
  return &self->open.source;
}

const MngProbe *
mng_cursor_get_probe (const MngCursor *self)
{
  return self->open.is_probed ? &self->open.probe : NULL;
}

gboolean
mng_cursor_can_seek (MngCursor *self)
{
  return !self->input->feed ||
      self->input->feed->get_traits (self->input).can_seek;
}

guint64
mng_cursor_get_earliest_time (MngCursor *self)
{
  return mng_series_get_earliest_time (self->series);
}

gboolean
mng_cursor_update_estimate (MngCursor *self, guint64 time)
{
  MngPoint end;

  return mng_estimator_get_end (
             &self->open.probe.estimator, &self->open.file, &end) &&
      mng_series_offer_estimate (self->series, end, time);
}

/* The file has been read to its end. */
static MngSequel
get_sequel (MngCursor *self, gboolean waits)
{
  const MngFeed *feed = self->input->feed;
  MngSummary summary;
  MngSequel sequel;

  if (mng_file_has_fragment (&self->open.file))
    return MNG_SEQUEL_NONE;
  mng_index_get_summary (self->open.file.index, &summary);
  if (summary.file_size > 0)
    return feed ? feed->get_sequel (self->input,
                      self->open.file.start.offset + summary.file_size, waits)
                : MNG_SEQUEL_BYTES;
  /* A file that is cut short may still be growing. */
  if (!feed)
    return summary.problem.kind == MNG_PROBLEM_TRUNCATED ? MNG_SEQUEL_UNKNOWN
                                                         : MNG_SEQUEL_NONE;
  sequel = feed->get_sequel (self->input, G_MAXUINT64, FALSE);
  return sequel == MNG_SEQUEL_BYTES ? MNG_SEQUEL_UNKNOWN : sequel;
}

/* Looks for the signature of another file. With @keep, reads wait. */
static MngStatus
find_next_file (MngCursor *self, MngKeepFunc keep, guint64 *offset)
{
  MngFileSource source = self->open.source;
  MngSummary summary;
  MngStatus status;

  mng_index_get_summary (self->open.file.index, &summary);
  if (summary.file_size == 0)
    return MNG_END;
  source.keep = keep;
  status = mng_source_find_next_file (
      &source.source, &summary.file_size, summary.signature);
  *offset = source.base + summary.file_size;
  return status;
}

gboolean
mng_cursor_repeats_still (const MngCursor *self)
{
  return mng_index_settings (self->open.file.index)->loop_count ==
      MNG_LOOP_FOREVER &&
      mng_file_is_still (&self->open.file);
}

gboolean
mng_cursor_is_last_file (MngCursor *self)
{
  MngInput *input = self->input;
  MngSequel sequel;
  guint64 offset;

  if (mng_cursor_repeats_still (self))
    return FALSE;
  /* A feed that has told its size is about to end. */
  sequel = get_sequel (self, input->feed && input->get_size (input) > 0);
  return sequel == MNG_SEQUEL_NONE ||
      (sequel == MNG_SEQUEL_BYTES &&
          find_next_file (self, NULL, &offset) == MNG_END);
}

/* MNG_OK if another file follows the first, which is a still. Only a live
 * source is not given a moment to tell. */
static MngStatus
find_second_file (MngCursor *self)
{
  const MngFeed *feed = self->input->feed;
  MngSequel sequel =
      get_sequel (self, feed && !feed->get_traits (self->input).is_live);
  guint64 offset;

  if (sequel == MNG_SEQUEL_BYTES)
    return find_next_file (self, keep_for_play, &offset);
  return sequel == MNG_SEQUEL_STREAM ? MNG_OK : MNG_END;
}

/* A still lasts for ever if it is alone, and until the next if its source gives
 * it a time and no more. Any other has a duration. */
static MngStatus
time_still (MngCursor *self)
{
  const MngFeed *feed = self->input->feed;
  OpenFile *open = &self->open;
  MngStamp stamp = feed ? feed->get_stamp (self->input, open->file.start.offset)
                        : MNG_STAMP_NONE;
  MngStatus status = MNG_OK;

  mng_series_stamp (self->series, &stamp);
  mng_file_clear (&open->file);
  open->file = mng_series_get_file (self->series);
  if (stamp.duration == MNG_TIME_NONE && stamp.rate.num == 0 &&
      !mng_cursor_repeats_still (self)) {
    if (stamp.time != MNG_TIME_NONE)
      status = MNG_END;
    else if (open->file.start.point.number == 0)
      status = find_second_file (self);
  }
  open->is_timed_still = status == MNG_OK;
  return status == MNG_STOPPED ? status : MNG_OK;
}

MngStatus
mng_cursor_probe (MngCursor *self)
{
  OpenFile *open = &self->open;
  MngTimedFrame first;
  MngStatus status =
      mng_sequencer_peek (open->sequencer, &open->source.source, &first);

  if (status == MNG_OK) {
    mng_series_check_growth (self->series, self->input);
    status =
        mng_probe_file (&open->probe, &open->file, &open->source, first.frame);
  }
  if (status == MNG_OK && mng_file_is_still (&open->file))
    status = time_still (self);
  open->is_probed = status != MNG_STOPPED;
  return open->is_probed ? MNG_OK : status;
}

/* The duration of a timed still, or 0 for any other file. */
static guint64
get_still_duration (const OpenFile *open)
{
  MngFileStart end;

  return open->is_timed_still && mng_file_get_end (&open->file, &end)
      ? MAX (end.point.time - open->file.start.point.time, 1)
      : 0;
}

MngStatus
mng_cursor_peek (MngCursor *self, MngTimedFrame *timed)
{
  OpenFile *open = &self->open;
  MngStatus status =
      mng_sequencer_peek (open->sequencer, &open->source.source, timed);
  guint64 duration;

  if (status != MNG_OK)
    return status;
  if ((duration = get_still_duration (open)) > 0) {
    timed->time = open->n_repeats * duration;
    timed->number += open->n_repeats;
    timed->duration = timed->preparatory ? 0 : duration;
  }
  timed->time += open->file.start.point.time;
  timed->number += open->file.start.point.number;
  return MNG_OK;
}

void
mng_cursor_advance (MngCursor *self)
{
  mng_sequencer_advance (self->open.sequencer);
}

gboolean
mng_cursor_has_repeated (const MngCursor *self)
{
  return self->open.n_repeats > 0 ||
      mng_sequencer_has_repeated (self->open.sequencer);
}

static MngProblem
place_problem (const OpenFile *open, const MngProblem *in_file)
{
  MngProblem problem = *in_file;

  problem.offset += open->file.start.offset;
  return problem;
}

MngProblem
mng_cursor_get_problem (const MngCursor *self)
{
  return place_problem (
      &self->open, mng_sequencer_problem (self->open.sequencer));
}

MngProblem
mng_cursor_get_warning (const MngCursor *self)
{
  return place_problem (
      &self->open, mng_sequencer_warning (self->open.sequencer));
}

/* Opens the next file of the same stream. A still may be needed again. */
static MngStatus
open_following_file (MngCursor *self, MngFileStart next)
{
  MngStatus status = find_next_file (self,
      mng_cursor_repeats_still (self) ? keep_for_play : mng_keep_nothing,
      &next.offset);

  if (status == MNG_OK) {
    mng_series_open_next (self->series, &next, TRUE);
    open_file (self);
  }
  return status;
}

MngStatus
mng_cursor_open_next_file (MngCursor *self)
{
  const MngFeed *feed = self->input->feed;
  MngSequel sequel = get_sequel (self, FALSE);
  gboolean searches =
      sequel == MNG_SEQUEL_BYTES || sequel == MNG_SEQUEL_UNKNOWN;
  MngFileStart next;
  MngStatus status;

  if (sequel == MNG_SEQUEL_NONE || !mng_file_get_end (&self->open.file, &next))
    return MNG_END;
  if (searches && (status = open_following_file (self, next)) != MNG_END)
    return status;
  if (!feed)
    return MNG_END;
  if ((status = feed->next_stream (self->input, searches)) != MNG_OK)
    return status;
  next.offset = 0;
  mng_series_open_next (self->series, &next, FALSE);
  open_file (self);
  return MNG_OK;
}

void
mng_cursor_aim (MngCursor *self, const MngSeekTarget *target)
{
  self->target = *target;
  mng_locator_clear (&self->open.locator);
}

const MngSeekTarget *
mng_cursor_get_target (const MngCursor *self)
{
  return &self->target;
}

/* @target and @location count from the start of the stream. */
static MngStatus
locate_in_file (MngCursor *self, MngSeekTarget target, MngLocation *location)
{
  OpenFile *open = &self->open;
  MngPoint start = open->file.start.point;
  MngStatus status;

  if (!mng_locator_is_running (&open->locator)) {
    target.value -=
        MIN (target.value, target.by_frame ? start.number : start.time);
    mng_series_check_growth (self->series, self->input);
    mng_locator_start (&open->locator, &target);
  }
  status =
      mng_locator_run (&open->locator, open->file.index, &open->source.source);
  *location = open->locator.location;
  location->time += start.time;
  location->number += start.number;
  return status;
}

/* The target lies after the last file, a still that ends at @end. */
static MngStatus
locate_after_still (MngCursor *self, MngPoint end, MngLocation *location)
{
  const MngSeekTarget *target = &self->target;
  MngPoint start = self->open.file.start.point;
  guint64 duration = MAX (end.time - start.time, 1);
  guint64 n_repeats = target->by_frame
      ? target->value - start.number
      : (target->value - start.time) / duration;
  MngStatus status;

  if (!mng_cursor_repeats_still (self) ||
      n_repeats >= (G_MAXINT64 - end.time) / duration) {
    *location = (MngLocation){
      .past_end = TRUE, .time = end.time, .number = end.number
    };
    return MNG_OK;
  }
  status = locate_in_file (self, (MngSeekTarget){ .by_frame = TRUE }, location);
  location->number += n_repeats;
  location->time =
      target->by_frame ? start.time + n_repeats * duration : target->value;
  return status;
}

MngStatus
mng_cursor_locate (MngCursor *self, MngLocation *location)
{
  const MngSeekTarget *target = &self->target;
  MngFileStart end;
  MngStatus status;

  if (mng_series_open_earlier (self->series, target)) {
    open_file (self);
    return MNG_AGAIN;
  }
  if ((status = locate_in_file (self, *target, location)) != MNG_OK ||
      location->file_changed)
    return status;
  /* The location cannot tell this for a still, which it takes to have no end.
   */
  if (!mng_file_get_end (&self->open.file, &end) ||
      target->value < (target->by_frame ? end.point.number : end.point.time))
    return MNG_OK;
  /* A seek does not wait to learn whether more will come. */
  if (get_sequel (self, FALSE) == MNG_SEQUEL_BYTES &&
      (status = open_following_file (self, end)) != MNG_END)
    return status == MNG_OK ? MNG_AGAIN : status;
  return self->open.is_timed_still
      ? locate_after_still (self, end.point, location)
      : MNG_OK;
}

void
mng_cursor_jump (MngCursor *self, const MngLocation *location)
{
  OpenFile *open = &self->open;
  MngLocation in_file = *location;

  in_file.time -= open->file.start.point.time;
  in_file.number -= open->file.start.point.number;
  open->n_repeats =
      open->is_timed_still && !in_file.past_end ? in_file.number : 0;
  mng_sequencer_jump (open->sequencer, &in_file);
}
