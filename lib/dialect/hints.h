/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MNG has no version field. This gathers what else tells a draft from 1.0. */
#pragma once

#include "chunk/source.h"

/* The drafts of 1996 and 1997 have layouts that we do not know. */
#define MNG_FIRST_READABLE_DRAFT 43
#define MNG_LAST_EARLY_DRAFT 47

/* Zeroed for a file with no profile. */
typedef struct
{
  guint32 profile;
  guint seen; /* a bit for each kind of hint */
  gboolean names_draft;
  guint draft;
  gboolean searched;
} MngVersionHints;

void mng_version_hints_init (MngVersionHints *hints, guint32 profile);
/* @chunk is loaded if it is MNG_CHUNK_PARSED. It may come more than once. */
void mng_version_hints_take (MngVersionHints *hints, const MngChunk *chunk);
/* Rewrites a nEED chunk without its "draft" keyword, so that the demuxer's
 * output is not translated again if it is saved and played. FALSE if the chunk
 * has to stay as it is. */
gboolean mng_version_hints_write_other_needs (
    const MngChunk *chunk, GByteArray *out);

/* Whether what lies ahead could settle the numbering of delta types or,
 * without @for_deltas, the other rules. */
gboolean mng_version_hints_are_worth_a_search (
    const MngVersionHints *hints, gboolean for_deltas);
/* Takes the chunks from @offset on, up to a limit. Never MNG_END. */
MngStatus mng_version_hints_search (
    MngVersionHints *hints, MngSource *source, guint64 offset);

/* Whether the file has the DEFI rules of 0.91. */
gboolean mng_version_hints_show_draft (const MngVersionHints *hints);
/* Whether it has the delta types from before 0.91. */
gboolean mng_version_hints_show_old_deltas (const MngVersionHints *hints);
