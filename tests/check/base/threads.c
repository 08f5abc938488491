/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/threads.h"

#define N_TASKS 200

typedef struct
{
  MngTask task;
  guint n_runs;
  GThread *thread;
  GAsyncQueue *gate; /* if set, the task waits for an item in it */
} Task;

static void
run (MngTask *base, gpointer *local, gpointer data)
{
  Task *task = (Task *) base;

  if (!*local)
    *local = g_memdup2 (&(GThread *){ g_thread_self () }, sizeof (GThread *));
  g_assert_true (*(GThread **) *local == g_thread_self ());
  if (task->gate)
    g_async_queue_pop (task->gate);
  task->thread = g_thread_self ();
  task->n_runs++;
}

/* With no thread, a batch that never fills, and both ways to wait. */
static void
test_each_task_runs_once (void)
{
  for (guint round = 0; round < 12; round++) {
    MngThreads *threads = mng_threads_new (round % 3, run, NULL, NULL);
    g_autofree Task *tasks = g_new0 (Task, N_TASKS);

    for (guint i = 0; i < N_TASKS; i++)
      mng_threads_add (threads, &tasks[i].task, round % 2 ? 1 : 2 * N_TASKS);
    for (guint i = 0; i < N_TASKS; i++) {
      if (round < 6)
        mng_threads_finish (threads, &tasks[i].task);
      while (!mng_threads_wait (threads, &tasks[i].task, G_USEC_PER_SEC))
        continue;
      g_assert_cmpuint (tasks[i].n_runs, ==, 1);
    }
    mng_threads_free (threads);
  }
}

static void
test_wait_leaves_the_owner_free (void)
{
  MngThreads *threads = mng_threads_new (1, run, NULL, NULL);
  g_autoptr (GAsyncQueue) gate = g_async_queue_new ();
  Task task = { .gate = gate };

  mng_threads_add (threads, &task.task, 1);
  g_assert_false (mng_threads_wait (threads, &task.task, 1000));
  g_async_queue_push (gate, &task);
  while (!mng_threads_wait (threads, &task.task, G_USEC_PER_SEC))
    continue;
  g_assert_true (task.thread != g_thread_self ());
  mng_threads_free (threads);
}

static void
test_dropped_task_does_not_run (void)
{
  MngThreads *threads = mng_threads_new (0, run, NULL, NULL);
  Task dropped = { 0 }, later = { 0 };

  mng_threads_add (threads, &dropped.task, 1);
  mng_threads_drop (threads);
  mng_threads_add (threads, &later.task, 1);
  mng_threads_finish (threads, &later.task);
  mng_threads_free (threads);
  g_assert_cmpuint (dropped.n_runs, ==, 0);
  g_assert_cmpuint (later.n_runs, ==, 1);
}

typedef struct
{
  gint next;
  guint n_runs[N_TASKS];
} Shared;

static void
take_parts (gpointer data)
{
  Shared *shared = data;
  gint i;

  while ((i = g_atomic_int_add (&shared->next, 1)) < N_TASKS)
    shared->n_runs[i]++;
}

static void
test_shared_work_is_done_on_return (void)
{
  MngThreads *threads = mng_threads_new (3, run, NULL, NULL);

  for (guint round = 0; round < 50; round++) {
    Shared shared = { 0 };

    mng_threads_share (threads, take_parts, &shared);
    for (guint i = 0; i < N_TASKS; i++)
      g_assert_cmpuint (shared.n_runs[i], ==, 1);
  }
  mng_threads_free (threads);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/threads/once", test_each_task_runs_once);
  g_test_add_func ("/threads/wait", test_wait_leaves_the_owner_free);
  g_test_add_func ("/threads/drop", test_dropped_task_does_not_run);
  g_test_add_func ("/threads/share", test_shared_work_is_done_on_return);
  return g_test_run ();
}
