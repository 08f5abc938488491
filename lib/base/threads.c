/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/threads.h"

#include "base/lock.h"

struct _MngThreads
{
  MngTaskFunc func;
  gpointer data;
  GDestroyNotify free_local;

  /* Used only by the owner. */
  guint max_threads;
  GPtrArray *started; /* GThread */
  gpointer local;

  GMutex lock; /* for all below, and for the tasks' fields */
  GCond has_work, has_result;
  GQueue waiting; /* the tasks that no thread has begun */
  void (*shared_func) (gpointer data);
  gpointer shared_data;
  guint n_idle, n_running, n_sharing;
  gboolean owner_waits, closing;
};

/* Called by the owner, with the lock held. */
static void
wait_for_result (MngThreads *threads)
{
  threads->owner_waits = TRUE;
  g_cond_wait (&threads->has_result, &threads->lock);
  threads->owner_waits = FALSE;
}

/* Called with the lock held. GLib makes a system call even if nobody waits. */
static void
signal_result (MngThreads *threads)
{
  if (threads->owner_waits)
    g_cond_signal (&threads->has_result);
}

/* Called with the lock held. Releases it while the task runs. */
static void
run_next (MngThreads *threads, gpointer *local)
{
  MngTask *task = g_queue_pop_head_link (&threads->waiting)->data;

  threads->n_running++;
  g_mutex_unlock (&threads->lock);
  threads->func (task, local, threads->data);
  g_mutex_lock (&threads->lock);
  threads->n_running--;
  task->done = TRUE;
  signal_result (threads);
}

/* Locks like run_next(). Once the function has returned on any thread, all of
 * its work has been taken, so no other thread needs to start it. */
static void
run_shared (MngThreads *threads)
{
  void (*func) (gpointer data) = threads->shared_func;
  gpointer data = threads->shared_data;

  threads->n_sharing++;
  g_mutex_unlock (&threads->lock);
  func (data);
  g_mutex_lock (&threads->lock);
  threads->shared_func = NULL;
  threads->n_sharing--;
  signal_result (threads);
}

static gpointer
work (gpointer data)
{
  MngThreads *threads = data;
  gpointer local = NULL;

  g_mutex_lock (&threads->lock);
  while (!threads->closing) {
    if (threads->waiting.head) {
      run_next (threads, &local);
    } else if (threads->shared_func) {
      run_shared (threads);
    } else {
      threads->n_idle++;
      g_cond_wait (&threads->has_work, &threads->lock);
      threads->n_idle--;
    }
  }
  g_mutex_unlock (&threads->lock);
  if (local)
    threads->free_local (local);
  return NULL;
}

MngThreads *
mng_threads_new (guint max_threads, MngTaskFunc func, gpointer data,
    GDestroyNotify free_local)
{
  MngThreads *threads = g_new (MngThreads, 1);

  *threads = (MngThreads){ .func = func,
    .data = data,
    .free_local = free_local ? free_local : g_free,
    .max_threads = max_threads,
    .started = g_ptr_array_new () };
  g_mutex_init (&threads->lock);
  g_cond_init (&threads->has_work);
  g_cond_init (&threads->has_result);
  return threads;
}

void
mng_threads_free (MngThreads *threads)
{
  g_mutex_lock (&threads->lock);
  threads->closing = TRUE;
  g_cond_broadcast (&threads->has_work);
  g_mutex_unlock (&threads->lock);
  for (guint i = 0; i < threads->started->len; i++)
    g_thread_join (threads->started->pdata[i]);

  g_ptr_array_unref (threads->started);
  g_clear_pointer (&threads->local, threads->free_local);
  g_cond_clear (&threads->has_work);
  g_cond_clear (&threads->has_result);
  g_mutex_clear (&threads->lock);
  g_free (threads);
}

/* Wakes up to @n threads, and starts one if too few are idle. Called with the
 * lock held, and releases it. */
static void
wake_and_unlock (MngThreads *threads, guint n)
{
  guint n_idle = threads->n_idle;
  GThread *thread;

  g_mutex_unlock (&threads->lock);
  for (guint i = 0; i < MIN (n, n_idle); i++)
    g_cond_signal (&threads->has_work);
  if (n <= n_idle || threads->started->len >= threads->max_threads)
    return;
  if ((thread = g_thread_try_new ("mng-worker", work, threads, NULL)))
    g_ptr_array_add (threads->started, thread);
  else
    threads->max_threads = threads->started->len;
}

void
mng_threads_add (MngThreads *threads, MngTask *task, guint batch)
{
  *task = (MngTask){ .link.data = task };
  g_mutex_lock (&threads->lock);
  g_queue_push_tail_link (&threads->waiting, &task->link);
  wake_and_unlock (threads, threads->waiting.length / batch);
}

void
mng_threads_finish (MngThreads *threads, MngTask *task)
{
  MNG_HOLD (&threads->lock);

  while (!task->done) {
    if (threads->waiting.head)
      run_next (threads, &threads->local);
    else
      wait_for_result (threads);
  }
}

gboolean
mng_threads_wait (MngThreads *threads, MngTask *task, GTimeSpan timeout)
{
  MNG_HOLD (&threads->lock);
  gint64 end = g_get_monotonic_time () + timeout;

  while (!task->done && threads->started->len == 0)
    run_next (threads, &threads->local);
  /* The last batch may not be full. */
  if (!task->done && threads->waiting.head && threads->n_idle > 0)
    g_cond_signal (&threads->has_work);
  threads->owner_waits = TRUE;
  while (!task->done &&
      g_cond_wait_until (&threads->has_result, &threads->lock, end))
    continue;
  threads->owner_waits = FALSE;
  return task->done;
}

void
mng_threads_drop (MngThreads *threads)
{
  MNG_HOLD (&threads->lock);

  g_queue_init (&threads->waiting);
  while (threads->n_running > 0)
    wait_for_result (threads);
}

void
mng_threads_share (
    MngThreads *threads, void (*func) (gpointer data), gpointer data)
{
  g_mutex_lock (&threads->lock);
  threads->shared_func = func;
  threads->shared_data = data;
  wake_and_unlock (threads, threads->max_threads);
  func (data);

  g_mutex_lock (&threads->lock);
  threads->shared_func = NULL;
  while (threads->n_sharing > 0)
    wait_for_result (threads);
  g_mutex_unlock (&threads->lock);
}
