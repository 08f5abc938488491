/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Keeps the chunks of the frames before a cut. They are not shown, but a copy
 * of the first frame after the cut builds on them. */
#pragma once

#include <gst/gst.h>

typedef struct LeadIn LeadIn;

/* Watches @demuxer for the frames that end by @start. The demuxer owns the
 * result. */
LeadIn *lead_in_watch (GstElement *demuxer, GstClockTime start);

/* These two are for the main thread, once a frame has come out of the decoder.
 */

/* Adds a frame that was decoded, but is not shown after all. */
void lead_in_add (LeadIn *lead_in, GstBuffer *chunks);
/* The buffers before @first, from a sync point on. NULL if they were too many
 * to keep, or the decoder has started from a snapshot. */
GPtrArray *lead_in_take (LeadIn *lead_in, GstBuffer *first);
