/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The index in a SAVE chunk (MNG 1.0, 4.4.1). */
#pragma once

#include "chunk/chunk.h"

/* A larger index is not read. */
#define MNG_MAX_SAVE_INDEX (1 << 20)
#define MNG_MAX_NAME 79

typedef enum
{
  MNG_ENTRY_TIMED_SEGMENT,
  MNG_ENTRY_SEGMENT,
  MNG_ENTRY_SUBFRAME,
  MNG_ENTRY_EXPORT,
} MngEntryType;

typedef struct
{
  guint8 type; /* an MngEntryType, in a valid file */
  guint64 offset; /* of a segment's SEEK; 0 if it is not known */
  guint64 ticks; /* these three are where a timed segment starts */
  guint32 layer, frame;
  const guint8 *name; /* borrowed; Latin-1 */
  gsize name_length;
} MngSaveEntry;

/* The data of @save if that is an index which can be read; else NULL. */
GBytes *mng_save_index_copy (const MngChunk *save);
/* @at starts at 0, and moves past the entry. FALSE if there is no whole one. */
gboolean mng_save_index_next (GBytes *index, gsize *at, MngSaveEntry *entry);

/* The bytes that a timed segment adds to an index whose numbers have @size
 * bytes, which is 4 or 8. */
static inline gsize
mng_save_entry_size (guint size, gsize name_length)
{
  return 2 * (gsize) size + 10 + name_length;
}

/* Writes a SAVE with these segments. */
void mng_write_save_index (
    GByteArray *out, guint size, const MngSaveEntry *entries, guint n_entries);
