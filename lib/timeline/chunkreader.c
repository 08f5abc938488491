/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "timeline/chunkreader.h"

#include "base/limit.h"
#include "base/log.h"
#include "chunk/writer.h"

void
mng_chunk_reader_clear (MngChunkReader *reader)
{
  g_clear_pointer (&reader->dialect, mng_dialect_free);
  g_clear_pointer (&reader->queue, g_byte_array_unref);
}

void
mng_chunk_reader_copy (MngChunkReader *reader, const MngChunkReader *from)
{
  *reader = *from;
  if (from->dialect)
    reader->dialect = mng_dialect_copy (from->dialect);
  if (from->queue) {
    reader->queue = g_byte_array_new ();
    reader->queue_at = 0;
  }
  if (mng_chunk_reader_is_generated (from))
    g_byte_array_append (reader->queue, from->queue->data + from->queue_at,
        from->queue->len - from->queue_at);
}

gsize
mng_chunk_reader_size (const MngChunkReader *reader)
{
  return (reader->dialect ? mng_dialect_size (reader->dialect) : 0) +
      (reader->queue ? reader->queue->len - reader->queue_at : 0);
}

static MngStatus
begin (MngChunkReader *reader, MngSource *source, MngProblem *problem)
{
  MngStatus status =
      mng_source_read_signature (source, &reader->signature, problem);

  if (status != MNG_OK)
    return status;
#ifndef HAVE_PNF
  if (reader->signature == MNG_SIGNATURE_PNF) {
    mng_problem_fill (problem, MNG_PROBLEM_UNSUPPORTED,
        "it is a PNF file, and the plugin was built without PNF");
    return MNG_END;
  }
#endif
  MNG_DEBUG (reader->logger, "the signature is that of %s",
      mng_signature_get_name (reader->signature));
  reader->offset = reader->previous = MNG_SIGNATURE_SIZE;
  reader->queue = g_byte_array_new ();
  if (reader->signature == MNG_SIGNATURE_MNG ||
      reader->signature == MNG_SIGNATURE_PNF)
    reader->dialect = mng_dialect_new (reader->signature);
  return MNG_OK;
}

static void
empty_queue (MngChunkReader *reader)
{
  if (reader->queue->len > 0)
    g_byte_array_set_size (reader->queue, 0);
  reader->queue_at = 0;
  reader->queue_offset = reader->offset;
}

static void
step_over (MngChunkReader *reader, const MngChunk *chunk)
{
  reader->previous = reader->offset;
  reader->offset += mng_chunk_size (chunk);
  reader->translated = FALSE;
}

static MngStatus
translate (MngChunkReader *reader, MngSource *source, MngReadMode mode,
    const MngChunk *chunk, MngProblem *problem)
{
  MngTranslation translation = { .source = source,
    .logger = reader->logger,
    .playing = mode == MNG_READ_PLAY,
    .out = reader->queue };
  MngStatus status = MNG_OK;

  empty_queue (reader);
  if (reader->dialect) {
    status = mng_dialect_translate (reader->dialect, chunk, &translation);
  } else if (chunk->type == MNG_IHDR && chunk->offset == MNG_SIGNATURE_SIZE &&
      chunk->length >= 8) {
    mng_write_mhdr (reader->queue,
        &(MngMhdr){ .width = mng_read_u32 (chunk->data),
            .height = mng_read_u32 (chunk->data + 4) });
  }
  if (status == MNG_END) {
    *problem = translation.problem;
    mng_problem_locate (problem, chunk->type, chunk->offset);
  }
  if (status != MNG_OK)
    empty_queue (reader);
  else if (translation.replaced)
    step_over (reader, chunk);
  else
    reader->translated = TRUE;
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
mng_chunk_reader_peek (MngChunkReader *reader, MngSource *source,
    MngReadMode mode, MngChunk *chunk, MngProblem *problem)
{
  MngStatus status = reader->offset ? MNG_OK : begin (reader, source, problem);
  guint64 replaced = 0;

  while (status == MNG_OK && !mng_chunk_reader_is_generated (reader)) {
    gboolean ready = reader->translated || mode == MNG_READ_SKIP;

    if ((status = mng_source_read_head (
             source, reader->offset, chunk, problem)) != MNG_OK ||
        (status = load (source, chunk, ready, problem)) != MNG_OK || ready)
      return status;
    status = translate (reader, source, mode, chunk, problem);
    /* Load the chunk again: the dialect's reads may have invalidated its
     * data. */
    if (status == MNG_OK && reader->translated &&
        !mng_chunk_reader_is_generated (reader))
      return chunk->data || !mng_chunk_flags (chunk->type)
          ? load (source, chunk, TRUE, problem)
          : MNG_OK;
    if (!mng_limit_check (MNG_LIMIT_FRAME_STEPS, ++replaced, problem))
      return MNG_END;
  }
  if (status == MNG_OK)
    mng_chunk_iter_next (
        &(MngChunkIter){ reader->queue->data + reader->queue_at,
            reader->queue->len - reader->queue_at, reader->queue_offset },
        chunk);
  return status;
}

void
mng_chunk_reader_consume (MngChunkReader *reader, const MngChunk *chunk)
{
  if (mng_chunk_reader_is_generated (reader)) {
    reader->queue_at += (guint) mng_chunk_size (chunk);
    return;
  }
  step_over (reader, chunk);
  /* A PNG or a JNG ends with its image. */
  if (!reader->dialect && chunk->type == MNG_IEND) {
    empty_queue (reader);
    mng_write_empty (reader->queue, MNG_MEND);
  }
}

void
mng_chunk_reader_jump (MngChunkReader *reader, guint64 offset)
{
  reader->offset = reader->previous = offset;
  reader->translated = FALSE;
  empty_queue (reader);
}
