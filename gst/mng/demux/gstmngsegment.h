/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The one owner of the demuxer's segment and position. Only the holder of the
 * source pad's stream lock changes them; any thread may take a copy. */
#pragma once

#include <gst/gst.h>

#include "play/request.h"

typedef struct
{
  GstSegment segment;
  guint serial; /* changes whenever downstream needs the segment anew */
  guint32 seqnum; /* of the seek that has led to it */
  guint64 number; /* of the frame at the position */
  guint64 stop_number; /* that a seek in frames has set, or MNG_NO_FRAME */
  GstClockTime end_time; /* of the frame that was last pushed */
  GstClockTime held_time; /* its start while the play waits there; else NONE */
} GstMngSegmentState;

typedef struct
{
  /*< private >*/
  GMutex lock;
  GstMngSegmentState state;
} GstMngSegment;

/* A seek event, in time. */
typedef struct
{
  gdouble rate;
  GstSeekFlags flags;
  MngRequest request;
  GstClockTime position; /* that the sink has reached, or GST_CLOCK_TIME_NONE */
  guint32 seqnum;
} GstMngSeek;

/* A flushing seek at the normal rate, from @start to the end. */
GstMngSeek gst_mng_seek_from_time (gint64 start, guint32 seqnum);

void gst_mng_segment_init (GstMngSegment *self);
void gst_mng_segment_clear (GstMngSegment *self);

GstMngSegmentState gst_mng_segment_get (GstMngSegment *self);
/* Gives the segment that @seek would lead to. FALSE if there is none. */
gboolean gst_mng_segment_try_seek (
    GstMngSegment *self, const GstMngSeek *seek, GstSegment *segment);

/* For a new stream, at time 0. */
void gst_mng_segment_reset (GstMngSegment *self);
/* Returns what the planner is to play. */
MngSeek gst_mng_segment_seek (GstMngSegment *self, const GstMngSeek *seek);
/* Takes the segment under which upstream has stamped a still. */
void gst_mng_segment_adopt (GstMngSegment *self, const GstSegment *upstream);
/* The play starts at @point, which a seek has found. */
void gst_mng_segment_land (GstMngSegment *self, MngPoint point);
/* What comes next, from @time on if that is valid, is shown at @running_time.
 */
void gst_mng_segment_rebase (
    GstMngSegment *self, GstClockTime time, GstClockTime running_time);
/* The same after a flush of the demuxer's own. */
void gst_mng_segment_restart (GstMngSegment *self, guint32 seqnum);
/* Moves the position on to @point, the segment's way. */
void gst_mng_segment_advance (GstMngSegment *self, MngPoint point);
/* A frame that ends at @end_time is being pushed. */
void gst_mng_segment_note_frame (GstMngSegment *self, GstClockTime end_time);
/* The frame that starts at @time is held for the viewer. */
void gst_mng_segment_hold (GstMngSegment *self, GstClockTime time);
