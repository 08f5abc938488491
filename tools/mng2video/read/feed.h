/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pipeline that decodes a file, and from which the main thread pulls. */
#pragma once

#include <gst/app/gstappsink.h>

#include "module/shared.h"
#include "read/chain.h"
#include "read/input.h"

typedef struct
{
  const Input *input;
  Chain chain; /* its bin is the pipeline */
  const gchar *error_lead; /* if set, stands in place of an error's details */
  gboolean hides_warnings, hides_errors;
  gboolean ends_on_signal; /* the first one, and not only the second */

  /*< private >*/
  GstAppSink *sink;
  GHashTable *warnings; /* those that were shown */
  GstMessage *error; /* waits until the samples before it have been pulled */
} Feed;

/* Starts the chain with the file. The caller adds what decodes it. */
void feed_init (Feed *feed, const Input *input) SHARED (feed_init);
void feed_clear (Feed *feed) SHARED (feed_clear);

/* For a chain that ends with mngdemux so far, and will be played from @start to
 * @stop: if that takes a seek, no frame is decoded for the preroll. */
void feed_skip_preroll_frame (
    Feed *feed, GstClockTime start, GstClockTime stop);
/* Ends the chain with a sink for @caps, and waits for the first buffer. */
gboolean feed_preroll (Feed *feed, const GstCaps *caps, guint max_buffers)
    SHARED (feed_preroll);
/* After the preroll. @stop may be GST_CLOCK_TIME_NONE. */
gboolean feed_play (Feed *feed, GstClockTime start, GstClockTime stop)
    SHARED (feed_play);
/* FALSE after an error, which is reported. That comes after the samples before
 * it, so a caller that needs no more never meets it. At the end @sample is
 * NULL. */
gboolean feed_pull (Feed *feed, GstSample **sample) SHARED (feed_pull);
