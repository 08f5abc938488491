/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of the parser that gathers chunks into frames and marks sync
 * points. */

#include "base/log.h"
#include "chunk/writer.h"
#include "timeline/private.h"

static void
mark_sync_point (MngParser *parser, MngFrame *frame, gboolean covered)
{
  const MngPendingFrame *pending = &parser->pending;
  MngSummary *summary = &parser->summary;
  gboolean first = frame->position.frame == 0;

  frame->sync = first || pending->at_seek ||
      (covered && pending->restorable &&
          pending->was_saved == mng_scene_is_saved (parser->scene));
  /* Log only the first of consecutive sync points, or a recording would fill
   * the log. */
  if (frame->sync && frame->pieces &&
      (first || summary->sync.position.frame + 1 < frame->position.frame))
    MNG_DEBUG (parser->settings.logger,
        "sync point at frame %" G_GUINT64_FORMAT ": %s", frame->position.frame,
        first                  ? "the first"
            : pending->at_seek ? "a segment starts"
                               : "it covers the canvas");
  if (frame->sync)
    summary->sync = (MngSyncPoint){ .position = frame->position,
      .at_seek = pending->at_seek,
      .needs_prologue =
          !first && mng_scene_has_frozen_objects (parser->scene) };
}

static void
mark_restart (MngParser *parser, const MngFrame *frame)
{
  MngSummary *summary = &parser->summary;

  if (frame->position.frame > 0 && !parser->pending.restarts)
    return;
  summary->restart = frame->term_at == 0
      ? summary->sync
      : (MngSyncPoint){ .position = frame->position,
          .at_seek = TRUE,
          .needs_prologue = mng_scene_has_frozen_objects (parser->scene),
          .drops_layers = TRUE };
  summary->restart_delay = frame->delay;
}

/* Counts a frame of which @ticks are played. */
static void
add_to_summary (MngParser *parser, const MngFrame *frame, guint32 ticks)
{
  MngSummary *summary = &parser->summary;

  mng_sizes_add (&summary->sizes, frame->canvas, 1, ticks);
  summary->uneven |= summary->last_delay > 0 && ticks != summary->last_delay;
  summary->aspect_varies |= summary->last_delay > 0 &&
      memcmp (&frame->aspect, &summary->last_aspect, sizeof (MngAspect)) != 0;
  summary->last_aspect = frame->aspect;
  summary->last_delay = ticks;
  summary->common_delay = (guint32) mng_gcd (summary->common_delay, ticks);
  if (parser->pending.priority > summary->best_priority) {
    summary->best_priority = parser->pending.priority;
    summary->best_frame = frame->position.frame + parser->omitted.frame;
  }
}

static void
end_frame (MngParser *parser, MngFrame *frame, guint32 delay, gboolean covered)
{
  MngSummary *summary = &parser->summary;
  guint32 played;

  frame->position = summary->end;
  frame->delay = delay;
  frame->aspect = mng_scene_get_aspect (parser->scene);
  frame->canvas = mng_parser_get_canvas (parser);
  frame->cues.round = parser->round;
  frame->cues.segment = summary->segment.number;
  if (!covered && mng_scene_progress (parser->scene)->spanned)
    summary->piled_frames++;
  mark_sync_point (parser, frame, covered);
  mark_restart (parser, frame);
  if (frame->pieces)
    MNG_LOG (parser->settings.logger,
        "frame %" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT
        " bytes lasts %u ticks%s",
        frame->position.frame, frame->size, delay,
        frame->sync ? ", a sync point" : "");
  if ((played = mng_parser_cut_to_part (parser, frame)) > 0)
    add_to_summary (parser, frame, played);
  summary->endless = parser->loops.endless;
  parser->term_is_trailing = FALSE;
  summary->end.frame++;
  summary->end.ticks += frame->delay;
  parser->pending.done = TRUE;
}

/* Ends the file. Layers that no delay has followed become a last frame, without
 * any trailing background layers. */
void
mng_parser_end (MngParser *parser, MngFrame *frame)
{
  const MngPendingFrame *pending = &parser->pending;
  MngSummary *summary = &parser->summary;
  gboolean whole = summary->problem.kind == MNG_PROBLEM_NONE;

  summary->complete = TRUE;
  parser->searching = FALSE;
  if (pending->foregrounds > 0 &&
      (whole ||
          (mng_summary_is_untimed (summary) &&
              !mng_problem_is_fatal (&summary->problem)))) {
    mng_frame_truncate (frame, pending->content_size);
    /* A SEEK that is cut off with them starts nothing that TERM could repeat.
     */
    if (frame->term_at >= frame->size) {
      frame->term_at = 0;
      parser->pending.restarts = FALSE;
    }
    end_frame (parser, frame, 1, pending->content_covers);
  } else if (whole && summary->end.frame == 0) {
    end_frame (parser, frame, 1, TRUE);
  }
  /* Ignore the delay of a TERM after the last frame: in push mode that frame
   * has been pushed before the TERM is read. */
  if (parser->term_is_trailing)
    summary->term.delay = 0;
  MNG_DEBUG (parser->settings.logger,
      "the file ends after %" G_GUINT64_FORMAT " frames and %" G_GUINT64_FORMAT
      " ticks: %s",
      summary->end.frame, summary->end.ticks,
      whole ? "MEND" : summary->problem.text);
}

void
mng_parser_end_with_picture (MngParser *parser, MngFrame *frame)
{
  parser->summary.complete = TRUE;
  end_frame (parser, frame, 1, mng_scene_progress (parser->scene)->covered);
}

guint32
mng_parser_get_waiting_ticks (const MngParser *parser)
{
  guint64 ticks =
      mng_rate_ticks (parser->summary.rate, parser->settings.endless_time);

  return (guint32) CLAMP (ticks, 1, MNG_INFINITY - 1);
}

/* An infinite delay means "until the viewer acts", which nobody may ever do. */
static guint32
get_delay (const MngParser *parser, const MngProgress *progress)
{
  if (progress->delay < MNG_INFINITY)
    return progress->delay;
  if (progress->timeout > 0 && progress->timeout < MNG_INFINITY)
    return progress->timeout;
  return mng_parser_get_waiting_ticks (parser);
}

MngPosition
mng_parser_get_next_position (const MngParser *parser, const MngChunk *chunk)
{
  MngPosition position = parser->summary.end;
  MngProgress closed;

  if (chunk->type == MNG_FRAM && !mng_parser_ignores_delays (parser) &&
      mng_scene_get_closing_delay (parser->scene, &closed)) {
    position.frame++;
    position.ticks += get_delay (parser, &closed);
  }
  return position;
}

/* The frame lasts at least the smaller of the delay and the timeout, and at
 * most the greater (MNG-LC 4.3.2). In MNG 0.91 the timeout is added to the
 * delay. */
static MngWait
get_wait (const MngScene *scene)
{
  const MngProgress *progress = mng_scene_progress (scene);
  MngWait wait = { progress->condition, progress->signals, progress->delay,
    progress->timeout };

  if (wait.condition >= MNG_CONDITION_USER &&
      !mng_scene_follows_draft (scene)) {
    guint32 most = MAX (progress->delay, progress->timeout);

    wait.delay = MIN (progress->delay, progress->timeout);
    wait.timeout = most < MNG_INFINITY ? most - wait.delay : MNG_INFINITY;
  }
  if (wait.delay < MNG_INFINITY)
    return wait;
  /* Only the viewer can end an infinite delay, so that is allowed at once. */
  wait.delay = 0;
  wait.condition = MAX (wait.condition, MNG_CONDITION_USER);
  if (wait.timeout == 0)
    wait.timeout = MNG_INFINITY;
  return wait;
}

static MngFeatures
find_feature (const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_JHDR:
      return MNG_FEATURE_JNG;
    case MNG_DHDR:
      return MNG_FEATURE_DELTA;
    case MNG_CLON:
    case MNG_PAST:
    case MNG_SHOW:
      return MNG_FEATURE_OBJECTS;
    case MNG_MAGN:
      return MNG_FEATURE_MAGN;
    case MNG_SEEK:
      return MNG_FEATURE_SEGMENTS;
    default:
      return 0;
  }
}

gboolean
mng_parser_feed (MngParser *parser, MngFrame *frame, const MngChunk *chunk,
    gboolean generated)
{
  const MngProgress *progress = mng_scene_progress (parser->scene);
  MngProblem *problem = &parser->summary.problem;
  MngPendingFrame *pending = &parser->pending;

  if (mng_parser_is_repeating (parser))
    pending->repeated_bytes += mng_chunk_size (chunk);
  if (!mng_limit_check (
          MNG_LIMIT_FRAME_REPEATS, pending->repeated_bytes, problem) ||
      !mng_limit_check (MNG_LIMIT_FRAME_BYTES,
          frame->size + mng_chunk_size (chunk), problem) ||
      !mng_scene_feed (parser->scene, chunk, problem))
    return FALSE;

  if (chunk->type == MNG_SEEK &&
      progress->foregrounds + progress->backgrounds == 0) {
    pending->at_seek = TRUE;
    frame->seek_at = frame->size;
  }
  if (chunk->type == MNG_SEEK && parser->after_term) {
    parser->after_term = FALSE;
    pending->restarts = TRUE;
    if (progress->foregrounds + progress->backgrounds > 0)
      frame->term_at = frame->size;
  }
  mng_frame_add (frame, chunk, generated);
  parser->summary.features |= find_feature (chunk);
  parser->seen_image |= chunk->type == MNG_IEND;
  if (chunk->type == MNG_SAVE && parser->summary.save_offset == 0)
    parser->summary.save_offset = chunk->offset;
  if (chunk->type == MNG_SEEK)
    parser->summary.segment =
        (MngSegmentStart){ parser->summary.segment.number + 1, chunk->offset,
          parser->summary.end };
  if (progress->foregrounds > pending->foregrounds) {
    pending->foregrounds = progress->foregrounds;
    pending->content_size = frame->size;
    pending->content_covers = progress->covered;
    pending->priority = parser->priority;
    mng_loops_update_round (
        &parser->loops, &parser->round, parser->summary.end.frame);
  }
  if (progress->delay > 0 && !mng_parser_ignores_delays (parser)) {
    frame->cues.wait = get_wait (parser->scene);
    end_frame (parser, frame, get_delay (parser, progress), progress->covered);
  } else if (chunk->type == MNG_SAVE && parser->stops_at_save) {
    parser->summary.complete = pending->done = TRUE;
  }
  return TRUE;
}

gboolean
mng_parser_feed_scratch (MngParser *parser, MngFrame *frame)
{
  MngChunk chunk;

  mng_chunk_iter_next (&(MngChunkIter){ parser->scratch->data,
                           parser->scratch->len, parser->reader.previous },
      &chunk);
  return mng_parser_feed (parser, frame, &chunk, TRUE);
}

/* A frame may turn out to be the last, so it must not end with a FRAM that
 * opens a subframe with a background. Such a FRAM goes into the next frame, and
 * a plain one ends this. */
static gboolean
write_end_of_frame (MngParser *parser, const MngChunk *chunk)
{
  MngFram end;
  guint8 mode;

  if (mng_parser_ignores_delays (parser) ||
      !(mode = mng_scene_split_fram (parser->scene, chunk, &end)))
    return FALSE;
  parser->mode_before_split = mode;
  mng_write_fram (mng_parser_get_scratch (parser), &end);
  return TRUE;
}

gboolean
mng_parser_write_rest_of_fram (MngParser *parser, const MngChunk *chunk)
{
  guint8 mode = parser->mode_before_split;
  MngFram fram;

  parser->mode_before_split = 0;
  if (mode == 0 || chunk->type != MNG_FRAM || !mng_parse_fram (chunk, &fram) ||
      fram.mode != 0)
    return FALSE;
  fram.mode = mode;
  mng_write_fram (mng_parser_get_scratch (parser), &fram);
  return TRUE;
}

static gboolean
seek_ends_frame (const MngParser *parser)
{
  return parser->pending.foregrounds > 0 &&
      mng_scene_follows_draft (parser->scene) &&
      !mng_parser_ignores_delays (parser);
}

gboolean
mng_parser_end_frame_at_seek (MngParser *parser, MngFrame *frame)
{
  if (!seek_ends_frame (parser))
    return FALSE;
  end_frame (parser, frame, 1, mng_scene_progress (parser->scene)->covered);
  return TRUE;
}

gboolean
mng_parser_seek_must_wait (const MngParser *parser)
{
  return mng_scene_in_image (parser->scene) ||
      mng_scene_subframe_is_open (parser->scene, MNG_SEEK) ||
      seek_ends_frame (parser);
}

/* Writes to the scratch buffer a chunk that is missing before @chunk. FALSE if
 * none is. */
gboolean
mng_parser_write_missing (MngParser *parser, const MngChunk *chunk)
{
  guint32 type = chunk->type;
  const MngScene *scene = parser->scene;
  const MngProgress *progress = mng_scene_progress (scene);

  if (mng_scene_lacks_iend (scene, type))
    mng_write_empty (mng_parser_get_scratch (parser), MNG_IEND);
  else if (type == MNG_SEEK && mng_scene_subframe_is_open (scene, type))
    mng_write_empty (mng_parser_get_scratch (parser), MNG_FRAM);
  else if (type == MNG_SEEK && !mng_scene_is_saved (scene))
    mng_write_empty (mng_parser_get_scratch (parser), MNG_SAVE);
  else if (type == MNG_MEND && mng_scene_subframe_is_open (scene, type))
    mng_write_fram (mng_parser_get_scratch (parser), &(MngFram){ .mode = 1 });
  /* A file with no layer shows its background. */
  else if (type == MNG_MEND &&
      parser->summary.end.frame + progress->foregrounds +
              progress->backgrounds ==
          0)
    mng_write_fram (mng_parser_get_scratch (parser), &(MngFram){ .mode = 4 });
  else
    return write_end_of_frame (parser, chunk);
  return TRUE;
}
