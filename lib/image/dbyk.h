/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which chunks of its object a delta drops by their keywords (MNG 0.91,
 * 6.1.11). */
#pragma once

#include "chunk/chunk.h"

#define MNG_DBYK_MAX_CHUNKS 64

/* Gives a bit for each of @chunks that the DBYK chunks in @delta drop. Only
 * their type, data and length are used. */
guint64 mng_dbyk_find_dropped (
    MngChunkIter delta, const MngChunk *chunks, guint n_chunks);
