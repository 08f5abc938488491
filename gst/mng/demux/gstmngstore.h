/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input of push mode, made to look like a file. Upstream's thread puts data
 * in and waits until the demuxer's task wants more, so only one of the two
 * runs, and memory stays flat. What is not held is fetched by a seek in bytes.
 */
#pragma once

#include "demux/gstmngreader.h"

typedef struct _GstMngStore GstMngStore;

/* @pad is the sink pad. */
GstMngStore *gst_mng_store_new (GstPad *pad);
void gst_mng_store_free (GstMngStore *store);
/* For a stream that starts at offset 0. */
void gst_mng_store_reset (GstMngStore *store);

/* For upstream's thread. */

GstFlowReturn gst_mng_store_push (GstMngStore *store, GstBuffer *buffer);
/* Whether the application has stopped upstream short of its size. */
gboolean gst_mng_store_is_cut_short (GstMngStore *store, GstEvent *eos);
void gst_mng_store_push_eos (GstMngStore *store, GstEvent *eos);
/* Waits until the task is done with the stream before. Gives FALSE if the task
 * has then stopped, rather than gone on to the new stream. */
gboolean gst_mng_store_push_stream_start (GstMngStore *store);
/* Upstream's frame rate, as from multifilesrc, or 0/1. */
void gst_mng_store_set_rate (GstMngStore *store, MngRate rate);
/* For a flush or a segment. TRUE if the store's own seek has caused it. */
gboolean gst_mng_store_take_event (GstMngStore *store, GstEvent *event);

/* For any thread. */

void gst_mng_store_set_flushing (GstMngStore *store);
/* Tells that the task runs, with GST_FLOW_OK, or why it has stopped. */
void gst_mng_store_set_flow (GstMngStore *store, GstFlowReturn flow);
/* While it is set, the task's calls do not wait. */
void gst_mng_store_set_interrupted (GstMngStore *store, gboolean interrupted);
/* That of upstream's EOS, or GST_SEQNUM_INVALID if it has sent none. */
guint32 gst_mng_store_get_eos_seqnum (GstMngStore *store);
gboolean gst_mng_store_can_seek (GstMngStore *store);
/* The segment in time under which upstream has stamped the file at @offset. */
gboolean gst_mng_store_get_segment (
    GstMngStore *store, guint64 offset, GstSegment *segment);
/* Has @reader read from the store. Only the task's may wait for data. */
void gst_mng_store_attach (GstMngStore *store, GstMngReader *reader);
