/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/thread/workers.h"

#include "base/lock.h"

/* Waking a thread costs about as much as a small job, so wait for this much
 * work before waking one. */
#define WAKE_BYTES (2 << 20)
#define WAKE_JOBS 4

typedef struct
{
  GList link;
  MngJobKey key;
  guint64 estimate;
  MngOp op;
  MngImage image;
  MngColorInfo color_info;
  MngBack back;
  MngTargetSpace space;

  /* These belong to the thread that runs it until it is done. */
  MngBudget budget;
  MngObjectBuffer *result;
  gboolean ok;
  gboolean done; /* under the lock */
} Job;

struct _MngWorkers
{
  /* Used only by the owner. */
  guint n_threads;
  MngPool *pool;
  gint *cancelled;
  GPtrArray *threads;
  MngInflater inflater;
  GQueue spare;
  guint64 bytes;

  GMutex lock; /* for all below; only the owner changes the queue */
  GCond has_work, has_result;
  GQueue jobs;
  GList *next; /* the first job that no thread has begun */
  guint n_queued; /* from that one on */
  void (*shared_func) (gpointer data);
  gpointer shared_data;
  guint n_idle, n_running, n_sharing;
  gboolean owner_waits, closing;
};

/* Called by the owner, with the lock held. */
static void
wait_for_result (MngWorkers *workers)
{
  workers->owner_waits = TRUE;
  g_cond_wait (&workers->has_result, &workers->lock);
  workers->owner_waits = FALSE;
}

/* Called with the lock held. GLib makes a system call even if nobody waits. */
static void
signal_result (MngWorkers *workers)
{
  if (workers->owner_waits)
    g_cond_signal (&workers->has_result);
}

/* Called with the lock held. Releases it while the job runs. */
static void
run_next (MngWorkers *workers, MngInflater *inflater)
{
  Job *job = workers->next->data;

  workers->next = workers->next->next;
  workers->n_queued--;
  workers->n_running++;
  g_mutex_unlock (&workers->lock);
  job->ok =
      mng_job_run (&job->op, &job->space, inflater, &job->result, &job->budget);
  g_mutex_lock (&workers->lock);
  workers->n_running--;
  job->done = TRUE;
  signal_result (workers);
}

/* Locks like run_next(). Once the function has returned on any thread, all of
 * its work has been taken, so no other thread needs to start it. */
static void
run_shared (MngWorkers *workers)
{
  void (*func) (gpointer data) = workers->shared_func;
  gpointer data = workers->shared_data;

  workers->n_sharing++;
  g_mutex_unlock (&workers->lock);
  func (data);
  g_mutex_lock (&workers->lock);
  workers->shared_func = NULL;
  workers->n_sharing--;
  signal_result (workers);
}

static gpointer
work (gpointer data)
{
  MngWorkers *workers = data;
  MngInflater inflater = { 0 };

  g_mutex_lock (&workers->lock);
  while (!workers->closing) {
    if (workers->next) {
      run_next (workers, &inflater);
    } else if (workers->shared_func) {
      run_shared (workers);
    } else {
      workers->n_idle++;
      g_cond_wait (&workers->has_work, &workers->lock);
      workers->n_idle--;
    }
  }
  g_mutex_unlock (&workers->lock);
  mng_inflater_clear (&inflater);
  return NULL;
}

MngWorkers *
mng_workers_new (guint n_threads, MngPool *pool, gint *cancelled)
{
  MngWorkers *workers = g_new0 (MngWorkers, 1);

  workers->n_threads = n_threads;
  workers->pool = pool;
  workers->cancelled = cancelled;
  workers->threads = g_ptr_array_new ();
  g_mutex_init (&workers->lock);
  g_cond_init (&workers->has_work);
  g_cond_init (&workers->has_result);
  return workers;
}

void
mng_workers_free (MngWorkers *workers)
{
  mng_workers_drop (workers);
  g_mutex_lock (&workers->lock);
  workers->closing = TRUE;
  g_cond_broadcast (&workers->has_work);
  g_mutex_unlock (&workers->lock);
  for (guint i = 0; i < workers->threads->len; i++)
    g_thread_join (workers->threads->pdata[i]);

  while (workers->spare.head)
    g_free (g_queue_pop_head_link (&workers->spare)->data);
  g_ptr_array_unref (workers->threads);
  mng_inflater_clear (&workers->inflater);
  g_cond_clear (&workers->has_work);
  g_cond_clear (&workers->has_result);
  g_mutex_clear (&workers->lock);
  g_free (workers);
}

/* Wakes up to @n threads, and starts one if too few are idle. If that fails,
 * the owner does the work. Called with the lock held, and releases it. */
static void
wake_and_unlock (MngWorkers *workers, guint n)
{
  guint n_idle = workers->n_idle;
  GThread *thread;

  g_mutex_unlock (&workers->lock);
  for (guint i = 0; i < MIN (n, n_idle); i++)
    g_cond_signal (&workers->has_work);
  if (n <= n_idle || workers->threads->len + 1 >= workers->n_threads)
    return;
  if ((thread = g_thread_try_new ("mng-worker", work, workers, NULL)))
    g_ptr_array_add (workers->threads, thread);
  else
    workers->n_threads = workers->threads->len + 1;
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
  if (op->back) {
    job->back = *op->back;
    job->op.back = &job->back;
  }
  workers->bytes += job->estimate;

  g_mutex_lock (&workers->lock);
  g_queue_push_tail_link (&workers->jobs, &job->link);
  if (!workers->next)
    workers->next = &job->link;
  workers->n_queued++;
  wake_and_unlock (workers,
      workers->n_queued * job->estimate >= WAKE_BYTES ||
          workers->n_queued >= WAKE_JOBS);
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
  g_mutex_lock (&workers->lock);
  workers->shared_func = func;
  workers->shared_data = data;
  wake_and_unlock (workers, workers->n_threads - 1);
  func (data);

  g_mutex_lock (&workers->lock);
  workers->shared_func = NULL;
  while (workers->n_sharing > 0)
    wait_for_result (workers);
  g_mutex_unlock (&workers->lock);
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
  g_mutex_lock (&workers->lock);
  while (!job->done) {
    if (workers->next)
      run_next (workers, &workers->inflater);
    else
      wait_for_result (workers);
  }
  g_queue_pop_head_link (&workers->jobs);
  g_mutex_unlock (&workers->lock);
  outcome = take_result (job, result, budget);
  recycle (workers, job);
  return outcome;
}

gboolean
mng_workers_drop (MngWorkers *workers)
{
  MNG_HOLD (&workers->lock);

  if (!workers->jobs.head)
    return FALSE;
  workers->next = NULL;
  workers->n_queued = 0;
  g_atomic_int_or (workers->cancelled, MNG_CANCEL_JOBS);
  while (workers->n_running > 0)
    wait_for_result (workers);
  g_atomic_int_and (workers->cancelled, ~MNG_CANCEL_JOBS);
  while (workers->jobs.head)
    recycle (workers, g_queue_pop_head_link (&workers->jobs)->data);
  return TRUE;
}
