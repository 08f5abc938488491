/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mngdemux, whose parts are its pads, its task and its answers to seeks and
 * queries. */
#pragma once

#include "common/gstmngmessage.h"
#include "demux/gstmngreader.h"
#include "timeline/sequencer.h"

#define GST_TYPE_MNG_DEMUX (gst_mng_demux_get_type ())
G_DECLARE_FINAL_TYPE (GstMngDemux, gst_mng_demux, GST, MNG_DEMUX, GstElement)
GST_ELEMENT_REGISTER_DECLARE (mngdemux);

/* What the caps say beside the type. */
typedef struct
{
  MngSize size;
  MngRate rate, grid;
  MngAspect aspect;
} GstMngFormat;

/* One file's play. It belongs to whoever holds the source pad's stream lock. */
typedef struct
{
  guint32 serial;
  GstMngReader reader;
  MngSequencer *sequencer;
  MngLocator locator;
  GstMngWarnings warnings;

  gboolean probed;
  MngSize scaled_size; /* of all frames of a recording; otherwise 0x0 */
  MngAspect display_aspect; /* from the property */
  MngAspect file_aspect; /* the last that the file gave */
  gboolean warned_of_size;
  gboolean locating; /* a seek is still to be carried out */
  guint64 target; /* the frame that it found, until the next one is sent */
  guint64 target_number, stop_number; /* in the whole play */
  gboolean discont;
  guint32 seqnum;

  /* What downstream has been sent. */
  gboolean has_stream_start, has_segment, has_buffer, has_tags, has_duration;
  GstMngFormat format;
  guint n_tags, n_chapters;
} GstMngPlay;

struct _GstMngDemux
{
  GstElement element;

  GstPad *sinkpad, *srcpad;
  GstMngStore *store;
  gint interrupted; /* atomic; stops all reading */
  gint stopping; /* atomic; the task is being stopped on purpose */
  GMutex control_lock; /* taken to stop and start the task, before its stream
                          lock */
  GstMngPlay play;

  /* Under the object lock. The segment is written under the stream lock too. */
  MngPlaySettings settings;
  MngAspect display_aspect;
  MngIndex *index; /* NULL while the sink pad is not active */
  gboolean pull_mode;
  GstSegment segment;
  guint64 position_number; /* of the next frame */
  guint32 seek_seqnum;
  GstToc *toc;
  gchar *upstream_id;
};

/* gstmngdemux.c; these need the control lock. */

/* Returns with the source pad's stream lock, which the second lets go of. */
void gst_mng_demux_halt (GstMngDemux *self);
void gst_mng_demux_resume (GstMngDemux *self);

/* gstmngdemuxtask.c */
void gst_mng_demux_loop (gpointer data);
guint64 gst_mng_demux_oldest (gpointer data, gboolean later);

/* gstmngdemuxprobe.c; for the task, before the first frame. */
MngStatus gst_mng_demux_probe (GstMngDemux *self);

/* gstmngdemuxheaders.c; for the task. @frame is NULL at the end. */
void gst_mng_demux_push_headers (GstMngDemux *self, const MngFrame *frame);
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

GST_DEBUG_CATEGORY_EXTERN (gst_mng_demux_debug);
