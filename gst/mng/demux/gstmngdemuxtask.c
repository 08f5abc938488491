/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's streaming thread, the same in pull and in push mode. */

#include "common/gstmngmeta.h"
#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

guint64
gst_mng_demux_oldest (gpointer data, gboolean later)
{
  const GstMngPlay *play = &((GstMngDemux *) data)->play;

  if (!play->probed)
    return 0;
  return play->locating ? mng_locator_oldest (&play->locator, later)
                        : mng_sequencer_oldest (play->sequencer, later);
}

static MngStatus
locate (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  const MngLocation *location = &play->locator.location;
  GstSegment *segment = &self->segment;
  MngStatus status =
      mng_locator_run (&play->locator, self->index, &play->reader.source);

  if (status != MNG_OK)
    return status;
  GST_DEBUG_OBJECT (self,
      "frame %" G_GUINT64_FORMAT " by way of %" G_GUINT64_FORMAT,
      location->frame, location->sync.position.frame);
  mng_sequencer_jump (play->sequencer, location);
  play->locating = FALSE;
  play->target = location->frame;
  play->target_number = location->number;

  GST_OBJECT_LOCK (self);
  segment->start = segment->time = segment->position =
      MIN (location->time, segment->stop);
  self->position_number = location->number;
  GST_OBJECT_UNLOCK (self);
  if (segment->flags & GST_SEGMENT_FLAG_SEGMENT) {
    GstMessage *message = gst_message_new_segment_start (
        GST_OBJECT (self), GST_FORMAT_TIME, (gint64) segment->position);

    gst_message_set_seqnum (message, play->seqnum);
    gst_element_post_message (GST_ELEMENT (self), message);
  }
  return MNG_OK;
}

static void
add_meta (GstMngPlay *play, GstBuffer *buffer, const MngTimedFrame *timed)
{
  GstMngFrameMeta *meta = gst_buffer_add_mng_frame_meta (buffer);
  const GArray *pieces = timed->frame->pieces;
  guint64 position = 0;

  meta->stream = play->serial;
  if (timed->in_file) {
    meta->frame = timed->frame->position.frame;
    meta->target = play->target;
    play->target = GST_MNG_NO_FRAME;
  }
  meta->offset = g_array_index (pieces, MngPiece, 0).offset;
  if (pieces->len > 1)
    meta->spans =
        g_array_sized_new (FALSE, FALSE, sizeof (GstMngSpan), pieces->len - 1);
  for (guint i = 1; i < pieces->len; i++) {
    position += g_array_index (pieces, MngPiece, i - 1).size;
    g_array_append_vals (meta->spans,
        &(GstMngSpan){ position, g_array_index (pieces, MngPiece, i).offset },
        1);
  }
}

static void
stamp (GstMngPlay *play, GstBuffer *buffer, const MngTimedFrame *timed)
{
  GST_BUFFER_PTS (buffer) = timed->time;
  GST_BUFFER_DURATION (buffer) = timed->duration;
  GST_BUFFER_OFFSET (buffer) = timed->number;
  GST_BUFFER_OFFSET_END (buffer) = timed->number + 1;
  if (!timed->frame->sync)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  if (timed->preparatory)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY);
  if (play->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  play->discont = FALSE;
  add_meta (play, buffer, timed);
}

static void
update_position (GstMngDemux *self, const MngTimedFrame *timed)
{
  GstSegment *segment = &self->segment;

  GST_OBJECT_LOCK (self);
  segment->position = CLAMP (timed->time, segment->position, segment->stop);
  self->position_number = MAX (self->position_number, timed->number);
  GST_OBJECT_UNLOCK (self);
}

/* Tells, once for a file, that a picture loses pixels. */
static void
warn_of_size (GstMngDemux *self, const MngFrame *frame)
{
  GstMngPlay *play = &self->play;
  gboolean cropped = frame->cropped.width > 0;
  MngSize from = cropped ? frame->cropped : frame->canvas;
  MngSize to = cropped ? frame->canvas : play->format.size;

  if (play->warned_of_size || mng_size_fits (from, to))
    return;
  play->warned_of_size = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, FORMAT,
      ("%s of %ux%u is %s to %ux%u, %s. With frame-size=image each keeps its "
       "own size.",
          cropped ? "An image" : "A frame", from.width, from.height,
          cropped ? "cropped" : "shrunk", to.width, to.height,
          cropped ? "the size of the canvas" : "the size of the recording"),
      ("frame %" G_GUINT64_FORMAT, frame->position.frame));
}

static GstFlowReturn
push_frame (GstMngDemux *self, const MngTimedFrame *timed)
{
  GstMngPlay *play = &self->play;
  MngTimedFrame end = { .time = timed->time,
    .number = timed->number + !timed->preparatory };
  GstBuffer *buffer;
  GstFlowReturn flow;

  if ((timed->time >= self->segment.stop ||
          timed->number >= play->stop_number) &&
      timed->number > play->target_number)
    return GST_FLOW_EOS;
  if (gst_mng_reader_get_frame (&play->reader, timed->frame, &buffer) != MNG_OK)
    return play->reader.flow;
  gst_mng_demux_push_headers (self, timed->frame);
  warn_of_size (self, timed->frame);
  if (timed->frame->warning.kind != MNG_PROBLEM_NONE)
    gst_mng_post_warning (GST_ELEMENT (self), &play->warnings,
        &timed->frame->warning, "Playing resumes at the next SEEK chunk.");
  stamp (play, buffer, timed);
  update_position (self, timed);
  if (timed->duration != MNG_TIME_NONE)
    end.time += timed->duration;
  mng_sequencer_advance (play->sequencer);
  play->has_buffer = TRUE;

  flow = gst_pad_push (self->srcpad, buffer);
  if (flow != GST_FLOW_FLUSHING)
    update_position (self, &end);
  return flow;
}

/* GST_FLOW_CUSTOM_ERROR leaves a problem in the reader. */
static GstFlowReturn
step (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  const MngProblem *problem = mng_sequencer_problem (play->sequencer);
  MngTimedFrame timed;
  MngStatus status;

  if (!play->probed && gst_mng_demux_probe (self) != MNG_OK)
    return play->reader.flow;
  play->probed = TRUE;
  if (play->locating && locate (self) != MNG_OK)
    return play->reader.flow;
  status = mng_sequencer_peek (play->sequencer, &play->reader.source, &timed);
  if (problem->kind == MNG_PROBLEM_TRUNCATED)
    gst_mng_post_warning (GST_ELEMENT (self), &play->warnings, problem,
        "Its complete frames are played.");
  if (mng_sequencer_warning (play->sequencer)->kind != MNG_PROBLEM_NONE)
    gst_mng_post_warning (GST_ELEMENT (self), &play->warnings,
        mng_sequencer_warning (play->sequencer),
        "No frame follows the next SEEK chunk.");
  if (status != MNG_END)
    return status == MNG_OK ? push_frame (self, &timed) : play->reader.flow;
  if (problem->kind == MNG_PROBLEM_NONE ||
      problem->kind == MNG_PROBLEM_TRUNCATED)
    return GST_FLOW_EOS;
  play->reader.problem = *problem;
  return GST_FLOW_CUSTOM_ERROR;
}

/* Gives a message to post last of all, since its handler may seek at once. */
static GstMessage *
end_segment (GstMngDemux *self)
{
  gint64 position = (gint64) self->segment.position;
  GstMessage *message = gst_message_new_segment_done (
      GST_OBJECT (self), GST_FORMAT_TIME, position);

  gst_message_set_seqnum (message, self->play.seqnum);
  gst_mng_demux_push_event (
      self, gst_event_new_segment_done (GST_FORMAT_TIME, position));
  return message;
}

static GstFlowReturn
report (GstMngDemux *self)
{

  if (self->play.has_buffer)
    gst_mng_let_frames_through (self->srcpad);
  if (g_atomic_int_get (&self->stopping))
    return GST_FLOW_FLUSHING;
  gst_mng_post_error (GST_ELEMENT (self), &self->play.reader.problem);
  return GST_FLOW_ERROR;
}

void
gst_mng_demux_loop (gpointer data)
{
  GstMngDemux *self = data;
  GstFlowReturn flow = step (self);
  GstMessage *done = NULL;

  if (flow == GST_FLOW_OK)
    return;
  GST_DEBUG_OBJECT (self, "pausing: %s", gst_flow_get_name (flow));
  if (flow == GST_FLOW_CUSTOM_ERROR)
    flow = report (self);
  else if (flow != GST_FLOW_EOS && flow != GST_FLOW_FLUSHING)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  gst_pad_pause_task (self->srcpad);

  if (flow != GST_FLOW_FLUSHING) {
    gst_mng_demux_push_headers (self, NULL);
    if (flow == GST_FLOW_EOS && self->segment.flags & GST_SEGMENT_FLAG_SEGMENT)
      done = end_segment (self);
    else
      gst_mng_demux_push_event (self, gst_event_new_eos ());
  }
  if (!g_atomic_int_get (&self->stopping))
    gst_mng_store_set_flow (self->store, flow);
  if (done)
    gst_element_post_message (GST_ELEMENT (self), done);
}
