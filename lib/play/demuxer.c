/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/demuxer.h"

/* What one step has led to. */
typedef struct
{
  const MngStep *step;
  MngEnding ending;
  MngDemuxFrame frame; /* it has no chunks unless one has been read */
  MngVerdict verdict;
  char *text;
} Current;

struct _MngDemuxer
{
  MngFetchInput *input;
  MngCursor *cursor;
  MngPlanner *planner;
  MngViewer *viewer;
  MngHeaderTracker *headers;

  MngInteractive interactive; /* no longer AUTO once the viewer is known */
  gboolean reverse, is_discont, has_played;

  Current current;
  GArray *commands;
  guint n_given;
};

MngDemuxer *
mng_demuxer_new (const MngDemuxSettings *settings, MngSeries *series,
    MngFetchInput *input, MngActions *actions)
{
  MngDemuxer *self = g_new (MngDemuxer, 1);
  MngCursor *cursor = mng_cursor_new (series, &input->input);

  *self = (MngDemuxer){ .input = input,
    .cursor = cursor,
    .planner = mng_planner_new (cursor),
    .viewer = mng_viewer_new (cursor, actions),
    .headers = mng_header_tracker_new (cursor, settings->display_aspect),
    .interactive = settings->interactive,
    .is_discont = TRUE,
    .commands = g_array_new (FALSE, FALSE, sizeof (MngCommand)) };
  mng_viewer_note_seek (self->viewer);
  if (self->interactive == MNG_INTERACTIVE_NEVER)
    mng_viewer_answer (self->viewer, FALSE);
  return self;
}

static void
clear_current (Current *current)
{
  g_clear_pointer (&current->frame.chunks, g_bytes_unref);
  mng_provenance_clear (&current->frame.provenance);
  g_free (current->text);
  *current = (Current){ 0 };
}

void
mng_demuxer_free (MngDemuxer *self)
{
  clear_current (&self->current);
  g_array_unref (self->commands);
  mng_header_tracker_free (self->headers);
  mng_viewer_free (self->viewer);
  mng_planner_free (self->planner);
  mng_cursor_free (self->cursor);
  g_free (self);
}

MngCursor *
mng_demuxer_get_cursor (const MngDemuxer *self)
{
  return self->cursor;
}

MngPlanner *
mng_demuxer_get_planner (const MngDemuxer *self)
{
  return self->planner;
}

gboolean
mng_demuxer_has_played (const MngDemuxer *self)
{
  return self->has_played;
}

static const MngFile *
get_file (const MngDemuxer *self)
{
  return mng_cursor_get_file (self->cursor);
}

/* Commands */

static void
drop_commands (MngDemuxer *self)
{
  g_array_set_size (self->commands, 0);
  self->n_given = 0;
}

static void
add (MngDemuxer *self, MngCommandKind kind, const MngProblem *problem,
    const char *text)
{
  Current *current = &self->current;
  MngCommand command = { kind, current->step, &current->frame,
    &current->verdict, text, problem ? *problem : (MngProblem){ 0 } };

  g_array_append_val (self->commands, command);
}

static void
command (MngDemuxer *self, MngCommandKind kind)
{
  add (self, kind, NULL, NULL);
}

static void
warn (MngDemuxer *self, const MngProblem *problem, const char *outcome)
{
  if (problem->kind != MNG_PROBLEM_NONE)
    add (self, MNG_COMMAND_WARN_OF_DAMAGE, problem, outcome);
}

static void
stop_for_input (MngDemuxer *self)
{
  const MngProblem *problem = &self->input->problem;

  if (problem->kind == MNG_PROBLEM_NONE)
    command (self, MNG_COMMAND_STOPPED);
  else if (problem->kind == MNG_PROBLEM_CANCELLED)
    command (self, MNG_COMMAND_INTERRUPTED);
  else
    add (self, MNG_COMMAND_FAIL, problem, NULL);
}

gboolean
mng_demuxer_get_command (MngDemuxer *self, MngCommand *next)
{
  if (self->n_given == self->commands->len)
    return FALSE;
  *next = g_array_index (self->commands, MngCommand, self->n_given++);
  return TRUE;
}

static void
note_jump (MngDemuxer *self, gboolean flush)
{
  self->is_discont = TRUE;
  if (!flush)
    return;
  mng_header_tracker_repeat_format (self->headers);
  mng_header_tracker_repeat_tags (self->headers);
}

void
mng_demuxer_seek (MngDemuxer *self, const MngSeek *seek, gboolean flush)
{
  drop_commands (self);
  self->reverse = seek->reverse;
  mng_planner_seek (self->planner, seek);
  mng_viewer_note_seek (self->viewer);
  note_jump (self, flush);
}

/* Frames */

static void
read_frame (MngDemuxer *self)
{
  const MngStep *step = self->current.step;
  const MngTimedFrame *timed = &step->frame;
  MngFileSource *source = mng_cursor_get_source (self->cursor);
  GBytes *chunks =
      mng_fetch_input_get_frame (self->input, source, timed->frame);
  MngIndex *index = get_file (self)->index;
  MngProblem warning = timed->frame->warning;
  MngSummary summary;

  if (!chunks) {
    stop_for_input (self);
    return;
  }
  mng_index_get_summary (index, &summary);
  self->current.frame = (MngDemuxFrame){ .chunks = chunks,
    .start = { timed->time, timed->number },
    .end = mng_timed_frame_get_end (timed),
    .duration = timed->duration,
    .is_shown = step->is_shown,
    .is_decode_only = self->reverse ? !step->is_shown : timed->preparatory,
    /* A decoder starts afresh at each sync point in reverse play, and a run has
     * to be decoded in one piece. */
    .is_delta = self->reverse || !timed->frame->sync,
    .is_discont = !self->reverse && self->is_discont,
    .provenance = mng_provenance_find (step, source->base),
    .origin = mng_origin_find (
        &summary, mng_index_settings (index), timed->frame->position.frame) };
  mng_header_tracker_note_frame (
      self->headers, timed->frame->has_text ? chunks : NULL);
  command (self, MNG_COMMAND_HEADERS);
  warning.offset += source->base;
  warn (self, &warning, "Playing resumes at the next SEEK chunk.");
  command (self, MNG_COMMAND_FRAME);
}

MngHeaders
mng_demuxer_get_headers (MngDemuxer *self, guint64 time, gboolean repeats_tags)
{
  gboolean is_before_frame =
      self->current.frame.chunks && self->n_given < self->commands->len;

  if (repeats_tags)
    mng_header_tracker_repeat_tags (self->headers);
  return mng_header_tracker_get_headers (self->headers,
      is_before_frame ? self->current.step->frame.frame : NULL, time,
      self->has_played);
}

void
mng_demuxer_advance (MngDemuxer *self, const MngShowing *showing)
{
  if (showing)
    mng_viewer_note_shown (self->viewer, &self->current.step->frame,
        &(MngShowing){ showing->start, showing->end, showing->speed,
            mng_header_tracker_get_size (self->headers) });
  mng_planner_advance (self->planner);
  self->has_played = TRUE;
  self->is_discont = FALSE;
}

static void
leave_file (MngDemuxer *self)
{
  g_autofree char *missing = mng_file_describe_missing_part (get_file (self));

  if (!missing) {
    mng_planner_leave_file (self->planner);
    return;
  }
  self->current.text =
      g_strdup_printf ("The file cannot be played: %s.", missing);
  add (self, MNG_COMMAND_MISSING_PART, NULL, self->current.text);
}

/* NULL at the end of a file. */
static const MngTimedFrame *
get_next_frame (const MngDemuxer *self)
{
  const MngStep *step = self->current.step;

  return step->kind == MNG_STEP_FRAME ? &step->frame : NULL;
}

static void
play_on (MngDemuxer *self)
{
  if (get_next_frame (self))
    read_frame (self);
  else
    leave_file (self);
}

/* The viewer */

void
mng_demuxer_tell_time (MngDemuxer *self, guint64 now)
{
  gboolean may_wait = self->current.ending == MNG_ENDING_NONE;
  MngVerdict *verdict = &self->current.verdict;

  *verdict = mng_viewer_consult (self->viewer, get_next_frame (self), now);
  switch (verdict->kind) {
    case MNG_VERDICT_PLAY:
      play_on (self);
      break;
    case MNG_VERDICT_ASK:
      command (self, MNG_COMMAND_ASK_VIEWER);
      break;
    case MNG_VERDICT_WAIT:
      command (self, may_wait ? MNG_COMMAND_WAIT : MNG_COMMAND_END);
      break;
    case MNG_VERDICT_ANNOUNCE:
      command (self, may_wait ? MNG_COMMAND_ANNOUNCE : MNG_COMMAND_END);
      break;
    case MNG_VERDICT_RESUME:
      command (self, MNG_COMMAND_RESUME);
      break;
    case MNG_VERDICT_SKIP:
      mng_planner_advance (self->planner);
      break;
    case MNG_VERDICT_JUMP:
      mng_planner_jump (self->planner, verdict->number);
      note_jump (self, verdict->running_time == MNG_TIME_NONE);
      command (self, MNG_COMMAND_JUMP);
      break;
    case MNG_VERDICT_WARN:
      add (self, MNG_COMMAND_WARN, NULL, verdict->text);
      break;
    case MNG_VERDICT_AGAIN:
      break;
  }
}

void
mng_demuxer_tell_viewer (MngDemuxer *self, gboolean has_viewer)
{
  if (self->interactive == MNG_INTERACTIVE_AUTO)
    self->interactive =
        has_viewer ? MNG_INTERACTIVE_ALWAYS : MNG_INTERACTIVE_NEVER;
  mng_viewer_answer (self->viewer, self->interactive == MNG_INTERACTIVE_ALWAYS);
}

/* Steps */

/* FALSE if the file only ends early because the application has stopped it. */
static gboolean
warn_of_end_damage (MngDemuxer *self)
{
  MngProblem problem = mng_cursor_get_problem (self->cursor);
  MngProblem warning = mng_cursor_get_warning (self->cursor);

  if (problem.kind != MNG_PROBLEM_NONE &&
      self->current.ending != MNG_ENDING_NONE)
    return FALSE;
  if (problem.kind == MNG_PROBLEM_TRUNCATED)
    warn (self, &problem, "Its complete frames are played.");
  warn (self, &warning, "No frame follows the next SEEK chunk.");
  return TRUE;
}

/* Whether the next frame is one that the application no longer wants. */
static gboolean
is_ended (const MngDemuxer *self)
{
  MngEnding ending = self->current.ending;

  return ending != MNG_ENDING_NONE &&
      (self->reverse ||
          (mng_cursor_has_repeated (self->cursor) &&
              (ending == MNG_ENDING_REPEATS ||
                  mng_file_is_endless (get_file (self)))));
}

/* At a frame or at the end of a file. */
static void
go_on (MngDemuxer *self)
{
  if (!warn_of_end_damage (self) || (get_next_frame (self) && is_ended (self)))
    command (self, MNG_COMMAND_END);
  else if (mng_viewer_has_cues (self->viewer))
    command (self, MNG_COMMAND_ASK_TIME);
  else
    play_on (self);
}

static void
take_step (MngDemuxer *self, const MngStep *step)
{
  switch (step->kind) {
    case MNG_STEP_FILE:
      mng_viewer_note_file (self->viewer);
      mng_header_tracker_note_file (self->headers);
      command (self, MNG_COMMAND_FILE);
      break;
    case MNG_STEP_LANDED:
      command (self, MNG_COMMAND_LANDED);
      break;
    case MNG_STEP_ASK_SNAPSHOT:
      command (self, MNG_COMMAND_ASK_SNAPSHOT);
      break;
    case MNG_STEP_ASK_DAMAGE:
      command (self, MNG_COMMAND_ASK_DAMAGE);
      break;
    case MNG_STEP_FRAME:
    case MNG_STEP_END_OF_FILE:
      go_on (self);
      break;
    case MNG_STEP_BEGIN_RUN:
      command (self, MNG_COMMAND_HEADERS);
      command (self, MNG_COMMAND_DECODE_RUN);
      break;
    case MNG_STEP_WINDOW_DONE:
      command (self, MNG_COMMAND_WINDOW_DONE);
      command (self, MNG_COMMAND_DECODE_RUN);
      break;
    case MNG_STEP_END:
      command (self, MNG_COMMAND_END);
      break;
    case MNG_STEP_FAILED:
      if (warn_of_end_damage (self))
        add (self, MNG_COMMAND_FAIL, &step->problem, NULL);
      else
        command (self, MNG_COMMAND_END);
      break;
    case MNG_STEP_STOPPED:
      stop_for_input (self);
      break;
  }
}

void
mng_demuxer_plan (MngDemuxer *self, const gint *ending)
{
  const MngFragment *fragment =
      &mng_index_settings (get_file (self)->index)->fragment;
  Current *current = &self->current;

  drop_commands (self);
  clear_current (current);
  if (g_atomic_int_get (ending) == MNG_ENDING_NOW) {
    command (self, MNG_COMMAND_END);
  } else if (fragment->kind == MNG_FRAGMENT_MALFORMED) {
    current->text = g_strdup_printf (
        "The fragment \"%s\" is not " MNG_FRAGMENT_FORMS ".", fragment->text);
    add (self, MNG_COMMAND_BAD_FRAGMENT, NULL, current->text);
  } else {
    current->step = mng_planner_step (self->planner);
    current->ending = g_atomic_int_get (ending);
    take_step (self, current->step);
  }
}
