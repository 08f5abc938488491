/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The way of a buffer through the renderer's queue. */

#include "chunk/fields.h"
#include "common/gstmngmeta.h"
#include "dec/gstmngdec.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

/* How long frames wait for more input from a source that may stall. */
#define MAX_IDLE_TIME (20 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  GstVideoCodecFrame *frame;
  GstMapInfo map;
} Waiting;

void
gst_mng_dec_init_input (GstMngDec *self)
{
  self->state.waiting = gst_queue_array_new_for_struct (sizeof (Waiting), 16);
}

static GstVideoCodecFrame *
pop_waiting (GstMngDec *self)
{
  Waiting *waiting = gst_queue_array_pop_head_struct (self->state.waiting);

  gst_buffer_unmap (waiting->frame->input_buffer, &waiting->map);
  return waiting->frame;
}

void
gst_mng_dec_discard (GstMngDec *self)
{
  GstMngDecState *state = &self->state;

  /* First, since its threads read the buffers. */
  mng_renderer_flush (self->renderer);
  while (!gst_queue_array_is_empty (state->waiting))
    gst_video_decoder_release_frame (
        GST_VIDEO_DECODER (self), pop_waiting (self));
  if (state->held)
    gst_video_decoder_release_frame (
        GST_VIDEO_DECODER (self), g_steal_pointer (&state->held));
  state->skip_to = 0;
  state->has_output = FALSE;
  state->flow = GST_FLOW_OK;
}

GstFlowReturn
gst_mng_dec_fail (GstMngDec *self, const MngProblem *problem)
{

  if (problem->kind == MNG_PROBLEM_CANCELLED)
    return GST_FLOW_FLUSHING;

  if (self->state.has_output)
    gst_mng_let_frames_through (GST_VIDEO_DECODER_SRC_PAD (self));
  gst_mng_post_error (GST_ELEMENT (self), problem);
  return GST_FLOW_ERROR;
}

static void
save_snapshot (GstMngDec *self, const GstVideoCodecFrame *frame)
{
  const GstMngFrameMeta *meta =
      gst_buffer_get_mng_frame_meta (frame->input_buffer);

  if (!meta || meta->frame == GST_MNG_NO_FRAME)
    return;
  if (GST_VIDEO_CODEC_FRAME_IS_SYNC_POINT (frame))
    self->state.sync_frame = meta->frame;
  mng_renderer_save_snapshot (
      self->renderer, meta->frame, self->state.sync_frame);
}

static GstFlowReturn
paint_next (GstMngDec *self)
{
  GstVideoCodecFrame *frame;
  MngProblem warning, problem;
  GstFlowReturn flow;
  gboolean ok;

  gst_mng_dec_settle_held (self, FALSE);
  if ((flow = gst_mng_dec_choose (self)) != GST_FLOW_OK)
    return flow;
  ok = mng_renderer_paint (self->renderer, &warning, &problem);
  frame = pop_waiting (self);
  if (warning.kind != MNG_PROBLEM_NONE) {
    warning.offset =
        gst_mng_find_file_offset (frame->input_buffer, warning.offset);
    gst_mng_post_warning (GST_ELEMENT (self), &self->state.warnings, &warning,
        "The image is left out.");
  }
  if (ok) {
    save_snapshot (self, frame);
    return gst_mng_dec_output (self, frame);
  }
  problem.offset =
      gst_mng_find_file_offset (frame->input_buffer, problem.offset);
  gst_video_decoder_release_frame (GST_VIDEO_DECODER (self), frame);
  flow = gst_mng_dec_fail (self, &problem);
  gst_mng_dec_discard (self);
  return flow;
}

static gboolean
goes_on (GstFlowReturn flow)
{
  return flow == GST_FLOW_OK || flow == GST_FLOW_NOT_LINKED;
}

/* After a stop no more frames are taken, so that none pile up. */
static GstFlowReturn
check_flow (GstMngDec *self, GstFlowReturn flow)
{
  if (!goes_on (flow))
    self->state.flow = flow;
  return flow;
}

GstFlowReturn
gst_mng_dec_paint_all (GstMngDec *self, gboolean last)
{
  GstFlowReturn flow = self->state.flow;

  while (goes_on (flow) && !gst_queue_array_is_empty (self->state.waiting))
    flow = paint_next (self);
  if (flow == GST_FLOW_OK && last)
    flow = gst_mng_dec_settle_held (self, TRUE);
  /* At the end of a stream, nobody else would tell. */
  if (flow == GST_FLOW_NOT_NEGOTIATED && self->state.flow == GST_FLOW_OK)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  return check_flow (self, flow) == GST_FLOW_EOS ? GST_FLOW_OK : flow;
}

/* After a seek, whether a snapshot has what this frame would paint. */
static gboolean
is_covered (GstMngDec *self, const GstMngFrameMeta *meta)
{
  GstMngDecState *state = &self->state;
  guint64 frame;

  if (meta && meta->stream != state->stream) {
    gst_mng_dec_paint_all (self, TRUE);
    mng_renderer_clear_snapshots (self->renderer);
    state->stream = meta->stream;
  }
  if (meta && meta->target != GST_MNG_NO_FRAME) {
    gst_mng_dec_paint_all (self, TRUE);
    state->skip_to = mng_renderer_restore_snapshot (
                         self->renderer, meta->frame, meta->target, &frame)
        ? frame + 1
        : 0;
    state->sync_frame = meta->frame;
    GST_DEBUG_OBJECT (self, "painting from frame %" G_GUINT64_FORMAT,
        MAX (state->skip_to, meta->frame));
  }
  if (!meta || meta->frame >= state->skip_to)
    state->skip_to = 0;
  return state->skip_to > 0;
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
  state->has_input = TRUE;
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
    GST_VIDEO_DECODER_STREAM_LOCK (self);
    gst_mng_dec_paint_all (self, TRUE);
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
      (gst_queue_array_is_empty (state->waiting) && !state->held))
    return GST_FLOW_OK;
  if (!state->idle_timer)
    state->idle_timer =
        gst_mng_idle_timer_new (MAX_IDLE_TIME, drain_when_idle, self);
  if (!state->idle_timer)
    return gst_mng_dec_paint_all (self, TRUE);
  gst_mng_idle_timer_resume (state->idle_timer);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_dec_handle_frame (GstVideoDecoder *decoder, GstVideoCodecFrame *frame)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  GstMngDecState *state = &self->state;
  GstFlowReturn flow = state->flow;
  Waiting waiting = { .frame = frame };
  gboolean urgent;

  if (state->idle_timer)
    gst_mng_idle_timer_pause (state->idle_timer);
  if (!state->has_input)
    inspect_input (self, frame);
  if (flow == GST_FLOW_OK && gst_queue_array_is_empty (state->waiting) &&
      !state->held)
    flow = gst_mng_dec_choose (self);
  if (flow != GST_FLOW_OK ||
      is_covered (self, gst_buffer_get_mng_frame_meta (frame->input_buffer)) ||
      state->flow != GST_FLOW_OK) {
    gst_video_decoder_release_frame (decoder, frame);
    return flow != GST_FLOW_OK ? flow : state->flow;
  }
  if (!gst_buffer_map (frame->input_buffer, &waiting.map, GST_MAP_READ)) {
    gst_video_decoder_release_frame (decoder, frame);
    GST_ELEMENT_ERROR (self, RESOURCE, READ, (NULL), ("cannot map the input"));
    return GST_FLOW_ERROR;
  }
  gst_queue_array_push_tail_struct (state->waiting, &waiting);
  mng_renderer_queue (self->renderer, waiting.map.data, waiting.map.size);

  /* The frame that a segment starts with does not wait for others. */
  urgent = !gst_mng_dec_is_before_segment (self, frame);
  while (goes_on (flow) && !gst_queue_array_is_empty (state->waiting) &&
      (mng_renderer_is_due (self->renderer) || (urgent && !state->has_output) ||
          g_atomic_int_get (&self->is_live)))
    flow = paint_next (self);
  if (flow == GST_FLOW_OK)
    flow = limit_wait (self);
  return check_flow (self, flow);
}
