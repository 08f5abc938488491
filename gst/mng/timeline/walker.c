/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/walker.h"

#include "chunk/writer.h"
#include "timeline/private.h"

MngWalker *
mng_walker_new (const MngPlaySettings *settings, MngNotes *notes)
{
  MngWalker *walker = g_new0 (MngWalker, 1);

  walker->settings = *settings;
  walker->notes = notes;
  walker->scene = mng_scene_new ();
  walker->summary.rate = (MngRate){ (guint32) settings->fallback_num,
    (guint32) settings->fallback_den };
  return walker;
}

MngWalker *
mng_walker_copy (const MngWalker *walker)
{
  MngWalker *copy = g_memdup2 (walker, sizeof *walker);

  mng_entrance_copy (&copy->entrance, &walker->entrance);
  mng_loops_copy (&copy->loops, &walker->loops);
  copy->scene = mng_scene_copy (walker->scene);
  copy->scratch = NULL;
  return copy;
}

void
mng_walker_free (MngWalker *walker)
{
  mng_entrance_clear (&walker->entrance);
  mng_loops_clear (&walker->loops);
  mng_scene_free (walker->scene);
  g_clear_pointer (&walker->scratch, g_byte_array_unref);
  g_free (walker);
}

gsize
mng_walker_size (const MngWalker *walker, const MngWalker *neighbour)
{
  return sizeof *walker + mng_entrance_size (&walker->entrance) +
      mng_loops_size (&walker->loops) +
      mng_scene_size (walker->scene, neighbour ? neighbour->scene : NULL);
}

void
mng_walker_stop_at_save (MngWalker *walker)
{
  walker->stops_at_save = TRUE;
}

const MngSummary *
mng_walker_summary (const MngWalker *walker)
{
  return &walker->summary;
}

const MngScene *
mng_walker_scene (const MngWalker *walker)
{
  return walker->scene;
}

MngEffort
mng_walker_effort (const MngWalker *walker)
{
  return walker->effort;
}

guint64
mng_walker_oldest (const MngWalker *walker, gboolean with_loops)
{
  return MIN (walker->entrance.previous,
      with_loops ? mng_loops_oldest (&walker->loops) : G_MAXUINT64);
}

void
mng_walker_write_header (const MngWalker *walker, GByteArray *out)
{
  const MngSummary *summary = &walker->summary;

  mng_write_fields (out, MNG_MHDR, "wwwwwww", summary->width, summary->height,
      MAX (summary->rate.num / summary->rate.den, 1), 0, 0, 0, 0);
}

static gboolean
run_chunk (MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &walker->summary;

  if (summary->width == 0)
    return mng_walker_run_header (walker, frame, chunk);
  if (walker->loops.skipping && chunk->type != MNG_MEND) {
    walker->draft.steps++;
    mng_loops_skip (&walker->loops, chunk->type);
    mng_entrance_consume (&walker->entrance, chunk);
    return TRUE;
  }
  /* One bit turns IEND into MEND. */
  if (chunk->type == MNG_MEND &&
      !mng_chunk_check_crc (chunk, &summary->problem))
    return FALSE;
  if (mng_walker_write_missing (walker, chunk->type))
    return mng_walker_feed_scratch (walker, frame);

  switch (chunk->type) {
    case MNG_LOOP:
    case MNG_ENDL:
    case MNG_TERM:
      return mng_walker_run_control (walker, frame, chunk);
    case MNG_MHDR:
      return mng_problem_damaged (
          &summary->problem, "it has a second MHDR chunk");
    case MNG_MEND:
      mng_walker_end (walker, frame);
      return TRUE;
    default:
      break;
  }
  if ((mng_summary_is_untimed (summary) ||
          !mng_scene_split (walker->scene, chunk, &walker->split)) &&
      !mng_walker_feed (
          walker, frame, chunk, mng_entrance_is_made (&walker->entrance)))
    return FALSE;
  mng_entrance_consume (&walker->entrance, chunk);
  return TRUE;
}

/* Text in images after the first is theirs alone. A SEEK's time is known once
 * the subframe before it is closed. */
static MngStatus
take_note (MngWalker *walker, MngSource *source, MngChunk *chunk)
{
  MngProblem *problem = &walker->summary.problem;
  gboolean in_image = mng_scene_in_image (walker->scene);
  MngStatus status = MNG_OK;

  if (chunk->type == MNG_SEEK
          ? in_image || mng_scene_subframe_is_open (walker->scene, MNG_SEEK)
          : !mng_chunk_is_text (chunk->type) ||
              (in_image && walker->seen_image))
    return MNG_OK;
  if (!mng_notes_want (walker->notes, chunk))
    return MNG_OK;
  if (!chunk->data)
    status = mng_source_read_body (source, chunk, TRUE, problem);
  if (status == MNG_OK &&
      !mng_notes_add (walker->notes, chunk, walker->summary.end.ticks, problem))
    return MNG_END;
  return status;
}

static guint64
count_steps (const MngWalker *walker)
{
  return walker->draft.steps + mng_scene_progress (walker->scene)->steps;
}

/* MNG_END is a failure. */
static MngStatus
step (MngWalker *walker, MngSource *source, MngFrame *frame)
{
  MngReadMode mode = frame->pieces ? MNG_READ_PLAY : MNG_READ_SCAN;
  MngProblem *problem = &walker->summary.problem;
  MngChunk chunk;
  MngStatus status;

  if (walker->split.type &&
      mng_scene_split_next (
          walker->scene, &walker->split, mng_walker_get_scratch (walker)))
    return mng_walker_feed_scratch (walker, frame) ? MNG_OK : MNG_END;
  status = mng_entrance_peek (&walker->entrance, source,
      walker->loops.skipping ? MNG_READ_SKIP : mode, &chunk, problem);
  if (status != MNG_OK)
    return status;
  status = take_note (walker, source, &chunk);
  if (status == MNG_OK &&
      !(mng_limit_check (
            MNG_LIMIT_FRAME_STEPS, count_steps (walker), problem) &&
          run_chunk (walker, frame, &chunk)))
    status = MNG_END;
  if (status == MNG_END)
    mng_problem_locate (problem, chunk.type, chunk.offset);
  return status;
}

MngStatus
mng_walker_next (MngWalker *walker, MngSource *source, MngFrame *frame)
{
  MngDraft *draft = &walker->draft;

  if (!draft->begun) {
    *draft = (MngDraft){ .begun = TRUE,
      .restorable = mng_scene_is_restorable (walker->scene),
      .was_saved = mng_scene_is_saved (walker->scene) };
    mng_scene_begin_frame (walker->scene);
    mng_frame_reset (frame);
  }
  while (!draft->done) {
    gboolean searching = walker->searching;
    guint64 before = count_steps (walker);
    MngStatus status;

    if (walker->summary.complete)
      return MNG_END;
    status = searching ? mng_walker_search (walker, source, frame)
                       : step (walker, source, frame);
    if (status == MNG_END)
      mng_walker_fail (walker, source, frame);
    else if (status != MNG_OK)
      return status;
    walker->effort.steps += count_steps (walker) - before;
    if (mng_walker_is_repeating (walker))
      walker->effort.repeated_steps += count_steps (walker) - before;
    walker->effort.offset =
        MAX (walker->effort.offset, walker->entrance.offset);
  }
  draft->begun = FALSE;
  return MNG_OK;
}
