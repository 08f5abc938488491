/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/planner.h"

/* Fewer frames are not worth a snapshot, since asking for one may wait for all
 * queues before the decoder to run empty. */
#define MIN_SNAPSHOT_DISTANCE 32
/* A prologue of more frames is not painted just to look for damage. */
#define MAX_TRIAL_FRAMES 64
/* A power of two, as all windows are, so that snapshots fall between them. */
#define MAX_WINDOW 64
#define MAX_WINDOW_BYTES (96 << 20)
/* In reverse play the decoder gathers its input, so the frames that lead up to
 * a window are cut into runs of at most this size. */
#define MAX_RUN_FRAMES 64
#define MAX_RUN_BYTES (16 << 20)

typedef enum
{
  PHASE_PLAY,
  PHASE_LEAVE_FILE,
  PHASE_ENDED,

  /* Finding the frame to go on with, in forward play. */
  PHASE_FIND_TARGET,
  PHASE_FIND_NEXT, /* the next sync point, or a still's next repeat */

  /* The same in reverse play. */
  PHASE_FIND_STOP,
  PHASE_END_WINDOW,
  PHASE_NEXT_WINDOW,
  PHASE_FIND_WINDOW_LAST,
  PHASE_FIND_WINDOW_FIRST,

  /* Finding the cheapest way for the decoder to get there. */
  PHASE_ASK_SNAPSHOT,
  PHASE_ASK_DAMAGE,
  PHASE_FIND_EARLIER_SYNC,
  PHASE_JUMP,
} Phase;

/* The frames that are shown at once in reverse play. */
typedef struct
{
  MngPoint first;
  guint64 end; /* the number after its last frame */
  guint size; /* the most frames that it may have */
  guint64 run_frames, run_bytes; /* sent since the run began */
} Window;

struct _MngPlanner
{
  MngCursor *cursor;
  guint64 memory;
  MngSeek seek;
  Phase phase;
  MngStep step;

  MngLocation location; /* that the decoder is being led to */
  guint64 backoff; /* how far before a damaged sync point to look next */
  guint64 sync; /* the latest sync point */
  gboolean follows_jng;

  /* In forward play: the first frame that is shown, which is sent even if it
   * lies at the stop, and the end of the last one that was. */
  guint64 first_shown;
  MngPoint reached;
  Window window;
};

/* The functions of the phases return TRUE if they have made a step for the
 * caller, and FALSE if the next phase is to run. */

static gboolean
make_step (MngPlanner *self, MngStepKind kind)
{
  self->step.kind = kind;
  return TRUE;
}

static gboolean
enter (MngPlanner *self, Phase phase)
{
  self->phase = phase;
  return FALSE;
}

static gboolean
find (MngPlanner *self, Phase phase, guint64 number, MngSnap snap)
{
  mng_cursor_aim (self->cursor,
      &(MngSeekTarget){ .by_frame = TRUE, .value = number, .snap = snap });
  return enter (self, phase);
}

static const MngFile *
get_file (const MngPlanner *self)
{
  return mng_cursor_get_file (self->cursor);
}

static MngSchedule
get_schedule (const MngPlanner *self)
{
  MngSchedule schedule;

  mng_index_get_schedule (get_file (self)->index, &schedule);
  return schedule;
}

MngPlanner *
mng_planner_new (MngCursor *cursor)
{
  MngPlanner *self = g_new0 (MngPlanner, 1);

  self->cursor = cursor;
  self->memory = G_MAXUINT64;
  self->seek = (MngSeek){ .stop = MNG_TIME_NONE, .stop_number = MNG_NO_FRAME };
  self->step.trial =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
  return self;
}

void
mng_planner_free (MngPlanner *self)
{
  g_ptr_array_unref (self->step.trial);
  g_free (self);
}

void
mng_planner_set_memory (MngPlanner *self, guint64 bytes)
{
  self->memory = bytes;
}

void
mng_planner_seek (MngPlanner *self, const MngSeek *seek)
{
  self->seek = *seek;
  self->follows_jng = FALSE;
  if (seek->reverse)
    self->seek.target =
        (MngSeekTarget){ .value = MIN (MAX (seek->stop, 1) - 1, G_MAXINT64) };
  mng_cursor_aim (self->cursor, &self->seek.target);
  self->phase = seek->reverse ? PHASE_FIND_STOP : PHASE_FIND_TARGET;
}

void
mng_planner_jump (MngPlanner *self, guint64 number)
{
  find (self, PHASE_FIND_TARGET, number, MNG_SNAP_NONE);
}

/* Where the source can seek, the frames before a fragment need not be painted.
 */
static gboolean
probe_file (MngPlanner *self)
{
  if (mng_cursor_probe (self->cursor) != MNG_OK)
    return make_step (self, MNG_STEP_STOPPED);
  self->sync = 0;
  if (self->phase == PHASE_PLAY && mng_file_has_fragment (get_file (self)) &&
      mng_cursor_can_seek (self->cursor))
    mng_planner_jump (self, 0);
  self->step.follows_jng = self->follows_jng;
  self->follows_jng = FALSE;
  return make_step (self, MNG_STEP_FILE);
}

/* Playing forwards, which reverse play also does within each window */

static gboolean
end_file (MngPlanner *self)
{
  const MngFile *file = get_file (self);
  MngProblem problem = mng_cursor_get_problem (self->cursor);
  MngSummary summary;

  /* In reverse, the file has changed since the window was found. */
  if (self->seek.reverse)
    return enter (self, PHASE_END_WINDOW);
  mng_index_get_summary (file->index, &summary);
  if (problem.kind == MNG_PROBLEM_NONE || problem.kind == MNG_PROBLEM_TRUNCATED)
    problem = summary.part.pending ? summary.problem : (MngProblem){ 0 };
  self->step.problem = problem;
  if (problem.kind != MNG_PROBLEM_NONE)
    return make_step (self, MNG_STEP_FAILED);
  if (self->reached.time >= self->seek.stop && !summary.part.pending)
    return enter (self, PHASE_ENDED);
  return make_step (self, MNG_STEP_END_OF_FILE);
}

static gboolean
is_past_stop (const MngPlanner *self, MngPoint point)
{
  return !self->seek.reverse && point.number > self->first_shown &&
      (point.time >= self->seek.stop || point.number >= self->seek.stop_number);
}

/* In a play of key units. A fragment's first frame stands in for the sync point
 * before it, which is outside the fragment. */
static gboolean
is_skipped (const MngPlanner *self, const MngTimedFrame *timed)
{
  return self->seek.key_units && !timed->preparatory && !timed->frame->sync &&
      timed->frame->position.frame != get_schedule (self).origin.frame;
}

static gboolean
begin_run (MngPlanner *self)
{
  self->window.run_frames = self->window.run_bytes = 0;
  return make_step (self, MNG_STEP_BEGIN_RUN);
}

static gboolean
play (MngPlanner *self)
{
  const Window *window = &self->window;
  MngTimedFrame *timed = &self->step.frame;
  MngStatus status;

  /* What lies beyond the stop is not read, so damage there does no harm. */
  if (is_past_stop (self, self->reached))
    return enter (self, PHASE_ENDED);
  if ((status = mng_cursor_peek (self->cursor, timed)) == MNG_END)
    return end_file (self);
  if (status != MNG_OK)
    return make_step (self, MNG_STEP_STOPPED);
  if (is_past_stop (self, (MngPoint){ timed->time, timed->number }))
    return enter (self, PHASE_ENDED);
  if (is_skipped (self, timed))
    return find (self, PHASE_FIND_NEXT, timed->number, MNG_SNAP_AFTER);

  if (!self->seek.reverse) {
    self->step.is_shown = timed->number >= self->first_shown;
  } else {
    if (timed->number <= window->first.number &&
        (window->run_frames >= MAX_RUN_FRAMES ||
            window->run_bytes >= MAX_RUN_BYTES))
      return begin_run (self);
    self->step.is_shown = timed->number >= window->first.number;
    if (timed->duration == MNG_TIME_NONE) {
      timed->time = MAX (self->seek.start, get_file (self)->start.point.time);
      timed->duration = self->seek.stop - MIN (timed->time, self->seek.stop);
    }
  }
  self->step.is_shown &= !timed->preparatory;
  if (timed->in_file && timed->frame->sync)
    self->sync = timed->frame->position.frame;
  self->step.sync = self->sync;
  return make_step (self, MNG_STEP_FRAME);
}

void
mng_planner_advance (MngPlanner *self)
{
  const MngTimedFrame *timed = &self->step.frame;

  if (self->phase != PHASE_PLAY)
    return;
  if (self->step.is_shown)
    self->reached = mng_timed_frame_get_end (timed);
  if (self->seek.reverse) {
    self->window.run_frames++;
    self->window.run_bytes += timed->frame->size;
    if (self->step.is_shown && self->reached.number >= self->window.end)
      self->phase = PHASE_END_WINDOW;
  }
  mng_cursor_advance (self->cursor);
}

void
mng_planner_leave_file (MngPlanner *self)
{
  self->phase = PHASE_LEAVE_FILE;
}

static gboolean
leave_file (MngPlanner *self)
{
  MngSummary summary;
  MngStatus status;

  mng_index_get_summary (get_file (self)->index, &summary);
  status = mng_cursor_open_next_file (self->cursor);
  if (status == MNG_OK) {
    self->follows_jng = summary.signature == MNG_SIGNATURE_JNG;
    self->location.past_end = FALSE;
    return enter (self, PHASE_PLAY);
  }
  if (status != MNG_END)
    return make_step (self, MNG_STEP_STOPPED);
  if (!mng_cursor_repeats_still (self->cursor) || self->location.past_end)
    return enter (self, PHASE_ENDED);
  return find (self, PHASE_FIND_NEXT, self->reached.number, MNG_SNAP_NONE);
}

static gboolean
found_target (MngPlanner *self, const MngLocation *location)
{
  self->location = *location;
  self->first_shown = location->number;
  self->reached = self->step.point =
      (MngPoint){ MIN (location->time, self->seek.stop), location->number };
  self->phase = PHASE_ASK_SNAPSHOT;
  return make_step (self, MNG_STEP_LANDED);
}

/* If there is no later sync point, the locator gives the one before. */
static gboolean
found_next (MngPlanner *self, const MngLocation *location)
{
  self->location = *location;
  self->location.past_end |=
      location->number < mng_cursor_get_target (self->cursor)->value;
  return enter (self, PHASE_ASK_SNAPSHOT);
}

/* Reverse play */

/* Makes an empty window at the stop, for next_window() to go back from. */
static gboolean
found_stop (MngPlanner *self, const MngLocation *location)
{
  MngSeek *seek = &self->seek;

  if (location->past_end)
    seek->stop = MIN (seek->stop, location->time);
  else if (seek->stop == MNG_TIME_NONE)
    seek->stop = get_file (self)->start.point.time + 1;
  seek->stop = MAX (seek->stop, seek->start);
  self->window = (Window){ .first = { seek->stop,
                               location->number + !location->past_end } };
  self->step.point = self->window.first;
  self->phase = PHASE_NEXT_WINDOW;
  return make_step (self, MNG_STEP_LANDED);
}

static gboolean
end_window (MngPlanner *self)
{
  self->step.point = self->window.first;
  self->phase = PHASE_NEXT_WINDOW;
  return make_step (self, MNG_STEP_WINDOW_DONE);
}

static gboolean
next_window (MngPlanner *self)
{
  Window *window = &self->window;

  if (window->first.number == 0 ||
      window->first.time <=
          MAX (self->seek.start, mng_cursor_get_earliest_time (self->cursor)))
    return enter (self, PHASE_ENDED);
  window->end = window->first.number;
  return find (self, PHASE_FIND_WINDOW_LAST, window->end - 1, MNG_SNAP_NONE);
}

/* The decoder holds a whole window, which must be a small part of its memory.
 */
static guint
choose_window_size (const MngPlanner *self)
{
  guint64 budget = MIN (self->memory / 8, MAX_WINDOW_BYTES), frame_bytes = 1;
  guint size = MAX_WINDOW;
  MngSummary summary;

  mng_index_get_summary (get_file (self)->index, &summary);
  /* All frames of a window are shown in the size and shape of its last. */
  if (summary.aspect_varies ||
      (summary.sizes.count > 1 &&
          mng_cursor_get_probe (self->cursor)->scaled_size.width == 0))
    return 1;
  for (guint i = 0; i < summary.sizes.count; i++)
    frame_bytes = MAX (frame_bytes,
        (guint64) summary.sizes.entries[i].width *
            summary.sizes.entries[i].height * 4);
  while (size > 1 && size * frame_bytes > budget)
    size /= 2;
  return size;
}

/* Windows start at multiples of their size, and stay within one pass. */
static gboolean
found_window_last (MngPlanner *self, const MngLocation *last)
{
  MngSchedule schedule = get_schedule (self);
  Window *window = &self->window;
  guint64 first;

  if (last->past_end)
    return enter (self, PHASE_ENDED);
  window->size = choose_window_size (self);
  first = self->seek.key_units ? last->sync.position.frame
                               : last->frame - last->frame % window->size;
  if (last->pass > 0)
    first = MIN (MAX (first, schedule.restart.position.frame), last->frame);
  first = MAX (first, schedule.origin.frame);
  return find (self, PHASE_FIND_WINDOW_FIRST,
      window->end - 1 - (last->frame - first), MNG_SNAP_NONE);
}

static gboolean
found_window_first (MngPlanner *self, const MngLocation *first)
{
  self->location = *first;
  self->window.first = (MngPoint){ first->time, first->number };
  if (self->seek.key_units)
    self->window.end = first->number + 1;
  self->phase = PHASE_ASK_SNAPSHOT;
  return begin_run (self);
}

/* The way to a location */

static gboolean
ask_snapshot (MngPlanner *self)
{
  const MngLocation *location = &self->location;
  guint64 sync = location->sync.position.frame;

  if (location->past_end || self->seek.key_units)
    return enter (self, PHASE_JUMP);
  self->backoff = 1;
  self->phase = PHASE_ASK_DAMAGE;
  self->step.snapshot = (MngSnapshotQuestion){ sync, location->frame,
    self->seek.reverse ? self->window.size : 0 };
  return location->frame >=
      sync + (self->seek.reverse ? 1 : MIN_SNAPSHOT_DISTANCE) &&
      make_step (self, MNG_STEP_ASK_SNAPSHOT);
}

void
mng_planner_resume_at (MngPlanner *self, guint64 frame)
{
  if (self->phase != PHASE_ASK_DAMAGE || frame == 0)
    return;
  self->location.resume = frame;
  self->phase = PHASE_JUMP;
}

/* Copies the frames up to the location's sync point. MNG_END if it cannot. */
static MngStatus
gather_trial (MngPlanner *self)
{
  MngSource *source = &mng_cursor_get_source (self->cursor)->source;
  GPtrArray *trial = self->step.trial;
  MngTimedFrame timed;

  mng_cursor_jump (self->cursor, &self->location);
  do {
    MngStatus status = mng_cursor_peek (self->cursor, &timed);
    guint8 *data;

    if (status != MNG_OK)
      return status;
    if (trial->len == MAX_TRIAL_FRAMES ||
        !(data = g_try_malloc (timed.frame->size)))
      return MNG_END;
    g_ptr_array_add (trial, g_bytes_new_take (data, timed.frame->size));
    if ((status = mng_frame_read (timed.frame, source, data)) != MNG_OK)
      return status;
    mng_cursor_advance (self->cursor);
  } while (timed.preparatory);
  return MNG_OK;
}

/* A frame that covers the canvas is a sync point only if its image can be
 * decoded; otherwise the frame before it shows through. The one that a fragment
 * starts from is taken as it is, as on every pass. */
static gboolean
ask_damage (MngPlanner *self)
{
  const MngSyncPoint *sync = &self->location.sync;
  MngStatus status = MNG_END;

  if (sync->position.frame > get_schedule (self).origin.frame && !sync->at_seek)
    status = gather_trial (self);
  if (status == MNG_STOPPED)
    return make_step (self, MNG_STEP_STOPPED);
  self->phase = PHASE_JUMP;
  return status == MNG_OK && make_step (self, MNG_STEP_ASK_DAMAGE);
}

void
mng_planner_reject_sync_point (MngPlanner *self)
{
  guint64 sync =
      self->location.sync.position.frame - get_schedule (self).origin.frame;

  if (self->phase != PHASE_JUMP)
    return;
  find (self, PHASE_FIND_EARLIER_SYNC,
      get_file (self)->start.point.number + sync - MIN (self->backoff, sync),
      MNG_SNAP_NONE);
  self->backoff *= 2;
}

static gboolean
found_earlier_sync (MngPlanner *self, const MngLocation *earlier)
{
  self->location.sync = earlier->sync;
  return enter (self, PHASE_ASK_DAMAGE);
}

static gboolean
jump (MngPlanner *self)
{
  self->sync = self->location.sync.position.frame;
  mng_cursor_jump (self->cursor, &self->location);
  return enter (self, PHASE_PLAY);
}

/* Runs @found once the cursor has located its target. */
static gboolean
locate (MngPlanner *self, gboolean (*found) (MngPlanner *, const MngLocation *))
{
  MngLocation location;
  MngStatus status = mng_cursor_locate (self->cursor, &location);

  if (status == MNG_AGAIN)
    return FALSE;
  /* Only a bounded target is given up. */
  if (status == MNG_END) {
    mng_limit_report (MNG_LIMIT_SCAN_STEPS, &self->step.problem);
    return make_step (self, MNG_STEP_FAILED);
  }
  if (status != MNG_OK)
    return make_step (self, MNG_STEP_STOPPED);
  if (!location.file_changed)
    return found (self, &location);
  self->step.problem = (MngProblem){ 0 };
  mng_problem_fill (&self->step.problem, MNG_PROBLEM_UNSUPPORTED,
      "it has changed while playing, or its source gave wrong data after a "
      "seek");
  return make_step (self, MNG_STEP_FAILED);
}

static gboolean
run_phase (MngPlanner *self)
{
  if (!mng_cursor_get_probe (self->cursor))
    return probe_file (self);
  switch (self->phase) {
    case PHASE_PLAY:
      return play (self);
    case PHASE_LEAVE_FILE:
      return leave_file (self);
    case PHASE_FIND_TARGET:
      return locate (self, found_target);
    case PHASE_FIND_NEXT:
      return locate (self, found_next);
    case PHASE_FIND_STOP:
      return locate (self, found_stop);
    case PHASE_END_WINDOW:
      return end_window (self);
    case PHASE_NEXT_WINDOW:
      return next_window (self);
    case PHASE_FIND_WINDOW_LAST:
      return locate (self, found_window_last);
    case PHASE_FIND_WINDOW_FIRST:
      return locate (self, found_window_first);
    case PHASE_ASK_SNAPSHOT:
      return ask_snapshot (self);
    case PHASE_ASK_DAMAGE:
      return ask_damage (self);
    case PHASE_FIND_EARLIER_SYNC:
      return locate (self, found_earlier_sync);
    case PHASE_JUMP:
      return jump (self);
    default:
      return make_step (self, MNG_STEP_END);
  }
}

const MngStep *
mng_planner_step (MngPlanner *self)
{
  g_ptr_array_set_size (self->step.trial, 0);
  while (!run_phase (self))
    continue;
  return &self->step;
}
