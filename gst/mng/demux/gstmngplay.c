/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngplay.h"

#include "common/gstmngmessage.h"
#include "common/gstmngquery.h"
#include "demux/gstmngoutput.h"

struct _GstMngPlay
{
  GstElement *element;
  GstPad *srcpad;
  GstMngSegment *segment;
  GstMngWaiter *waiter;

  GstMngReader reader;
  MngDemuxer *demuxer;
  GstMngOutput *output;
  GstMngWarnings warnings; /* of the file */
};

GstMngPlay *
gst_mng_play_new (const MngDemuxSettings *settings, MngSeries *series,
    const GstMngReader *reader, GstPad *srcpad, GstMngSegment *segment,
    GstMngTagger *tagger, GstMngWaiter *waiter)
{
  GstMngPlay *self = g_new (GstMngPlay, 1);

  *self = (GstMngPlay){ GST_PAD_PARENT (srcpad), srcpad, segment, waiter,
    .reader = *reader };
  self->demuxer =
      mng_demuxer_new (settings, series, &self->reader.base, &waiter->actions);
  self->output = gst_mng_output_new (srcpad, self->demuxer, segment, tagger);
  return self;
}

void
gst_mng_play_free (GstMngPlay *self)
{
  gst_mng_output_free (self->output);
  mng_demuxer_free (self->demuxer);
  mng_fetch_input_clear (&self->reader.base);
  g_free (self);
}

void
gst_mng_play_seek (GstMngPlay *self, const GstMngSeek *seek)
{
  gboolean flush = (seek->flags & GST_SEEK_FLAG_FLUSH) != 0;
  MngSeek planned = gst_mng_segment_seek (self->segment, seek);

  mng_demuxer_seek (self->demuxer, &planned, flush);
  gst_mng_output_note_jump (self->output, flush);
}

static gboolean
is_interrupted (const GstMngPlay *self)
{
  return g_atomic_int_get (self->reader.base.input.source.interrupted);
}

/* The frames so far are shown before an application can stop on the error. */
static GstFlowReturn
fail (GstMngPlay *self, const MngProblem *problem)
{
  if (mng_demuxer_has_played (self->demuxer))
    gst_mng_let_frames_through (self->srcpad);
  if (is_interrupted (self))
    return GST_FLOW_FLUSHING;
  gst_mng_post_error (self->element, problem);
  return GST_FLOW_CUSTOM_ERROR;
}

/* The viewer */

/* The decoder must not keep the frame that is waited on. Letting it through
 * also gets the sink linked, if a bin has yet to do so. */
static void
find_viewer (GstMngPlay *self)
{
  GstMngStatusQuery status;

  gst_mng_let_frames_through (self->srcpad);
  if (!is_interrupted (self))
    mng_demuxer_tell_viewer (self->demuxer,
        gst_mng_query_status (self->srcpad, &status) && status.has_viewer);
}

static void
hold_frame (GstMngPlay *self, const MngVerdict *verdict)
{
  gst_mng_set_source_flag (self->element, TRUE);
  gst_mng_segment_hold (self->segment, verdict->time);
}

/* A sink that pauses or steps needs something to preroll on. */
static void
wait_for_viewer (GstMngPlay *self, GstClockTime running_time)
{
  if (gst_mng_waiter_is_prerolling (self->waiter)) {
    gst_pad_push_event (self->srcpad,
        gst_event_new_gap (gst_mng_segment_get (self->segment).held_time, 0));
    gst_mng_let_frames_through (self->srcpad);
  }
  gst_mng_waiter_wait (self->waiter, running_time);
}

static void
post_waiting (GstMngPlay *self, const MngAnnouncement *wait)
{
  GstStructure *fields =
      gst_structure_new ("mng-waiting", "reason", G_TYPE_STRING, wait->reason,
          "timeout", GST_TYPE_CLOCK_TIME, wait->timeout, NULL);
  GValue array = G_VALUE_INIT;

  g_value_init (&array, GST_TYPE_ARRAY);
  for (guint i = 0;
       wait->signals && i < MIN (wait->signals->count, MNG_MAX_SIGNALS); i++) {
    GValue number = G_VALUE_INIT;

    g_value_init (&number, G_TYPE_UINT);
    g_value_set_uint (&number, wait->signals->numbers[i]);
    gst_value_array_append_and_take_value (&array, &number);
  }
  gst_structure_take_value (fields, "signals", &array);
  GST_DEBUG_OBJECT (self->element, "%" GST_PTR_FORMAT, fields);
  gst_element_post_message (self->element,
      gst_message_new_element (GST_OBJECT (self->element), fields));
}

/* A bin that is changing state overlooks a sink that a flush has sent back to
 * prerolling, and never starts it again. So this holds the pipeline's state
 * lock, as an application's seek does. Our flush may end that of such a seek.
 * That does no harm: the task is interrupted by then, and pushes nothing more.
 */
static void
flush_for_jump (GstMngPlay *self)
{
  g_autoptr (GstElement) pipeline = gst_mng_waiter_lock_pipeline (
      self->waiter, self->reader.base.input.source.interrupted);
  guint32 seqnum = gst_util_seqnum_next ();

  gst_mng_segment_restart (self->segment, seqnum);
  gst_mng_pad_push_event (self->srcpad, gst_event_new_flush_start (), seqnum);
  gst_mng_pad_push_event (
      self->srcpad, gst_event_new_flush_stop (TRUE), seqnum);
  if (pipeline)
    GST_STATE_UNLOCK (pipeline);
}

static void
jump (GstMngPlay *self, guint64 number, GstClockTime running_time)
{
  gboolean flush = !GST_CLOCK_TIME_IS_VALID (running_time);

  GST_DEBUG_OBJECT (
      self->element, "jumping to frame %" G_GUINT64_FORMAT, number);
  gst_mng_output_note_jump (self->output, flush);
  if (flush)
    flush_for_jump (self);
  else
    gst_mng_segment_rebase (self->segment, GST_CLOCK_TIME_NONE, running_time);
}

/* Files, seeks and frames */

static void
begin_file (GstMngPlay *self, gboolean follows_jng)
{
  const MngFile *file =
      mng_cursor_get_file (mng_demuxer_get_cursor (self->demuxer));
  GstSegment upstream;

  GST_DEBUG_OBJECT (self->element,
      "a file starts at byte %" G_GUINT64_FORMAT " and time %" GST_TIME_FORMAT,
      file->start.offset, GST_TIME_ARGS (file->start.point.time));
  self->warnings = (GstMngWarnings){ 0 };
  gst_mng_output_note_file (self->output, follows_jng);
  if (file->stamp.time != MNG_TIME_NONE &&
      gst_mng_store_get_segment (
          self->reader.store, file->start.offset, &upstream))
    gst_mng_segment_adopt (self->segment, &upstream);
}

static void
land (GstMngPlay *self, MngPoint point)
{
  GstMngSegmentState state = gst_mng_segment_get (self->segment);
  GstMngStatusQuery status;
  GstMessage *message;

  gst_mng_segment_land (self->segment, point);
  if (state.segment.rate < 0 && gst_mng_query_status (self->srcpad, &status))
    mng_planner_set_memory (
        mng_demuxer_get_planner (self->demuxer), status.max_memory);
  if (!(state.segment.flags & GST_SEGMENT_FLAG_SEGMENT))
    return;
  message = gst_message_new_segment_start (
      GST_OBJECT (self->element), GST_FORMAT_TIME, (gint64) point.time);
  gst_message_set_seqnum (message, state.seqnum);
  gst_element_post_message (self->element, message);
}

static void
ask_for_snapshot (GstMngPlay *self, const MngSnapshotQuestion *question)
{
  GstMngResumeQuery query = {
    .file_id = gst_mng_output_get_file_id (self->output),
    .sync = question->sync,
    .target = question->target,
    .window = question->window,
  };

  if (gst_mng_query_resume (self->srcpad, &query))
    mng_planner_resume_at (
        mng_demuxer_get_planner (self->demuxer), query.resume);
}

static GstClockTime
to_running_time (const GstSegment *segment, GstClockTime time)
{
  return gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, CLAMP (time, segment->start, segment->stop));
}

static GstFlowReturn
push_frame (GstMngPlay *self, const MngDemuxFrame *frame)
{
  GstSegment segment = gst_mng_segment_get (self->segment).segment;
  gboolean moves_position = frame->is_shown && segment.rate > 0;
  GstFlowReturn flow;

  gst_mng_segment_note_frame (self->segment, frame->end.time);
  if (moves_position)
    gst_mng_segment_advance (self->segment, frame->start);
  mng_demuxer_advance (self->demuxer,
      moves_position && !(segment.flags & GST_SEGMENT_FLAG_TRICKMODE)
          ? &(MngShowing){ to_running_time (&segment, frame->start.time),
                to_running_time (&segment, frame->end.time),
                .speed = segment.rate }
          : NULL);
  flow = gst_mng_output_push_frame (self->output, frame, segment.rate < 0);
  if (moves_position && flow != GST_FLOW_FLUSHING)
    gst_mng_segment_advance (self->segment, frame->end);
  return flow;
}

static GstFlowReturn
obey (GstMngPlay *self, const MngCommand *command)
{
  const MngVerdict *verdict = command->verdict;

  switch (command->kind) {
    case MNG_COMMAND_FILE:
      begin_file (self, command->step->follows_jng);
      break;
    case MNG_COMMAND_LANDED:
      land (self, command->step->point);
      break;
    case MNG_COMMAND_ASK_SNAPSHOT:
      ask_for_snapshot (self, &command->step->snapshot);
      break;
    case MNG_COMMAND_ASK_DAMAGE:
      if (gst_mng_query_damage (self->srcpad,
              gst_mng_output_get_file_id (self->output), command->step->trial))
        mng_planner_reject_sync_point (mng_demuxer_get_planner (self->demuxer));
      break;
    case MNG_COMMAND_WINDOW_DONE:
      gst_mng_segment_advance (self->segment, command->step->point);
      break;
    case MNG_COMMAND_HEADERS:
      gst_mng_output_push_headers (self->output);
      break;
    case MNG_COMMAND_FRAME:
      return push_frame (self, command->frame);
    case MNG_COMMAND_DECODE_RUN:
      return gst_mng_output_end_run (self->output);
    case MNG_COMMAND_ASK_TIME:
      mng_demuxer_tell_time (
          self->demuxer, gst_mng_waiter_get_running_time (self->waiter));
      break;
    case MNG_COMMAND_ASK_VIEWER:
      find_viewer (self);
      break;
    case MNG_COMMAND_WAIT:
      hold_frame (self, verdict);
      wait_for_viewer (self, verdict->running_time);
      break;
    case MNG_COMMAND_ANNOUNCE:
      hold_frame (self, verdict);
      post_waiting (self, &verdict->wait);
      break;
    case MNG_COMMAND_RESUME:
      gst_mng_segment_rebase (
          self->segment, verdict->time, verdict->running_time);
      break;
    case MNG_COMMAND_JUMP:
      jump (self, verdict->number, verdict->running_time);
      break;
    case MNG_COMMAND_WARN:
      GST_ELEMENT_WARNING (
          self->element, STREAM, DECODE, ("%s", command->text), (NULL));
      break;
    case MNG_COMMAND_WARN_OF_DAMAGE:
      gst_mng_post_warning (
          self->element, &self->warnings, &command->problem, command->text);
      break;
    case MNG_COMMAND_END:
      return GST_FLOW_EOS;
    case MNG_COMMAND_FAIL:
      return fail (self, &command->problem);
    case MNG_COMMAND_BAD_FRAGMENT:
      GST_ELEMENT_ERROR (
          self->element, RESOURCE, SETTINGS, ("%s", command->text), (NULL));
      return GST_FLOW_CUSTOM_ERROR;
    case MNG_COMMAND_MISSING_PART:
      GST_ELEMENT_ERROR (
          self->element, RESOURCE, NOT_FOUND, ("%s", command->text), (NULL));
      return GST_FLOW_CUSTOM_ERROR;
    case MNG_COMMAND_INTERRUPTED:
      return GST_FLOW_FLUSHING;
    case MNG_COMMAND_STOPPED:
      return self->reader.flow;
  }
  return GST_FLOW_OK;
}

/* The handler of a message may seek, and so cut the step short. */
GstFlowReturn
gst_mng_play_step (GstMngPlay *self, const gint *ending)
{
  GstFlowReturn flow = GST_FLOW_OK;
  MngCommand command;

  gst_mng_output_end_left_run (self->output);
  mng_fetch_input_refresh (&self->reader.base, gst_util_get_timestamp ());
  mng_demuxer_plan (self->demuxer, ending);
  while (
      flow == GST_FLOW_OK && mng_demuxer_get_command (self->demuxer, &command))
    flow = obey (self, &command);
  return flow;
}

void
gst_mng_play_finish (GstMngPlay *self)
{
  gst_mng_output_end_left_run (self->output);
  gst_mng_output_push_headers (self->output);
}
