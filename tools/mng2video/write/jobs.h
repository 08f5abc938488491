/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the slow step of each job on all cores, and then its last step on the
 * calling thread, in order. Only a few jobs are in flight. */
#pragma once

#include "shape.h"

typedef struct Jobs Jobs;
typedef gboolean (*JobFinishFunc) (gpointer job, gpointer data);

/* @run may be NULL. @shape tells how much memory a job takes. */
Jobs *jobs_new (GFunc run, JobFinishFunc finish, GDestroyNotify free_job,
    gpointer data, const Shape *shape);
/* Drops the jobs that are not finished. */
void jobs_free (Jobs *jobs);

/* Takes @job. FALSE if finishing it or an earlier one failed. */
gboolean jobs_push (Jobs *jobs, gpointer job);
gboolean jobs_finish (Jobs *jobs);
