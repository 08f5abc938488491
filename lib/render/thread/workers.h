/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes images ahead of their time, on a pool of threads. One thread, the
 * owner, makes all the calls, and works too while it waits. */
#pragma once

#include "render/thread/job.h"

typedef struct _MngWorkers MngWorkers;

/* Identifies an image by its position in the input. */
typedef struct
{
  guint64 frame, offset;
} MngJobKey;

/* The bits of the flag that cancels work. */
enum
{
  MNG_CANCEL_BY_USER = 1 << 0,
  MNG_CANCEL_JOBS = 1 << 1,
};

/* Threads start when there is work for them. @n_threads counts the owner. */
MngWorkers *mng_workers_new (guint n_threads, MngPool *pool, gint *cancelled);
void mng_workers_free (MngWorkers *workers);

/* The image's memory must stay valid until its job is taken or dropped. */
void mng_workers_add (MngWorkers *workers, MngJobKey key, const MngOp *op,
    const MngTargetSpace *space);
gboolean mng_workers_are_cancelled (const MngWorkers *workers);
/* The number of jobs, and an estimate of their memory. */
guint mng_workers_load (const MngWorkers *workers, guint64 *bytes);

typedef enum
{
  MNG_JOB_MISSING, /* it has to be run by the caller */
  MNG_JOB_DONE,
  MNG_JOB_FAILED,
} MngJobOutcome;

/* Waits for the job, if it is the oldest, and acts as mng_job_run() would have.
 */
MngJobOutcome mng_workers_take (MngWorkers *workers, MngJobKey key,
    MngObjectBuffer **result, MngBudget *budget);
/* Runs @func, which must split its work by itself, here and on any threads that
 * are idle. Returns when all are done with it. */
void mng_workers_share (
    MngWorkers *workers, void (*func) (gpointer data), gpointer data);
/* Stops and forgets every job. FALSE if there was none. */
gboolean mng_workers_drop (MngWorkers *workers);
