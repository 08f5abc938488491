/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input of push mode, made to look like a file. Upstream's thread puts data
 * in and waits until the demuxer's task wants more, so only one of the two
 * runs, and memory stays flat. What is not held is fetched by a seek in bytes.
 */
#pragma once

#include <gst/gst.h>

#include "base/problem.h"

typedef struct _GstMngStore GstMngStore;

/* @pad is the sink pad. While @interrupted is set, no fetch waits. */
GstMngStore *gst_mng_store_new (GstPad *pad, const gint *interrupted);
void gst_mng_store_free (GstMngStore *store);
/* For a new file. */
void gst_mng_store_reset (GstMngStore *store);

/* Upstream's side. */
GstFlowReturn gst_mng_store_push (GstMngStore *store, GstBuffer *buffer);
void gst_mng_store_push_eos (GstMngStore *store);
/* Waits until the task is done with the stream before. Gives FALSE if the task
 * has then stopped, rather than gone on to the new stream. */
gboolean gst_mng_store_push_stream_start (GstMngStore *store);
void gst_mng_store_set_flushing (GstMngStore *store, gboolean flushing);
/* Handles a flush or segment event that the store's own seek caused. FALSE for
 * any other. */
gboolean gst_mng_store_take_event (GstMngStore *store, GstEvent *event);

/* Returns the lowest offset that the task needs now or, with @later, may go
 * back to. */
typedef guint64 (*GstMngMinOffsetFunc) (gpointer data, gboolean later);

/* Returns a buffer that holds the range, and its offset in @start. With
 * @min_offset, which only the task may pass, it waits for the data; without, it
 * returns GST_FLOW_CUSTOM_SUCCESS if the data is not there.
 * GST_FLOW_CUSTOM_ERROR sets @problem. */
GstFlowReturn gst_mng_store_fetch (GstMngStore *store, guint64 offset,
    gsize size, GstMngMinOffsetFunc min_offset, gpointer data,
    GstBuffer **buffer, guint64 *start, MngProblem *problem);
/* Whether upstream has delivered all before @offset, and needs no seek to go
 * on. */
gboolean gst_mng_store_has_reached (GstMngStore *store, guint64 offset);
/* Whether it has sent EOS before @offset. */
gboolean gst_mng_store_ended_before (GstMngStore *store, guint64 offset);
/* Tells upstream that the rest of its stream is not wanted, and waits for its
 * end. */
GstFlowReturn gst_mng_store_drain (GstMngStore *store);
/* If upstream waits to start another stream, makes that the one at offset 0. */
gboolean gst_mng_store_take_next_stream (GstMngStore *store);
/* Tells that the task runs, with GST_FLOW_OK, or why it has stopped. */
void gst_mng_store_set_flow (GstMngStore *store, GstFlowReturn flow);
/* Wakes a waiting fetch, so that it checks the `interrupted` flag. */
void gst_mng_store_wake (GstMngStore *store);

gboolean gst_mng_store_can_seek (GstMngStore *store);
/* When upstream has delivered all that it has: whether EOS follows, within a
 * short time. */
gboolean gst_mng_store_wait_for_eos (GstMngStore *store);

gboolean gst_mng_pad_can_seek_bytes (GstPad *pad);
/* Whether the data comes over a network. */
gboolean gst_mng_pad_is_slow (GstPad *pad);
/* NULL, with @problem, if there is no memory. */
GstBuffer *gst_mng_buffer_try_new (
    gsize size, guint8 **data, MngProblem *problem);
