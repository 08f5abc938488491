/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/jobs.h"

#include "base/lock.h"

#define JOBS_PER_THREAD 2
#define MAX_PIXELS_IN_FLIGHT (32 << 20)
#define WAITING_INTERVAL (200 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  gpointer job;
  gboolean done; /* guarded by the lock */
} Entry;

struct Jobs
{
  GFunc run;
  JobFinishFunc finish;
  GDestroyNotify free_job;
  void (*waiting) (gpointer data); /* or NULL */
  gpointer data;
  GThreadPool *pool; /* NULL if all is done on the calling thread */
  GQueue entries; /* oldest first; for the calling thread only */
  guint depth; /* how many may stay in flight */
  GMutex lock;
  GCond done;
};

static void
run_entry (gpointer item, gpointer data)
{
  Entry *entry = item;
  Jobs *jobs = data;

  if (jobs->run)
    jobs->run (entry->job, jobs->data);
  g_mutex_lock (&jobs->lock);
  entry->done = TRUE;
  g_cond_signal (&jobs->done);
  g_mutex_unlock (&jobs->lock);
}

guint
jobs_choose_depth (const Shape *shape)
{
  guint64 pixels = MAX ((guint64) shape->source.width * shape->source.height,
      (guint64) shape->padded.width * shape->padded.height);

  return MIN ((guint64) g_get_num_processors () * JOBS_PER_THREAD,
      MAX_PIXELS_IN_FLIGHT / pixels);
}

Jobs *
jobs_new (GFunc run, JobFinishFunc finish, GDestroyNotify free_job,
    gpointer data, guint depth)
{
  guint n_threads = g_get_num_processors ();
  Jobs *jobs = g_new (Jobs, 1);

  *jobs = (Jobs){
    .run = run, .finish = finish, .free_job = free_job, .data = data
  };
  g_mutex_init (&jobs->lock);
  g_cond_init (&jobs->done);
  if (run)
    jobs->depth = depth;
  if (jobs->depth > 0)
    jobs->pool =
        g_thread_pool_new (run_entry, jobs, (gint) n_threads, TRUE, NULL);
  return jobs;
}

void
jobs_set_waiting_func (Jobs *jobs, void (*func) (gpointer data))
{
  jobs->waiting = func;
}

static void
drop_oldest (Jobs *jobs)
{
  Entry *entry = g_queue_pop_head (&jobs->entries);

  jobs->free_job (entry->job);
  g_free (entry);
}

void
jobs_free (Jobs *jobs)
{
  if (jobs->pool)
    g_thread_pool_free (jobs->pool, TRUE, TRUE);
  while (jobs->entries.length > 0)
    drop_oldest (jobs);
  g_mutex_clear (&jobs->lock);
  g_cond_clear (&jobs->done);
  g_free (jobs);
}

/* FALSE if @entry is not done within the interval. */
static gboolean
wait_for (Jobs *jobs, const Entry *entry)
{
  MNG_HOLD (&jobs->lock);
  gint64 end = g_get_monotonic_time () + WAITING_INTERVAL;

  while (!entry->done && g_cond_wait_until (&jobs->done, &jobs->lock, end))
    continue;
  return entry->done;
}

static gboolean
finish_all_but (Jobs *jobs, guint count)
{
  gboolean ok = TRUE;

  while (ok && jobs->entries.length > count) {
    const Entry *entry = g_queue_peek_head (&jobs->entries);

    while (!wait_for (jobs, entry)) {
      if (jobs->waiting)
        jobs->waiting (jobs->data);
    }
    ok = jobs->finish (entry->job, jobs->data);
    drop_oldest (jobs);
  }
  return ok;
}

static gboolean
push (Jobs *jobs, gpointer job, GThreadPool *pool)
{
  Entry *entry = g_new0 (Entry, 1);

  entry->job = job;
  g_queue_push_tail (&jobs->entries, entry);
  if (pool)
    g_thread_pool_push (pool, entry, NULL);
  else
    run_entry (entry, jobs);
  return finish_all_but (jobs, jobs->depth);
}

gboolean
jobs_push (Jobs *jobs, gpointer job)
{
  return push (jobs, job, jobs->pool);
}

gboolean
jobs_push_quick (Jobs *jobs, gpointer job)
{
  return push (jobs, job, NULL);
}

gboolean
jobs_finish (Jobs *jobs)
{
  return finish_all_but (jobs, 0);
}
