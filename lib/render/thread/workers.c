/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/thread/workers.h"

#include "base/threads.h"

/* Waking a thread costs about as much as a small job, so wait for this much
 * work before waking one. */
#define WAKE_BYTES (2 << 20)
#define WAKE_JOBS 4

typedef struct
{
  MngTask task;
  GList link; /* among the jobs, or the spare ones */
  MngJobKey key;
  guint64 estimate;
  MngOp op;
  MngImage image;
  MngColorInfo color_info;
  MngTargetSpace space;

  /* These belong to the thread that runs it until it is done. */
  MngBudget budget;
  MngObjectBuffer *result;
  gboolean ok;
} Job;

struct _MngWorkers
{
  MngThreads *threads;
  MngPool *pool;
  gint *cancelled;
  GQueue jobs; /* oldest first */
  GQueue spare;
  guint64 bytes;
};

static void
run_job (MngTask *task, gpointer *inflater, gpointer data)
{
  Job *job = (Job *) task;

  if (!*inflater)
    *inflater = g_new0 (MngInflater, 1);
  job->ok = mng_job_run (
      &job->op, &job->space, *inflater, &job->result, &job->budget);
}

static void
free_inflater (gpointer inflater)
{
  mng_inflater_clear (inflater);
  g_free (inflater);
}

MngWorkers *
mng_workers_new (guint n_threads, MngPool *pool, gint *cancelled)
{
  MngWorkers *workers = g_new0 (MngWorkers, 1);

  workers->threads =
      mng_threads_new (MAX (n_threads, 1) - 1, run_job, NULL, free_inflater);
  workers->pool = pool;
  workers->cancelled = cancelled;
  return workers;
}

void
mng_workers_free (MngWorkers *workers)
{
  mng_workers_drop (workers);
  mng_threads_free (workers->threads);
  while (workers->spare.head)
    g_free (g_queue_pop_head_link (&workers->spare)->data);
  g_free (workers);
}

/* How many jobs like @job are worth waking a thread. */
static guint
choose_batch (const Job *job)
{
  guint batch = 1;

  while (batch < WAKE_JOBS && batch * job->estimate < WAKE_BYTES)
    batch++;
  return batch;
}

void
mng_workers_add (MngWorkers *workers, MngJobKey key, const MngOp *op,
    const MngTargetSpace *space)
{
  Job *job = workers->spare.head ? g_queue_pop_head_link (&workers->spare)->data
                                 : g_new (Job, 1);

  *job = (Job){ .link.data = job,
    .key = key,
    .estimate = mng_job_estimate (op, space),
    .op = *op,
    .image = *op->image,
    .space = *space,
    .budget = { .pool = workers->pool, .cancelled = workers->cancelled } };
  mng_color_info_copy (&job->color_info, op->color_info);
  job->op.image = &job->image;
  job->op.color_info = &job->color_info;
  workers->bytes += job->estimate;
  g_queue_push_tail_link (&workers->jobs, &job->link);
  mng_threads_add (workers->threads, &job->task, choose_batch (job));
}

gboolean
mng_workers_are_cancelled (const MngWorkers *workers)
{
  return g_atomic_int_get (workers->cancelled) != 0;
}

guint
mng_workers_load (const MngWorkers *workers, guint64 *bytes)
{
  *bytes = workers->bytes;
  return workers->jobs.length;
}

void
mng_workers_share (
    MngWorkers *workers, void (*func) (gpointer data), gpointer data)
{
  mng_threads_share (workers->threads, func, data);
}

static void
recycle (MngWorkers *workers, Job *job)
{
  workers->bytes -= job->estimate;
  mng_object_buffer_free (job->result);
  mng_color_info_clear (&job->color_info);
  g_queue_push_head_link (&workers->spare, &job->link);
}

static MngJobOutcome
take_result (Job *job, MngObjectBuffer **result, MngBudget *budget)
{
  /* It may have failed only because other jobs held the memory, so the caller
   * runs it again. */
  if (!job->ok && mng_problem_is_fatal (&job->budget.problem) &&
      job->budget.work <= mng_limit (MNG_LIMIT_FRAME_WORK))
    return MNG_JOB_MISSING;
  *result = g_steal_pointer (&job->result);
  if (!mng_budget_spend (budget, job->budget.work))
    return MNG_JOB_FAILED;
  budget->problem = job->budget.problem;
  return job->ok ? MNG_JOB_DONE : MNG_JOB_FAILED;
}

MngJobOutcome
mng_workers_take (MngWorkers *workers, MngJobKey key, MngObjectBuffer **result,
    MngBudget *budget)
{
  Job *job = g_queue_peek_head (&workers->jobs);
  MngJobOutcome outcome;

  if (!job || job->key.frame != key.frame || job->key.offset != key.offset)
    return MNG_JOB_MISSING;
  mng_threads_finish (workers->threads, &job->task);
  g_queue_pop_head_link (&workers->jobs);
  outcome = take_result (job, result, budget);
  recycle (workers, job);
  return outcome;
}

gboolean
mng_workers_drop (MngWorkers *workers)
{
  if (!workers->jobs.head)
    return FALSE;
  g_atomic_int_or (workers->cancelled, MNG_CANCEL_JOBS);
  mng_threads_drop (workers->threads);
  g_atomic_int_and (workers->cancelled, ~MNG_CANCEL_JOBS);
  while (workers->jobs.head)
    recycle (workers, g_queue_pop_head_link (&workers->jobs)->data);
  return TRUE;
}
