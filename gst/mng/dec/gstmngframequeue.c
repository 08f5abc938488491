/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngframequeue.h"

#include "common/gstmngbytes.h"
#include "common/gstmngmessage.h"
#include "common/gstmngmeta.h"
#include "common/gstmngpipeline.h"
#include "play/renderqueue.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

struct _GstMngFrameQueue
{
  GstVideoDecoder *decoder;
  GstMngNegotiator *negotiator;
  GstMngSender *sender;
  MngRenderer *renderer;

  MngRenderQueue *frames; /* each has its GstVideoCodecFrame */
  gboolean is_live;
  GstFlowReturn refusal; /* GST_FLOW_OK while frames are taken */
  guint32 file; /* that the scene and the snapshots are of */
  GstMngWarnings warnings;
};

static void
release_frame (gpointer frame, gpointer decoder)
{
  gst_video_decoder_release_frame (decoder, frame);
}

GstMngFrameQueue *
gst_mng_frame_queue_new (GstVideoDecoder *decoder, GstMngNegotiator *negotiator,
    GstMngSender *sender, MngRenderer *renderer)
{
  GstMngFrameQueue *self = g_new (GstMngFrameQueue, 1);

  *self = (GstMngFrameQueue){ decoder, negotiator, sender, renderer,
    .frames = mng_render_queue_new (renderer, release_frame, decoder) };
  return self;
}

void
gst_mng_frame_queue_free (GstMngFrameQueue *self)
{
  mng_render_queue_free (self->frames);
  g_free (self);
}

gboolean
gst_mng_frame_queue_is_empty (const GstMngFrameQueue *self)
{
  return !mng_render_queue_peek (self->frames) &&
      !gst_mng_sender_holds_late_frame (self->sender);
}

void
gst_mng_frame_queue_flush (GstMngFrameQueue *self)
{
  mng_render_queue_flush (self->frames);
  gst_mng_sender_reset (self->sender);
  self->refusal = GST_FLOW_OK;
}

static void
warn_of_image (GstMngFrameQueue *self, const MngProblem *warning)
{
  /* The bus hears only of the first few. */
  GST_WARNING_OBJECT (self->decoder,
      "damaged image at byte %" G_GUINT64_FORMAT ": %s", warning->offset,
      warning->text);
  gst_mng_post_warning (GST_ELEMENT (self->decoder), &self->warnings, warning,
      warning->recovered ? "The image is shown." : "The image is left out.");
}

static GstFlowReturn
paint_oldest (GstMngFrameQueue *self)
{
  MngProblem warning, problem;
  GstVideoCodecFrame *frame;
  GstFlowReturn flow;
  gboolean ok;

  gst_mng_sender_drop_late_frame (self->sender);
  flow = gst_mng_negotiator_before_paint (self->negotiator);
  if (flow != GST_FLOW_OK)
    return flow;
  frame = mng_render_queue_peek (self->frames);
  ok = mng_render_queue_paint (self->frames, &warning, &problem);
  GST_LOG_OBJECT (
      self->decoder, "painted %" GST_PTR_FORMAT, frame->input_buffer);
  if (warning.kind != MNG_PROBLEM_NONE)
    warn_of_image (self, &warning);
  if (ok)
    return gst_mng_sender_send (self->sender, frame, !self->is_live);
  gst_video_decoder_release_frame (self->decoder, frame);
  return gst_mng_sender_fail (self->sender, &problem);
}

/* Keeps an error or EOS, so that later frames do not pile up. Without a link
 * they are still painted, since one may come. */
static GstFlowReturn
note_flow (GstMngFrameQueue *self, GstFlowReturn flow)
{
  if (flow != GST_FLOW_OK && flow != GST_FLOW_NOT_LINKED) {
    GST_DEBUG_OBJECT (
        self->decoder, "refusing frames: %s", gst_flow_get_name (flow));
    self->refusal = flow;
  }
  return flow;
}

GstFlowReturn
gst_mng_frame_queue_drain (GstMngFrameQueue *self)
{
  GstFlowReturn flow = self->refusal;

  if (flow != GST_FLOW_OK)
    return flow;
  while (self->refusal == GST_FLOW_OK && mng_render_queue_peek (self->frames))
    flow = note_flow (self, paint_oldest (self));
  if (flow == GST_FLOW_OK)
    flow = note_flow (self, gst_mng_sender_drain (self->sender));
  /* The flow of a drain may never reach upstream, which would report it. */
  if (flow == GST_FLOW_NOT_NEGOTIATED &&
      !gst_mng_pipeline_is_stopping (GST_ELEMENT (self->decoder)))
    GST_ELEMENT_FLOW_ERROR (self->decoder, flow);
  return flow;
}

void
gst_mng_frame_queue_end_segment (GstMngFrameQueue *self)
{
  gst_mng_frame_queue_drain (self);
  if (self->refusal != GST_FLOW_OK)
    gst_mng_frame_queue_flush (self);
  gst_mng_sender_reset (self->sender);
}

static void
switch_to_file (GstMngFrameQueue *self, guint32 file)
{
  if (file == self->file)
    return;
  gst_mng_frame_queue_drain (self);
  GST_DEBUG_OBJECT (self->decoder, "a new file starts, with no snapshots");
  /* A JNG has no MHDR that would reset the scene. */
  mng_render_queue_begin_file (self->frames);
  self->file = file;
}

/* The renderer starts on a frame as soon as it has it, and so needs its
 * settings by then. */
static GstFlowReturn
enqueue (GstMngFrameQueue *self, GstVideoCodecFrame *frame)
{
  GstBuffer *input = frame->input_buffer;
  const GstMngFrameMeta *meta = gst_buffer_get_mng_frame_meta (input);
  GBytes *chunks;

  if (meta)
    switch_to_file (self, meta->file_id);
  if (self->refusal == GST_FLOW_OK && !mng_render_queue_peek (self->frames))
    note_flow (self, gst_mng_negotiator_before_paint (self->negotiator));
  if (self->refusal != GST_FLOW_OK)
    return self->refusal;
  if (!(chunks = gst_mng_bytes_from_buffer (gst_buffer_ref (input)))) {
    GST_ELEMENT_ERROR (
        self->decoder, RESOURCE, READ, (NULL), ("cannot map the input"));
    return GST_FLOW_ERROR;
  }
  /* The first frame of a segment does not wait, for a quick preroll. */
  mng_render_queue_push (self->frames, chunks,
      meta ? mng_provenance_copy (&meta->provenance) : MNG_PROVENANCE_NONE,
      self->is_live ||
          (self->decoder->input_segment.rate > 0 &&
              !gst_mng_sender_has_output (self->sender) &&
              gst_mng_sender_wants (self->sender, frame)),
      frame);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_frame_queue_push (
    GstMngFrameQueue *self, GstVideoCodecFrame *frame, gboolean is_live)
{
  GstFlowReturn flow;

  self->is_live = is_live;
  if ((flow = enqueue (self, frame)) != GST_FLOW_OK) {
    gst_video_decoder_release_frame (self->decoder, frame);
    return flow;
  }
  while (self->refusal == GST_FLOW_OK && mng_render_queue_is_due (self->frames))
    flow = note_flow (self, paint_oldest (self));
  return flow;
}

/* Brings the renderer to rest, with the settings of the next frame. */
static gboolean
prepare_renderer (GstMngFrameQueue *self)
{
  return gst_mng_frame_queue_drain (self) == GST_FLOW_OK &&
      gst_pad_has_current_caps (self->decoder->sinkpad) &&
      gst_mng_negotiator_before_paint (self->negotiator) == GST_FLOW_OK;
}

guint64
gst_mng_frame_queue_restore_snapshot (
    GstMngFrameQueue *self, const GstMngResumeQuery *resume)
{
  guint64 frame;

  switch_to_file (self, resume->file_id);
  mng_renderer_plan_snapshots (self->renderer, resume->target, resume->window);
  if (!prepare_renderer (self) ||
      !mng_renderer_restore_snapshot (
          self->renderer, resume->sync, resume->target, &frame))
    return 0;
  GST_DEBUG_OBJECT (self->decoder,
      "restored the snapshot after frame %" G_GUINT64_FORMAT, frame);
  return frame + 1;
}

gboolean
gst_mng_frame_queue_finds_damage (
    GstMngFrameQueue *self, guint32 file_id, const GPtrArray *frames)
{
  switch_to_file (self, file_id);
  return prepare_renderer (self) &&
      mng_renderer_try_frames (self->renderer, frames);
}
