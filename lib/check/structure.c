/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/structure.h"

#define WINDOW 65536
/* Without a bound, many false lengths would each cost a pass over the file. */
#define MAX_WASTED (G_GUINT64_CONSTANT (1) << 30)

static gboolean
load (MngSource *source, guint64 offset, MngChunk *chunk, MngProblem *problem)
{
  mng_problem_fill (problem, MNG_PROBLEM_CANCELLED, "it cannot be read");
  problem->offset = offset;
  return mng_source_read_head (source, offset, chunk, problem) == MNG_OK &&
      mng_source_read_body (source, chunk, TRUE, problem) == MNG_OK;
}

static gboolean
has_intact_chunk (MngStructure *structure, guint64 offset)
{
  MngProblem ignored;
  MngChunk chunk;

  if (!load (structure->source, offset, &chunk, &ignored))
    return FALSE;
  if (mng_chunk_is_intact (&chunk))
    return TRUE;
  structure->wasted += mng_chunk_size (&chunk);
  return FALSE;
}

/* Moves @offset up to the next intact chunk of a known type. */
static gboolean
find_chunk (MngStructure *structure, guint64 *offset)
{
  MngSource *source = structure->source;
  gsize window = WINDOW;

  while (window >= MNG_CHUNK_HEAD && structure->wasted < MAX_WASTED) {
    const guint8 *data;
    gsize at = 0;

    if (source->read (source, *offset, window, &data) != MNG_OK) {
      window /= 2;
      continue;
    }
    while (at + MNG_CHUNK_HEAD <= window &&
        !mng_chunk_flags (mng_read_u32 (data + at + 4)))
      at++;
    *offset += at;
    if (at + MNG_CHUNK_HEAD > window)
      continue;
    if (has_intact_chunk (structure, *offset))
      return TRUE;
    (*offset)++;
    window = MIN (window, 1024);
  }
  return FALSE;
}

static gboolean
has_chunk_head (MngSource *source, guint64 offset)
{
  MngProblem problem;
  MngChunk chunk;

  return mng_source_read_head (source, offset, &chunk, &problem) == MNG_OK;
}

/* For a chunk that was loaded, and is not intact. */
static MngStep
report_bad_crc (MngStructure *structure, const MngChunk *chunk)
{
  mng_findings_add (structure->findings, MNG_CODE_BAD_CRC, chunk, "PNG 5.3",
      "the chunk has a bad CRC");
  structure->offset += mng_chunk_size (chunk);
  return MNG_STEP_BAD_CRC;
}

MngStep
mng_structure_next (MngStructure *structure, MngChunk *chunk)
{
  guint64 offset = structure->offset, next = offset + 1, end = 0;
  MngProblem problem;
  gboolean is_loaded = load (structure->source, offset, chunk, &problem);

  if (is_loaded) {
    end = offset + mng_chunk_size (chunk);
    if (mng_chunk_is_intact (chunk)) {
      structure->offset = end;
      return MNG_STEP_INTACT;
    }
    if (has_chunk_head (structure->source, end))
      return report_bad_crc (structure, chunk);
    structure->wasted += mng_chunk_size (chunk);
  }
  if (!find_chunk (structure, &next))
    next = G_MAXUINT64;
  /* If no chunk starts inside it, its length is right. */
  if (is_loaded && next >= end)
    return report_bad_crc (structure, chunk);
  if (next == G_MAXUINT64 && problem.kind != MNG_PROBLEM_DAMAGED) {
    mng_findings_add_problem (structure->findings, &problem);
    return MNG_STEP_END;
  }
  *chunk = (MngChunk){ .offset = offset,
    .type = problem.kind == MNG_PROBLEM_DAMAGED ? 0 : chunk->type };
  if (next == G_MAXUINT64) {
    mng_findings_add (structure->findings, MNG_CODE_BAD_STRUCTURE, chunk,
        "PNG 5.3", "there is no chunk from here on");
    return MNG_STEP_END;
  }
  mng_findings_add (structure->findings, MNG_CODE_BAD_STRUCTURE, chunk,
      "PNG 5.3", "%s; the next chunk is %" G_GUINT64_FORMAT " bytes on",
      chunk->type ? "the length is false" : "there is no chunk here",
      next - offset);
  if (is_loaded)
    mng_findings_explain (structure->findings, end);
  structure->offset = next;
  return MNG_STEP_GAP;
}
