/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/actions.h"

#include <string.h>

#include "base/lock.h"
#include "timeline/clock.h"

void
mng_actions_init (MngActions *self)
{
  *self = (MngActions){ 0 };
  g_mutex_init (&self->lock);
}

void
mng_actions_clear (MngActions *self)
{
  g_mutex_clear (&self->lock);
}

static void
drop_first (gpointer items, gsize size, guint *count)
{
  memmove (items, (guint8 *) items + size, size * --*count);
}

void
mng_actions_add (MngActions *self, const MngAction *action)
{
  MNG_HOLD (&self->lock);

  if (self->n_actions == MNG_MAX_ACTIONS)
    drop_first (self->actions, sizeof *self->actions, &self->n_actions);
  self->actions[self->n_actions++] = *action;
}

static gint32
to_pixel (gdouble coordinate)
{
  return coordinate >= 0 ? (gint32) MIN (coordinate, G_MAXINT32) : -1;
}

void
mng_actions_add_pointer (
    MngActions *self, MngEventType type, gdouble x, gdouble y)
{
  MNG_HOLD (&self->lock);

  if (self->n_pointer == MNG_MAX_ACTIONS)
    drop_first (self->pointer, sizeof *self->pointer, &self->n_pointer);
  self->pointer[self->n_pointer++] =
      (MngPointerEvent){ type, to_pixel (x), to_pixel (y) };
}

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
mng_actions_add_input (MngActions *self, const char *key, guint64 time)
{
  /* A key in a pause is meant for the player. */
  if (time != MNG_TIME_NONE)
    mng_actions_add (
        self, &(MngAction){ key ? get_ascii_code (key) : 0, TRUE, time });
}

void
mng_actions_forget (MngActions *self)
{
  MNG_HOLD (&self->lock);

  self->n_actions = 0;
}

/* Signal 0 stands for any input (MNG 0.91, 4.1.3). */
static gboolean
accepts (
    MngCondition condition, const MngSignals *signals, const MngAction *action)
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
mng_actions_take (MngActions *self, MngCondition condition,
    const MngSignals *signals, guint64 since)
{
  MNG_HOLD (&self->lock);

  while (self->n_actions > 0) {
    MngAction action = self->actions[0];

    drop_first (self->actions, sizeof action, &self->n_actions);
    if (action.time >= since && accepts (condition, signals, &action))
      return TRUE;
  }
  return FALSE;
}

gboolean
mng_actions_take_pointer (MngActions *self, MngPointerEvent *event)
{
  MNG_HOLD (&self->lock);

  if (self->n_pointer == 0)
    return FALSE;
  *event = self->pointer[0];
  drop_first (self->pointer, sizeof *event, &self->n_pointer);
  return TRUE;
}
