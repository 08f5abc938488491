/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/jobs.h"

#include "base/threads.h"

#define JOBS_PER_THREAD 2
#define MAX_LIGHT_JOBS 256
#define MAX_PIXELS_IN_FLIGHT (32 << 20)
#define WAITING_INTERVAL (200 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  MngTask task;
  gpointer job;
  gboolean is_queued; /* and not run at once */
  gboolean is_light;
} Entry;

struct Jobs
{
  GFunc run;
  JobFinishFunc finish;
  GDestroyNotify free_job;
  void (*waiting) (gpointer data); /* or NULL */
  gpointer data;
  MngThreads *threads;
  GQueue entries; /* oldest first; for the calling thread only */
  guint n_light; /* of those */
  guint depth; /* how many others may stay in flight */
};

static void
run_entry (MngTask *task, gpointer *local, gpointer data)
{
  const Jobs *jobs = data;

  jobs->run (((Entry *) task)->job, jobs->data);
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
  Jobs *jobs = g_new (Jobs, 1);

  *jobs = (Jobs){ .run = run,
    .finish = finish,
    .free_job = free_job,
    .data = data,
    .threads = mng_threads_new (g_get_num_processors (), run_entry, jobs, NULL),
    .depth = run ? depth : 0 };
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

  jobs->n_light -= entry->is_light;
  jobs->free_job (entry->job);
  g_free (entry);
}

void
jobs_free (Jobs *jobs)
{
  mng_threads_free (jobs->threads);
  while (jobs->entries.length > 0)
    drop_oldest (jobs);
  g_free (jobs);
}

/* A light job waits only for the jobs before it. */
static gboolean
must_finish_oldest (const Jobs *jobs, guint count)
{
  const GList *oldest = jobs->entries.head;

  return oldest &&
      (((const Entry *) oldest->data)->is_light ||
          jobs->entries.length - jobs->n_light > count ||
          jobs->n_light > MAX_LIGHT_JOBS);
}

static gboolean
finish_all_but (Jobs *jobs, guint count)
{
  gboolean ok = TRUE;

  while (ok && must_finish_oldest (jobs, count)) {
    Entry *entry = g_queue_peek_head (&jobs->entries);

    while (entry->is_queued &&
        !mng_threads_wait (jobs->threads, &entry->task, WAITING_INTERVAL)) {
      if (jobs->waiting)
        jobs->waiting (jobs->data);
    }
    ok = jobs->finish (entry->job, jobs->data);
    drop_oldest (jobs);
  }
  return ok;
}

static gboolean
push (Jobs *jobs, Entry model)
{
  Entry *entry = g_memdup2 (&model, sizeof model);

  g_queue_push_tail (&jobs->entries, entry);
  jobs->n_light += entry->is_light;
  if (entry->is_queued)
    mng_threads_add (jobs->threads, &entry->task, 1);
  else if (jobs->run)
    jobs->run (entry->job, jobs->data);
  return finish_all_but (jobs, jobs->depth);
}

gboolean
jobs_push (Jobs *jobs, gpointer job)
{
  return push (jobs, (Entry){ .job = job, .is_queued = jobs->depth > 0 });
}

gboolean
jobs_push_quick (Jobs *jobs, gpointer job)
{
  return push (jobs, (Entry){ .job = job });
}

gboolean
jobs_push_light (Jobs *jobs, gpointer job)
{
  return push (jobs, (Entry){ .job = job, .is_light = TRUE });
}

gboolean
jobs_finish (Jobs *jobs)
{
  return finish_all_but (jobs, 0);
}
