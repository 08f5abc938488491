/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Agrees with downstream on the format, the frame rate and the buffer pool, and
 * sets the renderer up for them. All functions need the decoder's stream lock.
 *
 * The source pad's reconfigure flag is the only record that the agreement is
 * out of date, whether downstream, the input or a property has changed. */
#pragma once

#include "dec/gstmngdecsettings.h"
#include "dec/gstmngpixelformat.h"
#include "play/pacing.h"
#include "render/renderer.h"

typedef struct _GstMngNegotiator GstMngNegotiator;

typedef struct
{
  guint serial; /* differs from that of the agreement before */
  GstVideoInfo info;
  MngFrameShape shape;
  gboolean uses_pool;
  MngRate constant_rate; /* MNG_VARIABLE_RATE if frames keep their times */
  gboolean rate_is_demanded; /* by downstream, rather than chosen by us */
} GstMngAgreement;

/* All three must outlive the negotiator. */
GstMngNegotiator *gst_mng_negotiator_new (GstVideoDecoder *decoder,
    const GstMngDecSettings *settings, MngRenderer *renderer);
void gst_mng_negotiator_free (GstMngNegotiator *negotiator);

gboolean gst_mng_negotiator_set_input (GstMngNegotiator *negotiator,
    GstVideoCodecState *input, MngProblem *problem);
void gst_mng_negotiator_start_stream (GstMngNegotiator *negotiator);
void gst_mng_negotiator_note_first_buffer (
    GstMngNegotiator *negotiator, GstBuffer *buffer);
/* Whether it has seen the first buffer of the stream. */
gboolean gst_mng_negotiator_is_ready (const GstMngNegotiator *negotiator);
/* Tells of each buffer that is output. In reverse play the base class holds
 * those of a run, and pushes them under the caps that are set when the run
 * ends. So the agreement stands until gst_mng_negotiator_end_run(). */
void gst_mng_negotiator_note_output (GstMngNegotiator *negotiator);
void gst_mng_negotiator_end_run (GstMngNegotiator *negotiator);

/* These two do nothing if nothing has changed. The first settles the format and
 * the background, which painting needs. The second sends the caps, since only
 * painting makes the size of a frame certain. */
GstFlowReturn gst_mng_negotiator_before_paint (GstMngNegotiator *negotiator);
GstFlowReturn gst_mng_negotiator_after_paint (GstMngNegotiator *negotiator);
/* For a segment that ends, or has a gap, before its first frame. Caps that are
 * missing or refused would hold up the events after them. */
void gst_mng_negotiator_ensure_caps (GstMngNegotiator *negotiator);
const GstMngAgreement *gst_mng_negotiator_get_agreement (
    const GstMngNegotiator *negotiator);

/* The virtual methods of GstVideoDecoder. */
gboolean gst_mng_negotiator_negotiate (GstMngNegotiator *negotiator);
gboolean gst_mng_negotiator_decide_allocation (
    GstMngNegotiator *negotiator, GstQuery *query);
