/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that steer a walk: the header, TERM, LOOP and ENDL. */

#include "timeline/private.h"

#define MHDR_SIZE (28 + MNG_CHUNK_OVERHEAD)
/* Checking this many bytes of a loop chunk counts as a step. */
#define STEP_BYTES 256

gboolean
mng_walker_run_header (
    MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &walker->summary;
  MngMhdr mhdr = { 0 };

  summary->signature = walker->entrance.signature;
  if (chunk->type !=
      (summary->signature == MNG_SIGNATURE_JNG ? MNG_JHDR : MNG_MHDR))
    return mng_problem_damaged (
        &summary->problem, "it does not begin with a header chunk");
  if (!mng_walker_feed (
          walker, frame, chunk, mng_entrance_is_made (&walker->entrance)))
    return FALSE;
  summary->width = (guint32) mng_scene_get_frame (walker->scene).right;
  summary->height = (guint32) mng_scene_get_frame (walker->scene).bottom;
  summary->has_rate = chunk->type == MNG_MHDR &&
      mng_parse_mhdr (chunk, &mhdr) && mhdr.ticks_per_second > 0;
  if (summary->has_rate)
    summary->rate = (MngRate){ MIN (mhdr.ticks_per_second, G_MAXINT32), 1 };
  mng_entrance_consume (&walker->entrance, chunk);
  return TRUE;
}

static gboolean
run_term (MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &walker->summary;
  MngTerm term;

  if (!mng_parse_term (chunk, &term))
    return mng_chunk_malformed (chunk, &summary->problem);
  /* It is too late for a rate once layers have been merged for lack of one. */
  if (summary->term.count > 0 ||
      (mng_summary_is_untimed (summary) &&
          mng_scene_progress (walker->scene)->delay > 0))
    return TRUE;
  summary->term = term;
  walker->term_trails = TRUE;
  /* One that stands before any layer repeats the whole file. */
  walker->after_term =
      summary->end.frame > 0 || mng_scene_frame_is_open (walker->scene);
  /* TERM is not passed on, so the header has to tell of the animation. */
  if (!summary->has_rate && term.repeats && frame->pieces &&
      summary->signature != MNG_SIGNATURE_JNG) {
    mng_walker_write_header (walker, mng_walker_get_scratch (walker));
    mng_frame_replace_start (frame, MHDR_SIZE, walker->scratch);
  }
  return TRUE;
}

/* LOOP, ENDL and TERM, which no scene sees. */
gboolean
mng_walker_run_control (
    MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &walker->summary;
  MngLoopMark mark = { .ticks = summary->end.ticks,
    .changes = mng_scene_changes (walker->scene) };

  walker->draft.steps += 1 + chunk->length / STEP_BYTES;
  if (!mng_chunk_check_crc (chunk, &summary->problem))
    return FALSE;
  mng_entrance_consume (&walker->entrance, chunk);
  mark.offset = walker->entrance.offset;
  walker->effort.offset = MAX (walker->effort.offset, mark.offset);
  if (chunk->type == MNG_TERM)
    return run_term (walker, frame, chunk);
  summary->features |= MNG_FEATURE_LOOPS;
  if (chunk->type == MNG_LOOP)
    return mng_loops_enter (&walker->loops, chunk, &mark, &summary->problem);
  if (!mng_loops_end_round (&walker->loops, chunk, &mark, &walker->settings,
          mng_summary_is_untimed (summary) ? NULL : &summary->rate,
          &summary->problem))
    return FALSE;
  if (mark.offset != walker->entrance.offset)
    mng_entrance_jump (&walker->entrance, mark.offset);
  return TRUE;
}
