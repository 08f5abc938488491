/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's streaming thread, the same in pull and in push mode. */

#include "common/gstmngmeta.h"
#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* How often upstream is read at least. A source that was sent an EOS event
 * reports that only on the next read. */
#define READ_INTERVAL (50 * G_TIME_SPAN_MILLISECOND)

/* In reverse play the decoder gathers its input, so a long run-up is cut into
 * runs of at most this size. */
#define MAX_RUN_FRAMES 64
#define MAX_RUN_BYTES (16 << 20)

#define FLOW_POSTED_ERROR GST_FLOW_CUSTOM_ERROR_1

static void
add_meta (GstMngPlay *play, GstBuffer *buffer, const MngTimedFrame *timed)
{
  GstMngFrameMeta *meta = gst_buffer_add_mng_frame_meta (buffer);
  const GArray *pieces = timed->frame->pieces;
  guint64 position = 0;

  meta->stream = play->serial;
  if (timed->in_file) {
    meta->frame = timed->frame->position.frame;
    if (timed->frame->sync)
      play->file.sync = meta->frame;
    meta->sync = play->file.sync;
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

/* GstVideoDecoder decodes from each sync point on its own, so a run has only
 * the one that starts it. */
static void
set_reverse_flags (GstMngPlay *play, GstBuffer *buffer)
{
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (GST_BUFFER_OFFSET (buffer) < play->target_number)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY);
  play->run_frames++;
  play->run_bytes += gst_buffer_get_size (buffer);
}

static void
update_position (GstMngDemux *self, const MngTimedFrame *timed)
{
  GstSegment *segment = &self->segment;

  if (segment->rate < 0)
    return;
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
  gboolean reverse = self->segment.rate < 0;
  GstBuffer *buffer;
  GstFlowReturn flow;

  if (!reverse &&
      (timed->time >= self->segment.stop ||
          timed->number >= play->stop_number) &&
      timed->number > play->target_number)
    return GST_FLOW_EOS;
  if (reverse && timed->number <= play->target_number &&
      (play->run_frames >= MAX_RUN_FRAMES ||
          play->run_bytes >= MAX_RUN_BYTES) &&
      (flow = gst_mng_demux_end_run (self)) != GST_FLOW_OK)
    return flow;
  if (gst_mng_reader_get_frame (&play->reader, timed->frame, &buffer) != MNG_OK)
    return play->reader.flow;
  gst_mng_demux_take_frame_tags (self, timed->frame, buffer);
  gst_mng_demux_push_headers (self, timed->frame);
  warn_of_size (self, timed->frame);
  if (timed->frame->warning.kind != MNG_PROBLEM_NONE)
    gst_mng_post_warning (GST_ELEMENT (self), &play->file.warnings,
        &timed->frame->warning, "Playing resumes at the next SEEK chunk.");
  set_buffer_fields (play, buffer, timed);
  if (reverse)
    set_reverse_flags (play, buffer);
  update_position (self, timed);
  if (timed->duration != MNG_TIME_NONE)
    end.time += timed->duration;
  GST_OBJECT_LOCK (self);
  self->end_time = end.time;
  GST_OBJECT_UNLOCK (self);
  gst_mng_demux_note_shown (self, timed);
  mng_sequencer_advance (play->file.sequencer);
  play->has_buffer = TRUE;

  GST_LOG_OBJECT (self, "pushing %" GST_PTR_FORMAT, buffer);
  flow = gst_pad_push (self->srcpad, buffer);
  if (flow != GST_FLOW_FLUSHING)
    update_position (self, &end);
  if (reverse && flow == GST_FLOW_OK && end.number >= play->stop_number)
    return gst_mng_demux_end_window (self);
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
  } else if (timed->duration == MNG_TIME_NONE && self->segment.rate < 0) {
    timed->time = self->segment.start;
    timed->duration = self->segment.stop - self->segment.start;
  }
}

static gboolean
upstream_was_stopped (GstMngDemux *self)
{
  return g_atomic_int_get (&self->eos_requested) ||
      (g_atomic_int_get (&self->eos_was_forced) &&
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

/* At the end of a file of which only a part is played. */
static GstFlowReturn
end_fragment (GstMngDemux *self)
{
  g_autofree gchar *why = NULL;
  MngSummary summary;

  mng_index_get_summary (self->index, &summary);
  if (!summary.part.pending)
    return GST_FLOW_EOS;
  if (summary.problem.kind != MNG_PROBLEM_NONE) {
    self->play.reader.problem = summary.problem;
    return GST_FLOW_CUSTOM_ERROR;
  }
  why = mng_fragment_describe_missing (
      &mng_index_settings (self->index)->fragment,
      mng_index_metadata (self->index));
  GST_ELEMENT_ERROR (self, RESOURCE, NOT_FOUND,
      ("The file cannot be played: %s.", why), (NULL));
  return FLOW_POSTED_ERROR;
}

/* In a play of key units. A fragment's first frame stands in for the sync point
 * before it, which is outside the fragment. */
static gboolean
is_skipped (GstMngDemux *self, const MngTimedFrame *timed)
{
  MngSchedule schedule;

  if (!(self->segment.flags & GST_SEGMENT_FLAG_TRICKMODE_KEY_UNITS) ||
      timed->preparatory || timed->frame->sync)
    return FALSE;
  mng_index_get_schedule (self->index, &schedule);
  return timed->frame->position.frame != schedule.origin.frame;
}

/* One iteration of the task: probes, continues a seek, pushes a frame or opens
 * the next file. With GST_FLOW_CUSTOM_ERROR, the reader's problem says what
 * failed. */
static GstFlowReturn
process_next (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  const MngProblem *problem = mng_sequencer_problem (play->file.sequencer);
  const MngFragment *fragment = &mng_index_settings (self->index)->fragment;
  MngTimedFrame timed;
  MngStatus status;

  if (g_atomic_int_get (&self->eos_requested))
    return GST_FLOW_EOS;
  if (fragment->kind == MNG_FRAGMENT_MALFORMED) {
    GST_ELEMENT_ERROR (self, RESOURCE, SETTINGS,
        ("The fragment \"%s\" is not " MNG_FRAGMENT_FORMS ".", fragment->text),
        (NULL));
    return FLOW_POSTED_ERROR;
  }
  if (!play->file.probed && gst_mng_demux_probe (self) != MNG_OK)
    return play->reader.flow;
  play->file.probed = TRUE;
  if (play->goal != GST_MNG_GOAL_NONE)
    return gst_mng_demux_locate (self);
  refresh_reader (play);
  status =
      mng_sequencer_peek (play->file.sequencer, &play->reader.source, &timed);
  if (problem->kind != MNG_PROBLEM_NONE && upstream_was_stopped (self))
    return GST_FLOW_EOS;
  warn_of_damage (self);
  if (status == MNG_OK) {
    place_in_stream (self, &timed);
    if (timed.time < self->segment.stop &&
        !gst_mng_demux_consult_viewer (self, &timed))
      return GST_FLOW_OK;
    if (!is_skipped (self, &timed))
      return push_frame (self, &timed);
    gst_mng_demux_set_goal (self, GST_MNG_GOAL_NEXT_SYNC_POINT,
        &(MngSeekTarget){
            .by_frame = TRUE, .value = timed.number, .snap = MNG_SNAP_AFTER });
    return GST_FLOW_OK;
  }
  if (status != MNG_END)
    return play->reader.flow;
  /* The file has changed since the window was found. */
  if (self->segment.rate < 0)
    return gst_mng_demux_end_window (self);
  if (problem->kind != MNG_PROBLEM_NONE &&
      problem->kind != MNG_PROBLEM_TRUNCATED) {
    play->reader.problem = *problem;
    return GST_FLOW_CUSTOM_ERROR;
  }
  if (self->segment.position >= self->segment.stop)
    return GST_FLOW_EOS;
  if (!gst_mng_demux_consult_viewer (self, NULL))
    return GST_FLOW_OK;
  if (fragment->kind != MNG_FRAGMENT_NONE)
    return end_fragment (self);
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

  GstMessage *done = NULL;

  if (flow == GST_FLOW_OK)
    return;
  /* An application's EOS interrupts a read as a flush does. */
  if (flow == GST_FLOW_FLUSHING && g_atomic_int_get (&self->eos_requested) &&
      !g_atomic_int_get (&self->stopping))
    flow = GST_FLOW_EOS;
  GST_DEBUG_OBJECT (self, "pausing: %s", gst_flow_get_name (flow));
  if (flow == GST_FLOW_CUSTOM_ERROR)
    flow = post_error (self);
  else if (flow == FLOW_POSTED_ERROR)
    flow = GST_FLOW_ERROR;
  else if (flow != GST_FLOW_EOS && flow != GST_FLOW_FLUSHING)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  gst_pad_pause_task (self->srcpad);

  if (flow != GST_FLOW_FLUSHING) {
    gst_mng_demux_push_headers (self, NULL);
    if (flow == GST_FLOW_EOS && !g_atomic_int_get (&self->eos_requested) &&
        self->segment.flags & GST_SEGMENT_FLAG_SEGMENT)
      done = end_segment (self);
    else
      gst_mng_demux_push_event (self, gst_event_new_eos ());
  }
  if (!g_atomic_int_get (&self->stopping))
    gst_mng_store_set_flow (self->store, flow);
  /* After an application's EOS, queries may read again. */
  if (g_atomic_int_get (&self->eos_requested) &&
      !g_atomic_int_get (&self->stopping))
    g_atomic_int_set (&self->interrupted, FALSE);
  if (done) {
    g_atomic_pointer_set (&self->posting_thread, g_thread_self ());
    gst_element_post_message (GST_ELEMENT (self), done);
    g_atomic_pointer_set (&self->posting_thread, NULL);
  }
}

void
gst_mng_demux_start_task (GstMngDemux *self)
{
  gst_pad_start_task (self->srcpad, gst_mng_demux_loop, self, NULL);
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
  gst_mng_demux_start_task (self);
  GST_PAD_STREAM_UNLOCK (self->srcpad);
}
