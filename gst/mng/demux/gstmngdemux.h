/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mngdemux. Its parts share this struct; the list at the end says which file
 * does what. */
#pragma once

#include "common/gstmngmessage.h"
#include "common/gstmngquery.h"
#include "demux/gstmngactions.h"
#include "demux/gstmngreader.h"
#include "timeline/sequencer.h"

#define GST_TYPE_MNG_DEMUX (gst_mng_demux_get_type ())
G_DECLARE_FINAL_TYPE (GstMngDemux, gst_mng_demux, GST, MNG_DEMUX, GstElement)
GST_ELEMENT_REGISTER_DECLARE (mngdemux);

/* What the caps say. */
typedef struct
{
  MngSize size;
  MngRate rate, max_rate;
  MngAspect aspect;
  gboolean is_jng, scaled;
} GstMngFormat;

/* A stream may hold one file after another. This is where one of them starts.
 */
typedef struct
{
  guint64 offset; /* in upstream's stream */
  GstClockTime time;
  guint64 number; /* of its first frame */
  /* How many stills directly precede it, and the time of the first of them.
   * Their timestamps are computed from that, so rounding errors do not add
   * up. */
  guint64 n_stills;
  GstClockTime stills_time;
} GstMngFileStart;

/* Why the task is looking for a frame. */
typedef enum
{
  GST_MNG_GOAL_NONE,
  GST_MNG_GOAL_SEEK, /* where a forward seek leads */
  GST_MNG_GOAL_NEXT_SYNC_POINT, /* in key-unit trick mode */
  GST_MNG_GOAL_REVERSE_SEEK, /* the frame that reverse play starts with */
  GST_MNG_GOAL_WINDOW_LAST, /* the ends of its next window */
  GST_MNG_GOAL_WINDOW_FIRST,
} GstMngGoal;

typedef enum
{
  GST_MNG_INTERACTIVE_AUTO,
  GST_MNG_INTERACTIVE_NEVER,
  GST_MNG_INTERACTIVE_ALWAYS,
} GstMngInteractive;

/* The last frame that was sent to be shown. */
typedef struct
{
  gboolean valid;
  MngCues cues;
  guint64 frame, number; /* in the file, and in the whole play */
  GstClockTime time;
  GstClockTime start, end; /* running times */
  gboolean is_through; /* the decoder has let go of it */
  gboolean is_announced; /* the wait after it has been posted */
} GstMngShown;

/* A loop that the viewer may end. */
typedef struct
{
  guint64 serial;
  guint64 rounds; /* that were shown to their end */
  GstClockTime start; /* running time */
  gboolean is_announced, was_ended, was_refused, is_leaving;
} GstMngLoopPlay;

typedef struct
{
  GstMngInteractive mode; /* no longer AUTO once the sink has been looked at */
  GstMngShown shown;
  GstMngLoopPlay loop;
  gboolean has_pointer; /* it is over the picture */
  gint64 next_gap_time; /* monotonic */
} GstMngViewer;

/* The file that is playing. */
typedef struct
{
  MngSequencer *sequencer;
  MngLocator locator;
  gboolean locator_started;
  gboolean probed;
  guint64 sync; /* the latest sync point that was sent */
  /* For the estimate of the duration. The size is 0 in pull mode, or if
   * upstream does not tell. */
  guint64 size, first_frame_size;
  guint32 nominal_play_time; /* from MHDR, in ticks */
  MngSize scaled_size; /* of all frames of a recording; otherwise 0x0 */
  MngAspect aspect; /* the last that the file gave */

  gboolean has_loaded_events;
  MngEvents *events; /* NULL without a sound evNT chunk */
  const gchar *last_move, *wanted_segment; /* names that `events` owns */
  gboolean has_sought_preview;
  GstSample *preview;
  GstTagList *frame_tags; /* from the last frame's images, or NULL */

  /* What has been sent or posted for it. */
  GstMngWarnings warnings;
  gboolean warned_of_size, warned_of_segment;
  gboolean has_tags, has_frame_tags, has_duration;
  guint n_tags, n_chapters;
} GstMngFile;

/* The task's state. It belongs to whoever holds the source pad's stream lock.
 */
typedef struct
{
  GstMngReader reader;
  GstMngFile file;
  GArray *earlier_files; /* GstMngFileStart, of those that a seek can reach */
  guint32 serial; /* for GstMngFrameMeta */
  MngAspect display_aspect; /* from the property */
  /* Monotonic time at which the reader's cached data is next dropped. */
  gint64 next_read_time;

  GstMngGoal goal;
  MngSeekTarget
      seek_target; /* of the goal, counted from the start of the stream */
  /* Numbers in the whole play: the frame that a seek found, and the first that
   * is not played. In reverse play they are the ends of the window. */
  guint64 target_number, stop_number;
  guint window; /* the most frames in one */
  GstClockTime window_time; /* of its first frame */
  guint64 run_frames,
      run_bytes; /* that the decoder has gathered in reverse play */
  gboolean discont;
  guint32 seqnum;
  GstMngViewer viewer;

  /* What downstream has been sent. */
  gboolean has_stream_start, has_segment, has_buffer;
  gboolean segment_ends_with_file;
  GstMngFormat format;
} GstMngPlay;

struct _GstMngDemux
{
  GstElement element;

  GstPad *sinkpad, *srcpad;
  GstMngStore *store;
  gint interrupted; /* atomic; stops all reading */
  gint stopping; /* atomic; the task is being stopped on purpose */
  gint eos_requested; /* atomic; by the application */
  gint eos_was_forced; /* atomic; upstream's EOS is not that of its segment */
  GThread *posting_thread; /* atomic; the task, while it posts segment-done */
  gint has_new_tags; /* atomic; from upstream */

  GstMngActions actions;
  /* Taken to stop and start the task, before the source pad's stream lock. */
  GMutex control_lock;
  gboolean is_open; /* under the control lock */
  GstMngPlay play;
  guint32 segment_seqnum; /* of upstream's; under the sink pad's stream lock */

  /* Under the object lock. */
  MngPlaySettings settings;
  gchar *fragment;
  GstMngInteractive interactive;
  MngAspect display_aspect;
  guint32 seek_seqnum;
  GstToc *toc;
  guint32 upstream_seqnum; /* of its stream-start event */
  MngRate upstream_rate; /* from its caps; 0/1 if they have none */
  GstTagList *upstream_tags[2]; /* by GstTagScope */
  guint64 upstream_size; /* in bytes, when it was last asked */
  gboolean has_total; /* whether `total` is valid */
  GstMngFileStart
      total; /* its time is GST_CLOCK_TIME_NONE if it cannot be found */
  guint64 estimated_duration, estimated_frames; /* in push mode; or 0 */

  /* Written under the stream lock and the object lock, so either serves to
   * read. */
  MngIndex *index; /* NULL while the sink pad is not active */
  GstMngFileStart start; /* of the file of that index */
  GstClockTime earliest_time; /* that a seek can reach */
  gboolean pull_mode;
  GstSegment segment;
  GstClockTime end_time; /* of the frame that was last pushed */
  GstClockTime held_time; /* its start while the play waits there; else NONE */
  guint64 position_number; /* of the next frame */
};

/* gstmngdemux.c: the element, its properties and its sink pad. */

/* gstmngdemuxtask.c: the streaming thread. */

/* Both need the control lock. halt() pauses the task and takes the source pad's
 * stream lock; resume() starts the task and releases that lock. */
void gst_mng_demux_halt (GstMngDemux *self);
void gst_mng_demux_resume (GstMngDemux *self);
/* With the control lock alone; for a task that has paused itself. */
void gst_mng_demux_start_task (GstMngDemux *self);
/* Makes the task abort its current read and pause. */
void gst_mng_demux_interrupt (GstMngDemux *self);

/* gstmngdemuxlocate.c: for the task, but for the first. */

/* Sets the goal of a seek whose segment is in place. */
void gst_mng_demux_set_goal (
    GstMngDemux *self, GstMngGoal goal, const MngSeekTarget *target);
/* Works towards the goal. The sequencer is ready once that is
 * GST_MNG_GOAL_NONE. */
GstFlowReturn gst_mng_demux_locate (GstMngDemux *self);
/* In reverse play, turns to the window before this one. */
GstFlowReturn gst_mng_demux_end_window (GstMngDemux *self);
/* In reverse play, makes the decoder work through what it has gathered. */
GstFlowReturn gst_mng_demux_end_run (GstMngDemux *self);

/* gstmngdemuxviewer.c: for the task, or with its lock. */

void gst_mng_demux_note_shown (GstMngDemux *self, const MngTimedFrame *timed);
void gst_mng_demux_forget_shown (GstMngDemux *self);
/* Whether the play goes on with @next, which is NULL at the end of the file. If
 * not, the task has waited a moment or has another next frame. */
gboolean gst_mng_demux_consult_viewer (
    GstMngDemux *self, const MngTimedFrame *next);

/* gstmngdemuxestimate.c: for the task. Posts duration-changed if need be. */
void gst_mng_demux_update_estimate (
    GstMngDemux *self, const MngSummary *summary);

/* gstmngdemuxfiles.c: the series of files in a stream. All but the last two are
 * for the task. */

void gst_mng_demux_open_file (GstMngDemux *self, const GstMngFileStart *start);
void gst_mng_demux_close_file (GstMngDemux *self);
/* Opens the file after the current one; GST_FLOW_EOS if there is none. With
 * @for_seek it does not wait for data of unknown size or for a new stream. */
GstFlowReturn gst_mng_demux_open_next_file (
    GstMngDemux *self, gboolean for_seek);
/* Goes back to the file that has the seek target. FALSE if there is no need. */
gboolean gst_mng_demux_open_earlier_file (GstMngDemux *self);
/* Whether it is certain that no file follows the current one. */
gboolean gst_mng_demux_is_last_file (
    GstMngDemux *self, const MngSummary *summary);
/* A GstMngMinOffsetFunc for the task's reader. */
guint64 gst_mng_demux_min_offset (gpointer data, gboolean later);
/* Where a file would start that follows the one of @index. FALSE if that is not
 * known. */
gboolean gst_mng_demux_get_file_end (GstMngDemux *self, MngIndex *index,
    const GstMngFileStart *start, GstMngFileStart *end);
/* Forgets what was known of the stream's end, if it has grown since. */
void gst_mng_demux_check_growth (GstMngDemux *self);

/* gstmngdemuxprobe.c: for the task, before a file's first frame. */
MngStatus gst_mng_demux_probe (GstMngDemux *self);

/* gstmngdemuxheaders.c: for the task. @frame is NULL at the end. */
void gst_mng_demux_push_headers (GstMngDemux *self, const MngFrame *frame);
/* Call before the headers, with the frame's @buffer. */
void gst_mng_demux_take_frame_tags (
    GstMngDemux *self, const MngFrame *frame, GstBuffer *buffer);
void gst_mng_demux_push_event (GstMngDemux *self, GstEvent *event);

/* gstmngdemuxquery.c */
gboolean gst_mng_demux_src_query (
    GstPad *pad, GstObject *parent, GstQuery *query);
gboolean gst_mng_demux_can_seek (GstMngDemux *self);
/* These may read the whole file. */
gboolean gst_mng_demux_get_duration (
    GstMngDemux *self, GstFormat format, gint64 *duration);
gboolean gst_mng_demux_convert (GstMngDemux *self, GstFormat from, gint64 value,
    GstFormat to, gint64 *result);

/* gstmngdemuxseek.c */
gboolean gst_mng_demux_src_event (
    GstPad *pad, GstObject *parent, GstEvent *event);

/* For the task: goes on with frame @number at the running time @base, or with a
 * flush if that is GST_CLOCK_TIME_NONE. FALSE while a seek is under way. */
gboolean gst_mng_demux_jump (
    GstMngDemux *self, guint64 number, GstClockTime base);
/* Ends the play for an application's EOS event. */
void gst_mng_demux_request_eos (GstMngDemux *self);

static inline MngRate
gst_mng_demux_get_upstream_rate (GstMngDemux *self)
{
  MngRate rate;

  GST_OBJECT_LOCK (self);
  rate = self->upstream_rate;
  GST_OBJECT_UNLOCK (self);
  return rate;
}

GST_DEBUG_CATEGORY_EXTERN (gst_mng_demux_debug);
