/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The custom queries that mngdemux sends to mngdec. Each has a function that
 * sends it from a source pad, one that recognises it, and one that answers it.
 * The demuxer works without an answer, only more slowly. */
#pragma once

#include <gst/gst.h>

/* Before a jump: can the decoder restore a snapshot that is nearer to the
 * target than the sync point is? Frames are numbered as in MngProvenance. */
typedef struct
{
  guint32 file_id;
  guint64 sync, target;
  guint
      window; /* in reverse play, the frames that are output at once; else 0 */
  guint64 resume; /* answer: the frame to go on with, or 0 for the sync point */
} GstMngResumeQuery;

/* All fields are answers. Unlike the others, this query overtakes buffers. */
typedef struct
{
  guint64 max_memory;
  /* Of the frame that the sink shows, or GST_CLOCK_TIME_NONE. */
  GstClockTime position;
  /* Every frame goes, not encoded or mixed, to a sink that waits for the clock.
   */
  gboolean only_displays;
  gboolean has_viewer; /* one of those sends navigation events */
} GstMngStatusQuery;

gboolean gst_mng_query_resume (GstPad *pad, GstMngResumeQuery *resume);
gboolean gst_mng_query_parse_resume (
    GstQuery *query, GstMngResumeQuery *resume);
void gst_mng_query_set_resume (GstQuery *query, guint64 frame);

gboolean gst_mng_query_status (GstPad *pad, GstMngStatusQuery *status);
gboolean gst_mng_query_is_status (GstQuery *query);
void gst_mng_query_set_status (
    GstQuery *query, const GstMngStatusQuery *status);

/* Whether the last of @frames, GBytes that start at a sync point, has a damaged
 * image. Nothing is output, and the decoder's scene is reset. */
gboolean gst_mng_query_damage (
    GstPad *pad, guint32 file_id, const GPtrArray *frames);
/* The frames, which @query owns; or NULL. */
const GPtrArray *gst_mng_query_parse_damage (GstQuery *query, guint32 *file_id);
void gst_mng_query_set_damage (GstQuery *query, gboolean damaged);

/* Waits until the frames that @pad has pushed have reached the sink, so that
 * they are shown before an application can stop on an error. */
void gst_mng_let_frames_through (GstPad *pad);
/* Whether @query is that one, or a drain query. */
gboolean gst_mng_query_wants_frames (GstQuery *query);

/* Plain questions about a pad. The first asks upstream of a sink pad. */
gboolean gst_mng_pad_is_live (GstPad *pad);
gboolean gst_mng_pad_is_flushing (GstPad *pad);
