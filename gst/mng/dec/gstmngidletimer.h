/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Adds up the time for which frames have waited for more input. It goes by the
 * system clock, since the pipeline's may stand still. All functions need the
 * decoder's stream lock. */
#pragma once

#include <gst/gst.h>

typedef struct _GstMngIdleTimer GstMngIdleTimer;

/* When the sum may have reached its limit, @alarm is called in a thread of its
 * own. It has to ask gst_mng_idle_timer_has_expired(). It may also come after
 * the timer has been freed. */
GstMngIdleTimer *gst_mng_idle_timer_new (
    GstElement *element, GstElementCallAsyncFunc alarm);
void gst_mng_idle_timer_free (GstMngIdleTimer *timer);

/* FALSE if no alarm can be set. */
gboolean gst_mng_idle_timer_resume (GstMngIdleTimer *timer);
void gst_mng_idle_timer_pause (GstMngIdleTimer *timer);
void gst_mng_idle_timer_reset (GstMngIdleTimer *timer);
/* If so, the timer is reset. */
gboolean gst_mng_idle_timer_has_expired (GstMngIdleTimer *timer);
