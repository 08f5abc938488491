/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The problems that a play has met. A loop or a seek meets the same again, and
 * each is listed once. */
#pragma once

#include "base/problem.h"
#include "include/mngplay.h"

#define MNG_MAX_PROBLEMS 4096

typedef struct _MngProblemList MngProblemList;

MngProblemList *mng_problem_list_new (void);
void mng_problem_list_free (MngProblemList *list);

/* Does nothing for MNG_PROBLEM_NONE. */
void mng_problem_list_add (
    MngProblemList *list, const MngProblem *problem, MngplayEffect effect);
/* Makes a problem of the list its error. */
void mng_problem_list_blame (
    MngProblemList *list, const MngplayProblem *problem);

/* Problems last as long as the list. NULL past its end. */
const MngplayProblem *mng_problem_list_get (
    const MngProblemList *list, gsize index);
/* The last that was added as a failure, or NULL. */
const MngplayProblem *mng_problem_list_get_error (const MngProblemList *list);
/* A problem from a list, as it was added. */
const MngProblem *mng_problem_list_unwrap (const MngplayProblem *problem);
