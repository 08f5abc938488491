/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The mngdec element, and what its files share. */
#pragma once

#include <gst/base/base.h>
#include <gst/video/video.h>

#include "common/gstmngmessage.h"
#include "common/gstmngquery.h"
#include "dec/gstmngidletimer.h"
#include "dec/gstmngpixelformat.h"
#include "render/renderer.h"

#define GST_TYPE_MNG_DEC (gst_mng_dec_get_type ())
G_DECLARE_FINAL_TYPE (GstMngDec, gst_mng_dec, GST, MNG_DEC, GstVideoDecoder)
GST_ELEMENT_REGISTER_DECLARE (mngdec);

/**
 * GstMngBackground:
 * @GST_MNG_BACKGROUND_AUTO: transparent if downstream keeps alpha, and else as
 *     %GST_MNG_BACKGROUND_FILE
 * @GST_MNG_BACKGROUND_TRANSPARENT: an advisory background is ignored
 * @GST_MNG_BACKGROUND_FILE: opaque, on the file's background even if that is
 *     advisory or only a bKGD, or else on #GstMngDec:background-color
 * @GST_MNG_BACKGROUND_COLOR: opaque, on #GstMngDec:background-color
 *
 * What shows behind transparent pixels.
 */
typedef enum
{
  GST_MNG_BACKGROUND_AUTO,
  GST_MNG_BACKGROUND_TRANSPARENT,
  GST_MNG_BACKGROUND_FILE,
  GST_MNG_BACKGROUND_COLOR,
} GstMngBackground;

/**
 * GstMngRepeatFrames:
 * @GST_MNG_REPEAT_FRAMES_AUTO: where downstream would get their times wrong
 * @GST_MNG_REPEAT_FRAMES_NEVER: only to meet a rate that downstream fixes
 * @GST_MNG_REPEAT_FRAMES_ALWAYS: wherever downstream allows a constant rate
 *
 * When frames of uneven duration are repeated to a constant rate.
 */
typedef enum
{
  GST_MNG_REPEAT_FRAMES_AUTO,
  GST_MNG_REPEAT_FRAMES_NEVER,
  GST_MNG_REPEAT_FRAMES_ALWAYS,
} GstMngRepeatFrames;

typedef struct
{
  GstMngBackground background;
  guint32 background_color;
  gboolean color_management;
  GstMngRepeatFrames repeat_frames;
  guint n_threads;
  guint64 max_memory;
} GstMngDecSettings;

/* Lives from start() to stop(), under the decoder's stream lock. */
typedef struct
{
  GstVideoCodecState *input;
  gboolean scaled; /* every frame goes out at the size in the input's caps */
  GstQueueArray *queue; /* the frames that the renderer has yet to paint */
  GstMngWarnings warnings;
  GstFlowReturn flow; /* an error or EOS is kept until a flush or a segment */

  /* Found out at the first frame of each stream. */
  gboolean input_is_inspected;
  gboolean is_still;
  guint32 ticks_per_second; /* 0 if it is not known */
  gboolean may_stall; /* upstream cannot seek, so it may be a pipe */
  GstMngIdleTimer *idle_timer; /* NULL until such a stream needs it */

  /* Snapshots. Frames are numbered as in GstMngFrameMeta. */
  guint32 stream; /* the file that the snapshots are of */

  /* Negotiation. */
  GstMngPixelFormat format;
  gint fps_n, fps_d;
  gboolean constant_rate; /* frames are repeated or dropped to meet the rate */
  gboolean rate_is_demanded; /* by downstream, rather than chosen by us */
  gboolean keeps_aspect; /* downstream cannot take a new pixel aspect ratio */
  gboolean warned_of_rate, warned_of_aspect;
  gboolean is_starting; /* this stream has had no output yet */
  gboolean negotiated; /* downstream has accepted the format and the rate */
  gboolean negotiating; /* we are in our own gst_video_decoder_negotiate() */
  GstVideoInfo info; /* of the output */
  gboolean uses_pool;

  /* A painted frame that is late or before the segment. It is dropped when the
   * next one is painted, and output if none follows. */
  GstVideoCodecFrame *held;
  GstClockTime held_lateness; /* 0 if it is before the segment */
  gboolean has_output; /* in this segment */
  guint64 n_output, n_dropped;
} GstMngDecState;

struct _GstMngDec
{
  GstVideoDecoder decoder;

  GstMngDecState state;

  /* Atomic. */
  gint needs_negotiation; /* downstream, the input or a property has changed */
  gint is_flushing; /* while a flush-stop event is handled */
  gint is_live; /* upstream's last answer to a latency query */

  /* Under the object lock. */
  GstMngDecSettings settings;
  MngRenderer *renderer; /* is set and cleared only while nothing streams */
  GstClockTime earliest_time; /* the running time that the sink has reached */
};

/* All of these need the stream lock. */

/* gstmngdecframes.c */
void gst_mng_dec_init_queue (GstMngDec *self);
GstFlowReturn gst_mng_dec_handle_frame (
    GstVideoDecoder *decoder, GstVideoCodecFrame *frame);
/* Paints and outputs all queued frames. With @last, no frame is known to follow
 * them, so a held frame is output too. */
GstFlowReturn gst_mng_dec_paint_queued (GstMngDec *self, gboolean last);
/* Drops all frames that have not been output, and resets the renderer. */
void gst_mng_dec_discard_frames (GstMngDec *self);
/* Drains the queue and resets the renderer, if @stream is another file than the
 * last. */
void gst_mng_dec_switch_to_file (GstMngDec *self, guint32 stream);
/* Posts @problem as an error, unless it only says that a flush interrupted the
 * work. Returns the flow for either case. */
GstFlowReturn gst_mng_dec_post_problem (
    GstMngDec *self, const MngProblem *problem);

/* gstmngdecnegotiate.c. The first two do nothing if nothing has changed. */
/* Settles the format, the rate and the background, which painting needs. */
GstFlowReturn gst_mng_dec_negotiate_before_paint (GstMngDec *self);
/* Sends the caps, since only painting makes the size of a frame certain. */
GstFlowReturn gst_mng_dec_negotiate_after_paint (GstMngDec *self);
gboolean gst_mng_dec_negotiate (GstVideoDecoder *decoder);
gboolean gst_mng_dec_decide_allocation (
    GstVideoDecoder *decoder, GstQuery *query);

/* gstmngdecbuffer.c */
/* Sets @problem if the failure is ours, and not the pool's. */
GstFlowReturn gst_mng_dec_make_buffer (
    GstMngDec *self, GstBuffer **buffer, MngProblem *problem);

/* gstmngdecquery.c. FALSE unless @query is one of mngdemux's, which it then
 * answers. It takes the stream lock itself. */
gboolean gst_mng_dec_answer_demuxer (GstMngDec *self, GstQuery *query);

static inline gboolean
gst_mng_dec_is_reversed (GstMngDec *self)
{
  return GST_VIDEO_DECODER_INPUT_SEGMENT (self).rate < 0;
}

GST_DEBUG_CATEGORY_EXTERN (gst_mng_dec_debug);
