/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/walker.h"

#include "chunk/writer.h"
#include "timeline/entrance.h"
#include "timeline/loops.h"

#define MHDR_SIZE (28 + MNG_CHUNK_OVERHEAD)
/* Checking this many bytes of a loop chunk counts as a step. */
#define STEP_BYTES 256

/* The frame under way. */
typedef struct
{
  gboolean begun, done;
  gboolean restorable; /* the scene was so at its start */
  gboolean was_saved;
  gboolean at_seek;
  guint64 steps; /* beside those of the scene */
  guint64 repeated_bytes;
  guint64 foregrounds;
  guint64 content_size; /* up to the last foreground layer */
  gboolean content_covers;
} Draft;

struct _MngWalker
{
  MngPlaySettings settings;
  MngNotes *notes;
  MngEntrance entrance;
  MngLoops loops;
  MngScene *scene;
  MngSplit split;
  GByteArray *scratch;

  MngSummary summary;
  MngEffort effort;
  Draft draft;
  gboolean seen_image;
  gboolean after_term; /* and before the segment that follows it */
  gboolean term_trails; /* no frame has ended since TERM */
  gboolean stops_at_save;
  gboolean searching; /* for a SEEK, because of the summary's problem */
};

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

static GByteArray *
get_scratch (MngWalker *walker)
{
  if (!walker->scratch)
    walker->scratch = g_byte_array_new ();
  return g_byte_array_set_size (walker->scratch, 0);
}

static gboolean
is_repeating (const MngWalker *walker)
{
  return walker->entrance.offset < walker->effort.offset;
}

static void
note_sync_point (MngWalker *walker, MngFrame *frame, gboolean covered)
{
  const Draft *draft = &walker->draft;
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
static void
end_walk (MngWalker *walker, MngFrame *frame)
{
  const Draft *draft = &walker->draft;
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

/* The functions from here on that return FALSE leave a problem in the summary.
 */

static gboolean
feed (MngWalker *walker, MngFrame *frame, const MngChunk *chunk, gboolean made)
{
  const MngProgress *progress = mng_scene_progress (walker->scene);
  MngProblem *problem = &walker->summary.problem;
  Draft *draft = &walker->draft;

  if (is_repeating (walker))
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

static gboolean
feed_scratch (MngWalker *walker, MngFrame *frame)
{
  MngChunk chunk;

  mng_chunk_iter_next (&(MngChunkIter){ walker->scratch->data,
                           walker->scratch->len, walker->entrance.previous },
      &chunk);
  return feed (walker, frame, &chunk, TRUE);
}

/* Writes what has to come before a chunk of @type, if anything does. */
static gboolean
write_missing (MngWalker *walker, guint32 type)
{
  const MngScene *scene = walker->scene;
  const MngProgress *progress = mng_scene_progress (scene);

  if (mng_scene_lacks_iend (scene, type))
    mng_write_fields (get_scratch (walker), MNG_IEND, "");
  else if (type == MNG_SEEK && mng_scene_subframe_is_open (scene, type))
    mng_write_fields (get_scratch (walker), MNG_FRAM, "");
  else if (type == MNG_SEEK && !mng_scene_is_saved (scene))
    mng_write_fields (get_scratch (walker), MNG_SAVE, "");
  else if (type == MNG_MEND && mng_scene_subframe_is_open (scene, type))
    mng_write_fields (get_scratch (walker), MNG_FRAM, "b", 1);
  /* A file with no layer shows its background. */
  else if (type == MNG_MEND &&
      walker->summary.end.frame + progress->foregrounds +
              progress->backgrounds ==
          0)
    mng_write_fields (get_scratch (walker), MNG_FRAM, "b", 4);
  else
    return FALSE;
  return TRUE;
}

static gboolean
run_header (MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &walker->summary;
  MngMhdr mhdr = { 0 };

  summary->signature = walker->entrance.signature;
  if (chunk->type !=
      (summary->signature == MNG_SIGNATURE_JNG ? MNG_JHDR : MNG_MHDR))
    return mng_problem_damaged (
        &summary->problem, "it does not begin with a header chunk");
  if (!feed (walker, frame, chunk, mng_entrance_is_made (&walker->entrance)))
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
    mng_walker_write_header (walker, get_scratch (walker));
    mng_frame_replace_start (frame, MHDR_SIZE, walker->scratch);
  }
  return TRUE;
}

/* LOOP, ENDL and TERM, which no scene sees. */
static gboolean
run_control (MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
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

static gboolean
run_chunk (MngWalker *walker, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &walker->summary;

  if (summary->width == 0)
    return run_header (walker, frame, chunk);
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
  if (write_missing (walker, chunk->type))
    return feed_scratch (walker, frame);

  switch (chunk->type) {
    case MNG_LOOP:
    case MNG_ENDL:
    case MNG_TERM:
      return run_control (walker, frame, chunk);
    case MNG_MHDR:
      return mng_problem_damaged (
          &summary->problem, "it has a second MHDR chunk");
    case MNG_MEND:
      end_walk (walker, frame);
      return TRUE;
    default:
      break;
  }
  if ((mng_summary_is_untimed (summary) ||
          !mng_scene_split (walker->scene, chunk, &walker->split)) &&
      !feed (walker, frame, chunk, mng_entrance_is_made (&walker->entrance)))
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
          walker->scene, &walker->split, get_scratch (walker)))
    return feed_scratch (walker, frame) ? MNG_OK : MNG_END;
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

static void
fail (MngWalker *walker, MngFrame *frame, gboolean in_head)
{
  const MngProblem *problem = &walker->summary.problem;
  MngEntrance *entrance = &walker->entrance;

  /* A length past the limit is more likely damaged than true. */
  if (!entrance->dialect || walker->summary.width == 0 ||
      (problem->chunk == MNG_nEED &&
          problem->kind == MNG_PROBLEM_UNSUPPORTED) ||
      (mng_problem_is_fatal (problem) && !in_head)) {
    end_walk (walker, frame);
    return;
  }
  /* If there is no chunk here, the length of the one before may be false. */
  mng_entrance_jump (entrance,
      (in_head ? entrance->previous
               : MAX (entrance->previous, problem->offset)) +
          1);
  walker->searching = TRUE;
}

static MngStatus
search (MngWalker *walker, MngSource *source, MngFrame *frame)
{
  MngProblem *problem = &walker->summary.problem;
  guint64 offset = walker->entrance.offset;
  MngStatus status = mng_source_find_seek (source, &offset);

  mng_entrance_jump (&walker->entrance, offset);
  if (status == MNG_END)
    end_walk (walker, frame);
  if (status != MNG_OK)
    return status == MNG_END ? MNG_OK : status;
  if (problem->kind == MNG_PROBLEM_TRUNCATED ||
      problem->kind == MNG_PROBLEM_LIMIT) {
    MngProblem cause = *problem;

    mng_problem_fill (
        problem, MNG_PROBLEM_DAMAGED, "a chunk has a false length");
    mng_problem_locate (problem, cause.chunk, cause.offset);
  }
  if (frame->warning.kind == MNG_PROBLEM_NONE)
    frame->warning = *problem;
  *problem = (MngProblem){ 0 };
  mng_loops_clear (&walker->loops);
  walker->split.type = 0;
  walker->effort.offset = offset;
  walker->searching = FALSE;
  return MNG_OK;
}

static gboolean
is_in_head (const MngWalker *walker, MngSource *source)
{
  MngProblem ignored;
  MngChunk chunk;

  return walker->summary.problem.offset == walker->entrance.offset &&
      mng_source_read_head (
          source, walker->entrance.offset, &chunk, &ignored) == MNG_END;
}

MngStatus
mng_walker_next (MngWalker *walker, MngSource *source, MngFrame *frame)
{
  Draft *draft = &walker->draft;

  if (!draft->begun) {
    *draft = (Draft){ .begun = TRUE,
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
    status = searching ? search (walker, source, frame)
                       : step (walker, source, frame);
    if (status == MNG_END)
      fail (walker, frame, is_in_head (walker, source));
    else if (status != MNG_OK)
      return status;
    walker->effort.steps += count_steps (walker) - before;
    if (is_repeating (walker))
      walker->effort.repeated_steps += count_steps (walker) - before;
    walker->effort.offset =
        MAX (walker->effort.offset, walker->entrance.offset);
  }
  draft->begun = FALSE;
  return MNG_OK;
}
