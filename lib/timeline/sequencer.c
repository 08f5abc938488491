/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/sequencer.h"

#include "base/log.h"
#include "chunk/writer.h"

/* A larger prologue is sent as a buffer of its own, not copied into the
 * preamble. */
#define MAX_PREAMBLE (32 << 20)

typedef enum
{
  PHASE_PROLOGUE, /* replaying it for its frozen objects */
  PHASE_SKIP, /* stepping over the frames before the sync point */
  PHASE_RESUME, /* stepping over those that the decoder already has */
  PHASE_PLAY,
  PHASE_BLANK,
  PHASE_ENDED,
} Phase;

struct _MngSequencer
{
  MngIndex *index;
  Phase phase;
  MngParser *parser;
  guint64 pass;
  /* The sync point that the last jump went to. */
  MngSyncPoint start;
  /* The first frame that the decoder lacks, or 0 to start at the sync point. */
  guint64 resume;
  /* The pictures differ from those of the first pass, until the next sync
   * point, so they neither use nor make snapshots. */
  gboolean lacks_layers;
  guint64 start_time; /* for a still */

  /* The next frame and, if needed to know that it is not the last, the one
   * after it. */
  MngFrame frames[2];
  guint n_frames;
  MngFrame scan;
  /* Chunks to put before the first frame after a jump: the header or prologue,
   * then the scene's state. */
  GByteArray *preamble, *state;
  MngProblem problem, warning;
};

MngSequencer *
mng_sequencer_new (MngIndex *index)
{
  MngSequencer *sequencer = g_new0 (MngSequencer, 1);

  sequencer->index = index;
  mng_frame_init (&sequencer->frames[0]);
  mng_frame_init (&sequencer->frames[1]);
  sequencer->preamble = g_byte_array_new ();
  sequencer->state = g_byte_array_new ();
  mng_sequencer_jump (sequencer, &(MngLocation){ 0 });
  return sequencer;
}

void
mng_sequencer_free (MngSequencer *sequencer)
{
  mng_parser_free (sequencer->parser);
  mng_frame_clear (&sequencer->frames[0]);
  mng_frame_clear (&sequencer->frames[1]);
  g_byte_array_unref (sequencer->preamble);
  g_byte_array_unref (sequencer->state);
  g_free (sequencer);
}

static void
enter_phase (MngSequencer *sequencer, Phase phase, MngPosition position)
{
  g_clear_pointer (&sequencer->parser, mng_parser_free);
  sequencer->parser = mng_index_find (sequencer->index, position);
  sequencer->phase = phase;
  sequencer->n_frames = 0;
}

/* PNF's dialect keeps pixels, which it only has if it has played all frames
 * since the sync point. */
static gboolean
is_pnf (const MngSequencer *sequencer)
{
  MngSummary summary;

  mng_index_get_summary (sequencer->index, &summary);
  return summary.signature == MNG_SIGNATURE_PNF;
}

void
mng_sequencer_jump (MngSequencer *sequencer, const MngLocation *location)
{
  MngSchedule schedule;

  mng_index_get_schedule (sequencer->index, &schedule);
  MNG_DEBUG (mng_index_settings (sequencer->index)->logger,
      "pass %" G_GUINT64_FORMAT
      " from the sync point at frame %" G_GUINT64_FORMAT "%s",
      location->pass, location->sync.position.frame,
      location->sync.needs_prologue ? ", after the prologue" : "");
  sequencer->pass = location->pass;
  sequencer->start = location->sync;
  sequencer->resume = location->resume;
  sequencer->lacks_layers = location->pass > 0 &&
      schedule.restart.drops_layers &&
      location->sync.position.frame <= schedule.restart.position.frame;
  if (sequencer->lacks_layers) {
    sequencer->start = schedule.restart;
    sequencer->resume = 0;
  }
  sequencer->start_time = location->time;
  sequencer->problem = (MngProblem){ 0 };
  g_byte_array_set_size (sequencer->preamble, 0);
  mng_frame_reset (&sequencer->frames[0]);
  mng_frame_reset (&sequencer->frames[1]);
  if (location->past_end) {
    enter_phase (sequencer, PHASE_ENDED, (MngPosition){ 0 });
  } else if (sequencer->pass == schedule.passes &&
      schedule.closing == MNG_TERM_BLANK) {
    enter_phase (sequencer, PHASE_BLANK, (MngPosition){ 0 });
  } else if (sequencer->resume > 0) {
    enter_phase (sequencer, PHASE_RESUME,
        is_pnf (sequencer) ? sequencer->start.position
                           : (MngPosition){ sequencer->resume, G_MAXUINT64 });
  } else if (sequencer->start.needs_prologue) {
    enter_phase (sequencer, PHASE_PROLOGUE, (MngPosition){ 0 });
    mng_parser_stop_at_save (sequencer->parser);
  } else {
    enter_phase (sequencer, PHASE_SKIP, sequencer->start.position);
  }
}

static void
write_background_frame (GByteArray *out)
{
  mng_write_fram (out,
      &(MngFram){ .mode = 4, .change_delay = MNG_CHANGE_ONCE, .delay = 1 });
  mng_write_fram (out, &(MngFram){ .mode = 1 });
}

/* Gives the canvas the size @wanted if it has another. */
static void
write_resize (GByteArray *out, MngSize size, MngSize wanted)
{
  if (!mng_size_equal (size, wanted))
    mng_write_cvas (out, &(MngCvas){ TRUE, wanted.width, wanted.height });
}

static MngSize
get_header_size (const MngSequencer *sequencer)
{
  const MngSummary *summary = mng_parser_summary (sequencer->parser);

  return (MngSize){ summary->width, summary->height };
}

/* Replays the chunks before SAVE. With MNG_OK there is either a frame to send
 * or a new phase. */
static MngStatus
replay_prologue (MngSequencer *sequencer, MngSource *source)
{
  MngFrame *frame = &sequencer->frames[0];
  MngStatus status = sequencer->n_frames
      ? MNG_OK
      : mng_parser_next (sequencer->parser, source, frame);

  if (status == MNG_OK) {
    sequencer->n_frames = 1;
    if (frame->delay > 0 || frame->size > MAX_PREAMBLE)
      return MNG_OK;
    g_byte_array_set_size (sequencer->preamble, (guint) frame->size);
    status = mng_frame_read (frame, source, sequencer->preamble->data);
  }
  if (status == MNG_AGAIN || status == MNG_STOPPED)
    return status;
  /* End the prologue's pending layers with a background frame, or they would
   * show through after the SEEK. */
  if (mng_scene_frame_is_open (mng_parser_scene (sequencer->parser)))
    write_background_frame (sequencer->preamble);
  write_resize (sequencer->preamble, mng_parser_get_canvas (sequencer->parser),
      get_header_size (sequencer));
  enter_phase (sequencer, PHASE_SKIP, sequencer->start.position);
  return MNG_OK;
}

static MngStatus
skip_to_sync_point (MngSequencer *sequencer, MngSource *source)
{
  while (mng_parser_summary (sequencer->parser)->end.frame <
      sequencer->start.position.frame) {
    MngStatus status = mng_index_parse (
        sequencer->index, sequencer->parser, source, &sequencer->scan);

    if (status != MNG_OK)
      return status;
  }
  g_byte_array_set_size (sequencer->state, 0);
  if (sequencer->start.position.frame > 0 && !sequencer->start.at_seek)
    mng_scene_write_state (
        mng_parser_scene (sequencer->parser), sequencer->state);
  sequencer->phase = PHASE_PLAY;
  return MNG_OK;
}

static MngStatus
skip_to_resume_point (MngSequencer *sequencer, MngSource *source)
{
  guint64 first_played =
      is_pnf (sequencer) ? sequencer->start.position.frame : G_MAXUINT64;
  guint64 next;

  while ((next = mng_parser_summary (sequencer->parser)->end.frame) <
      sequencer->resume) {
    MngStatus status = mng_index_parse (sequencer->index, sequencer->parser,
        source, next < first_played ? &sequencer->scan : &sequencer->frames[0]);

    if (status != MNG_OK)
      return status;
  }
  sequencer->phase = PHASE_PLAY;
  return MNG_OK;
}

/* Puts what the decoder lacks before the first frame after a jump. */
static void
prepend_preamble (MngSequencer *sequencer, MngFrame *frame)
{
  const MngScene *scene = mng_parser_scene (sequencer->parser);

  if (!sequencer->start.needs_prologue) {
    mng_summary_write_header (
        mng_parser_summary (sequencer->parser), sequencer->preamble);
    if (mng_scene_is_saved (scene))
      mng_scene_write_prologue (scene, sequencer->preamble);
  }
  g_byte_array_append (
      sequencer->preamble, sequencer->state->data, sequencer->state->len);
  if (sequencer->start.drops_layers) {
    write_resize (
        sequencer->preamble, get_header_size (sequencer), frame->canvas);
    frame->seek_at = frame->term_at;
    frame->sync = TRUE;
  }
  mng_frame_replace_start (frame, frame->seek_at, sequencer->preamble);
}

/* Parses one more frame if the current one's duration depends on whether it is
 * the last. */
static MngStatus
check_if_last (MngSequencer *sequencer, MngSource *source)
{
  const MngFrame *frame = &sequencer->frames[0];
  gboolean may_be_still = frame->position.frame == 0 &&
      !mng_parser_summary (sequencer->parser)->has_rate;
  MngSchedule schedule;
  MngStatus status;

  mng_index_get_schedule (sequencer->index, &schedule);
  if (schedule.complete ||
      (schedule.min_last_delay <= frame->delay && schedule.final_hold == 0 &&
          !may_be_still))
    return MNG_OK;
  status = mng_index_parse (
      sequencer->index, sequencer->parser, source, &sequencer->frames[1]);
  if (status == MNG_OK)
    sequencer->n_frames = 2;
  else if (status == MNG_END)
    sequencer->warning = sequencer->frames[1].warning;
  return status == MNG_END ? MNG_OK : status;
}

/* MNG_END at the end of a pass. */
static MngStatus
parse_next_frame (MngSequencer *sequencer, MngSource *source)
{
  MngFrame *frame = &sequencer->frames[0];
  MngStatus status;

  if (sequencer->n_frames == 0) {
    if ((status = mng_index_parse (
             sequencer->index, sequencer->parser, source, frame)) != MNG_OK)
      return status;
    sequencer->n_frames = 1;
    if ((frame->position.frame > 0 || sequencer->start.drops_layers) &&
        frame->position.frame == sequencer->start.position.frame)
      prepend_preamble (sequencer, frame);
  }
  return sequencer->n_frames == 1 ? check_if_last (sequencer, source) : MNG_OK;
}

static void
end_pass (MngSequencer *sequencer)
{
  MngProblem problem = mng_parser_summary (sequencer->parser)->problem;
  gboolean empty = mng_parser_summary (sequencer->parser)->end.frame <=
      sequencer->start.position.frame;
  MngSchedule schedule;

  if (sequencer->frames[0].warning.kind != MNG_PROBLEM_NONE)
    sequencer->warning = sequencer->frames[0].warning;
  mng_index_get_schedule (sequencer->index, &schedule);
  if (!empty &&
      (sequencer->pass + 1 < schedule.passes ||
          (sequencer->pass + 1 == schedule.passes && schedule.closing_delay)))
    mng_sequencer_jump (sequencer,
        &(MngLocation){
            .pass = sequencer->pass + 1, .sync = schedule.restart });
  else
    sequencer->phase = PHASE_ENDED;
  sequencer->problem = problem;
}

static void
make_blank (MngSequencer *sequencer)
{
  MngFrame *frame = &sequencer->frames[0];
  MngSummary summary;

  mng_index_get_summary (sequencer->index, &summary);
  mng_frame_reset (frame);
  g_byte_array_set_size (sequencer->preamble, 0);
  mng_summary_write_header (&summary, sequencer->preamble);
  write_background_frame (sequencer->preamble);
  mng_frame_replace_start (frame, 0, sequencer->preamble);
  frame->position = sequencer->start.position;
  frame->canvas = (MngSize){ summary.width, summary.height };
  frame->delay = 1;
  frame->sync = TRUE;
  sequencer->n_frames = 1;
}

/* Gives the current frame its time, duration and number in the whole play. */
static MngStatus
make_timed_frame (MngSequencer *sequencer, MngTimedFrame *timed)
{
  const MngFrame *frame = &sequencer->frames[0];
  gboolean preparatory, ends_pass, ends_play;
  MngSchedule schedule;
  MngPosition place;
  guint64 end;

  mng_index_get_schedule (sequencer->index, &schedule);
  preparatory = sequencer->phase == PHASE_PROLOGUE ||
      frame->position.frame < schedule.origin.frame;
  place = mng_schedule_place (&schedule, sequencer->pass,
      preparatory ? sequencer->start.position : frame->position);
  ends_pass = schedule.complete &&
      frame->position.frame + 1 == schedule.end.frame &&
      sequencer->pass < schedule.passes;
  ends_play = schedule.closing_delay
      ? sequencer->pass == schedule.passes
      : ends_pass && sequencer->pass + 1 == schedule.passes;
  if (!preparatory && frame->sync &&
      frame->position.frame > sequencer->start.position.frame)
    sequencer->lacks_layers = FALSE;
  *timed = (MngTimedFrame){ .frame = frame,
    .time = mng_rate_time (schedule.rate, place.ticks),
    .number = place.frame,
    .preparatory = preparatory,
    .in_file = sequencer->phase == PHASE_PLAY && !sequencer->lacks_layers };
  end = mng_rate_time (schedule.rate,
      ends_pass ? place.ticks + schedule.last_delay
                : mng_schedule_place (&schedule, sequencer->pass,
                      (MngPosition){ 0, frame->position.ticks + frame->delay })
                      .ticks);
  if (timed->time == MNG_TIME_NONE || end == MNG_TIME_NONE) {
    mng_limit_report (MNG_LIMIT_PLAY_TIME, &sequencer->problem);
    sequencer->phase = PHASE_ENDED;
    return MNG_END;
  }
  if (schedule.still && !schedule.final_hold) {
    timed->time = sequencer->start_time;
    timed->duration = MNG_TIME_NONE;
  } else if (!preparatory) {
    timed->duration = MAX (schedule.still ? 0 : end - timed->time,
        ends_play ? schedule.final_hold : 0);
  }
  return MNG_OK;
}

MngStatus
mng_sequencer_peek (
    MngSequencer *sequencer, MngSource *source, MngTimedFrame *timed)
{
  while (sequencer->phase != PHASE_ENDED) {
    MngStatus status = MNG_OK;

    if (sequencer->phase == PHASE_PROLOGUE)
      status = replay_prologue (sequencer, source);
    else if (sequencer->phase == PHASE_SKIP)
      status = skip_to_sync_point (sequencer, source);
    else if (sequencer->phase == PHASE_RESUME)
      status = skip_to_resume_point (sequencer, source);
    else if (sequencer->phase == PHASE_PLAY)
      status = parse_next_frame (sequencer, source);
    else
      make_blank (sequencer);

    if (status == MNG_END)
      end_pass (sequencer);
    else if (status != MNG_OK)
      return status;
    else if (sequencer->n_frames > 0)
      return make_timed_frame (sequencer, timed);
  }
  return MNG_END;
}

void
mng_sequencer_advance (MngSequencer *sequencer)
{
  MngFrame done = sequencer->frames[0];
  MngSchedule schedule;

  sequencer->frames[0] = sequencer->frames[1];
  sequencer->frames[1] = done;
  mng_frame_reset (&sequencer->frames[1]);
  sequencer->n_frames--;
  mng_index_get_schedule (sequencer->index, &schedule);
  if (sequencer->phase != PHASE_PROLOGUE && sequencer->pass == schedule.passes)
    sequencer->phase = PHASE_ENDED;
}

gboolean
mng_sequencer_has_repeated (const MngSequencer *sequencer)
{
  return sequencer->pass > 0 ||
      mng_parser_stats (sequencer->parser).repeated_steps > 0;
}

const MngProblem *
mng_sequencer_problem (const MngSequencer *sequencer)
{
  return &sequencer->problem;
}

const MngProblem *
mng_sequencer_warning (const MngSequencer *sequencer)
{
  return &sequencer->warning;
}

guint64
mng_sequencer_min_offset (const MngSequencer *sequencer, gboolean later)
{
  const MngSummary *summary = mng_parser_summary (sequencer->parser);
  gint loop_count = mng_index_settings (sequencer->index)->loop_count;
  gboolean may_repeat = loop_count != 1;

  /* A TERM stands at the start, or before a SEEK. */
  if (loop_count == MNG_LOOP_AS_ASKED && summary->end.frame > 0)
    may_repeat = summary->term.repeats ||
        summary->term.action == MNG_TERM_SHOW_FIRST ||
        mng_scene_is_saved (mng_parser_scene (sequencer->parser));
  if (later && may_repeat)
    return 0;
  return MIN (mng_parser_min_offset (sequencer->parser, later),
      MIN (sequencer->frames[0].min_offset, sequencer->frames[1].min_offset));
}
