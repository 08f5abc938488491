/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends the frame that the renderer has just painted downstream: once, several
 * times for a constant rate, or not at all if it is late or outside the
 * segment. The functions need the decoder's stream lock, unless they say
 * otherwise. */
#pragma once

#include "dec/gstmngnegotiator.h"

typedef struct _GstMngSender GstMngSender;

/* All three must outlive the sender. */
GstMngSender *gst_mng_sender_new (GstVideoDecoder *decoder,
    GstMngNegotiator *negotiator, MngRenderer *renderer);
void gst_mng_sender_free (GstMngSender *sender);

/* Whether @frame is to be output, as far as its times and flags tell. */
gboolean gst_mng_sender_wants (
    const GstMngSender *sender, const GstVideoCodecFrame *frame);
/* In this segment. */
gboolean gst_mng_sender_has_output (const GstMngSender *sender);
/* The running time that the sink has reached, or GST_CLOCK_TIME_NONE. This one
 * needs the object lock instead. */
void gst_mng_sender_set_earliest_time (GstMngSender *sender, GstClockTime time);

/* Takes @frame. With @may_drop, a late frame is held back: it is dropped if
 * another is painted, and output by a drain if none is. */
GstFlowReturn gst_mng_sender_send (
    GstMngSender *sender, GstVideoCodecFrame *frame, gboolean may_drop);
/* Takes a @frame that has no picture. */
GstFlowReturn gst_mng_sender_skip (
    GstMngSender *sender, GstVideoCodecFrame *frame);
gboolean gst_mng_sender_holds_late_frame (const GstMngSender *sender);
void gst_mng_sender_drop_late_frame (GstMngSender *sender);
GstFlowReturn gst_mng_sender_drain (GstMngSender *sender);
/* For a flush or a new segment. */
void gst_mng_sender_reset (GstMngSender *sender);

/* Posts @problem as an error, unless it only says that a flush has interrupted
 * the work. Returns the flow for either case. */
GstFlowReturn gst_mng_sender_fail (
    GstMngSender *sender, const MngProblem *problem);
