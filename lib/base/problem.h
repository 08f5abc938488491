/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What went wrong, and where. Unlike a GError it needs no allocation, so it can
 * report the lack of memory, and it is copied by assignment. */
#pragma once

#include <glib.h>

typedef enum
{
  MNG_PROBLEM_NONE,
  MNG_PROBLEM_NOT_MNG,
  MNG_PROBLEM_TRUNCATED,
  MNG_PROBLEM_DAMAGED,
  MNG_PROBLEM_UNSUPPORTED,
  MNG_PROBLEM_LIMIT,
  MNG_PROBLEM_MEMORY,
  MNG_PROBLEM_CANCELLED,
  /* Only the player has these two. */
  MNG_PROBLEM_READ,
  MNG_PROBLEM_SIZE, /* a picture is cropped or shrunk */
} MngProblemKind;

typedef struct
{
  MngProblemKind kind;
  guint32 chunk; /* its type, or 0 while the place is not known */
  guint64 offset;
  gboolean recovered; /* the image that it concerns is shown all the same */
  char text[176]; /* printable ASCII; a clause with no full stop */
} MngProblem;

typedef void (*MngProblemFunc) (const MngProblem *problem, gpointer data);

/* Prefer mng_problem_set(), which also evaluates to FALSE for the caller to
 * return. */
void mng_problem_fill (MngProblem *problem, MngProblemKind kind,
    const char *format, ...) G_GNUC_PRINTF (3, 4);

static inline gboolean
mng_failure (void)
{
  return FALSE;
}

#define mng_problem_set(problem, ...) \
  (mng_problem_fill (problem, __VA_ARGS__), mng_failure ())
#define mng_problem_damaged(problem, ...) \
  mng_problem_set (problem, MNG_PROBLEM_DAMAGED, __VA_ARGS__)

/* Sets the chunk and offset, unless a lower layer has already set them. */
void mng_problem_locate (MngProblem *problem, guint32 chunk, guint64 offset);

/* Whether the play has to stop, as opposed to losing one image or segment. */
static inline gboolean
mng_problem_is_fatal (const MngProblem *problem)
{
  return problem->kind == MNG_PROBLEM_LIMIT ||
      problem->kind == MNG_PROBLEM_MEMORY ||
      problem->kind == MNG_PROBLEM_CANCELLED;
}
