/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads any of the file types as a series of MNG 1.0 chunks. */
#pragma once

#include "dialect/dialect.h"

/* Starts zeroed. */
typedef struct
{
  guint64 offset; /* of the next chunk in the file; 0 before the signature */
  guint64 previous; /* of the one before */
  MngSignature signature;
  MngDialect *dialect;
  gboolean translated; /* the next chunk has been through the dialect */
  GByteArray *queue; /* made chunks that come first */
  guint queue_at;
  guint64 queue_offset;
} MngEntrance;

typedef enum
{
  MNG_READ_PLAY,
  MNG_READ_SCAN,
  MNG_READ_SKIP, /* in a loop that is not played */
} MngReadMode;

void mng_entrance_clear (MngEntrance *entrance);
void mng_entrance_copy (MngEntrance *entrance, const MngEntrance *from);
gsize mng_entrance_size (const MngEntrance *entrance);

/* Gives the next chunk, loaded as a scene needs it, and stays before it. With
 * MNG_END there is a problem. */
MngStatus mng_entrance_peek (MngEntrance *entrance, MngSource *source,
    MngReadMode mode, MngChunk *chunk, MngProblem *problem);
/* Steps over the chunk that was peeked. */
void mng_entrance_consume (MngEntrance *entrance, const MngChunk *chunk);
void mng_entrance_jump (MngEntrance *entrance, guint64 offset);

/* Whether the chunk that was peeked is not in the file. */
static inline gboolean
mng_entrance_is_made (const MngEntrance *entrance)
{
  return entrance->queue && entrance->queue_at < entrance->queue->len;
}
