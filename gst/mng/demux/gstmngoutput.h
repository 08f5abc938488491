/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What one stream sends downstream: frames, and before them each sticky event
 * that has changed. For the holder of the source pad's stream lock. */
#pragma once

#include "demux/gstmngsegment.h"
#include "demux/gstmngtagger.h"
#include "play/demuxer.h"

typedef struct _GstMngOutput GstMngOutput;

/* All of these must outlive the output. */
GstMngOutput *gst_mng_output_new (GstPad *srcpad, MngDemuxer *demuxer,
    GstMngSegment *segment, GstMngTagger *tagger);
void gst_mng_output_free (GstMngOutput *output);

void gst_mng_output_note_file (GstMngOutput *output, gboolean follows_jng);
/* The next frame does not follow the last one. */
void gst_mng_output_note_jump (GstMngOutput *output, gboolean flush);
/* The number by which the decoder tells the file from others. */
guint32 gst_mng_output_get_file_id (const GstMngOutput *output);

void gst_mng_output_push_headers (GstMngOutput *output);
/* In reverse play, frames that are shown wait for the end of their window,
 * since a part of one would be shown out of turn. */
GstFlowReturn gst_mng_output_push_frame (
    GstMngOutput *output, const MngDemuxFrame *frame, gboolean reverse);
/* In reverse play: pushes the frames that wait, and makes the decoder work
 * through all that it has gathered. */
GstFlowReturn gst_mng_output_end_run (GstMngOutput *output);
/* The same for a run that a seek has cut short, which the decoder would
 * otherwise work through under the next segment. */
void gst_mng_output_end_left_run (GstMngOutput *output);
