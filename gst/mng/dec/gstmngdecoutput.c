/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the canvas to buffers: which frames go out, and how often. */

#include <string.h>

#include "dec/gstmngdec.h"

static GstClockTime
get_end (const GstVideoCodecFrame *frame)
{
  if (!GST_CLOCK_TIME_IS_VALID (frame->pts) ||
      !GST_CLOCK_TIME_IS_VALID (frame->duration))
    return GST_CLOCK_TIME_NONE;
  return frame->pts + frame->duration;
}

static const GstSegment *
get_segment (GstMngDec *self)
{
  return &GST_VIDEO_DECODER_INPUT_SEGMENT (self);
}

gboolean
gst_mng_dec_is_before_segment (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  return get_end (frame) <= get_segment (self)->start &&
      frame->pts < get_segment (self)->start;
}

/* By how much the frame's end has passed; or 0. */
static GstClockTime
get_lateness (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  GstClockTime earliest, end;

  GST_OBJECT_LOCK (self);
  earliest = self->earliest_time;
  GST_OBJECT_UNLOCK (self);
  /* From a live source, no later frame is at hand to show instead. */
  if (!GST_CLOCK_TIME_IS_VALID (earliest) ||
      g_atomic_int_get (&self->is_live) ||
      get_segment (self)->format != GST_FORMAT_TIME)
    return 0;
  end = gst_segment_to_running_time (
      get_segment (self), GST_FORMAT_TIME, get_end (frame));
  return end < earliest ? earliest - end : 0;
}

static gboolean
needs_scaling (GstMngDec *self)
{
  MngRect size = mng_renderer_get_frame (self->renderer);

  return size.right != self->state.info.width ||
      size.bottom != self->state.info.height;
}

static gboolean
write_frame (GstMngDec *self, GstVideoFrame *video, MngProblem *problem)
{
  const MngRaster *raster;

  if (!needs_scaling (self))
    return mng_renderer_write (self->renderer,
        GST_VIDEO_FRAME_PLANE_DATA (video, 0),
        GST_VIDEO_FRAME_PLANE_STRIDE (video, 0), problem);
  raster = mng_renderer_share (self->renderer, problem);
  return raster &&
      gst_mng_scaler_scale (&self->state.scaler, raster, video, problem);
}

/* Clears @buffer on a failure. */
static GstFlowReturn
fill_buffer (GstMngDec *self, GstBuffer **buffer)
{
  GstVideoFrame video;
  MngProblem problem = { 0 };
  gboolean ok;

  if (gst_video_frame_map (&video, &self->state.info, *buffer, GST_MAP_WRITE)) {
    ok = write_frame (self, &video, &problem);
    gst_video_frame_unmap (&video);
  } else {
    ok = mng_problem_set (
        &problem, MNG_PROBLEM_MEMORY, "an output buffer cannot be written to");
  }
  if (ok)
    return GST_FLOW_OK;
  gst_clear_buffer (buffer);
  return gst_mng_dec_fail (self, &problem);
}

static GstFlowReturn
acquire_buffer (GstMngDec *self, GstBuffer **buffer)
{
  g_autoptr (GstBufferPool) pool =
      gst_video_decoder_get_buffer_pool (GST_VIDEO_DECODER (self));

  return gst_buffer_pool_acquire_buffer (pool, buffer, NULL);
}

/* Unlike GStreamer's allocator, the renderer's reports a lack of memory. */
static GstFlowReturn
allocate_buffer (GstMngDec *self, GstBuffer **buffer)
{
  const GstVideoInfo *info = &self->state.info;
  gsize stride = GST_VIDEO_INFO_PLANE_STRIDE (info, 0);
  gsize used = (gsize) info->width * GST_VIDEO_INFO_COMP_PSTRIDE (info, 0);
  MngProblem problem;
  MngBlock *block =
      mng_renderer_alloc_output (self->renderer, info->size, &problem);

  if (!block)
    return gst_mng_dec_fail (self, &problem);
  /* Keeps old memory out of the bytes between rows. */
  for (gsize y = 0; used < stride && y < (gsize) info->height; y++)
    memset (block->data + y * stride + used, 0, stride - used);
  *buffer = gst_buffer_new_wrapped_full (0, block->data, info->size, 0,
      info->size, block, (GDestroyNotify) mng_block_unref);
  return GST_FLOW_OK;
}

static GstFlowReturn
share_buffer (GstMngDec *self, GstBuffer **buffer)
{
  MngProblem problem;
  const MngRaster *raster = mng_renderer_share (self->renderer, &problem);

  if (!raster)
    return gst_mng_dec_fail (self, &problem);
  *buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, raster->data,
      mng_raster_size (raster), 0, mng_raster_size (raster),
      mng_block_ref (raster->block), (GDestroyNotify) mng_block_unref);
  return GST_FLOW_OK;
}

static GstFlowReturn
make_buffer (GstMngDec *self, GstBuffer **buffer)
{
  GstFlowReturn flow = gst_mng_dec_announce (self);

  if (flow != GST_FLOW_OK)
    return flow;
  if (self->state.uses_pool)
    flow = acquire_buffer (self, buffer);
  else if (needs_scaling (self))
    flow = allocate_buffer (self, buffer);
  else
    return share_buffer (self, buffer);
  return flow == GST_FLOW_OK ? fill_buffer (self, buffer) : flow;
}

/* Takes both. */
static GstFlowReturn
finish (GstMngDec *self, GstVideoCodecFrame *frame, GstBuffer *buffer)
{
  gst_clear_buffer (&frame->output_buffer);
  frame->output_buffer = buffer;
  self->state.has_output = TRUE;
  self->state.is_starting = FALSE;
  self->state.n_output++;
  return gst_video_decoder_finish_frame (GST_VIDEO_DECODER (self), frame);
}

static GstClockTime
slot_time (const GstMngDecState *state, guint64 slot)
{
  return gst_util_uint64_scale (slot, state->fps_d * GST_SECOND, state->fps_n);
}

/* The first slot that does not start before @time. */
static guint64
find_slot (const GstMngDecState *state, GstClockTime time)
{
  return gst_util_uint64_scale_ceil (
      time, state->fps_n, state->fps_d * GST_SECOND);
}

/* At a constant rate, a frame fills the slots that start while it lasts. The
 * first of a segment also fills the slot in which it starts. */
static guint64
count_slots (GstMngDec *self, const GstVideoCodecFrame *frame, guint64 *first)
{
  const GstMngDecState *state = &self->state;
  GstClockTime start =
      MAX (GST_CLOCK_TIME_IS_VALID (frame->pts) ? frame->pts : 0,
          get_segment (self)->start);
  guint64 end;

  *first = state->has_output ? find_slot (state, start)
                             : find_slot (state, start + 1) - 1;
  if (!GST_CLOCK_TIME_IS_VALID (get_end (frame)))
    return 1;
  end = find_slot (state, MIN (get_end (frame), get_segment (self)->stop));
  return end > *first ? end - *first : !state->has_output;
}

/* Whoever demands a rate expects to lose frames, but not otherwise. */
static void
warn_of_skipped_frame (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  GstMngDecState *state = &self->state;

  if (state->rate_is_demanded || state->warned_of_rate ||
      frame->pts >= get_segment (self)->stop)
    return;
  state->warned_of_rate = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, FORMAT,
      ("Some frames are too short for the constant rate of %d/%d frames a "
       "second, and are left out. A higher framerate in the caps keeps them.",
          state->fps_n, state->fps_d),
      ("the first is at %" GST_TIME_FORMAT, GST_TIME_ARGS (frame->pts)));
}

/* Leaves @frame set, to what remains of it, if the output is to change midway.
 */
static GstFlowReturn
send_repeats (GstMngDec *self, GstVideoCodecFrame **frame)
{
  const GstMngDecState *state = &self->state;
  GstVideoCodecFrame *taken = g_steal_pointer (frame);
  gboolean in_slots =
      state->constant_rate && !gst_mng_dec_is_before_segment (self, taken);
  guint64 slot = 0, n = in_slots ? count_slots (self, taken, &slot) : 1;
  GstClockTime end = get_end (taken);
  g_autoptr (GstBuffer) buffer = NULL;
  GstFlowReturn flow = n > 0 ? make_buffer (self, &buffer) : GST_FLOW_OK;

  if (n == 0)
    warn_of_skipped_frame (self, taken);
  for (; flow == GST_FLOW_OK && n > 0; n--, slot++) {
    if (in_slots) {
      taken->pts = slot_time (state, slot);
      taken->duration = slot_time (state, slot + 1) - taken->pts;
    }
    if (n == 1)
      return finish (self, taken, g_steal_pointer (&buffer));
    flow = finish (
        self, gst_video_codec_frame_ref (taken), gst_buffer_copy (buffer));
    if (flow == GST_FLOW_OK &&
        (g_atomic_int_get (&self->needs_choice) ||
            gst_pad_needs_reconfigure (GST_VIDEO_DECODER_SRC_PAD (self)))) {
      taken->pts = slot_time (state, slot + 1);
      taken->duration = end - taken->pts;
      *frame = taken;
      return gst_mng_dec_choose (self);
    }
  }
  gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), taken);
  return flow;
}

static GstFlowReturn
send_frame (GstMngDec *self, GstVideoCodecFrame *frame)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (frame && flow == GST_FLOW_OK)
    flow = send_repeats (self, &frame);
  if (frame)
    gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
  return flow;
}

GstFlowReturn
gst_mng_dec_output (GstMngDec *self, GstVideoCodecFrame *frame)
{
  GstMngDecState *state = &self->state;

  if (GST_BUFFER_FLAG_IS_SET (
          frame->input_buffer, GST_BUFFER_FLAG_DECODE_ONLY)) {
    gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
    return GST_FLOW_OK;
  }
  state->held_lateness = state->has_output ? get_lateness (self, frame) : 0;
  if (state->held_lateness == 0 && !gst_mng_dec_is_before_segment (self, frame))
    return send_frame (self, frame);
  state->held = frame;
  return GST_FLOW_OK;
}

static void
post_qos (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  const GstSegment *segment = get_segment (self);
  GstMngDecState *state = &self->state;
  GstMessage *message = gst_message_new_qos (GST_OBJECT (self), FALSE,
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, frame->pts),
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, frame->pts),
      frame->pts, frame->duration);

  gst_message_set_qos_values (
      message, (gint64) state->held_lateness, 1.0, 1000000);
  gst_message_set_qos_stats (
      message, GST_FORMAT_BUFFERS, state->n_output, ++state->n_dropped);
  gst_element_post_message (GST_ELEMENT (self), message);
}

GstFlowReturn
gst_mng_dec_settle_held (GstMngDec *self, gboolean last)
{
  GstVideoCodecFrame *frame = g_steal_pointer (&self->state.held);

  if (!frame)
    return GST_FLOW_OK;
  /* Even one that is clipped, or the base class would report that none was
   * valid. */
  if (last)
    return send_frame (self, frame);
  if (self->state.held_lateness > 0)
    post_qos (self, frame);
  gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
  return GST_FLOW_OK;
}
