/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/player.h"

struct _MngPlayer
{
  MngInput *input;
  MngProblemList *problems;
  MngSeries *series;
  MngCursor *cursor;
  MngPlanner *planner;
  MngRenderer *renderer;
  MngFrameQueue *queue;

  /* The planner's step, while it waits for the queue to run empty. */
  const MngStep *step;
  /* END or FAILED once the play is over, until a seek. Otherwise OK. */
  MngPlayerStatus ending;
  guint n_end_damages; /* of this file, that are listed */
  /* The file that has the first frame, and that frame's size. The index is NULL
   * until it is found. */
  MngFile first_file;
  MngSize first_size;
};

MngPlayerSettings
mng_player_settings_default (void)
{
  return (MngPlayerSettings){ .play = mng_play_settings_default (),
    .render = { .manages_color = TRUE, .max_memory = 1 << 30 },
    .n_threads = 1 };
}

MngPlayer *
mng_player_new (const MngPlayerSettings *settings, MngInput *input,
    MngProblemList *problems)
{
  MngPlayer *self = g_new0 (MngPlayer, 1);

  self->input = input;
  self->problems = problems;
  self->series = mng_series_new (&settings->play);
  self->cursor = mng_cursor_new (self->series, input);
  self->planner = mng_planner_new (self->cursor);
  self->renderer = mng_renderer_new (settings->n_threads);
  mng_renderer_configure (self->renderer, &settings->render);
  self->queue = mng_frame_queue_new (self->renderer, problems);
  return self;
}

void
mng_player_free (MngPlayer *self)
{
  mng_frame_queue_free (self->queue);
  mng_renderer_free (self->renderer);
  mng_planner_free (self->planner);
  mng_cursor_free (self->cursor);
  mng_series_unref (self->series);
  mng_file_clear (&self->first_file);
  g_free (self);
}

static MngPlayerStatus
fail (MngPlayer *self, const MngProblem *problem)
{
  mng_problem_list_add (self->problems, problem, MNGPLAY_EFFECT_FAILED);
  return self->ending = MNG_PLAYER_FAILED;
}

/* Damage at the end of the file, for which no frame carries a warning: a
 * truncation, or a last segment that was stepped over. */
static guint
count_end_damage (const MngPlayer *self)
{
  return (mng_cursor_get_problem (self->cursor).kind == MNG_PROBLEM_TRUNCATED) +
      (mng_cursor_get_warning (self->cursor).kind != MNG_PROBLEM_NONE);
}

static void
list_end_damage (MngPlayer *self)
{
  MngProblem problem = mng_cursor_get_problem (self->cursor);
  MngProblem warning = mng_cursor_get_warning (self->cursor);

  self->n_end_damages = count_end_damage (self);
  mng_problem_list_add (self->problems, &warning, MNGPLAY_EFFECT_SKIPPED);
  if (problem.kind == MNG_PROBLEM_TRUNCATED)
    mng_problem_list_add (self->problems, &problem, MNGPLAY_EFFECT_SKIPPED);
}

static MngPlayerStatus
queue_frame (MngPlayer *self, const MngStep *step)
{
  const MngFrame *frame = step->frame.frame;
  MngFileSource *source = mng_cursor_get_source (self->cursor);
  g_autofree guint8 *data = g_try_malloc (MAX (frame->size, 1));
  MngStatus status =
      data ? mng_frame_read (frame, &source->source, data) : MNG_END;
  MngProblem problem;

  if (status == MNG_OK) {
    mng_frame_queue_push (self->queue, step,
        g_bytes_new_take (g_steal_pointer (&data), frame->size), source->base,
        mng_cursor_get_probe (self->cursor));
    mng_planner_advance (self->planner);
    return MNG_PLAYER_OK;
  }
  /* The frames before it come first, and then this one is tried again. */
  if (!mng_frame_queue_is_empty (self->queue) || status != MNG_END)
    return MNG_PLAYER_STOPPED;
  if (data)
    mng_problem_fill (
        &problem, MNG_PROBLEM_READ, "it has become shorter while playing");
  else
    mng_problem_fill (&problem, MNG_PROBLEM_MEMORY,
        "there is not enough memory for a frame's data");
  problem.offset = source->base + MIN (frame->min_offset, G_MAXINT64);
  return fail (self, &problem);
}

static void
restore_snapshot (MngPlayer *self, const MngSnapshotQuestion *question)
{
  guint64 frame;

  mng_renderer_plan_snapshots (
      self->renderer, question->target, question->window);
  if (mng_renderer_restore_snapshot (
          self->renderer, question->sync, question->target, &frame))
    mng_planner_resume_at (self->planner, frame + 1);
}

/* The queue is empty unless the step is a frame. */
static MngPlayerStatus
take_step (MngPlayer *self, const MngStep *step)
{
  switch (step->kind) {
    case MNG_STEP_FILE:
      mng_frame_queue_begin_file (self->queue);
      self->n_end_damages = 0;
      return MNG_PLAYER_OK;
    case MNG_STEP_ASK_SNAPSHOT:
      restore_snapshot (self, &step->snapshot);
      return MNG_PLAYER_OK;
    case MNG_STEP_ASK_DAMAGE:
      if (mng_renderer_try_frames (self->renderer, step->trial))
        mng_planner_reject_sync_point (self->planner);
      return MNG_PLAYER_OK;
    case MNG_STEP_FRAME:
      return queue_frame (self, step);
    case MNG_STEP_END_OF_FILE:
      list_end_damage (self);
      mng_planner_leave_file (self->planner);
      return MNG_PLAYER_OK;
    case MNG_STEP_END:
      return self->ending = MNG_PLAYER_END;
    case MNG_STEP_FAILED:
      if (step->problem.kind != MNG_PROBLEM_TRUNCATED)
        list_end_damage (self);
      return fail (self, &step->problem);
    case MNG_STEP_STOPPED:
      return MNG_PLAYER_STOPPED;
    default:
      return MNG_PLAYER_OK;
  }
}

static const MngStep *
peek_step (MngPlayer *self)
{
  if (!self->step)
    self->step = mng_planner_step (self->planner);
  return self->step;
}

MngPlayerStatus
mng_player_start (MngPlayer *self)
{
  MngPlayerStatus status = self->ending;

  while (!self->first_file.index && status == MNG_PLAYER_OK) {
    const MngStep *step = peek_step (self);

    if (step->kind == MNG_STEP_FRAME) {
      self->first_file = mng_series_get_file (self->series);
      self->first_size = mng_probe_get_size (
          mng_cursor_get_probe (self->cursor), step->frame.frame);
    } else {
      status = take_step (self, g_steal_pointer (&self->step));
    }
  }
  return self->first_file.index ? MNG_PLAYER_OK : status;
}

MngPlayerStatus
mng_player_get_facts (MngPlayer *self, MngPlayerFacts *facts)
{
  MngPlayerStatus status = mng_player_start (self);
  MngSummary summary;

  if (status != MNG_PLAYER_OK)
    return status;
  facts->length = self->input->feed
      ? (MngPoint){ MNG_TIME_NONE, MNG_TIME_NONE }
      : mng_series_measure (self->series, self->input);
  mng_index_get_summary (self->first_file.index, &summary);
  facts->signature = summary.signature;
  facts->size = self->first_size;
  facts->play_count = !summary.term.repeats ? 1
      : summary.term.count < MNG_INFINITY   ? summary.term.count
                                            : 0;
  return MNG_PLAYER_OK;
}

/* Fills the queue until a frame in it is to be painted. */
static MngPlayerStatus
fill_queue (MngPlayer *self)
{
  MngPlayerStatus status = MNG_PLAYER_OK;

  while (status == MNG_PLAYER_OK && !mng_frame_queue_is_due (self->queue)) {
    const MngStep *step = peek_step (self);
    /* A file that is played for ever never comes to its end. */
    gboolean has_news = count_end_damage (self) > self->n_end_damages;

    /* All else waits for the frames before it, so that the order of problems
     * does not depend on how many are queued. */
    if (!mng_frame_queue_is_empty (self->queue) &&
        step->kind != MNG_STEP_STOPPED &&
        (step->kind != MNG_STEP_FRAME || has_news))
      break;
    if (step->kind == MNG_STEP_FRAME && has_news)
      list_end_damage (self);
    status = take_step (self, g_steal_pointer (&self->step));
  }
  return mng_frame_queue_is_empty (self->queue) ? status : MNG_PLAYER_OK;
}

MngPlayerStatus
mng_player_next (MngPlayer *self, const MngPlayerFrame **frame)
{
  MngPlayerStatus status = mng_player_start (self);
  MngProblem problem;

  *frame = NULL;
  if (status == MNG_PLAYER_OK)
    status = self->ending;
  while (status == MNG_PLAYER_OK && !*frame) {
    status = fill_queue (self);
    if (status == MNG_PLAYER_OK &&
        !mng_frame_queue_paint (self->queue, frame, &problem))
      status = fail (self, &problem);
  }
  return status;
}

MngPlayerStatus
mng_player_seek (MngPlayer *self, const MngSeekTarget *target)
{
  MngPlayerStatus status = mng_player_start (self);
  MngSeek seek = {
    .target = *target, .stop = MNG_TIME_NONE, .stop_number = MNG_NO_FRAME
  };

  if (status != MNG_PLAYER_OK)
    return status;
  mng_frame_queue_flush (self->queue);
  /* The planner announces a file only once. */
  if (self->step && self->step->kind == MNG_STEP_FILE)
    take_step (self, self->step);
  self->step = NULL;
  self->ending = MNG_PLAYER_OK;
  seek.target.value = MIN (seek.target.value, G_MAXINT64);
  mng_planner_seek (self->planner, &seek);
  return MNG_PLAYER_OK;
}

void
mng_player_watch_objects (MngPlayer *self, MngObjectFunc func, gpointer data)
{
  mng_renderer_watch_objects (self->renderer, func, data);
}

guint64
mng_player_place_image (MngPlayer *self, const MngImage *image)
{
  return mng_frame_queue_place (self->queue, image->chunks.offset);
}
