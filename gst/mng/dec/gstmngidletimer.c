/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngidletimer.h"

#include "base/lock.h"

struct _GstMngIdleTimer
{
  GTimeSpan limit;
  GstMngIdleFunc func;
  gpointer data;
  GThread *thread;

  GMutex lock; /* for what follows; not held while the function runs */
  GCond changed;
  gboolean running, quitting;
  gint64 deadline; /* while it runs, in monotonic time */
  GTimeSpan left; /* while it is paused */
};

static gboolean
wait_for_deadline (GstMngIdleTimer *timer)
{
  MNG_HOLD (&timer->lock);

  while (!timer->quitting) {
    if (!timer->running) {
      g_cond_wait (&timer->changed, &timer->lock);
    } else if (g_get_monotonic_time () < timer->deadline) {
      g_cond_wait_until (&timer->changed, &timer->lock, timer->deadline);
    } else {
      timer->running = FALSE;
      timer->left = timer->limit;
      return TRUE;
    }
  }
  return FALSE;
}

static gpointer
run_timer (gpointer data)
{
  GstMngIdleTimer *timer = data;

  while (wait_for_deadline (timer))
    timer->func (timer->data);
  return NULL;
}

GstMngIdleTimer *
gst_mng_idle_timer_new (GTimeSpan limit, GstMngIdleFunc func, gpointer data)
{
  GstMngIdleTimer *timer = g_new0 (GstMngIdleTimer, 1);

  timer->limit = timer->left = limit;
  timer->func = func;
  timer->data = data;
  g_mutex_init (&timer->lock);
  g_cond_init (&timer->changed);
  timer->thread = g_thread_try_new ("mngdec-idle", run_timer, timer, NULL);
  if (!timer->thread)
    g_clear_pointer (&timer, gst_mng_idle_timer_free);
  return timer;
}

void
gst_mng_idle_timer_free (GstMngIdleTimer *timer)
{
  g_mutex_lock (&timer->lock);
  timer->quitting = TRUE;
  g_cond_signal (&timer->changed);
  g_mutex_unlock (&timer->lock);
  g_clear_pointer (&timer->thread, g_thread_join);
  g_cond_clear (&timer->changed);
  g_mutex_clear (&timer->lock);
  g_free (timer);
}

void
gst_mng_idle_timer_resume (GstMngIdleTimer *timer)
{
  MNG_HOLD (&timer->lock);

  if (!timer->running)
    timer->deadline = g_get_monotonic_time () + timer->left;
  timer->running = TRUE;
  g_cond_signal (&timer->changed);
}

void
gst_mng_idle_timer_pause (GstMngIdleTimer *timer)
{
  MNG_HOLD (&timer->lock);

  if (timer->running)
    timer->left = timer->deadline - g_get_monotonic_time ();
  timer->running = FALSE;
}
