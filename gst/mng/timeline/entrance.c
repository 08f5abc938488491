/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/entrance.h"

#include "base/limit.h"
#include "chunk/writer.h"

void
mng_entrance_clear (MngEntrance *entrance)
{
  g_clear_pointer (&entrance->dialect, mng_dialect_free);
  g_clear_pointer (&entrance->queue, g_byte_array_unref);
}

void
mng_entrance_copy (MngEntrance *entrance, const MngEntrance *from)
{
  *entrance = *from;
  if (from->dialect)
    entrance->dialect = mng_dialect_copy (from->dialect);
  if (from->queue) {
    entrance->queue = g_byte_array_new ();
    entrance->queue_at = 0;
  }
  if (mng_entrance_is_made (from))
    g_byte_array_append (entrance->queue, from->queue->data + from->queue_at,
        from->queue->len - from->queue_at);
}

gsize
mng_entrance_size (const MngEntrance *entrance)
{
  return (entrance->dialect ? mng_dialect_size (entrance->dialect) : 0) +
      (entrance->queue ? entrance->queue->len - entrance->queue_at : 0);
}

static MngStatus
begin (MngEntrance *entrance, MngSource *source, MngProblem *problem)
{
  MngStatus status =
      mng_source_read_signature (source, &entrance->signature, problem);

  if (status != MNG_OK)
    return status;
  entrance->offset = entrance->previous = MNG_SIGNATURE_SIZE;
  entrance->queue = g_byte_array_new ();
  if (entrance->signature == MNG_SIGNATURE_MNG ||
      entrance->signature == MNG_SIGNATURE_PNF)
    entrance->dialect = mng_dialect_new (entrance->signature);
  return MNG_OK;
}

static void
empty_queue (MngEntrance *entrance)
{
  if (entrance->queue->len > 0)
    g_byte_array_set_size (entrance->queue, 0);
  entrance->queue_at = 0;
  entrance->queue_offset = entrance->offset;
}

static void
step_over (MngEntrance *entrance, const MngChunk *chunk)
{
  entrance->previous = entrance->offset;
  entrance->offset += mng_chunk_size (chunk);
  entrance->translated = FALSE;
}

static MngStatus
translate (MngEntrance *entrance, MngSource *source, MngReadMode mode,
    const MngChunk *chunk, MngProblem *problem)
{
  MngTranslation translation = {
    .source = source, .playing = mode == MNG_READ_PLAY, .out = entrance->queue
  };
  MngStatus status = MNG_OK;

  empty_queue (entrance);
  if (entrance->dialect) {
    status = mng_dialect_translate (entrance->dialect, chunk, &translation);
  } else if (chunk->type == MNG_IHDR && chunk->offset == MNG_SIGNATURE_SIZE &&
      chunk->length >= 8) {
    mng_write_fields (entrance->queue, MNG_MHDR, "wwwwwww",
        mng_read_u32 (chunk->data), mng_read_u32 (chunk->data + 4), 0, 0, 0, 0,
        0);
  }
  if (status == MNG_END) {
    *problem = translation.problem;
    mng_problem_locate (problem, chunk->type, chunk->offset);
  }
  if (status != MNG_OK)
    empty_queue (entrance);
  else if (translation.replaced)
    step_over (entrance, chunk);
  else
    entrance->translated = TRUE;
  return status;
}

static MngStatus
load (MngSource *source, MngChunk *chunk, gboolean unknown_too,
    MngProblem *problem)
{
  MngChunkFlags flags = mng_chunk_flags (chunk->type);

  return mng_source_read_body (source, chunk,
      flags & MNG_CHUNK_PARSED ||
          (unknown_too && !flags && mng_chunk_is_critical (chunk->type)),
      problem);
}

MngStatus
mng_entrance_peek (MngEntrance *entrance, MngSource *source, MngReadMode mode,
    MngChunk *chunk, MngProblem *problem)
{
  MngStatus status =
      entrance->offset ? MNG_OK : begin (entrance, source, problem);
  guint64 replaced = 0;

  while (status == MNG_OK && !mng_entrance_is_made (entrance)) {
    gboolean ready = entrance->translated || mode == MNG_READ_SKIP;

    if ((status = mng_source_read_head (
             source, entrance->offset, chunk, problem)) != MNG_OK ||
        (status = load (source, chunk, ready, problem)) != MNG_OK || ready)
      return status;
    status = translate (entrance, source, mode, chunk, problem);
    /* The dialect's own reads may have moved the data. */
    if (status == MNG_OK && entrance->translated &&
        !mng_entrance_is_made (entrance))
      return chunk->data || !mng_chunk_flags (chunk->type)
          ? load (source, chunk, TRUE, problem)
          : MNG_OK;
    if (!mng_limit_check (MNG_LIMIT_FRAME_STEPS, ++replaced, problem))
      return MNG_END;
  }
  if (status == MNG_OK)
    mng_chunk_iter_next (
        &(MngChunkIter){ entrance->queue->data + entrance->queue_at,
            entrance->queue->len - entrance->queue_at, entrance->queue_offset },
        chunk);
  return status;
}

void
mng_entrance_consume (MngEntrance *entrance, const MngChunk *chunk)
{
  if (mng_entrance_is_made (entrance)) {
    entrance->queue_at += (guint) mng_chunk_size (chunk);
    return;
  }
  step_over (entrance, chunk);
  /* A PNG or a JNG ends with its image. */
  if (!entrance->dialect && chunk->type == MNG_IEND) {
    empty_queue (entrance);
    mng_write_fields (entrance->queue, MNG_MEND, "");
  }
}

void
mng_entrance_jump (MngEntrance *entrance, guint64 offset)
{
  entrance->offset = entrance->previous = offset;
  entrance->translated = FALSE;
  empty_queue (entrance);
}
