/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The play of one stream: carries out the commands of the core's demuxer, a
 * step at a time. For the holder of the source pad's stream lock. */
#pragma once

#include "demux/gstmngsegment.h"
#include "demux/gstmngstore.h"
#include "demux/gstmngtagger.h"
#include "demux/gstmngwaiter.h"
#include "play/demuxer.h"

typedef struct _GstMngPlay GstMngPlay;

/* The play copies @settings and @reader. The rest must outlive it. */
GstMngPlay *gst_mng_play_new (const MngDemuxSettings *settings,
    MngSeries *series, const GstMngReader *reader, GstPad *srcpad,
    GstMngSegment *segment, GstMngTagger *tagger, GstMngWaiter *waiter);
void gst_mng_play_free (GstMngPlay *play);

/* Sets the segment. The next steps find the frame. */
void gst_mng_play_seek (GstMngPlay *play, const GstMngSeek *seek);
/* @ending is as for mng_demuxer_plan(). GST_FLOW_CUSTOM_ERROR is an error that
 * has been posted. */
GstFlowReturn gst_mng_play_step (GstMngPlay *play, const gint *ending);
/* Pushes what has to come before EOS or segment-done. */
void gst_mng_play_finish (GstMngPlay *play);
