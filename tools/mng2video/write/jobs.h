/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the slow step of each job on all cores, and then its last step on the
 * calling thread, in order. Only a few jobs are in flight. */
#pragma once

#include "module/shared.h"
#include "shape.h"

typedef struct Jobs Jobs;
typedef gboolean (*JobFinishFunc) (gpointer job, gpointer data);

/* The depth for jobs that each hold a frame of @shape. */
guint jobs_choose_depth (const Shape *shape);

/* @run may be NULL. @depth jobs may stay in flight between calls. */
Jobs *jobs_new (GFunc run, JobFinishFunc finish, GDestroyNotify free_job,
    gpointer data, guint depth) SHARED (jobs_new);
/* @func is called several times a second while a job is waited for. */
void jobs_set_waiting_func (Jobs *jobs, void (*func) (gpointer data))
    SHARED (jobs_set_waiting_func);
/* Drops the jobs that are not finished. */
void jobs_free (Jobs *jobs) SHARED (jobs_free);

/* Takes @job. FALSE if finishing it or an earlier one failed. */
gboolean jobs_push (Jobs *jobs, gpointer job) SHARED (jobs_push);
/* The same, for a job that takes less time than waking a thread. */
gboolean jobs_push_quick (Jobs *jobs, gpointer job);
/* The same, for a quick job that holds no memory of its own. It does not count
 * for the depth, so that the cores stay busy among many such jobs. */
gboolean jobs_push_light (Jobs *jobs, gpointer job);
gboolean jobs_finish (Jobs *jobs) SHARED (jobs_finish);
