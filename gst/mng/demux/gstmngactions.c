/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngactions.h"

#include <gst/video/navigation.h>
#include <string.h>

#include "base/lock.h"

static GstState
get_pipeline_state (GstElement *element, GstState *pending)
{
  g_autoptr (GstObject) top = gst_object_ref (element);
  GstState state;

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  GST_OBJECT_LOCK (top);
  state = GST_STATE (top);
  *pending = GST_STATE_PENDING (top);
  GST_OBJECT_UNLOCK (top);
  return state;
}

/* After a flush only the pipeline knows that its base time is out of date. */
GstClockTime
gst_mng_get_running_time (GstElement *element)
{
  GstState pending;

  return get_pipeline_state (element, &pending) == GST_STATE_PLAYING &&
          (pending == GST_STATE_VOID_PENDING || pending == GST_STATE_PLAYING)
      ? gst_element_get_current_running_time (element)
      : GST_CLOCK_TIME_NONE;
}

gboolean
gst_mng_pipeline_is_prerolling (GstElement *element)
{
  GstState pending;

  get_pipeline_state (element, &pending);
  return pending >= GST_STATE_PAUSED;
}

static void
drop_first (gpointer items, gsize size, guint *count)
{
  memmove (items, (guint8 *) items + size, size * --*count);
}

void
gst_mng_actions_add (GstMngActions *self, const GstMngAction *action)
{
  MNG_HOLD (&self->lock);

  if (self->n_actions == GST_MNG_MAX_ACTIONS)
    drop_first (self->actions, sizeof *self->actions, &self->n_actions);
  self->actions[self->n_actions++] = *action;
}

static gint32
to_pixel (gdouble coordinate)
{
  return coordinate >= 0 ? (gint32) MIN (coordinate, G_MAXINT32) : -1;
}

static void
add_pointer (GstMngActions *self, MngEventType type, gdouble x, gdouble y)
{
  MNG_HOLD (&self->lock);

  if (self->n_pointer == GST_MNG_MAX_ACTIONS)
    drop_first (self->pointer, sizeof *self->pointer, &self->n_pointer);
  self->pointer[self->n_pointer++] =
      (GstMngPointerEvent){ type, to_pixel (x), to_pixel (y) };
}

/* Sinks give a key as its character, or as the name of its X keysym. */
static guint32
get_ascii_code (const gchar *key)
{
  static const struct
  {
    const gchar *name;
    gchar code;
  } named[] = { { "BackSpace", '\b' }, { "Tab", '\t' }, { "Return", '\r' },
    { "Escape", '\033' }, { "space", ' ' } };

  for (guint i = 0; i < G_N_ELEMENTS (named); i++) {
    if (g_str_equal (key, named[i].name))
      return (guint32) named[i].code;
  }
  return strlen (key) == 1 ? (guchar) key[0] : 0;
}

void
gst_mng_actions_add_navigation (
    GstMngActions *self, GstEvent *event, GstClockTime time)
{
  GstNavigationEventType type = gst_navigation_event_get_type (event);
  GstMngAction action = { .is_input = TRUE, .time = time };
  const gchar *key;
  gdouble x, y;

  if (type == GST_NAVIGATION_EVENT_KEY_PRESS &&
      gst_navigation_event_parse_key_event (event, &key)) {
    action.number = get_ascii_code (key);
  } else if (type == GST_NAVIGATION_EVENT_MOUSE_MOVE &&
      gst_navigation_event_parse_mouse_move_event (event, &x, &y)) {
    add_pointer (self, MNG_EVENT_MOVE, x, y);
    return;
  } else if (type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_RELEASE &&
      gst_navigation_event_parse_mouse_button_event (event, NULL, &x, &y)) {
    add_pointer (self, MNG_EVENT_RELEASE, x, y);
    return;
  } else if (type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS &&
      gst_navigation_event_parse_mouse_button_event (event, NULL, &x, &y)) {
    add_pointer (self, MNG_EVENT_PRESS, x, y);
  } else {
    return;
  }
  /* A key in a pause is meant for the player. */
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_mng_actions_add (self, &action);
}

void
gst_mng_actions_forget (GstMngActions *self)
{
  MNG_HOLD (&self->lock);

  self->n_actions = 0;
}

/* Signal 0 stands for any input (MNG 0.91, 4.1.3). */
static gboolean
accepts (MngCondition condition, const MngSignals *signals,
    const GstMngAction *action)
{
  if (condition == MNG_CONDITION_USER || signals->count > MNG_MAX_SIGNALS)
    return TRUE;
  for (guint i = 0; i < signals->count; i++) {
    if (signals->numbers[i] == action->number ||
        (signals->numbers[i] == 0 && action->is_input))
      return TRUE;
  }
  return FALSE;
}

gboolean
gst_mng_actions_take (GstMngActions *self, MngCondition condition,
    const MngSignals *signals, GstClockTime since)
{
  MNG_HOLD (&self->lock);

  while (self->n_actions > 0) {
    GstMngAction action = self->actions[0];

    drop_first (self->actions, sizeof action, &self->n_actions);
    if (action.time >= since && accepts (condition, signals, &action))
      return TRUE;
  }
  return FALSE;
}

gboolean
gst_mng_actions_take_pointer (GstMngActions *self, GstMngPointerEvent *event)
{
  MNG_HOLD (&self->lock);

  if (self->n_pointer == 0)
    return FALSE;
  *event = self->pointer[0];
  drop_first (self->pointer, sizeof *event, &self->n_pointer);
  return TRUE;
}
