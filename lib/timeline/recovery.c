/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a parser gets from damaged structure to the next SEEK. */

#include "base/log.h"
#include "timeline/private.h"

#define MAX_SEEK_NAME 79

static gboolean
is_bad_chunk_head (const MngParser *parser, MngSource *source)
{
  MngProblem ignored;
  MngChunk chunk;

  return parser->summary.problem.offset == parser->reader.offset &&
      mng_source_read_head (source, parser->reader.offset, &chunk, &ignored) ==
      MNG_END;
}

void
mng_parser_fail (MngParser *parser, MngSource *source, MngFrame *frame)
{
  gboolean in_head = is_bad_chunk_head (parser, source);
  const MngProblem *problem = &parser->summary.problem;
  MngChunkReader *reader = &parser->reader;

  MNG_DEBUG (parser->settings.logger,
      "cannot go on at byte %" G_GUINT64_FORMAT ": %s", problem->offset,
      problem->text);
  /* An unsupported nEED applies to the whole file, so it ends the play. So does
   * a limit, except that on chunk length: such a length is more likely
   * damage. */
  if (!reader->dialect || parser->summary.width == 0 ||
      (problem->chunk == MNG_nEED &&
          problem->kind == MNG_PROBLEM_UNSUPPORTED) ||
      (mng_problem_is_fatal (problem) && !in_head)) {
    mng_parser_end (parser, frame);
    return;
  }
  /* If no valid chunk head is here, the previous chunk's length may be wrong,
   * so search from inside that chunk. */
  mng_chunk_reader_jump (reader,
      (in_head ? reader->previous : MAX (reader->previous, problem->offset)) +
          1);
  parser->searching = TRUE;
}

MngStatus
mng_parser_search (MngParser *parser, MngSource *source, MngFrame *frame)
{
  MngProblem *problem = &parser->summary.problem;
  guint64 offset = parser->reader.offset;
  MngChunk seek;
  MngStatus status = mng_source_find_chunk (
      source, &offset, G_MAXUINT64, MNG_SEEK, MAX_SEEK_NAME, &seek);

  mng_chunk_reader_jump (&parser->reader, offset);
  if (status == MNG_END)
    mng_parser_end (parser, frame);
  if (status != MNG_OK)
    return status == MNG_END ? MNG_OK : status;
  if (problem->kind == MNG_PROBLEM_TRUNCATED ||
      problem->kind == MNG_PROBLEM_LIMIT) {
    MngProblem cause = *problem;

    mng_problem_fill (
        problem, MNG_PROBLEM_DAMAGED, "a chunk has a false length");
    mng_problem_locate (problem, cause.chunk, cause.offset);
  }
  if (frame->warning.kind == MNG_PROBLEM_NONE)
    frame->warning = *problem;
  MNG_DEBUG (parser->settings.logger,
      "resuming at the SEEK at byte %" G_GUINT64_FORMAT, offset);
  *problem = (MngProblem){ 0 };
  mng_loops_clear (&parser->loops);
  parser->split.type = 0;
  parser->stats.offset = offset;
  parser->searching = FALSE;
  return MNG_OK;
}
