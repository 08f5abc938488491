/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngsender.h"

#include "common/gstmngdecodedmeta.h"
#include "common/gstmngmessage.h"
#include "common/gstmngquery.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

struct _GstMngSender
{
  GstVideoDecoder *decoder;
  GstMngNegotiator *negotiator;
  MngRenderer *renderer;

  gboolean has_output; /* in this segment */
  guint serial; /* of the agreement for the last buffer */
  gboolean has_warned_of_rate;

  GstClockTime earliest_time; /* under the object lock */
  GstVideoCodecFrame *late_frame;
  GstClockTime lateness; /* of that frame */
  guint64 n_output, n_dropped;
};

GstMngSender *
gst_mng_sender_new (GstVideoDecoder *decoder, GstMngNegotiator *negotiator,
    MngRenderer *renderer)
{
  GstMngSender *self = g_new (GstMngSender, 1);

  *self = (GstMngSender){ decoder, negotiator, renderer,
    .earliest_time = GST_CLOCK_TIME_NONE };
  return self;
}

void
gst_mng_sender_free (GstMngSender *self)
{
  GST_DEBUG_OBJECT (self->decoder,
      "%" G_GUINT64_FORMAT " buffers output, %" G_GUINT64_FORMAT
      " frames dropped as late",
      self->n_output, self->n_dropped);
  gst_mng_sender_reset (self);
  g_free (self);
}

void
gst_mng_sender_reset (GstMngSender *self)
{
  if (self->late_frame)
    gst_video_decoder_release_frame (
        self->decoder, g_steal_pointer (&self->late_frame));
  self->has_output = FALSE;
}

gboolean
gst_mng_sender_has_output (const GstMngSender *self)
{
  return self->has_output;
}

GstFlowReturn
gst_mng_sender_fail (GstMngSender *self, const MngProblem *problem)
{
  if (problem->kind == MNG_PROBLEM_CANCELLED)
    return GST_FLOW_FLUSHING;
  GST_WARNING_OBJECT (self->decoder,
      "cannot go on at byte %" G_GUINT64_FORMAT ": %s", problem->offset,
      problem->text);
  if (self->has_output)
    gst_mng_let_frames_through (self->decoder->srcpad);
  gst_mng_post_error (GST_ELEMENT (self->decoder), problem);
  return GST_FLOW_ERROR;
}

/* Buffers */

static gboolean
is_reversed (const GstMngSender *self)
{
  return self->decoder->input_segment.rate < 0;
}

static const GstMngAgreement *
get_agreement (const GstMngSender *self)
{
  return gst_mng_negotiator_get_agreement (self->negotiator);
}

static GstFlowReturn
write_pool_buffer (GstMngSender *self, GstBuffer **buffer)
{
  g_autoptr (GstBufferPool) pool =
      gst_video_decoder_get_buffer_pool (self->decoder);
  GstFlowReturn flow = gst_buffer_pool_acquire_buffer (pool, buffer, NULL);
  GstVideoInfo info = get_agreement (self)->info;
  MngProblem problem = { 0 };
  MngPlanes planes = { 0 };
  GstVideoFrame video;
  gboolean ok;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_video_frame_map (&video, &info, *buffer, GST_MAP_WRITE)) {
    mng_problem_fill (
        &problem, MNG_PROBLEM_MEMORY, "an output buffer cannot be written to");
    return gst_mng_sender_fail (self, &problem);
  }
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&video); i++) {
    planes.data[i] = GST_VIDEO_FRAME_PLANE_DATA (&video, i);
    planes.stride[i] = GST_VIDEO_FRAME_PLANE_STRIDE (&video, i);
  }
  ok = mng_renderer_write_as (
      self->renderer, &get_agreement (self)->shape, &planes, &problem);
  gst_video_frame_unmap (&video);
  return ok ? GST_FLOW_OK : gst_mng_sender_fail (self, &problem);
}

static GstFlowReturn
make_buffer (GstMngSender *self, GstBuffer **buffer)
{
  const MngRaster *raster;
  MngProblem problem;

  gst_clear_buffer (buffer);
  /* In reverse play more frames are held than a pool may have. */
  if (get_agreement (self)->uses_pool && !is_reversed (self))
    return write_pool_buffer (self, buffer);
  if (!(raster = mng_renderer_share_as (
            self->renderer, &get_agreement (self)->shape, &problem)))
    return gst_mng_sender_fail (self, &problem);
  *buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, raster->data,
      mng_raster_size (raster), 0, mng_raster_size (raster),
      mng_block_ref (raster->block), (GDestroyNotify) mng_block_unref);
  return GST_FLOW_OK;
}

static void
add_meta (GstMngSender *self, GstVideoCodecFrame *frame, gboolean is_repeat)
{
  const GstMngAgreement *agreement = get_agreement (self);
  GstMngDecodedMeta *meta = gst_buffer_add_mng_decoded_meta (
      frame->output_buffer, frame->input_buffer);
  MngRenderReport report = mng_renderer_take_report (self->renderer);
  MngRect whole =
      mng_rect_at (0, 0, agreement->info.width, agreement->info.height);

  meta->n_decoded = report.n_decoded;
  meta->n_damaged = report.n_damaged;
  if (!self->has_output || is_reversed (self) ||
      self->serial != agreement->serial)
    meta->changed = whole;
  else if (!is_repeat)
    meta->changed = report.changed;
}

/* Pacing */

static MngPacing
get_pacing (const GstMngSender *self)
{
  const GstSegment *segment = &self->decoder->input_segment;

  return (MngPacing){ segment->start, segment->stop, is_reversed (self),
    self->has_output, get_agreement (self)->constant_rate };
}

gboolean
gst_mng_sender_wants (const GstMngSender *self, const GstVideoCodecFrame *frame)
{
  MngPacing pacing = get_pacing (self);

  return !GST_BUFFER_FLAG_IS_SET (
             frame->input_buffer, GST_BUFFER_FLAG_DECODE_ONLY) &&
      mng_pacing_shows (&pacing, (MngPeriod){ frame->pts, frame->duration });
}

/* Unlike releasing the frame, finishing it sends the events that came before
 * it. Before the first caps that would only lose the reconfigure flag, which
 * the base class then takes without a call to negotiate. */
GstFlowReturn
gst_mng_sender_skip (GstMngSender *self, GstVideoCodecFrame *frame)
{
  if (!gst_pad_has_current_caps (self->decoder->srcpad)) {
    gst_video_decoder_release_frame (self->decoder, frame);
    return GST_FLOW_OK;
  }
  GST_VIDEO_CODEC_FRAME_SET_DECODE_ONLY (frame);
  return gst_video_decoder_finish_frame (self->decoder, frame);
}

/* Losing frames is expected only when downstream has demanded the rate. */
static void
warn_of_rate (GstMngSender *self, GstClockTime time)
{
  const GstMngAgreement *agreement = get_agreement (self);

  GST_LOG_OBJECT (self->decoder, "no slot for the frame at %" GST_TIME_FORMAT,
      GST_TIME_ARGS (time));
  if (agreement->rate_is_demanded || self->has_warned_of_rate)
    return;
  self->has_warned_of_rate = TRUE;
  GST_ELEMENT_WARNING (self->decoder, STREAM, FORMAT,
      ("Some frames are too short for the constant rate of %d/%d frames a "
       "second, and are left out. A higher framerate in the caps keeps them.",
          agreement->info.fps_n, agreement->info.fps_d),
      ("the first is at %" GST_TIME_FORMAT, GST_TIME_ARGS (time)));
}

/* Takes @frame and @buffer. */
static GstFlowReturn
push_buffer (GstMngSender *self, GstVideoCodecFrame *frame, GstBuffer *buffer,
    MngPeriod period, gboolean is_repeat)
{
  GST_LOG_OBJECT (self->decoder,
      "output at %" GST_TIME_FORMAT " for %" GST_TIME_FORMAT,
      GST_TIME_ARGS (period.time), GST_TIME_ARGS (period.duration));
  gst_clear_buffer (&frame->output_buffer);
  /* Newer GStreamer has the copies of a pool's buffer keep a reference to it.
   */
  frame->output_buffer = gst_buffer_make_writable (buffer);
  frame->pts = period.time;
  frame->duration = period.duration;
  add_meta (self, frame, is_repeat);
  self->has_output = TRUE;
  self->serial = get_agreement (self)->serial;
  self->n_output++;
  gst_mng_negotiator_note_output (self->negotiator);
  return gst_video_decoder_finish_frame (self->decoder, frame);
}

/* In reverse play of key units the base class pushes each buffer at once, so
 * repeats would run the wrong way. */
static gboolean
may_repeat (const GstMngSender *self)
{
  return !is_reversed (self) ||
      !(self->decoder->input_segment.flags &
          GST_SEGMENT_FLAG_TRICKMODE_KEY_UNITS);
}

/* Takes @frame. Its repeats share one picture, unless the caps change between
 * them. The last one is given away, so that downstream may write to it. */
static GstFlowReturn
push_frame (GstMngSender *self, GstVideoCodecFrame *frame)
{
  MngPeriod rest = { frame->pts, frame->duration }, period;
  g_autoptr (GstBuffer) picture = NULL;
  GstFlowReturn flow;

  while ((flow = gst_mng_negotiator_after_paint (self->negotiator)) ==
      GST_FLOW_OK) {
    MngPacing pacing = get_pacing (self);
    MngPace pace = mng_pacing_take (&pacing, &rest, &period);
    gboolean is_repeat =
        picture && self->serial == get_agreement (self)->serial;

    if (pace == MNG_PACE_NO_SLOT && !picture) {
      warn_of_rate (self, rest.time);
      return gst_mng_sender_skip (self, frame);
    }
    if (pace == MNG_PACE_NO_SLOT ||
        (!is_repeat && (flow = make_buffer (self, &picture)) != GST_FLOW_OK))
      break;
    if (pace == MNG_PACE_LAST || !may_repeat (self))
      return push_buffer (
          self, frame, g_steal_pointer (&picture), period, is_repeat);
    flow = push_buffer (self, gst_video_codec_frame_ref (frame),
        gst_buffer_copy (picture), period, is_repeat);
    if (flow != GST_FLOW_OK)
      break;
  }
  gst_video_decoder_release_frame (self->decoder, frame);
  return flow;
}

/* Quality of service */

void
gst_mng_sender_set_earliest_time (GstMngSender *self, GstClockTime time)
{
  self->earliest_time = time;
}

/* How far the sink is past the end of @frame, or 0 if it is not. */
static GstClockTime
get_lateness (GstMngSender *self, const GstVideoCodecFrame *frame)
{
  GstClockTime earliest, end;

  GST_OBJECT_LOCK (self->decoder);
  earliest = self->earliest_time;
  GST_OBJECT_UNLOCK (self->decoder);
  if (!GST_CLOCK_TIME_IS_VALID (earliest) || !self->has_output ||
      is_reversed (self) || !GST_CLOCK_TIME_IS_VALID (frame->pts) ||
      !GST_CLOCK_TIME_IS_VALID (frame->duration))
    return 0;
  end = gst_segment_to_running_time (&self->decoder->input_segment,
      GST_FORMAT_TIME, frame->pts + frame->duration);
  return end < earliest ? earliest - end : 0;
}

GstFlowReturn
gst_mng_sender_send (
    GstMngSender *self, GstVideoCodecFrame *frame, gboolean may_drop)
{
  if (!gst_mng_sender_wants (self, frame))
    return gst_mng_sender_skip (self, frame);
  self->lateness = may_drop ? get_lateness (self, frame) : 0;
  if (self->lateness == 0)
    return push_frame (self, frame);
  self->late_frame = frame;
  return GST_FLOW_OK;
}

gboolean
gst_mng_sender_holds_late_frame (const GstMngSender *self)
{
  return self->late_frame != NULL;
}

void
gst_mng_sender_drop_late_frame (GstMngSender *self)
{
  const GstSegment *segment = &self->decoder->input_segment;
  GstVideoCodecFrame *frame = g_steal_pointer (&self->late_frame);
  GstMessage *message;

  if (!frame)
    return;
  GST_DEBUG_OBJECT (self->decoder,
      "QoS: dropping the frame at %" GST_TIME_FORMAT
      ", which ended %" GST_TIME_FORMAT " ago",
      GST_TIME_ARGS (frame->pts), GST_TIME_ARGS (self->lateness));
  message = gst_message_new_qos (GST_OBJECT (self->decoder), FALSE,
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, frame->pts),
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, frame->pts),
      frame->pts, frame->duration);
  gst_message_set_qos_values (message, (gint64) self->lateness, 1.0, 1000000);
  gst_message_set_qos_stats (
      message, GST_FORMAT_BUFFERS, self->n_output, ++self->n_dropped);
  gst_element_post_message (GST_ELEMENT (self->decoder), message);
  gst_video_decoder_release_frame (self->decoder, frame);
}

GstFlowReturn
gst_mng_sender_drain (GstMngSender *self)
{
  return self->late_frame
      ? push_frame (self, g_steal_pointer (&self->late_frame))
      : GST_FLOW_OK;
}
