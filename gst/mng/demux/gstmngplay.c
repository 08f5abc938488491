/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngplay.h"

#include "common/gstmngmessage.h"
#include "common/gstmngquery.h"
#include "demux/gstmngoutput.h"
#include "play/viewer.h"

struct _GstMngPlay
{
  GstElement *element;
  GstPad *srcpad;
  GstMngSegment *segment;
  GstMngWaiter *waiter;

  GstMngReader reader;
  MngCursor *cursor;
  MngPlanner *planner;
  MngViewer *viewer;
  GstMngOutput *output;
  GstMngInteractive interactive; /* no longer AUTO once the sink is known */
  GstMngWarnings warnings; /* of the file */
};

GstMngPlay *
gst_mng_play_new (const GstMngSettings *settings, MngSeries *series,
    const GstMngReader *reader, GstPad *srcpad, GstMngSegment *segment,
    GstMngTagger *tagger, GstMngWaiter *waiter)
{
  GstMngPlay *self = g_new (GstMngPlay, 1);

  *self = (GstMngPlay){ .element = GST_PAD_PARENT (srcpad),
    .srcpad = srcpad,
    .segment = segment,
    .waiter = waiter,
    .reader = *reader,
    .interactive = settings->interactive };
  self->cursor = mng_cursor_new (series, &self->reader.input);
  self->planner = mng_planner_new (self->cursor);
  self->viewer = mng_viewer_new (self->cursor, &waiter->actions);
  self->output = gst_mng_output_new (
      srcpad, self->cursor, segment, tagger, settings->display_aspect);
  mng_viewer_note_seek (self->viewer);
  if (self->interactive == GST_MNG_INTERACTIVE_NEVER)
    mng_viewer_answer (self->viewer, FALSE);
  return self;
}

void
gst_mng_play_free (GstMngPlay *self)
{
  gst_mng_output_free (self->output);
  mng_viewer_free (self->viewer);
  mng_planner_free (self->planner);
  mng_cursor_free (self->cursor);
  gst_mng_reader_clear (&self->reader);
  g_free (self);
}

void
gst_mng_play_seek (GstMngPlay *self, const GstMngSeek *seek)
{
  gboolean flush = (seek->flags & GST_SEEK_FLAG_FLUSH) != 0;
  MngSeek planned = gst_mng_segment_seek (self->segment, seek);

  mng_planner_seek (self->planner, &planned);
  mng_viewer_note_seek (self->viewer);
  gst_mng_output_note_jump (self->output, flush);
}

static gboolean
is_interrupted (const GstMngPlay *self)
{
  return g_atomic_int_get (self->reader.input.source.interrupted);
}

/* Problems */

/* The frames so far are shown before an application can stop on the error. */
static GstFlowReturn
fail (GstMngPlay *self, const MngProblem *problem)
{
  if (gst_mng_output_has_pushed (self->output))
    gst_mng_let_frames_through (self->srcpad);
  if (is_interrupted (self))
    return GST_FLOW_FLUSHING;
  gst_mng_post_error (self->element, problem);
  return GST_FLOW_CUSTOM_ERROR;
}

static GstFlowReturn
get_reader_flow (GstMngPlay *self)
{
  return self->reader.flow == GST_FLOW_CUSTOM_ERROR
      ? fail (self, &self->reader.problem)
      : self->reader.flow;
}

static void
warn (GstMngPlay *self, const MngProblem *problem, const gchar *outcome)
{
  if (problem->kind != MNG_PROBLEM_NONE)
    gst_mng_post_warning (self->element, &self->warnings, problem, outcome);
}

/* FALSE if the file only ends early because the application has stopped it. */
static gboolean
warn_of_damage (GstMngPlay *self, GstMngEnding ending)
{
  MngProblem problem = mng_cursor_get_problem (self->cursor);
  MngProblem warning = mng_cursor_get_warning (self->cursor);

  if (problem.kind != MNG_PROBLEM_NONE && ending != GST_MNG_ENDING_NONE)
    return FALSE;
  if (problem.kind == MNG_PROBLEM_TRUNCATED)
    warn (self, &problem, "Its complete frames are played.");
  warn (self, &warning, "No frame follows the next SEEK chunk.");
  return TRUE;
}

/* The viewer */

/* The decoder must not keep the frame that is waited on. Letting it through
 * also gets the sink linked, if a bin has yet to do so. */
static void
find_viewer (GstMngPlay *self)
{
  GstMngStatusQuery status;

  gst_mng_let_frames_through (self->srcpad);
  if (is_interrupted (self))
    return;
  if (self->interactive == GST_MNG_INTERACTIVE_AUTO)
    self->interactive =
        gst_mng_query_status (self->srcpad, &status) && status.has_viewer
        ? GST_MNG_INTERACTIVE_ALWAYS
        : GST_MNG_INTERACTIVE_NEVER;
  mng_viewer_answer (
      self->viewer, self->interactive == GST_MNG_INTERACTIVE_ALWAYS);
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

/* Our flush may end that of an application's seek. That does no harm: the seek
 * has interrupted the task by then, so it pushes nothing more. */
static void
jump (GstMngPlay *self, guint64 number, GstClockTime running_time)
{
  gboolean flush = !GST_CLOCK_TIME_IS_VALID (running_time);

  GST_DEBUG_OBJECT (
      self->element, "jumping to frame %" G_GUINT64_FORMAT, number);
  mng_planner_jump (self->planner, number);
  gst_mng_output_note_jump (self->output, flush);
  if (flush) {
    guint32 seqnum = gst_util_seqnum_next ();

    gst_mng_segment_restart (self->segment, seqnum);
    gst_mng_pad_push_event (self->srcpad, gst_event_new_flush_start (), seqnum);
    gst_mng_pad_push_event (
        self->srcpad, gst_event_new_flush_stop (TRUE), seqnum);
  } else {
    gst_mng_segment_rebase (self->segment, GST_CLOCK_TIME_NONE, running_time);
  }
}

static GstFlowReturn
obey_viewer (GstMngPlay *self, const MngVerdict *verdict, GstMngEnding ending)
{
  switch (verdict->kind) {
    case MNG_VERDICT_ASK:
      find_viewer (self);
      break;
    case MNG_VERDICT_WAIT:
    case MNG_VERDICT_ANNOUNCE:
      if (ending != GST_MNG_ENDING_NONE)
        return GST_FLOW_EOS;
      gst_mng_set_source_flag (self->element, TRUE);
      gst_mng_segment_hold (self->segment, verdict->time);
      if (verdict->kind == MNG_VERDICT_WAIT)
        wait_for_viewer (self, verdict->running_time);
      else
        post_waiting (self, &verdict->wait);
      break;
    case MNG_VERDICT_RESUME:
      gst_mng_segment_rebase (
          self->segment, verdict->time, verdict->running_time);
      break;
    case MNG_VERDICT_SKIP:
      mng_planner_advance (self->planner);
      break;
    case MNG_VERDICT_JUMP:
      jump (self, verdict->number, verdict->running_time);
      break;
    case MNG_VERDICT_WARN:
      GST_ELEMENT_WARNING (
          self->element, STREAM, DECODE, ("%s", verdict->text), (NULL));
      break;
    default:
      break;
  }
  return GST_FLOW_OK;
}

static GstClockTime
to_running_time (const GstSegment *segment, GstClockTime time)
{
  return gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, CLAMP (time, segment->start, segment->stop));
}

/* The planner's steps */

static void
begin_file (GstMngPlay *self, gboolean follows_jng)
{
  const MngFile *file = mng_cursor_get_file (self->cursor);
  GstSegment upstream;

  GST_DEBUG_OBJECT (self->element,
      "a file starts at byte %" G_GUINT64_FORMAT " and time %" GST_TIME_FORMAT,
      file->start.offset, GST_TIME_ARGS (file->start.point.time));
  self->warnings = (GstMngWarnings){ 0 };
  mng_viewer_note_file (self->viewer);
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
    mng_planner_set_memory (self->planner, status.max_memory);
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
    .stream = gst_mng_output_get_file_id (self->output),
    .sync = question->sync,
    .target = question->target,
    .window = question->window,
  };

  if (gst_mng_query_resume (self->srcpad, &query))
    mng_planner_resume_at (self->planner, query.resume);
}

static void
ask_for_damage (GstMngPlay *self, const GPtrArray *trial)
{
  if (gst_mng_query_damage (self->srcpad, trial))
    mng_planner_reject_sync_point (self->planner);
}

static GstFlowReturn
push_frame (GstMngPlay *self, const MngStep *step)
{
  const MngTimedFrame *timed = &step->frame;
  MngFileSource *source = mng_cursor_get_source (self->cursor);
  GstMngSegmentState state = gst_mng_segment_get (self->segment);
  const GstSegment *segment = &state.segment;
  gboolean moves_position = step->is_shown && segment->rate > 0;
  MngPoint end = mng_timed_frame_get_end (timed);
  MngProblem warning = timed->frame->warning;
  g_autoptr (GstBuffer) buffer =
      gst_mng_reader_get_frame (&self->reader, source, timed->frame);
  GstFlowReturn flow;

  if (!buffer)
    return get_reader_flow (self);
  gst_mng_output_describe_frame (self->output, step, buffer);
  gst_mng_output_push_headers (self->output, timed->frame);
  warning.offset += source->base;
  warn (self, &warning, "Playing resumes at the next SEEK chunk.");
  /* A handler of one of those messages may have made a seek. */
  if (gst_mng_segment_get (self->segment).serial != state.serial)
    return GST_FLOW_OK;

  gst_mng_segment_note_frame (self->segment, end.time);
  if (moves_position)
    gst_mng_segment_advance (
        self->segment, (MngPoint){ timed->time, timed->number });
  if (moves_position && !(segment->flags & GST_SEGMENT_FLAG_TRICKMODE))
    mng_viewer_note_shown (self->viewer, timed,
        &(MngShowing){ to_running_time (segment, timed->time),
            to_running_time (segment, end.time), segment->rate,
            gst_mng_output_get_size (self->output) });
  mng_planner_advance (self->planner);
  flow = gst_mng_output_push_frame (self->output, g_steal_pointer (&buffer));
  if (moves_position && flow != GST_FLOW_FLUSHING)
    gst_mng_segment_advance (self->segment, end);
  return flow;
}

static GstFlowReturn
leave_file (GstMngPlay *self)
{
  g_autofree gchar *missing =
      mng_file_describe_missing_part (mng_cursor_get_file (self->cursor));

  if (missing) {
    GST_ELEMENT_ERROR (self->element, RESOURCE, NOT_FOUND,
        ("The file cannot be played: %s.", missing), (NULL));
    return GST_FLOW_CUSTOM_ERROR;
  }
  mng_planner_leave_file (self->planner);
  return GST_FLOW_OK;
}

static gboolean
is_ended (GstMngPlay *self, GstMngEnding ending)
{
  return ending != GST_MNG_ENDING_NONE &&
      (gst_mng_segment_get (self->segment).segment.rate < 0 ||
          (mng_cursor_has_repeated (self->cursor) &&
              (ending == GST_MNG_ENDING_REPEATS ||
                  mng_file_is_endless (mng_cursor_get_file (self->cursor)))));
}

/* At a frame or at the end of a file. */
static GstFlowReturn
go_on (GstMngPlay *self, const MngStep *step, GstMngEnding ending)
{
  const MngTimedFrame *next =
      step->kind == MNG_STEP_FRAME ? &step->frame : NULL;

  if (!warn_of_damage (self, ending) || (next && is_ended (self, ending)))
    return GST_FLOW_EOS;
  if (mng_viewer_has_cues (self->viewer)) {
    MngVerdict verdict = mng_viewer_consult (
        self->viewer, next, gst_mng_waiter_get_running_time (self->waiter));

    if (verdict.kind != MNG_VERDICT_PLAY)
      return obey_viewer (self, &verdict, ending);
  }
  return next ? push_frame (self, step) : leave_file (self);
}

static GstFlowReturn
take_step (GstMngPlay *self, const MngStep *step, GstMngEnding ending)
{
  switch (step->kind) {
    case MNG_STEP_FILE:
      begin_file (self, step->follows_jng);
      return GST_FLOW_OK;
    case MNG_STEP_LANDED:
      land (self, step->point);
      return GST_FLOW_OK;
    case MNG_STEP_ASK_SNAPSHOT:
      ask_for_snapshot (self, &step->snapshot);
      return GST_FLOW_OK;
    case MNG_STEP_ASK_DAMAGE:
      ask_for_damage (self, step->trial);
      return GST_FLOW_OK;
    case MNG_STEP_FRAME:
    case MNG_STEP_END_OF_FILE:
      return go_on (self, step, ending);
    case MNG_STEP_BEGIN_RUN:
      gst_mng_output_push_headers (self->output, NULL);
      return gst_mng_output_end_run (self->output);
    case MNG_STEP_WINDOW_DONE:
      gst_mng_segment_advance (self->segment, step->point);
      return gst_mng_output_end_run (self->output);
    case MNG_STEP_FAILED:
      return warn_of_damage (self, ending) ? fail (self, &step->problem)
                                           : GST_FLOW_EOS;
    case MNG_STEP_STOPPED:
      return get_reader_flow (self);
    default:
      return GST_FLOW_EOS;
  }
}

GstFlowReturn
gst_mng_play_step (GstMngPlay *self, const gint *ending)
{
  const MngFragment *fragment =
      &mng_index_settings (mng_cursor_get_file (self->cursor)->index)->fragment;
  const MngStep *step;

  if (fragment->kind == MNG_FRAGMENT_MALFORMED) {
    GST_ELEMENT_ERROR (self->element, RESOURCE, SETTINGS,
        ("The fragment \"%s\" is not " MNG_FRAGMENT_FORMS ".", fragment->text),
        (NULL));
    return GST_FLOW_CUSTOM_ERROR;
  }
  gst_mng_output_end_left_run (self->output);
  gst_mng_reader_refresh (&self->reader);
  step = mng_planner_step (self->planner);
  return take_step (self, step, g_atomic_int_get (ending));
}

void
gst_mng_play_finish (GstMngPlay *self)
{
  gst_mng_output_end_left_run (self->output);
  gst_mng_output_push_headers (self->output, NULL);
}
