/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/problem.h"

void
mng_problem_fill (
    MngProblem *problem, MngProblemKind kind, const char *format, ...)
{
  va_list args;

  *problem = (MngProblem){ .kind = kind };
  va_start (args, format);
  g_vsnprintf (problem->text, sizeof problem->text, format, args);
  va_end (args);

  /* Some texts quote the file. */
  for (char *c = problem->text; *c; c++) {
    if (!g_ascii_isprint (*c))
      *c = '?';
  }
}

void
mng_problem_locate (MngProblem *problem, guint32 chunk, guint64 offset)
{
  if (problem->chunk == 0) {
    problem->chunk = chunk;
    problem->offset = offset;
  }
}
