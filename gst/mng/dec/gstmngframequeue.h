/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames that wait in the renderer, so that several can be decoded at once.
 * The oldest is painted when it is due, and handed to the sender. All functions
 * need the decoder's stream lock. */
#pragma once

#include "common/gstmngquery.h"
#include "dec/gstmngsender.h"

typedef struct _GstMngFrameQueue GstMngFrameQueue;

/* All four must outlive the queue. */
GstMngFrameQueue *gst_mng_frame_queue_new (GstVideoDecoder *decoder,
    GstMngNegotiator *negotiator, GstMngSender *sender, MngRenderer *renderer);
void gst_mng_frame_queue_free (GstMngFrameQueue *queue);

/* Takes @frame. From a live source, no frame waits and none is dropped. */
GstFlowReturn gst_mng_frame_queue_push (
    GstMngFrameQueue *queue, GstVideoCodecFrame *frame, gboolean is_live);
/* Whether a drain would have nothing to do. */
gboolean gst_mng_frame_queue_is_empty (const GstMngFrameQueue *queue);
GstFlowReturn gst_mng_frame_queue_drain (GstMngFrameQueue *queue);

/* After an error or EOS from downstream, frames are refused until one of these.
 * A flush drops the frames that wait, and the end of a segment drains them. */
void gst_mng_frame_queue_flush (GstMngFrameQueue *queue);
void gst_mng_frame_queue_end_segment (GstMngFrameQueue *queue);

/* The answers to the queries of common/gstmngquery.h. Both drain the queue. */
guint64 gst_mng_frame_queue_restore_snapshot (
    GstMngFrameQueue *queue, const GstMngResumeQuery *resume);
gboolean gst_mng_frame_queue_finds_damage (
    GstMngFrameQueue *queue, guint32 file_id, const GPtrArray *frames);
