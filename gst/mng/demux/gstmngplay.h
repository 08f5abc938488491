/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The play of one stream: does what the core's planner and viewer say, a step
 * at a time. For the holder of the source pad's stream lock. */
#pragma once

#include "demux/gstmngreader.h"
#include "demux/gstmngsegment.h"
#include "demux/gstmngtagger.h"
#include "demux/gstmngwaiter.h"

typedef struct _GstMngPlay GstMngPlay;

typedef enum
{
  GST_MNG_INTERACTIVE_AUTO,
  GST_MNG_INTERACTIVE_NEVER,
  GST_MNG_INTERACTIVE_ALWAYS,
} GstMngInteractive;

/* The demuxer's properties. */
typedef struct
{
  MngPlaySettings play;
  GstMngInteractive interactive;
  MngAspect display_aspect;
} GstMngSettings;

/* How much of the play an application's EOS ends. Each includes those before.
 */
typedef enum
{
  GST_MNG_ENDING_NONE,
  GST_MNG_ENDING_ENDLESS, /* waits for the viewer, and repeats with no end */
  GST_MNG_ENDING_REPEATS, /* all but the first play of the data at hand */
  GST_MNG_ENDING_NOW,
} GstMngEnding;

/* The play copies @settings and @reader. The rest must outlive it. */
GstMngPlay *gst_mng_play_new (const GstMngSettings *settings, MngSeries *series,
    const GstMngReader *reader, GstPad *srcpad, GstMngSegment *segment,
    GstMngTagger *tagger, GstMngWaiter *waiter);
void gst_mng_play_free (GstMngPlay *play);

/* Sets the segment. The next steps find the frame. */
void gst_mng_play_seek (GstMngPlay *play, const GstMngSeek *seek);
/* @ending is an atomic GstMngEnding, which may change while a step waits for
 * data. GST_FLOW_CUSTOM_ERROR is an error that has been posted. */
GstFlowReturn gst_mng_play_step (GstMngPlay *play, const gint *ending);
/* Pushes what has to come before EOS or segment-done. */
void gst_mng_play_finish (GstMngPlay *play);
