/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngwaiter.h"

#include <gst/video/navigation.h>

#include "base/lock.h"
#include "common/gstmngpipeline.h"

/* An element is not told when its pipeline has finished a change of state, or
 * when a sink steps. So while the pipeline does not play, a wait is this short.
 */
#define PAUSED_WAIT (50 * GST_MSECOND)
/* Nor when the state lock is released, and the viewer is waiting by then. */
#define STATE_LOCK_WAIT (2 * GST_MSECOND)

void
gst_mng_waiter_init (GstMngWaiter *self, GstElement *element)
{
  self->element = element;
  mng_actions_init (&self->actions);
  g_mutex_init (&self->lock);
  g_cond_init (&self->cond);
}

void
gst_mng_waiter_clear (GstMngWaiter *self)
{
  mng_actions_clear (&self->actions);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->cond);
}

/* After a flush only the pipeline knows that its base time is out of date. */
GstClockTime
gst_mng_waiter_get_running_time (GstMngWaiter *self)
{
  GstState pending;

  return gst_mng_get_pipeline_state (self->element, &pending) ==
              GST_STATE_PLAYING &&
          (pending == GST_STATE_VOID_PENDING || pending == GST_STATE_PLAYING)
      ? gst_element_get_current_running_time (self->element)
      : GST_CLOCK_TIME_NONE;
}

gboolean
gst_mng_waiter_is_prerolling (GstMngWaiter *self)
{
  GstState pending;

  gst_mng_get_pipeline_state (self->element, &pending);
  return pending >= GST_STATE_PAUSED;
}

static GstClockID
new_timeout (GstClockTime duration)
{
  g_autoptr (GstClock) clock = gst_system_clock_obtain ();

  return gst_clock_new_single_shot_id (
      clock, gst_clock_get_time (clock) + duration);
}

/* NULL if the wait has no end. */
static GstClockID
new_clock_id (GstMngWaiter *self, GstClockTime running_time)
{
  g_autoptr (GstClock) clock = NULL;

  if (!GST_CLOCK_TIME_IS_VALID (gst_mng_waiter_get_running_time (self)) ||
      !(clock = gst_element_get_clock (self->element)))
    return new_timeout (PAUSED_WAIT);
  return GST_CLOCK_TIME_IS_VALID (running_time)
      ? gst_clock_new_single_shot_id (
            clock, gst_element_get_base_time (self->element) + running_time)
      : NULL;
}

/* Takes @id. */
static void
wait_on (GstMngWaiter *self, GstClockID id)
{
  MNG_HOLD (&self->lock);

  if (id && !self->is_woken) {
    self->id = id;
    g_mutex_unlock (&self->lock);
    gst_clock_id_wait (id, NULL);
    g_mutex_lock (&self->lock);
    self->id = NULL;
  }
  while (!id && !self->is_woken)
    g_cond_wait (&self->cond, &self->lock);
  self->is_woken = FALSE;
  g_clear_pointer (&id, gst_clock_id_unref);
}

void
gst_mng_waiter_wait (GstMngWaiter *self, GstClockTime running_time)
{
  wait_on (self, new_clock_id (self, running_time));
}

/* It must not block on the lock, whose holder may be waiting for the task. */
GstElement *
gst_mng_waiter_lock_pipeline (GstMngWaiter *self, const gint *interrupted)
{
  g_autoptr (GstElement) pipeline = gst_mng_get_pipeline (self->element);

  while (!GST_STATE_TRYLOCK (pipeline)) {
    if (g_atomic_int_get (interrupted))
      return NULL;
    wait_on (self, new_timeout (STATE_LOCK_WAIT));
  }
  return g_steal_pointer (&pipeline);
}

void
gst_mng_waiter_wake (GstMngWaiter *self)
{
  MNG_HOLD (&self->lock);

  self->is_woken = TRUE;
  if (self->id)
    gst_clock_id_unschedule (self->id);
  g_cond_signal (&self->cond);
}

void
gst_mng_waiter_add_signal (GstMngWaiter *self, guint number)
{
  mng_actions_add (&self->actions,
      &(MngAction){
          .number = number, .time = gst_mng_waiter_get_running_time (self) });
  gst_mng_waiter_wake (self);
}

void
gst_mng_waiter_add_navigation (GstMngWaiter *self, GstEvent *event)
{
  GstNavigationEventType type = gst_navigation_event_get_type (event);
  GstClockTime now = gst_mng_waiter_get_running_time (self);
  const gchar *key;
  gdouble x, y;

  if (type == GST_NAVIGATION_EVENT_KEY_PRESS &&
      gst_navigation_event_parse_key_event (event, &key)) {
    mng_actions_add_input (&self->actions, key, now);
  } else if (type == GST_NAVIGATION_EVENT_MOUSE_MOVE &&
      gst_navigation_event_parse_mouse_move_event (event, &x, &y)) {
    mng_actions_add_pointer (&self->actions, MNG_EVENT_MOVE, x, y);
  } else if (type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_RELEASE &&
      gst_navigation_event_parse_mouse_button_event (event, NULL, &x, &y)) {
    mng_actions_add_pointer (&self->actions, MNG_EVENT_RELEASE, x, y);
  } else if (type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS &&
      gst_navigation_event_parse_mouse_button_event (event, NULL, &x, &y)) {
    mng_actions_add_pointer (&self->actions, MNG_EVENT_PRESS, x, y);
    mng_actions_add_input (&self->actions, NULL, now);
  }
  gst_mng_waiter_wake (self);
}
