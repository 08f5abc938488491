/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/sequence.h"

#include "check/syntax.h"
#include "chunk/fields.h"

static void
report (MngFindings *findings, MngCode code, const MngChunk *chunk,
    const char *text)
{
  mng_findings_add (findings, code, chunk,
      mng_syntax_find (chunk->type)->section, "%s", text);
}

static void
take_once (gboolean *seen, const MngChunk *chunk, MngFindings *findings)
{
  if (*seen)
    report (findings, MNG_CODE_DUPLICATE_CHUNK, chunk,
        chunk->type == MNG_tIME ? "a segment may have only one"
                                : "a file may have only one");
  *seen = TRUE;
}

static void
take_loop (
    MngSequenceCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  MngLoop loop;

  if (!mng_parse_loop (chunk, &loop))
    return;
  check->has_endless_loop |= loop.count >= MNG_INFINITY;
  if (check->n_loops > 0 &&
      loop.level <= check->loops[check->n_loops - 1].level)
    report (findings, MNG_CODE_BAD_VALUE, chunk,
        "an inner loop has to have a higher level");
  if (check->n_loops == MNG_N_LOOP_LEVELS)
    return;
  check->loops[check->n_loops].level = loop.level;
  check->loops[check->n_loops++].offset = chunk->offset;
}

static void
take_endl (
    MngSequenceCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  if (check->n_loops == 0 ||
      (chunk->length == 1 &&
          chunk->data[0] != check->loops[check->n_loops - 1].level))
    report (findings, MNG_CODE_BAD_ORDER, chunk,
        "the last open loop is not of this level");
  check->n_loops -= check->n_loops > 0;
}

static void
take_seek (
    MngSequenceCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  if (!check->has_save && !check->has_seek)
    report (findings, MNG_CODE_BAD_ORDER, chunk,
        "SAVE has to come before any SEEK");
  check->has_seek = TRUE;
  check->has_time = FALSE;
}

void
mng_sequence_check_take (
    MngSequenceCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  if (check->term.type != 0 && chunk->type != MNG_SEEK)
    report (findings, MNG_CODE_BAD_ORDER, &check->term,
        "TERM has to stand directly after MHDR, or directly before a SEEK");
  check->term = (MngChunk){ 0 };
  if (check->n_loops > 0 &&
      (chunk->type == MNG_SAVE || chunk->type == MNG_SEEK))
    report (findings, MNG_CODE_MISPLACED_CHUNK, chunk,
        "the chunk is not allowed in a loop");

  switch (chunk->type) {
    case MNG_MHDR:
      take_once (&(gboolean){ check->previous != 0 }, chunk, findings);
      break;
    case MNG_TERM:
      take_once (&check->has_term, chunk, findings);
      if (check->previous != MNG_MHDR)
        check->term = (MngChunk){ .type = MNG_TERM, .offset = chunk->offset };
      break;
    case MNG_SAVE:
      take_once (&check->has_save, chunk, findings);
      break;
    case MNG_tIME:
      take_once (&check->has_time, chunk, findings);
      break;
    case MNG_SEEK:
      take_seek (check, chunk, findings);
      break;
    case MNG_LOOP:
      take_loop (check, chunk, findings);
      break;
    case MNG_ENDL:
      take_endl (check, chunk, findings);
      break;
    case MNG_MEND:
      for (guint i = 0; i < check->n_loops; i++)
        report (findings, MNG_CODE_MISSING_CHUNK,
            &(MngChunk){ .type = MNG_LOOP, .offset = check->loops[i].offset },
            "the loop has no ENDL");
      break;
    default:
      break;
  }
  check->previous = chunk->type;
}
