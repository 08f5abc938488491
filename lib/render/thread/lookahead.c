/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/thread/lookahead.h"

#define MAX_JOBS 256
#define MAX_INPUT_BYTES (64 << 20)
/* Decoding a smaller image takes less time than passing it to a thread. */
#define MIN_JOB_PIXELS 4096

struct _MngLookahead
{
  MngPool *pool;
  const MngTargetSpace *space;
  MngWorkers *workers; /* NULL with one thread */
  MngInflater inflater;
  guint depth;

  /* A ring buffer. Frames are numbered in the order of their arrival. */
  MngChunkIter frames[MNG_MAX_LOOKAHEAD + 1];
  guint64 oldest, end;
  guint64 input_bytes;
  guint64 painted_to; /* the painter's offset in the oldest frame */

  MngScene *scene;
  guint64 cursor_frame; /* the next frame that the scene will begin */
  MngChunkIter cursor; /* in the frame before that */
  guint64 fingerprint; /* of its last transient image */
};

static MngChunkIter *
get_frame (MngLookahead *lookahead, guint64 number)
{
  return &lookahead->frames[number % G_N_ELEMENTS (lookahead->frames)];
}

/* The memory that jobs for later frames may take. */
static guint64
get_window (const MngLookahead *lookahead)
{
  return mng_pool_get_limit (lookahead->pool) / 4;
}

/* Whether the painter will most likely find the image equal to the last, and
 * not want it decoded. If that is wrong, the painter decodes it by itself. */
static gboolean
seems_repeated (MngLookahead *lookahead, const MngImage *image)
{
  guint64 before = lookahead->fingerprint;
  MngChunkIter iter = image->chunks;

  lookahead->fingerprint = iter.left;
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);)
    lookahead->fingerprint =
        lookahead->fingerprint * 31 + mng_read_u32 (chunk.data + chunk.length);
  return lookahead->fingerprint == before;
}

static gboolean
on_op (gpointer data, const MngOp *op, MngProblem *problem)
{
  MngLookahead *lookahead = data;
  MngJobKey key;

  if (!mng_job_is_needed (op) ||
      (mng_job_is_transient (op) && seems_repeated (lookahead, op->image)))
    return TRUE;
  key = (MngJobKey){ lookahead->cursor_frame - 1, op->image->chunks.offset };
  if ((key.frame > lookahead->oldest || key.offset >= lookahead->painted_to) &&
      (guint64) op->image->format.width * op->image->format.height >=
          MIN_JOB_PIXELS &&
      mng_job_estimate (op, lookahead->space) <= get_window (lookahead))
    mng_workers_add (lookahead->workers, key, op, lookahead->space);
  return TRUE;
}

MngLookahead *
mng_lookahead_new (MngWorkers *workers, guint depth, MngPool *pool,
    const MngTargetSpace *space)
{
  MngLookahead *lookahead = g_new0 (MngLookahead, 1);

  lookahead->pool = pool;
  lookahead->space = space;
  lookahead->workers = workers;
  lookahead->depth = depth;
  return lookahead;
}

void
mng_lookahead_free (MngLookahead *lookahead)
{
  g_clear_pointer (&lookahead->scene, mng_scene_free);
  mng_inflater_clear (&lookahead->inflater);
  g_free (lookahead);
}

gboolean
mng_lookahead_drop_jobs (MngLookahead *lookahead)
{
  return lookahead->workers && mng_workers_drop (lookahead->workers);
}

void
mng_lookahead_restart (MngLookahead *lookahead, const MngScene *scene)
{
  mng_lookahead_drop_jobs (lookahead);
  lookahead->oldest = lookahead->cursor_frame = lookahead->end;
  lookahead->input_bytes = lookahead->painted_to = 0;
  lookahead->cursor = (MngChunkIter){ 0 };
  g_clear_pointer (&lookahead->scene, mng_scene_free);
  lookahead->scene = mng_scene_copy (scene);
  mng_scene_listen (lookahead->scene, on_op, lookahead);
}

static gboolean
is_full (const MngLookahead *lookahead)
{
  guint64 bytes;

  return mng_workers_load (lookahead->workers, &bytes) >= MAX_JOBS ||
      bytes >= get_window (lookahead);
}

/* Feeds the scene one chunk, if there is one before frame @end. Errors are
 * ignored here: the painter meets them again and reports them. */
static gboolean
advance (MngLookahead *lookahead, guint64 end)
{
  MngProblem ignored;
  MngChunk chunk;

  /* It is safe to stop anywhere: a restart follows every interruption. */
  if (lookahead->cursor_frame > end ||
      mng_workers_are_cancelled (lookahead->workers))
    return FALSE;
  while (!mng_chunk_iter_next (&lookahead->cursor, &chunk)) {
    lookahead->cursor.left = 0;
    if (lookahead->cursor_frame == end)
      return FALSE;
    lookahead->cursor = *get_frame (lookahead, lookahead->cursor_frame++);
    mng_scene_begin_frame (lookahead->scene);
  }
  if (!mng_scene_feed (lookahead->scene, &chunk, &ignored))
    lookahead->cursor.left = 0;
  return TRUE;
}

static void
run_ahead (MngLookahead *lookahead)
{
  while (lookahead->workers && !is_full (lookahead) &&
      advance (lookahead, lookahead->end))
    continue;
}

void
mng_lookahead_push (MngLookahead *lookahead, const guint8 *data, gsize size)
{
  g_assert (lookahead->end - lookahead->oldest <= MNG_MAX_LOOKAHEAD);
  *get_frame (lookahead, lookahead->end++) =
      (MngChunkIter){ .at = data, .left = size };
  lookahead->input_bytes += size;
  run_ahead (lookahead);
}

/* Even a decoded frame stays queued until the queue is full, so that the
 * workers always have later frames to work on. */
gboolean
mng_lookahead_is_due (const MngLookahead *lookahead)
{
  guint64 n = lookahead->end - lookahead->oldest, bytes;

  return n > 0 &&
      (n > lookahead->depth || lookahead->input_bytes > MAX_INPUT_BYTES ||
          is_full (lookahead) ||
          mng_workers_load (lookahead->workers, &bytes) == 0);
}

MngChunkIter
mng_lookahead_peek (MngLookahead *lookahead)
{
  return *get_frame (lookahead, lookahead->oldest);
}

void
mng_lookahead_pop (MngLookahead *lookahead)
{
  lookahead->painted_to = G_MAXUINT64;
  while (lookahead->workers && advance (lookahead, lookahead->oldest + 1))
    continue;
  lookahead->input_bytes -= get_frame (lookahead, lookahead->oldest++)->left;
  lookahead->painted_to = 0;
  run_ahead (lookahead);
}

static MngJobOutcome
take_job (MngLookahead *lookahead, const MngOp *op, MngObjectBuffer **result,
    MngBudget *budget)
{
  MngJobKey key = { lookahead->oldest, op->image->chunks.offset };
  MngJobOutcome outcome = MNG_JOB_MISSING;

  lookahead->painted_to = key.offset + 1;
  if (lookahead->workers) {
    outcome = mng_workers_take (lookahead->workers, key, result, budget);
    run_ahead (lookahead);
  }
  return outcome;
}

void
mng_lookahead_skip (
    MngLookahead *lookahead, const MngOp *op, const MngBudget *budget)
{
  MngBudget unused = { .cancelled = budget->cancelled };
  MngObjectBuffer *result = NULL;

  take_job (lookahead, op, &result, &unused);
  mng_object_buffer_free (result);
}

gboolean
mng_lookahead_decode (MngLookahead *lookahead, const MngOp *op,
    MngObjectBuffer **result, MngBudget *budget)
{
  MngJobOutcome outcome = take_job (lookahead, op, result, budget);

  if (outcome != MNG_JOB_MISSING)
    return outcome == MNG_JOB_DONE;
  return mng_job_run (
      op, lookahead->space, &lookahead->inflater, result, budget);
}
