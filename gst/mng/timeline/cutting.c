/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a walker gathers chunks into frames, and tells the sync points. */

#include "chunk/writer.h"
#include "timeline/private.h"

static void
note_sync_point (MngWalker *walker, MngFrame *frame, gboolean covered)
{
  const MngDraft *draft = &walker->draft;
  MngSummary *summary = &walker->summary;
  gboolean first = frame->position.frame == 0;

  frame->sync = first || draft->at_seek ||
      (covered && draft->restorable &&
          draft->was_saved == mng_scene_is_saved (walker->scene));
  if (frame->sync)
    summary->sync = (MngSyncPoint){ frame->position, draft->at_seek,
      !first && mng_scene_has_frozen_objects (walker->scene) };
  if (first || (walker->after_term && draft->at_seek)) {
    summary->restart = summary->sync;
    summary->restart_delay = frame->delay;
  }
  walker->after_term &= !draft->at_seek;
}

static void
end_frame (MngWalker *walker, MngFrame *frame, guint32 delay, gboolean covered)
{
  MngSummary *summary = &walker->summary;

  frame->position = summary->end;
  frame->delay = delay;
  mng_scene_get_aspect (walker->scene, &frame->aspect_num, &frame->aspect_den);
  note_sync_point (walker, frame, covered);
  summary->uneven |= summary->end.frame > 0 && delay != summary->last_delay;
  summary->last_delay = delay;
  summary->common_delay = (guint32) mng_gcd (summary->common_delay, delay);
  summary->endless = walker->loops.endless;
  walker->term_trails = FALSE;
  summary->end.frame++;
  summary->end.ticks += delay;
  walker->draft.done = TRUE;
}

/* Layers with no delay make a last frame, less any backgrounds at its end. */
void
mng_walker_end (MngWalker *walker, MngFrame *frame)
{
  const MngDraft *draft = &walker->draft;
  MngSummary *summary = &walker->summary;
  gboolean whole = summary->problem.kind == MNG_PROBLEM_NONE;

  summary->complete = TRUE;
  walker->searching = FALSE;
  if (draft->foregrounds > 0 &&
      (whole ||
          (mng_summary_is_untimed (summary) &&
              !mng_problem_is_fatal (&summary->problem)))) {
    mng_frame_truncate (frame, draft->content_size);
    end_frame (walker, frame, 1, draft->content_covers);
  } else if (whole && summary->end.frame == 0) {
    end_frame (walker, frame, 1, TRUE);
  }
  /* In push mode the last frame has gone out before such a TERM is read. */
  if (walker->term_trails && summary->term.delay < MNG_INFINITY)
    summary->term.delay = 0;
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
mng_walker_feed (
    MngWalker *walker, MngFrame *frame, const MngChunk *chunk, gboolean made)
{
  const MngProgress *progress = mng_scene_progress (walker->scene);
  MngProblem *problem = &walker->summary.problem;
  MngDraft *draft = &walker->draft;

  if (mng_walker_is_repeating (walker))
    draft->repeated_bytes += mng_chunk_size (chunk);
  if (!mng_limit_check (
          MNG_LIMIT_FRAME_REPEATS, draft->repeated_bytes, problem) ||
      !mng_limit_check (MNG_LIMIT_FRAME_BYTES,
          frame->size + mng_chunk_size (chunk), problem) ||
      !mng_scene_feed (walker->scene, chunk, problem))
    return FALSE;

  if (chunk->type == MNG_SEEK &&
      progress->foregrounds + progress->backgrounds == 0) {
    draft->at_seek = TRUE;
    frame->seek_at = frame->size;
  }
  mng_frame_add (frame, chunk, made);
  walker->summary.features |= find_feature (chunk);
  walker->seen_image |= chunk->type == MNG_IEND;
  if (progress->foregrounds > draft->foregrounds) {
    draft->foregrounds = progress->foregrounds;
    draft->content_size = frame->size;
    draft->content_covers = progress->covered;
  }
  if (progress->delay > 0 && !mng_summary_is_untimed (&walker->summary))
    end_frame (walker, frame, progress->delay, progress->covered);
  else if (chunk->type == MNG_SAVE && walker->stops_at_save)
    walker->summary.complete = draft->done = TRUE;
  return TRUE;
}

gboolean
mng_walker_feed_scratch (MngWalker *walker, MngFrame *frame)
{
  MngChunk chunk;

  mng_chunk_iter_next (&(MngChunkIter){ walker->scratch->data,
                           walker->scratch->len, walker->entrance.previous },
      &chunk);
  return mng_walker_feed (walker, frame, &chunk, TRUE);
}

/* Writes what has to come before a chunk of @type, if anything does. */
gboolean
mng_walker_write_missing (MngWalker *walker, guint32 type)
{
  const MngScene *scene = walker->scene;
  const MngProgress *progress = mng_scene_progress (scene);

  if (mng_scene_lacks_iend (scene, type))
    mng_write_fields (mng_walker_get_scratch (walker), MNG_IEND, "");
  else if (type == MNG_SEEK && mng_scene_subframe_is_open (scene, type))
    mng_write_fields (mng_walker_get_scratch (walker), MNG_FRAM, "");
  else if (type == MNG_SEEK && !mng_scene_is_saved (scene))
    mng_write_fields (mng_walker_get_scratch (walker), MNG_SAVE, "");
  else if (type == MNG_MEND && mng_scene_subframe_is_open (scene, type))
    mng_write_fields (mng_walker_get_scratch (walker), MNG_FRAM, "b", 1);
  /* A file with no layer shows its background. */
  else if (type == MNG_MEND &&
      walker->summary.end.frame + progress->foregrounds +
              progress->backgrounds ==
          0)
    mng_write_fields (mng_walker_get_scratch (walker), MNG_FRAM, "b", 4);
  else
    return FALSE;
  return TRUE;
}
