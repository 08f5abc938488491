/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the viewer has done, on its way from any thread to the demuxer's task.
 */
#pragma once

#include <gst/gst.h>

#include "timeline/events.h"
#include "timeline/frame.h"

#define GST_MNG_MAX_ACTIONS 32

/* A key, a click or an application's signal. */
typedef struct
{
  guint32 number; /* of the signal; for a key its ASCII code, or else 0 */
  gboolean is_input; /* from the keyboard or the pointer */
  GstClockTime time; /* running time; GST_CLOCK_TIME_NONE while paused */
} GstMngAction;

typedef struct
{
  MngEventType type; /* a move, a press or a release */
  gint32 x, y;
} GstMngPointerEvent;

/* Starts zeroed. The oldest are dropped when there are too many. */
typedef struct
{
  GMutex lock;
  GstMngAction actions[GST_MNG_MAX_ACTIONS];
  guint n_actions;
  GstMngPointerEvent pointer[GST_MNG_MAX_ACTIONS];
  guint n_pointer;
} GstMngActions;

/* The running time of the pipeline that @element is in, or GST_CLOCK_TIME_NONE
 * unless that is playing. */
GstClockTime gst_mng_get_running_time (GstElement *element);
gboolean gst_mng_pipeline_is_prerolling (GstElement *element);

void gst_mng_actions_add (GstMngActions *actions, const GstMngAction *action);
void gst_mng_actions_add_navigation (
    GstMngActions *actions, GstEvent *event, GstClockTime time);
/* Drops the keys, clicks and signals. */
void gst_mng_actions_forget (GstMngActions *actions);

/* Takes the actions up to the first one, not before @since, that @condition and
 * @signals accept. FALSE if there is none. */
gboolean gst_mng_actions_take (GstMngActions *actions, MngCondition condition,
    const MngSignals *signals, GstClockTime since);
gboolean gst_mng_actions_take_pointer (
    GstMngActions *actions, GstMngPointerEvent *event);
