/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Adds up the time that a thread spends idle, and calls a function from a
 * thread of its own whenever the sum reaches a limit. */
#pragma once

#include <glib.h>

typedef struct _GstMngIdleTimer GstMngIdleTimer;
typedef void (*GstMngIdleFunc) (gpointer data);

/* NULL if no thread can be started. */
GstMngIdleTimer *gst_mng_idle_timer_new (
    GTimeSpan limit, GstMngIdleFunc func, gpointer data);
/* Waits for a call of the function that is under way. */
void gst_mng_idle_timer_free (GstMngIdleTimer *timer);

/* The timer also pauses itself when it calls the function. */
void gst_mng_idle_timer_resume (GstMngIdleTimer *timer);
void gst_mng_idle_timer_pause (GstMngIdleTimer *timer);
