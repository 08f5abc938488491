/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/player.h"

#include "chunk/writer.h"

/* More of a prologue than this is not copied to the front of a frame. */
#define MAX_LEAD (32 << 20)

typedef enum
{
  PHASE_PROLOGUE, /* replaying it for its frozen objects */
  PHASE_APPROACH, /* stepping over the frames before the sync point */
  PHASE_PLAY,
  PHASE_BLANK,
  PHASE_ENDED,
} Phase;

struct _MngPlayer
{
  MngIndex *index;
  Phase phase;
  MngWalker *walker;
  guint64 pass;
  MngSyncPoint start; /* of this run of frames */
  guint64 start_time; /* for a still */

  /* The second tells that the first is not the last. */
  MngFrame frames[2];
  guint n_frames;
  MngFrame scan;
  GByteArray *lead, *state; /* go before the frame at the start */
  MngProblem problem, warning;
};

MngPlayer *
mng_player_new (MngIndex *index)
{
  MngPlayer *player = g_new0 (MngPlayer, 1);

  player->index = index;
  mng_frame_init (&player->frames[0]);
  mng_frame_init (&player->frames[1]);
  player->lead = g_byte_array_new ();
  player->state = g_byte_array_new ();
  mng_player_jump (player, &(MngLocation){ 0 });
  return player;
}

void
mng_player_free (MngPlayer *player)
{
  mng_walker_free (player->walker);
  mng_frame_clear (&player->frames[0]);
  mng_frame_clear (&player->frames[1]);
  g_byte_array_unref (player->lead);
  g_byte_array_unref (player->state);
  g_free (player);
}

static void
enter (MngPlayer *player, Phase phase, MngPosition position)
{
  g_clear_pointer (&player->walker, mng_walker_free);
  player->walker = mng_index_find (player->index, position);
  player->phase = phase;
  player->n_frames = 0;
}

void
mng_player_jump (MngPlayer *player, const MngLocation *location)
{
  MngSchedule schedule;

  mng_index_get_schedule (player->index, &schedule);
  player->pass = location->pass;
  player->start = location->sync;
  player->start_time = location->time;
  player->problem = (MngProblem){ 0 };
  g_byte_array_set_size (player->lead, 0);
  mng_frame_reset (&player->frames[0]);
  mng_frame_reset (&player->frames[1]);
  if (location->past_end) {
    enter (player, PHASE_ENDED, (MngPosition){ 0 });
  } else if (player->pass == schedule.passes &&
      schedule.closing == MNG_TERM_BLANK) {
    enter (player, PHASE_BLANK, (MngPosition){ 0 });
  } else if (player->start.needs_prologue) {
    enter (player, PHASE_PROLOGUE, (MngPosition){ 0 });
    mng_walker_stop_at_save (player->walker);
  } else {
    enter (player, PHASE_APPROACH, player->start.position);
  }
}

static void
write_background_frame (GByteArray *out)
{
  mng_write_fields (
      out, MNG_FRAM, "bbbbbbw", 4, 0, MNG_CHANGE_ONCE, 0, 0, 0, 1);
  mng_write_fields (out, MNG_FRAM, "b", 1);
}

/* MNG_OK with a frame to send, or in the next phase. */
static MngStatus
replay_prologue (MngPlayer *player, MngSource *source)
{
  MngFrame *frame = &player->frames[0];
  MngStatus status = player->n_frames
      ? MNG_OK
      : mng_walker_next (player->walker, source, frame);

  if (status == MNG_OK) {
    player->n_frames = 1;
    if (frame->delay > 0 || frame->size > MAX_LEAD)
      return MNG_OK;
    g_byte_array_set_size (player->lead, (guint) frame->size);
    status = mng_frame_read (frame, source, player->lead->data);
  }
  if (status == MNG_AGAIN || status == MNG_STOPPED)
    return status;
  /* Layers that no delay has followed would otherwise be kept across the SEEK.
   */
  if (mng_scene_frame_is_open (mng_walker_scene (player->walker)))
    write_background_frame (player->lead);
  enter (player, PHASE_APPROACH, player->start.position);
  return MNG_OK;
}

static MngStatus
approach (MngPlayer *player, MngSource *source)
{
  while (mng_walker_summary (player->walker)->end.frame <
      player->start.position.frame) {
    MngStatus status =
        mng_index_walk (player->index, player->walker, source, &player->scan);

    if (status != MNG_OK)
      return status;
  }
  g_byte_array_set_size (player->state, 0);
  if (player->start.position.frame > 0 && !player->start.at_seek)
    mng_scene_write_state (mng_walker_scene (player->walker), player->state);
  player->phase = PHASE_PLAY;
  return MNG_OK;
}

/* Puts what the decoder lacks before the first frame after a jump. */
static void
add_lead (MngPlayer *player, MngFrame *frame)
{
  const MngScene *scene = mng_walker_scene (player->walker);

  if (!player->start.needs_prologue) {
    mng_walker_write_header (player->walker, player->lead);
    if (mng_scene_is_saved (scene))
      mng_scene_write_prologue (scene, player->lead);
  }
  g_byte_array_append (player->lead, player->state->data, player->state->len);
  mng_frame_replace_start (frame, frame->seek_at, player->lead);
}

/* Finds out whether the frame is the last, if that bears on its length. */
static MngStatus
look_ahead (MngPlayer *player, MngSource *source)
{
  const MngFrame *frame = &player->frames[0];
  gboolean may_be_still = frame->position.frame == 0 &&
      !mng_walker_summary (player->walker)->has_rate;
  MngSchedule schedule;
  MngStatus status;

  mng_index_get_schedule (player->index, &schedule);
  if (schedule.complete ||
      (schedule.least_last_delay <= frame->delay && schedule.final_hold == 0 &&
          !may_be_still))
    return MNG_OK;
  status = mng_index_walk (
      player->index, player->walker, source, &player->frames[1]);
  if (status == MNG_OK)
    player->n_frames = 2;
  else if (status == MNG_END)
    player->warning = player->frames[1].warning;
  return status == MNG_END ? MNG_OK : status;
}

/* MNG_END at the end of a pass. */
static MngStatus
fill (MngPlayer *player, MngSource *source)
{
  MngFrame *frame = &player->frames[0];
  MngStatus status;

  if (player->n_frames == 0) {
    if ((status = mng_index_walk (
             player->index, player->walker, source, frame)) != MNG_OK)
      return status;
    player->n_frames = 1;
    if (frame->position.frame > 0 &&
        frame->position.frame == player->start.position.frame)
      add_lead (player, frame);
  }
  return player->n_frames == 1 ? look_ahead (player, source) : MNG_OK;
}

static void
end_pass (MngPlayer *player)
{
  MngProblem problem = mng_walker_summary (player->walker)->problem;
  gboolean empty = mng_walker_summary (player->walker)->end.frame <=
      player->start.position.frame;
  MngSchedule schedule;

  if (player->frames[0].warning.kind != MNG_PROBLEM_NONE)
    player->warning = player->frames[0].warning;
  mng_index_get_schedule (player->index, &schedule);
  if (!empty &&
      (player->pass + 1 < schedule.passes ||
          (player->pass + 1 == schedule.passes && schedule.closing_delay)))
    mng_player_jump (player,
        &(MngLocation){ .pass = player->pass + 1, .sync = schedule.restart });
  else
    player->phase = PHASE_ENDED;
  player->problem = problem;
}

static void
make_blank (MngPlayer *player)
{
  MngFrame *frame = &player->frames[0];
  MngSummary summary;

  mng_index_get_summary (player->index, &summary);
  mng_frame_reset (frame);
  g_byte_array_set_size (player->lead, 0);
  mng_write_fields (player->lead, MNG_MHDR, "wwwwwww", summary.width,
      summary.height, summary.rate.num, 0, 0, 0, 0);
  write_background_frame (player->lead);
  mng_frame_replace_start (frame, 0, player->lead);
  frame->position = player->start.position;
  frame->delay = 1;
  frame->sync = TRUE;
  player->n_frames = 1;
}

static MngStatus
stamp (MngPlayer *player, MngTimedFrame *timed)
{
  const MngFrame *frame = &player->frames[0];
  gboolean preparatory = player->phase == PHASE_PROLOGUE, ends_pass, ends_play;
  MngSchedule schedule;
  MngPosition place;
  guint64 end;

  mng_index_get_schedule (player->index, &schedule);
  place = mng_schedule_place (&schedule, player->pass,
      preparatory ? player->start.position : frame->position);
  ends_pass = schedule.complete &&
      frame->position.frame + 1 == schedule.end.frame &&
      player->pass < schedule.passes;
  ends_play = schedule.closing_delay
      ? player->pass == schedule.passes
      : ends_pass && player->pass + 1 == schedule.passes;
  *timed = (MngTimedFrame){ .frame = frame,
    .time = mng_rate_time (schedule.rate, place.ticks),
    .number = place.frame,
    .preparatory = preparatory,
    .in_file = player->phase == PHASE_PLAY };
  end = mng_rate_time (schedule.rate,
      place.ticks + (ends_pass ? schedule.last_delay : frame->delay));
  if (timed->time == MNG_TIME_NONE || end == MNG_TIME_NONE) {
    mng_limit_report (MNG_LIMIT_PLAY_TIME, &player->problem);
    player->phase = PHASE_ENDED;
    return MNG_END;
  }
  if (schedule.still && !schedule.final_hold) {
    timed->time = player->start_time;
    timed->duration = MNG_TIME_NONE;
  } else if (!preparatory) {
    timed->duration = MAX (schedule.still ? 0 : end - timed->time,
        ends_play ? schedule.final_hold : 0);
  }
  return MNG_OK;
}

MngStatus
mng_player_peek (MngPlayer *player, MngSource *source, MngTimedFrame *timed)
{
  while (player->phase != PHASE_ENDED) {
    MngStatus status = MNG_OK;

    if (player->phase == PHASE_PROLOGUE)
      status = replay_prologue (player, source);
    else if (player->phase == PHASE_APPROACH)
      status = approach (player, source);
    else if (player->phase == PHASE_PLAY)
      status = fill (player, source);
    else
      make_blank (player);

    if (status == MNG_END)
      end_pass (player);
    else if (status != MNG_OK)
      return status;
    else if (player->n_frames > 0)
      return stamp (player, timed);
  }
  return MNG_END;
}

void
mng_player_advance (MngPlayer *player)
{
  MngFrame done = player->frames[0];
  MngSchedule schedule;

  player->frames[0] = player->frames[1];
  player->frames[1] = done;
  mng_frame_reset (&player->frames[1]);
  player->n_frames--;
  mng_index_get_schedule (player->index, &schedule);
  if (player->phase != PHASE_PROLOGUE && player->pass == schedule.passes)
    player->phase = PHASE_ENDED;
}

const MngProblem *
mng_player_problem (const MngPlayer *player)
{
  return &player->problem;
}

const MngProblem *
mng_player_warning (const MngPlayer *player)
{
  return &player->warning;
}

guint64
mng_player_oldest (const MngPlayer *player, gboolean later)
{
  const MngSummary *summary = mng_walker_summary (player->walker);
  gint loop_count = mng_index_settings (player->index)->loop_count;
  gboolean may_repeat = loop_count != 1;

  /* A TERM stands at the start, or before a SEEK. */
  if (loop_count == MNG_LOOP_AS_ASKED && summary->end.frame > 0)
    may_repeat = summary->term.repeats ||
        summary->term.action == MNG_TERM_SHOW_FIRST ||
        mng_scene_is_saved (mng_walker_scene (player->walker));
  if (later && may_repeat)
    return 0;
  return MIN (mng_walker_oldest (player->walker, later),
      MIN (player->frames[0].oldest, player->frames[1].oldest));
}
