/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pool of threads that begin tasks in the order in which they were added. One
 * thread, the owner, makes all the calls. It can work too while it waits, which
 * GThreadPool does not allow. Threads start when there is work for them, and if
 * none can start, the owner does it all. */
#pragma once

#include <glib.h>

typedef struct _MngThreads MngThreads;

/* The first member of the caller's own struct. All of it is private. */
typedef struct
{
  GList link;
  gboolean done;
} MngTask;

/* @local is the running thread's own pointer, which starts as NULL. */
typedef void (*MngTaskFunc) (MngTask *task, gpointer *local, gpointer data);

/* @max_threads does not count the owner. A NULL @free_local means g_free(). */
MngThreads *mng_threads_new (guint max_threads, MngTaskFunc func, gpointer data,
    GDestroyNotify free_local);
/* Drops the tasks first. */
void mng_threads_free (MngThreads *threads);

/* @task must stay valid until it was waited for or dropped. A thread is woken
 * for every @batch tasks that wait, so that small tasks share that cost. */
void mng_threads_add (MngThreads *threads, MngTask *task, guint batch);
/* Runs waiting tasks until @task is done. */
void mng_threads_finish (MngThreads *threads, MngTask *task);
/* Leaves the work to the threads. FALSE if @task is not done within @timeout.
 */
gboolean mng_threads_wait (
    MngThreads *threads, MngTask *task, GTimeSpan timeout);
/* Forgets the tasks that have not begun, and waits for the others. */
void mng_threads_drop (MngThreads *threads);

/* Runs @func, which must split its work by itself, here and on any threads that
 * are idle. Returns when all are done with it. */
void mng_threads_share (
    MngThreads *threads, void (*func) (gpointer data), gpointer data);
