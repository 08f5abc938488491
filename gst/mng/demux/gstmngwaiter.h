/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lets the task wait for the pipeline's clock, or for the viewer to act. */
#pragma once

#include <gst/gst.h>

#include "play/actions.h"

typedef struct
{
  MngActions actions;

  /*< private >*/
  GstElement *element;
  GMutex lock; /* for all below */
  GCond cond;
  gboolean is_woken;
  GstClockID id; /* that the task waits on, or NULL */
} GstMngWaiter;

void gst_mng_waiter_init (GstMngWaiter *waiter, GstElement *element);
void gst_mng_waiter_clear (GstMngWaiter *waiter);

/* GST_CLOCK_TIME_NONE unless the pipeline is playing. */
GstClockTime gst_mng_waiter_get_running_time (GstMngWaiter *waiter);
gboolean gst_mng_waiter_is_prerolling (GstMngWaiter *waiter);

/* Returns at @running_time, which may be GST_CLOCK_TIME_NONE, or earlier if
 * anything has happened. */
void gst_mng_waiter_wait (GstMngWaiter *waiter, GstClockTime running_time);
/* Waits for the pipeline's state lock, and gives a reference to the pipeline
 * with that held. NULL if @interrupted is set first. */
GstElement *gst_mng_waiter_lock_pipeline (
    GstMngWaiter *waiter, const gint *interrupted);

/* These end the wait, or else the next one. */
void gst_mng_waiter_wake (GstMngWaiter *waiter);
void gst_mng_waiter_add_signal (GstMngWaiter *waiter, guint number);
void gst_mng_waiter_add_navigation (GstMngWaiter *waiter, GstEvent *event);
