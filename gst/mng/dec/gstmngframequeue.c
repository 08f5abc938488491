/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngframequeue.h"

#include <gst/base/base.h>

#include "common/gstmngmessage.h"
#include "common/gstmngmeta.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

typedef struct
{
  GstVideoCodecFrame *frame;
  GstMapInfo map;
  gboolean is_live;
} Entry;

struct _GstMngFrameQueue
{
  GstVideoDecoder *decoder;
  GstMngNegotiator *negotiator;
  GstMngSender *sender;
  MngRenderer *renderer;

  GstQueueArray *entries;
  GstFlowReturn refusal; /* GST_FLOW_OK while frames are taken */
  guint32 file; /* that the scene and the snapshots are of */
  GstMngWarnings warnings;
};

GstMngFrameQueue *
gst_mng_frame_queue_new (GstVideoDecoder *decoder, GstMngNegotiator *negotiator,
    GstMngSender *sender, MngRenderer *renderer)
{
  GstMngFrameQueue *self = g_new (GstMngFrameQueue, 1);

  *self = (GstMngFrameQueue){ decoder, negotiator, sender, renderer,
    .entries = gst_queue_array_new_for_struct (sizeof (Entry), 16) };
  return self;
}

void
gst_mng_frame_queue_free (GstMngFrameQueue *self)
{
  gst_mng_frame_queue_flush (self);
  gst_queue_array_free (self->entries);
  g_free (self);
}

static gboolean
has_entries (const GstMngFrameQueue *self)
{
  return !gst_queue_array_is_empty (self->entries);
}

gboolean
gst_mng_frame_queue_is_empty (const GstMngFrameQueue *self)
{
  return !has_entries (self) && !gst_mng_sender_holds_late_frame (self->sender);
}

static Entry
pop_entry (GstMngFrameQueue *self)
{
  Entry entry = *(Entry *) gst_queue_array_pop_head_struct (self->entries);

  gst_buffer_unmap (entry.frame->input_buffer, &entry.map);
  return entry;
}

void
gst_mng_frame_queue_flush (GstMngFrameQueue *self)
{
  /* The renderer comes first, since its threads read the buffers. */
  mng_renderer_flush (self->renderer);
  while (has_entries (self))
    gst_video_decoder_release_frame (self->decoder, pop_entry (self).frame);
  gst_mng_sender_reset (self->sender);
  self->refusal = GST_FLOW_OK;
}

static void
warn_of_image (GstMngFrameQueue *self, GstBuffer *input, MngProblem *warning)
{
  warning->offset = gst_mng_find_file_offset (input, warning->offset);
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
  const GstMngFrameMeta *meta;
  MngProblem warning, problem;
  GstFlowReturn flow;
  GstBuffer *input;
  Entry entry;
  gboolean ok;

  gst_mng_sender_drop_late_frame (self->sender);
  flow = gst_mng_negotiator_before_paint (self->negotiator);
  if (flow != GST_FLOW_OK)
    return flow;
  ok = mng_renderer_paint (self->renderer, &warning, &problem);
  entry = pop_entry (self);
  input = entry.frame->input_buffer;
  GST_LOG_OBJECT (self->decoder, "painted %" GST_PTR_FORMAT, input);
  if (warning.kind != MNG_PROBLEM_NONE)
    warn_of_image (self, input, &warning);
  if (!ok) {
    problem.offset = gst_mng_find_file_offset (input, problem.offset);
    gst_video_decoder_release_frame (self->decoder, entry.frame);
    return gst_mng_sender_fail (self->sender, &problem);
  }
  meta = gst_buffer_get_mng_frame_meta (input);
  if (meta && meta->frame != GST_MNG_NO_FRAME)
    mng_renderer_save_snapshot (self->renderer, meta->frame, meta->sync);
  return gst_mng_sender_send (self->sender, entry.frame, !entry.is_live);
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
  while (self->refusal == GST_FLOW_OK && has_entries (self))
    flow = note_flow (self, paint_oldest (self));
  if (flow == GST_FLOW_OK)
    flow = note_flow (self, gst_mng_sender_drain (self->sender));
  /* The flow of a drain may never reach upstream, which would report it. */
  if (flow == GST_FLOW_NOT_NEGOTIATED)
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
  mng_renderer_flush (self->renderer);
  mng_renderer_clear_snapshots (self->renderer);
  self->file = file;
}

/* The renderer starts on a frame as soon as it has it, and so needs its
 * settings by then. */
static GstFlowReturn
enqueue (GstMngFrameQueue *self, Entry *entry)
{
  GstBuffer *input = entry->frame->input_buffer;
  const GstMngFrameMeta *meta = gst_buffer_get_mng_frame_meta (input);

  if (meta)
    switch_to_file (self, meta->stream);
  if (self->refusal == GST_FLOW_OK && !has_entries (self))
    note_flow (self, gst_mng_negotiator_before_paint (self->negotiator));
  if (self->refusal != GST_FLOW_OK)
    return self->refusal;
  if (!gst_buffer_map (input, &entry->map, GST_MAP_READ)) {
    GST_ELEMENT_ERROR (
        self->decoder, RESOURCE, READ, (NULL), ("cannot map the input"));
    return GST_FLOW_ERROR;
  }
  gst_queue_array_push_tail_struct (self->entries, entry);
  mng_renderer_queue (self->renderer, entry->map.data, entry->map.size);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_frame_queue_push (
    GstMngFrameQueue *self, GstVideoCodecFrame *frame, gboolean is_live)
{
  gboolean reverse = self->decoder->input_segment.rate < 0;
  GstFlowReturn flow = enqueue (self, &(Entry){ frame, .is_live = is_live });
  gboolean is_urgent;

  if (flow != GST_FLOW_OK) {
    gst_video_decoder_release_frame (self->decoder, frame);
    return flow;
  }
  /* The first frame of a segment does not wait, for a quick preroll. */
  is_urgent = is_live ||
      (!reverse && !gst_mng_sender_has_output (self->sender) &&
          gst_mng_sender_wants (self->sender, frame));
  while (self->refusal == GST_FLOW_OK && has_entries (self) &&
      (is_urgent || mng_renderer_is_due (self->renderer)))
    flow = note_flow (self, paint_oldest (self));
  return flow;
}

/* Brings the renderer to rest, with the settings of the next frame. */
static gboolean
prepare_renderer (GstMngFrameQueue *self)
{
  return gst_mng_frame_queue_drain (self) == GST_FLOW_OK &&
      gst_mng_negotiator_is_ready (self->negotiator) &&
      gst_mng_negotiator_before_paint (self->negotiator) == GST_FLOW_OK;
}

guint64
gst_mng_frame_queue_restore_snapshot (
    GstMngFrameQueue *self, const GstMngResumeQuery *resume)
{
  guint64 frame;

  switch_to_file (self, resume->stream);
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
    GstMngFrameQueue *self, const GPtrArray *frames)
{
  return prepare_renderer (self) &&
      mng_renderer_try_frames (self->renderer, frames);
}
