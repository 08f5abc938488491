/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's streaming thread, the same in pull and in push mode. */

#include "common/gstmngmeta.h"
#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* How often upstream is read at least. A source that was sent an EOS event
 * reports that only on the next read. */
#define READ_INTERVAL (50 * G_TIME_SPAN_MILLISECOND)

static void
start_locator (GstMngDemux *self)
{
  GstMngFile *file = &self->play.file;
  MngSeekTarget target = self->play.seek_target;

  target.value -= MIN (
      target.value, target.by_frame ? self->start.number : self->start.time);
  gst_mng_demux_check_growth (self);
  mng_locator_start (&file->locator, &target);
  file->locator_started = TRUE;
}

/* Whether the seek target lies in a later file. The locator cannot tell for a
 * still, which it takes to last for ever. */
static gboolean
target_is_past_file (GstMngDemux *self)
{
  const MngSeekTarget *target = &self->play.seek_target;
  GstMngFileStart end;

  return gst_mng_demux_get_file_end (self, self->index, &self->start, &end) &&
      target->value >= (target->by_frame ? end.number : end.time);
}

static void
jump_to_location (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  const MngLocation *location = &play->file.locator.location;
  GstSegment *segment = &self->segment;

  GST_DEBUG_OBJECT (self,
      "the seek leads to frame %" G_GUINT64_FORMAT
      ", from the sync point at frame %" G_GUINT64_FORMAT,
      location->frame, location->sync.position.frame);
  mng_sequencer_jump (play->file.sequencer, location);
  play->seeking = FALSE;
  play->target = location->frame;
  play->target_number = self->start.number + location->number;

  GST_OBJECT_LOCK (self);
  segment->start = segment->time = segment->position =
      MIN (self->start.time + location->time, segment->stop);
  self->position_number = play->target_number;
  GST_OBJECT_UNLOCK (self);
  if (segment->flags & GST_SEGMENT_FLAG_SEGMENT) {
    GstMessage *message = gst_message_new_segment_start (
        GST_OBJECT (self), GST_FORMAT_TIME, (gint64) segment->position);

    gst_message_set_seqnum (message, play->seqnum);
    gst_element_post_message (GST_ELEMENT (self), message);
  }
}

/* Finds the seek target, or opens a file that is nearer to it. */
static GstFlowReturn
locate (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  GstFlowReturn flow;

  if (!play->file.locator_started) {
    if (gst_mng_demux_open_earlier_file (self))
      return GST_FLOW_OK;
    start_locator (self);
  }
  if (mng_locator_run (
          &play->file.locator, self->index, &play->reader.source) != MNG_OK)
    return play->reader.flow;
  if (target_is_past_file (self) &&
      (flow = gst_mng_demux_open_next_file (self, TRUE)) != GST_FLOW_EOS)
    return flow;
  jump_to_location (self);
  return GST_FLOW_OK;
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
set_buffer_fields (
    GstMngPlay *play, GstBuffer *buffer, const MngTimedFrame *timed)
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

/* Warns, once for a file, that a picture is cropped or shrunk. */
static void
warn_of_size (GstMngDemux *self, const MngFrame *frame)
{
  GstMngPlay *play = &self->play;
  gboolean cropped = frame->cropped.width > 0;
  MngSize from = cropped ? frame->cropped : frame->canvas;
  MngSize to = cropped ? frame->canvas : play->format.size;

  if (play->file.warned_of_size || mng_size_fits (from, to))
    return;
  play->file.warned_of_size = TRUE;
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
    gst_mng_post_warning (GST_ELEMENT (self), &play->file.warnings,
        &timed->frame->warning, "Playing resumes at the next SEEK chunk.");
  set_buffer_fields (play, buffer, timed);
  update_position (self, timed);
  if (timed->duration != MNG_TIME_NONE)
    end.time += timed->duration;
  mng_sequencer_advance (play->file.sequencer);
  play->has_buffer = TRUE;

  GST_LOG_OBJECT (self, "pushing %" GST_PTR_FORMAT, buffer);
  flow = gst_pad_push (self->srcpad, buffer);
  if (flow != GST_FLOW_FLUSHING)
    update_position (self, &end);
  return flow;
}

/* Counts the frame's time and number from the start of the stream. A still in a
 * series of files gets a duration. */
static void
place_in_stream (GstMngDemux *self, MngTimedFrame *timed)
{
  GstMngFileStart end;

  timed->time += self->start.time;
  timed->number += self->start.number;
  if (timed->duration == MNG_TIME_NONE &&
      (self->start.number > 0 ||
          gst_mng_demux_get_upstream_rate (self).num > 0) &&
      gst_mng_demux_get_file_end (self, self->index, &self->start, &end)) {
    timed->time = self->start.time;
    timed->duration = end.time - timed->time;
  }
}

/* In push mode, a source that is told to stop sends EOS before its size is
 * reached. */
static gboolean
upstream_was_stopped (GstMngDemux *self)
{
  return g_atomic_int_get (&self->eos_requested) ||
      (self->play.reader.store &&
          gst_mng_store_ended_before (
              self->store, gst_mng_pad_query_size (self->sinkpad)));
}

static void
warn_of_damage (GstMngDemux *self)
{
  GstMngFile *file = &self->play.file;
  const MngProblem *problem = mng_sequencer_problem (file->sequencer);
  const MngProblem *warning = mng_sequencer_warning (file->sequencer);

  if (problem->kind == MNG_PROBLEM_TRUNCATED)
    gst_mng_post_warning (GST_ELEMENT (self), &file->warnings, problem,
        "Its complete frames are played.");
  if (warning->kind != MNG_PROBLEM_NONE)
    gst_mng_post_warning (GST_ELEMENT (self), &file->warnings, warning,
        "No frame follows the next SEEK chunk.");
}

/* Drops the reader's cached data now and then. A loop that fits in it would
 * never read upstream, and so never notice an EOS. */
static void
refresh_reader (GstMngPlay *play)
{
  gint64 now = g_get_monotonic_time ();

  if (now < play->next_read_time)
    return;
  play->next_read_time = now + READ_INTERVAL;
  gst_mng_reader_clear (&play->reader);
}

/* One iteration of the task: probes, continues a seek, pushes a frame or opens
 * the next file. With GST_FLOW_CUSTOM_ERROR, the reader's problem says what
 * failed. */
static GstFlowReturn
process_next (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  const MngProblem *problem = mng_sequencer_problem (play->file.sequencer);
  MngTimedFrame timed;
  MngStatus status;

  if (g_atomic_int_get (&self->eos_requested))
    return GST_FLOW_EOS;
  if (!play->file.probed && gst_mng_demux_probe (self) != MNG_OK)
    return play->reader.flow;
  play->file.probed = TRUE;
  if (play->seeking)
    return locate (self);
  refresh_reader (play);
  status =
      mng_sequencer_peek (play->file.sequencer, &play->reader.source, &timed);
  if (problem->kind != MNG_PROBLEM_NONE && upstream_was_stopped (self))
    return GST_FLOW_EOS;
  warn_of_damage (self);
  if (status == MNG_OK) {
    place_in_stream (self, &timed);
    return push_frame (self, &timed);
  }
  if (status != MNG_END)
    return play->reader.flow;
  if (problem->kind != MNG_PROBLEM_NONE &&
      problem->kind != MNG_PROBLEM_TRUNCATED) {
    play->reader.problem = *problem;
    return GST_FLOW_CUSTOM_ERROR;
  }
  if (self->segment.position >= self->segment.stop)
    return GST_FLOW_EOS;
  return gst_mng_demux_open_next_file (self, FALSE);
}

/* Pushes segment-done and returns the matching message. The caller posts that
 * last, since its handler may seek at once. */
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
post_error (GstMngDemux *self)
{
  if (self->play.has_buffer)
    gst_mng_let_frames_through (self->srcpad);
  if (g_atomic_int_get (&self->stopping))
    return GST_FLOW_FLUSHING;
  gst_mng_post_error (GST_ELEMENT (self), &self->play.reader.problem);
  return GST_FLOW_ERROR;
}

static void
gst_mng_demux_loop (gpointer data)
{
  GstMngDemux *self = data;
  GstFlowReturn flow = process_next (self);
  gboolean requested = g_atomic_int_get (&self->eos_requested);
  GstMessage *done = NULL;

  if (flow == GST_FLOW_OK)
    return;
  /* An application's EOS interrupts a read as a flush does. */
  if (flow == GST_FLOW_FLUSHING && requested &&
      !g_atomic_int_get (&self->stopping))
    flow = GST_FLOW_EOS;
  GST_DEBUG_OBJECT (self, "pausing: %s", gst_flow_get_name (flow));
  if (flow == GST_FLOW_CUSTOM_ERROR)
    flow = post_error (self);
  else if (flow != GST_FLOW_EOS && flow != GST_FLOW_FLUSHING)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  gst_pad_pause_task (self->srcpad);

  if (flow != GST_FLOW_FLUSHING) {
    gst_mng_demux_push_headers (self, NULL);
    if (flow == GST_FLOW_EOS && !requested &&
        self->segment.flags & GST_SEGMENT_FLAG_SEGMENT)
      done = end_segment (self);
    else
      gst_mng_demux_push_event (self, gst_event_new_eos ());
  }
  if (!g_atomic_int_get (&self->stopping))
    gst_mng_store_set_flow (self->store, flow);
  if (done)
    gst_element_post_message (GST_ELEMENT (self), done);
}

void
gst_mng_demux_interrupt (GstMngDemux *self)
{
  g_atomic_int_set (&self->stopping, TRUE);
  g_atomic_int_set (&self->interrupted, TRUE);
  gst_mng_store_wake (self->store);
}

void
gst_mng_demux_halt (GstMngDemux *self)
{
  gst_mng_demux_interrupt (self);
  gst_pad_pause_task (self->srcpad);
  GST_PAD_STREAM_LOCK (self->srcpad);
}

void
gst_mng_demux_resume (GstMngDemux *self)
{
  g_atomic_int_set (&self->stopping, FALSE);
  g_atomic_int_set (&self->interrupted, FALSE);
  gst_mng_store_set_flow (self->store, GST_FLOW_OK);
  gst_pad_start_task (self->srcpad, gst_mng_demux_loop, self, NULL);
  GST_PAD_STREAM_UNLOCK (self->srcpad);
}
