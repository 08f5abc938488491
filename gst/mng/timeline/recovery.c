/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a walker gets from damaged structure to the next SEEK. */

#include "timeline/private.h"

static gboolean
is_in_head (const MngWalker *walker, MngSource *source)
{
  MngProblem ignored;
  MngChunk chunk;

  return walker->summary.problem.offset == walker->entrance.offset &&
      mng_source_read_head (
          source, walker->entrance.offset, &chunk, &ignored) == MNG_END;
}

void
mng_walker_fail (MngWalker *walker, MngSource *source, MngFrame *frame)
{
  gboolean in_head = is_in_head (walker, source);
  const MngProblem *problem = &walker->summary.problem;
  MngEntrance *entrance = &walker->entrance;

  /* A need holds for the whole file. A length past the limit is more likely
   * damaged than true. */
  if (!entrance->dialect || walker->summary.width == 0 ||
      (problem->chunk == MNG_nEED &&
          problem->kind == MNG_PROBLEM_UNSUPPORTED) ||
      (mng_problem_is_fatal (problem) && !in_head)) {
    mng_walker_end (walker, frame);
    return;
  }
  /* If there is no chunk here, the length of the one before may be false. */
  mng_entrance_jump (entrance,
      (in_head ? entrance->previous
               : MAX (entrance->previous, problem->offset)) +
          1);
  walker->searching = TRUE;
}

MngStatus
mng_walker_search (MngWalker *walker, MngSource *source, MngFrame *frame)
{
  MngProblem *problem = &walker->summary.problem;
  guint64 offset = walker->entrance.offset;
  MngStatus status = mng_source_find_seek (source, &offset);

  mng_entrance_jump (&walker->entrance, offset);
  if (status == MNG_END)
    mng_walker_end (walker, frame);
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
  *problem = (MngProblem){ 0 };
  mng_loops_clear (&walker->loops);
  walker->split.type = 0;
  walker->effort.offset = offset;
  walker->searching = FALSE;
  return MNG_OK;
}
