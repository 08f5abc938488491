/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mngdec, whose parts are its input, its negotiation and its output. */
#pragma once

#include <gst/base/base.h>
#include <gst/video/video.h>

#include "common/gstmngmessage.h"
#include "dec/gstmngidletimer.h"
#include "dec/gstmngscaler.h"
#include "render/renderer.h"

#define GST_TYPE_MNG_DEC (gst_mng_dec_get_type ())
G_DECLARE_FINAL_TYPE (GstMngDec, gst_mng_dec, GST, MNG_DEC, GstVideoDecoder)
GST_ELEMENT_REGISTER_DECLARE (mngdec);

/* In order of preference. */
#define GST_MNG_DEC_FORMATS \
  "{ RGBA, BGRA, RGBx, BGRx, RGB, RGBA64_LE, RGBA64_BE }"

typedef enum
{
  GST_MNG_BACKGROUND_AUTO,
  GST_MNG_BACKGROUND_TRANSPARENT,
  GST_MNG_BACKGROUND_FILE,
  GST_MNG_BACKGROUND_COLOR,
} GstMngBackground;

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

/* One run from PAUSED to READY, under the decoder's stream lock. */
typedef struct
{
  GstVideoCodecState *input;
  gboolean scaled; /* every frame goes out at the size in the input's caps */
  GstQueueArray *waiting; /* the frames that the renderer has queued */
  GstMngWarnings warnings;
  GstFlowReturn flow; /* what has stopped it, until a flush or a segment */

  /* Learnt at the first frame of a stream. */
  gboolean has_input;
  gboolean is_still; /* that frame has no duration */
  guint32 ticks_per_second; /* 0 if it is not known */
  gboolean may_stall; /* upstream is a pipe or the like */
  GstMngIdleTimer *idle_timer; /* NULL until such a stream needs it */

  /* For the snapshots. */
  guint32 stream;
  guint64 sync_frame;
  guint64 skip_to; /* frames of the file before this are covered by one */

  /* What has been chosen, and what downstream has been told. */
  GstVideoFormat format;
  gint fps_n, fps_d; /* 0/0 before a stream has chosen */
  gboolean constant_rate;
  gboolean rate_is_demanded; /* by downstream, rather than chosen by us */
  gboolean keeps_aspect; /* downstream cannot take a change of it */
  gboolean warned_of_rate, warned_of_aspect;
  gboolean is_starting; /* this stream has had no output yet */
  gboolean announced, announcing;
  GstVideoInfo info;
  gboolean uses_pool;
  GstMngScaler scaler;

  /* The frame on the canvas, if it has not been output. It still will be if no
   * other follows it. */
  GstVideoCodecFrame *held;
  GstClockTime held_lateness; /* 0 if it is before the segment */
  gboolean has_output; /* in this segment */
  guint64 n_output, n_dropped;
} GstMngDecState;

struct _GstMngDec
{
  GstVideoDecoder decoder;

  GstMngDecState state;
  gint needs_choice; /* atomic; downstream, the input or a property has changed
                      */

  gint is_live; /* atomic; upstream's last answer to a latency query */

  /* Under the object lock. */
  GstMngDecSettings settings;
  MngRenderer *renderer; /* is set and cleared only while nothing streams */
  GstClockTime earliest_time; /* the running time that the sink has reached */
};

/* gstmngdecframes.c */
void gst_mng_dec_init_input (GstMngDec *self);
GstFlowReturn gst_mng_dec_handle_frame (
    GstVideoDecoder *decoder, GstVideoCodecFrame *frame);
/* The frames that wait. With @last, no frame follows them in this segment. */
GstFlowReturn gst_mng_dec_paint_all (GstMngDec *self, gboolean last);
/* Forgets all frames that have not been output. */
void gst_mng_dec_discard (GstMngDec *self);
/* Posts the problem, unless it is an interruption. */
GstFlowReturn gst_mng_dec_fail (GstMngDec *self, const MngProblem *problem);

/* gstmngdecnegotiate.c */
/* Chooses a format and a rate if need be, and sets the renderer up for them. */
GstFlowReturn gst_mng_dec_choose (GstMngDec *self);
/* Tells downstream of them if need be, once the frame's size is sure. */
GstFlowReturn gst_mng_dec_announce (GstMngDec *self);
gboolean gst_mng_dec_negotiate (GstVideoDecoder *decoder);
gboolean gst_mng_dec_decide_allocation (
    GstVideoDecoder *decoder, GstQuery *query);

/* gstmngdecbuffer.c */
/* Sets @problem if the failure is ours, and not the pool's. */
GstFlowReturn gst_mng_dec_make_buffer (
    GstMngDec *self, GstBuffer **buffer, MngProblem *problem);

GST_DEBUG_CATEGORY_EXTERN (gst_mng_dec_debug);
