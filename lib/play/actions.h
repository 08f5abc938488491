/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the viewer has done, on its way from any thread to the one that plays.
 * The oldest actions are dropped when there are too many. */
#pragma once

#include "timeline/events.h"
#include "timeline/frame.h"

#define MNG_MAX_ACTIONS 32

/* A key, a click or an application's signal. */
typedef struct
{
  guint32 number; /* of the signal; for a key its ASCII code, or else 0 */
  gboolean is_input; /* from the keyboard or the pointer */
  guint64 time; /* running time; MNG_TIME_NONE while paused */
} MngAction;

typedef struct
{
  MngEventType type; /* a move, a press or a release */
  gint32 x, y;
} MngPointerEvent;

typedef struct
{
  /*< private >*/
  GMutex lock;
  MngAction actions[MNG_MAX_ACTIONS];
  MngPointerEvent pointer[MNG_MAX_ACTIONS];
  guint n_actions, n_pointer;
} MngActions;

void mng_actions_init (MngActions *actions);
void mng_actions_clear (MngActions *actions);

void mng_actions_add (MngActions *actions, const MngAction *action);
/* @key is a character, or the name of an X keysym. It is NULL for a click. */
void mng_actions_add_input (MngActions *actions, const char *key, guint64 time);
void mng_actions_add_pointer (
    MngActions *actions, MngEventType type, gdouble x, gdouble y);
/* Drops the keys, clicks and signals. */
void mng_actions_forget (MngActions *actions);

/* Takes the actions up to the first one, not before @since, that @condition and
 * @signals accept. FALSE if there is none. */
gboolean mng_actions_take (MngActions *actions, MngCondition condition,
    const MngSignals *signals, guint64 since);
gboolean mng_actions_take_pointer (MngActions *actions, MngPointerEvent *event);
