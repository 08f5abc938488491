/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's answers to the queries of common/gstmngquery.h. */

#include "dec/gstmngdec.h"
#include "dec/gstmngdownstream.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

/* Brings the renderer to rest, with the settings that the next frame will have.
 */
static gboolean
prepare_renderer (GstMngDec *self)
{
  return self->state.input &&
      gst_mng_dec_paint_queued (self, TRUE) == GST_FLOW_OK &&
      self->state.flow == GST_FLOW_OK && self->state.input_is_inspected &&
      gst_mng_dec_negotiate_before_paint (self) == GST_FLOW_OK;
}

static guint64
restore_snapshot (GstMngDec *self, const GstMngResumeQuery *resume)
{
  guint64 frame;

  gst_mng_dec_switch_to_file (self, resume->stream);
  mng_renderer_plan_snapshots (self->renderer, resume->target, resume->window);
  if (!prepare_renderer (self) ||
      !mng_renderer_restore_snapshot (
          self->renderer, resume->sync, resume->target, &frame))
    return 0;
  GST_DEBUG_OBJECT (
      self, "restored the snapshot after frame %" G_GUINT64_FORMAT, frame);
  return frame + 1;
}

static gboolean
has_damaged_image (GstMngDec *self, GstBufferList *buffers)
{
  MngProblem warning = { 0 }, problem;
  gboolean ok = TRUE;

  if (!prepare_renderer (self))
    return FALSE;
  for (guint i = 0; ok && i < gst_buffer_list_length (buffers); i++) {
    GstBuffer *buffer = gst_buffer_list_get (buffers, i);
    GstMapInfo map;

    if (!(ok = gst_buffer_map (buffer, &map, GST_MAP_READ)))
      break;
    mng_renderer_queue (self->renderer, map.data, map.size);
    ok = mng_renderer_paint (self->renderer, &warning, &problem);
    gst_buffer_unmap (buffer, &map);
  }
  mng_renderer_flush (self->renderer);
  return ok && warning.kind != MNG_PROBLEM_NONE && !warning.recovered;
}

/* It must not take the stream lock, which a paused sink keeps held. */
static void
answer_status (GstMngDec *self, GstQuery *query)
{
  GstMngStatusQuery status;

  gst_mng_downstream_find_displays (GST_VIDEO_DECODER_SRC_PAD (self), &status);
  GST_OBJECT_LOCK (self);
  status.max_memory = self->settings.max_memory;
  GST_OBJECT_UNLOCK (self);
  gst_mng_query_set_status (query, &status);
}

gboolean
gst_mng_dec_answer_demuxer (GstMngDec *self, GstQuery *query)
{
  GstBufferList *buffers = gst_mng_query_parse_damage (query);
  GstMngResumeQuery resume;

  if (gst_mng_query_is_status (query)) {
    answer_status (self, query);
    return TRUE;
  }
  if (!buffers && !gst_mng_query_parse_resume (query, &resume))
    return FALSE;
  GST_VIDEO_DECODER_STREAM_LOCK (self);
  if (buffers)
    gst_mng_query_set_damage (query, has_damaged_image (self, buffers));
  else
    gst_mng_query_set_resume (query, restore_snapshot (self, &resume));
  GST_VIDEO_DECODER_STREAM_UNLOCK (self);
  return TRUE;
}
