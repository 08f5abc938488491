/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngidletimer.h"

#define MAX_IDLE_TIME (20 * GST_MSECOND)

typedef struct
{
  GstElement *element;
  GstElementCallAsyncFunc func;
} Alarm;

struct _GstMngIdleTimer
{
  Alarm alarm;
  GstClock *clock;
  GstClockID id; /* NULL unless an alarm is to come */
  GstClockTime sum;
  GstClockTime idle_since; /* GST_CLOCK_TIME_NONE while it is paused */
};

GstMngIdleTimer *
gst_mng_idle_timer_new (GstElement *element, GstElementCallAsyncFunc alarm)
{
  GstMngIdleTimer *self = g_new (GstMngIdleTimer, 1);

  *self = (GstMngIdleTimer){ .alarm = { element, alarm },
    .clock = gst_system_clock_obtain (),
    .idle_since = GST_CLOCK_TIME_NONE };
  return self;
}

static void
cancel_alarm (GstMngIdleTimer *self)
{
  if (self->id)
    gst_clock_id_unschedule (self->id);
  g_clear_pointer (&self->id, gst_clock_id_unref);
}

void
gst_mng_idle_timer_free (GstMngIdleTimer *self)
{
  cancel_alarm (self);
  gst_object_unref (self->clock);
  g_free (self);
}

/* The clock's thread serves the whole process, so it must not block. */
static gboolean
ring (GstClock *clock, GstClockTime time, GstClockID id, gpointer data)
{
  const Alarm *alarm = data;

  gst_element_call_async (alarm->element, alarm->func, NULL, NULL);
  return TRUE;
}

static void
free_alarm (gpointer data)
{
  gst_object_unref (((Alarm *) data)->element);
  g_free (data);
}

/* An alarm that is already set comes early, and is then set again. That is
 * cheaper than moving it for each frame. */
gboolean
gst_mng_idle_timer_resume (GstMngIdleTimer *self)
{
  self->idle_since = gst_clock_get_time (self->clock);
  if (self->id)
    return TRUE;
  self->id = gst_clock_new_single_shot_id (self->clock,
      self->idle_since + MAX_IDLE_TIME - MIN (self->sum, MAX_IDLE_TIME));
  gst_object_ref (self->alarm.element);
  if (gst_clock_id_wait_async (self->id, ring,
          g_memdup2 (&self->alarm, sizeof (Alarm)), free_alarm) != GST_CLOCK_OK)
    cancel_alarm (self);
  return self->id != NULL;
}

void
gst_mng_idle_timer_pause (GstMngIdleTimer *self)
{
  if (GST_CLOCK_TIME_IS_VALID (self->idle_since))
    self->sum += gst_clock_get_time (self->clock) - self->idle_since;
  self->idle_since = GST_CLOCK_TIME_NONE;
}

void
gst_mng_idle_timer_reset (GstMngIdleTimer *self)
{
  cancel_alarm (self);
  self->sum = 0;
  self->idle_since = GST_CLOCK_TIME_NONE;
}

gboolean
gst_mng_idle_timer_has_expired (GstMngIdleTimer *self)
{
  cancel_alarm (self);
  if (!GST_CLOCK_TIME_IS_VALID (self->idle_since))
    return FALSE;
  gst_mng_idle_timer_pause (self);
  if (self->sum < MAX_IDLE_TIME && gst_mng_idle_timer_resume (self))
    return FALSE;
  gst_mng_idle_timer_reset (self);
  return TRUE;
}
