/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads any of the file types as a series of MNG 1.0 chunks. */
#pragma once

#include "dialect/dialect.h"

/* Starts zeroed. */
typedef struct
{
  const MngLogger *logger; /* may be NULL */
  guint64 offset; /* of the next chunk in the file; 0 before the signature */
  guint64 previous; /* of the one before */
  MngSignature signature;
  MngDialect *dialect;
  gboolean translated; /* the next chunk has been through the dialect */
  GByteArray *queue; /* generated chunks, to be read first */
  guint queue_at;
  guint64 queue_offset;
} MngChunkReader;

typedef enum
{
  MNG_READ_PLAY,
  MNG_READ_SCAN,
  MNG_READ_SKIP, /* in a loop that is not played */
} MngReadMode;

void mng_chunk_reader_clear (MngChunkReader *reader);
void mng_chunk_reader_copy (MngChunkReader *reader, const MngChunkReader *from);
gsize mng_chunk_reader_size (const MngChunkReader *reader);

/* Returns the next chunk without consuming it. Its data is loaded if a scene
 * needs it. MNG_END sets @problem. */
MngStatus mng_chunk_reader_peek (MngChunkReader *reader, MngSource *source,
    MngReadMode mode, MngChunk *chunk, MngProblem *problem);
/* Steps over the chunk that was peeked. */
void mng_chunk_reader_consume (MngChunkReader *reader, const MngChunk *chunk);
void mng_chunk_reader_jump (MngChunkReader *reader, guint64 offset);

/* Whether the peeked chunk was generated, rather than read from the file. */
static inline gboolean
mng_chunk_reader_is_generated (const MngChunkReader *reader)
{
  return reader->queue && reader->queue_at < reader->queue->len;
}
