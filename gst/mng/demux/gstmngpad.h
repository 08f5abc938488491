/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the demuxer's parts ask of its pads and of the pipeline around it. */
#pragma once

#include "common/gstmngquery.h"

GST_DEBUG_CATEGORY_EXTERN (gst_mng_demux_debug);
#define GST_CAT_DEFAULT gst_mng_demux_debug

/* These three ask upstream of a sink pad. The size is 0 if it does not tell. */
guint64 gst_mng_pad_query_size (GstPad *pad);
gboolean gst_mng_pad_can_seek_bytes (GstPad *pad);
gboolean gst_mng_pad_is_slow (GstPad *pad); /* the data comes over a network */

void gst_mng_pad_push_event (GstPad *pad, GstEvent *event, guint32 seqnum);

/* A bin sends an application's EOS only to the children that have the flag of a
 * source. This sets or clears it on @element, and on the bins around it. */
void gst_mng_set_source_flag (GstElement *element, gboolean is_source);
