/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Translates older dialects, and the habits of some writers, to MNG 1.0 chunks
 * as the demuxer reads them. Scenes and the decoder see only MNG 1.0, and a
 * drFT chunk for the rules that 1.0 cannot express. */
#pragma once

#include "base/log.h"
#include "chunk/source.h"
#include "dialect/writers.h"

typedef struct _MngDialect MngDialect;

/* For a file with the MNG or the PNF signature. */
MngDialect *mng_dialect_new (MngSignature signature);
/* The index keeps copies, to go on from after a seek; other threads use them.
 */
MngDialect *mng_dialect_copy (const MngDialect *dialect);
void mng_dialect_free (MngDialect *dialect);
/* The bytes that a copy costs. */
gsize mng_dialect_size (const MngDialect *dialect);
/* As far as the chunks so far have shown it. */
MngWriter mng_dialect_get_writer (const MngDialect *dialect);

typedef struct
{
  MngSource *source;
  const MngLogger *logger; /* may be NULL */
  /* FALSE in a scan, when pixel data in @out is never looked at. */
  gboolean playing;
  /* Empty on entry. Receives whole chunks; a LOOP or ENDL must be the last. */
  GByteArray *out;
  /* FALSE on entry. If set, @out replaces the chunk; otherwise it goes before
   * the chunk. */
  gboolean replaced;
  MngProblem problem;
} MngTranslation;

/* Takes each chunk in playing order, so again in each iteration of a loop, and
 * the SEEK at which a damaged file resumes. @chunk is whole, loaded if it is
 * MNG_CHUNK_PARSED, and its CRC is not checked yet. A read from the source
 * invalidates its data.
 *
 * After MNG_AGAIN or MNG_STOPPED, which must leave the dialect ready for it,
 * the same chunk comes again. MNG_END is a failure, with a problem. */
MngStatus mng_dialect_translate (
    MngDialect *dialect, const MngChunk *chunk, MngTranslation *translation);
