/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Starts, stops and steers the demuxer's streaming thread, which is the same in
 * pull and in push mode. For any thread. */
#pragma once

#include "demux/gstmnginquiry.h"
#include "demux/gstmngplay.h"

typedef struct _GstMngTask GstMngTask;

/* All of these must outlive the task. */
GstMngTask *gst_mng_task_new (GstPad *sinkpad, GstPad *srcpad,
    GstMngStore *store, GstMngTagger *tagger, GstMngWaiter *waiter);
void gst_mng_task_free (GstMngTask *task);

/* Plays a new stream from time 0, in place of any that is playing. */
void gst_mng_task_start (
    GstMngTask *task, const MngDemuxSettings *settings, GstPadMode mode);
/* For a flush from upstream, which has been passed on. */
void gst_mng_task_pause (GstMngTask *task);
gboolean gst_mng_task_stop (GstMngTask *task);

/* The caller clears it. */
GstMngInquiry gst_mng_task_inquire (GstMngTask *task);
/* Only the segment is set here. The task finds the frame, so a seek returns at
 * once, and the next one interrupts the search. */
gboolean gst_mng_task_seek (GstMngTask *task, GstMngSeek *seek);
/* For an application's EOS. It holds until the next flushing seek. */
void gst_mng_task_end (GstMngTask *task, MngEnding ending);
