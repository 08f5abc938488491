/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The way of a frame through the decoder: it is queued in the renderer, painted
 * when it is due, and then output once, repeated, or dropped. */

#include "chunk/fields.h"
#include "common/gstmngdecodedmeta.h"
#include "common/gstmngmeta.h"
#include "dec/gstmngdec.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

/* How long frames wait for more input from a source that may stall. */
#define MAX_IDLE_TIME (20 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  GstVideoCodecFrame *frame;
  GstMapInfo map;
} QueuedFrame;

void
gst_mng_dec_init_queue (GstMngDec *self)
{
  self->state.queue = gst_queue_array_new_for_struct (sizeof (QueuedFrame), 16);
}

static GstVideoCodecFrame *
pop_frame (GstMngDec *self)
{
  QueuedFrame *queued = gst_queue_array_pop_head_struct (self->state.queue);

  gst_buffer_unmap (queued->frame->input_buffer, &queued->map);
  return queued->frame;
}

void
gst_mng_dec_discard_frames (GstMngDec *self)
{
  GstMngDecState *state = &self->state;

  /* Stop the renderer first: its threads read the queued buffers. */
  mng_renderer_flush (self->renderer);
  while (!gst_queue_array_is_empty (state->queue))
    gst_video_decoder_release_frame (
        GST_VIDEO_DECODER (self), pop_frame (self));
  if (state->held)
    gst_video_decoder_release_frame (
        GST_VIDEO_DECODER (self), g_steal_pointer (&state->held));
  state->has_output = FALSE;
  state->flow = GST_FLOW_OK;
}

GstFlowReturn
gst_mng_dec_post_problem (GstMngDec *self, const MngProblem *problem)
{
  if (problem->kind == MNG_PROBLEM_CANCELLED) {
    GST_DEBUG_OBJECT (self, "interrupted");
    return GST_FLOW_FLUSHING;
  }

  GST_WARNING_OBJECT (self, "cannot go on at byte %" G_GUINT64_FORMAT ": %s",
      problem->offset, problem->text);
  if (self->state.has_output)
    gst_mng_let_frames_through (GST_VIDEO_DECODER_SRC_PAD (self));
  gst_mng_post_error (GST_ELEMENT (self), problem);
  return GST_FLOW_ERROR;
}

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

static gboolean
is_before_segment (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  return get_end (frame) <= get_segment (self)->start &&
      frame->pts < get_segment (self)->start;
}

/* How far the sink is past the end of @frame, or 0 if it is not. */
static GstClockTime
get_lateness (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  GstClockTime earliest, end;

  GST_OBJECT_LOCK (self);
  earliest = self->earliest_time;
  GST_OBJECT_UNLOCK (self);
  /* From a live source, no later frame is at hand to show instead. */
  if (!GST_CLOCK_TIME_IS_VALID (earliest) ||
      g_atomic_int_get (&self->is_live) || gst_mng_dec_is_reversed (self) ||
      get_segment (self)->format != GST_FORMAT_TIME)
    return 0;
  end = gst_segment_to_running_time (
      get_segment (self), GST_FORMAT_TIME, get_end (frame));
  return end < earliest ? earliest - end : 0;
}

static GstFlowReturn
make_buffer (GstMngDec *self, GstBuffer **buffer)
{
  GstFlowReturn flow = gst_mng_dec_negotiate_after_paint (self);
  MngProblem problem = { 0 };

  if (flow == GST_FLOW_OK)
    flow = gst_mng_dec_make_buffer (self, buffer, &problem);
  return problem.kind == MNG_PROBLEM_NONE
      ? flow
      : gst_mng_dec_post_problem (self, &problem);
}

/* A @repeat shows nothing new. */
static void
add_meta (GstMngDec *self, const GstVideoCodecFrame *frame, GstBuffer *buffer,
    gboolean repeat)
{
  GstMngDecodedMeta *meta =
      gst_buffer_add_mng_decoded_meta (buffer, frame->input_buffer);
  MngRenderReport report = mng_renderer_take_report (self->renderer);
  MngRect whole =
      mng_rect_at (0, 0, self->state.info.width, self->state.info.height);

  meta->n_decoded = report.n_decoded;
  meta->n_damaged = report.n_damaged;
  if (!self->state.has_output || gst_mng_dec_is_reversed (self))
    meta->changed = whole;
  else if (!repeat)
    meta->changed = report.changed;
}

/* Takes ownership of @frame and @buffer. */
static GstFlowReturn
finish_frame (GstMngDec *self, GstVideoCodecFrame *frame, GstBuffer *buffer)
{
  GST_LOG_OBJECT (self, "output at %" GST_TIME_FORMAT " for %" GST_TIME_FORMAT,
      GST_TIME_ARGS (frame->pts), GST_TIME_ARGS (frame->duration));
  gst_clear_buffer (&frame->output_buffer);
  frame->output_buffer = buffer;
  self->state.has_output = TRUE;
  self->state.is_starting = FALSE;
  self->state.n_output++;
  return gst_video_decoder_finish_frame (GST_VIDEO_DECODER (self), frame);
}

/* At a constant rate, slot n is the time span of output buffer n. */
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
  gboolean follows_another = gst_mng_dec_is_reversed (self)
      ? frame->pts > get_segment (self)->start
      : state->has_output;
  guint64 end;

  *first = follows_another ? find_slot (state, start)
                           : find_slot (state, start + 1) - 1;
  if (!GST_CLOCK_TIME_IS_VALID (get_end (frame)))
    return 1;
  end = find_slot (state, MIN (get_end (frame), get_segment (self)->stop));
  return end > *first ? end - *first : !follows_another;
}

/* Losing frames is expected only when downstream has demanded the rate. */
static void
warn_of_skipped_frame (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  GstMngDecState *state = &self->state;

  GST_LOG_OBJECT (self, "no slot for the frame at %" GST_TIME_FORMAT,
      GST_TIME_ARGS (frame->pts));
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

/* Outputs @frame once, or once for each of its slots, and clears it. If the
 * caps must change between two repeats, it returns early and leaves @frame set
 * to the rest of its duration. */
static GstFlowReturn
push_repeats (GstMngDec *self, GstVideoCodecFrame **frame)
{
  const GstMngDecState *state = &self->state;
  GstVideoCodecFrame *taken = g_steal_pointer (frame);
  gboolean in_slots = state->constant_rate && !is_before_segment (self, taken);
  guint64 slot = 0, n = in_slots ? count_slots (self, taken, &slot) : 1;
  GstClockTime end = get_end (taken);
  g_autoptr (GstBuffer) buffer = NULL;
  GstFlowReturn flow = n > 0 ? make_buffer (self, &buffer) : GST_FLOW_OK;

  if (n == 0)
    warn_of_skipped_frame (self, taken);
  for (guint64 first = slot; flow == GST_FLOW_OK && n > 0; n--, slot++) {
    GstBuffer *next =
        n == 1 ? g_steal_pointer (&buffer) : gst_buffer_copy (buffer);

    add_meta (self, taken, next, slot > first);
    if (in_slots) {
      taken->pts = slot_time (state, slot);
      taken->duration = slot_time (state, slot + 1) - taken->pts;
    }
    if (n == 1)
      return finish_frame (self, taken, next);
    flow = finish_frame (self, gst_video_codec_frame_ref (taken), next);
    if (flow == GST_FLOW_OK &&
        (g_atomic_int_get (&self->needs_negotiation) ||
            gst_pad_needs_reconfigure (GST_VIDEO_DECODER_SRC_PAD (self)))) {
      taken->pts = slot_time (state, slot + 1);
      taken->duration = end - taken->pts;
      *frame = taken;
      return gst_mng_dec_negotiate_before_paint (self);
    }
  }
  gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), taken);
  return flow;
}

static GstFlowReturn
push_frame (GstMngDec *self, GstVideoCodecFrame *frame)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (frame && flow == GST_FLOW_OK)
    flow = push_repeats (self, &frame);
  if (frame)
    gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
  return flow;
}

/* Takes @frame, which has just been painted. */
static GstFlowReturn
output_frame (GstMngDec *self, GstVideoCodecFrame *frame)
{
  GstMngDecState *state = &self->state;

  if (GST_BUFFER_FLAG_IS_SET (
          frame->input_buffer, GST_BUFFER_FLAG_DECODE_ONLY)) {
    gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
    return GST_FLOW_OK;
  }
  state->held_lateness = state->has_output ? get_lateness (self, frame) : 0;
  if (state->held_lateness == 0 && !is_before_segment (self, frame))
    return push_frame (self, frame);
  GST_LOG_OBJECT (self, "holding the frame, which is %s",
      state->held_lateness > 0 ? "late" : "before the segment");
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

  GST_DEBUG_OBJECT (self,
      "QoS: dropping the frame at %" GST_TIME_FORMAT
      ", which ended %" GST_TIME_FORMAT " ago",
      GST_TIME_ARGS (frame->pts), GST_TIME_ARGS (state->held_lateness));
  gst_message_set_qos_values (
      message, (gint64) state->held_lateness, 1.0, 1000000);
  gst_message_set_qos_stats (
      message, GST_FORMAT_BUFFERS, state->n_output, ++state->n_dropped);
  gst_element_post_message (GST_ELEMENT (self), message);
}

/* Drops the held frame, or outputs it if it is the @last of its segment. */
static GstFlowReturn
finish_held_frame (GstMngDec *self, gboolean last)
{
  GstVideoCodecFrame *frame = g_steal_pointer (&self->state.held);

  if (!frame)
    return GST_FLOW_OK;
  /* Finish it even if it will be clipped. If a segment has no finished frame,
   * the base class reports an error at EOS. */
  if (last)
    return push_frame (self, frame);
  if (self->state.held_lateness > 0)
    post_qos (self, frame);
  gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
  return GST_FLOW_OK;
}

static void
save_snapshot (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  const GstMngFrameMeta *meta =
      gst_buffer_get_mng_frame_meta (frame->input_buffer);

  if (meta && meta->frame != GST_MNG_NO_FRAME)
    mng_renderer_save_snapshot (self->renderer, meta->frame, meta->sync);
}

static GstFlowReturn
paint_next (GstMngDec *self)
{
  GstVideoCodecFrame *frame;
  MngProblem warning, problem;
  GstFlowReturn flow;
  gboolean ok;

  finish_held_frame (self, FALSE);
  if ((flow = gst_mng_dec_negotiate_before_paint (self)) != GST_FLOW_OK)
    return flow;
  ok = mng_renderer_paint (self->renderer, &warning, &problem);
  frame = pop_frame (self);
  GST_LOG_OBJECT (self,
      "painted the frame at %" GST_TIME_FORMAT " from %" G_GSIZE_FORMAT
      " bytes%s; %u more are queued",
      GST_TIME_ARGS (frame->pts), gst_buffer_get_size (frame->input_buffer),
      GST_VIDEO_CODEC_FRAME_IS_SYNC_POINT (frame) ? ", a sync point" : "",
      gst_queue_array_get_length (self->state.queue));
  if (warning.kind != MNG_PROBLEM_NONE) {
    warning.offset =
        gst_mng_find_file_offset (frame->input_buffer, warning.offset);
    /* The bus hears only of the first few. */
    GST_WARNING_OBJECT (self,
        "image left out at byte %" G_GUINT64_FORMAT ": %s", warning.offset,
        warning.text);
    gst_mng_post_warning (GST_ELEMENT (self), &self->state.warnings, &warning,
        warning.recovered ? "The image is shown." : "The image is left out.");
  }
  if (ok) {
    save_snapshot (self, frame);
    return output_frame (self, frame);
  }
  problem.offset =
      gst_mng_find_file_offset (frame->input_buffer, problem.offset);
  gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
  flow = gst_mng_dec_post_problem (self, &problem);
  gst_mng_dec_discard_frames (self);
  return flow;
}

static gboolean
can_continue (GstFlowReturn flow)
{
  return flow == GST_FLOW_OK || flow == GST_FLOW_NOT_LINKED;
}

/* Keeps an error or EOS, so that later frames are refused, not piled up. */
static GstFlowReturn
record_flow (GstMngDec *self, GstFlowReturn flow)
{
  if (can_continue (flow))
    return flow;
  if (flow != self->state.flow)
    GST_DEBUG_OBJECT (self, "refusing frames: %s", gst_flow_get_name (flow));
  self->state.flow = flow;
  return flow;
}

GstFlowReturn
gst_mng_dec_paint_queued (GstMngDec *self, gboolean last)
{
  GstFlowReturn flow = self->state.flow;

  while (can_continue (flow) && !gst_queue_array_is_empty (self->state.queue))
    flow = paint_next (self);
  if (flow == GST_FLOW_OK && last)
    flow = finish_held_frame (self, TRUE);
  /* During a drain the flow does not reach upstream, which would report it. */
  if (flow == GST_FLOW_NOT_NEGOTIATED && self->state.flow == GST_FLOW_OK)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  return record_flow (self, flow) == GST_FLOW_EOS ? GST_FLOW_OK : flow;
}

void
gst_mng_dec_switch_to_file (GstMngDec *self, guint32 stream)
{
  if (stream == self->state.stream)
    return;
  gst_mng_dec_paint_queued (self, TRUE);
  GST_DEBUG_OBJECT (self, "a new file starts, with no snapshots");
  /* A JNG has no MHDR that would reset the scene. */
  mng_renderer_flush (self->renderer);
  mng_renderer_clear_snapshots (self->renderer);
  self->state.stream = stream;
}

/* The first buffer of an MNG stream starts with MHDR. */
static guint32
read_ticks_per_second (GstBuffer *buffer)
{
  guint8 bytes[64];
  MngChunkIter iter = { .at = bytes,
    .left = gst_buffer_extract (buffer, 0, bytes, sizeof bytes) };
  MngChunk chunk;
  MngMhdr mhdr;

  return mng_chunk_iter_next (&iter, &chunk) && chunk.type == MNG_MHDR &&
          mng_parse_mhdr (&chunk, &mhdr)
      ? mhdr.ticks_per_second
      : 0;
}

static void
inspect_input (GstMngDec *self, const GstVideoCodecFrame *first)
{
  GstPad *pad = GST_VIDEO_DECODER_SINK_PAD (self);
  g_autoptr (GstQuery) latency = gst_query_new_latency ();
  g_autoptr (GstQuery) seeking = gst_query_new_seeking (GST_FORMAT_TIME);
  GstMngDecState *state = &self->state;
  gboolean live = FALSE, seekable = TRUE;

  if (gst_pad_peer_query (pad, latency))
    gst_query_parse_latency (latency, &live, NULL, NULL);
  if (gst_pad_peer_query (pad, seeking))
    gst_query_parse_seeking (seeking, NULL, &seekable, NULL, NULL);
  g_atomic_int_set (&self->is_live, live);
  state->may_stall = !seekable;
  state->is_still = state->input->info.fps_n == 0 &&
      !GST_CLOCK_TIME_IS_VALID (first->duration);
  state->ticks_per_second = read_ticks_per_second (first->input_buffer);
  state->input_is_inspected = TRUE;
  GST_DEBUG_OBJECT (self,
      "input: live %d, seekable %d, still %d, %u ticks a second", live,
      seekable, state->is_still, state->ticks_per_second);
}

/* Runs in the idle timer's thread. With the pad's stream lock it stands in for
 * the streaming thread, which is waiting for input. */
static void
drain_when_idle (gpointer data)
{
  GstMngDec *self = data;
  GstPad *pad = GST_VIDEO_DECODER_SINK_PAD (self);
  gboolean flushing;

  GST_PAD_STREAM_LOCK (pad);
  GST_OBJECT_LOCK (pad);
  flushing = GST_PAD_IS_FLUSHING (pad);
  GST_OBJECT_UNLOCK (pad);
  if (!flushing) {
    GST_LOG_OBJECT (self, "no input has come, so queued frames go out");
    GST_VIDEO_DECODER_STREAM_LOCK (self);
    gst_mng_dec_paint_queued (self, TRUE);
    GST_VIDEO_DECODER_STREAM_UNLOCK (self);
  }
  GST_PAD_STREAM_UNLOCK (pad);
}

/* Frames wait for later ones, so that several are decoded at once. A pipe does
 * not say that it is live, so there the wait has a time limit. */
static GstFlowReturn
limit_wait (GstMngDec *self)
{
  GstMngDecState *state = &self->state;

  if (!state->may_stall ||
      (gst_queue_array_is_empty (state->queue) && !state->held))
    return GST_FLOW_OK;
  if (!state->idle_timer)
    state->idle_timer =
        gst_mng_idle_timer_new (MAX_IDLE_TIME, drain_when_idle, self);
  if (!state->idle_timer)
    return gst_mng_dec_paint_queued (self, TRUE);
  gst_mng_idle_timer_resume (state->idle_timer);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_dec_handle_frame (GstVideoDecoder *decoder, GstVideoCodecFrame *frame)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  GstMngDecState *state = &self->state;
  GstFlowReturn flow = state->flow;
  QueuedFrame queued = { .frame = frame };
  const GstMngFrameMeta *meta =
      gst_buffer_get_mng_frame_meta (frame->input_buffer);
  gboolean urgent;

  /* In reverse play, an empty buffer starts each run. */
  if (gst_buffer_get_size (frame->input_buffer) == 0 &&
      gst_mng_dec_is_reversed (self)) {
    gst_video_decoder_release_frame (decoder, frame);
    return flow;
  }
  if (state->idle_timer)
    gst_mng_idle_timer_pause (state->idle_timer);
  if (!state->input_is_inspected)
    inspect_input (self, frame);
  if (flow == GST_FLOW_OK && gst_queue_array_is_empty (state->queue) &&
      !state->held)
    flow = gst_mng_dec_negotiate_before_paint (self);
  if (flow == GST_FLOW_OK && meta)
    gst_mng_dec_switch_to_file (self, meta->stream);
  if (flow != GST_FLOW_OK || state->flow != GST_FLOW_OK) {
    gst_video_decoder_release_frame (decoder, frame);
    return flow != GST_FLOW_OK ? flow : state->flow;
  }
  if (!gst_buffer_map (frame->input_buffer, &queued.map, GST_MAP_READ)) {
    gst_video_decoder_release_frame (decoder, frame);
    GST_ELEMENT_ERROR (self, RESOURCE, READ, (NULL), ("cannot map the input"));
    return GST_FLOW_ERROR;
  }
  gst_queue_array_push_tail_struct (state->queue, &queued);
  mng_renderer_queue (self->renderer, queued.map.data, queued.map.size);

  /* The first frame of a segment is painted at once, for a quick preroll.
   * Frames of a live source never wait either. */
  urgent = !is_before_segment (self, frame) && !gst_mng_dec_is_reversed (self);
  while (can_continue (flow) && !gst_queue_array_is_empty (state->queue) &&
      (mng_renderer_is_due (self->renderer) || (urgent && !state->has_output) ||
          g_atomic_int_get (&self->is_live)))
    flow = paint_next (self);
  if (flow == GST_FLOW_OK)
    flow = limit_wait (self);
  return record_flow (self, flow);
}
