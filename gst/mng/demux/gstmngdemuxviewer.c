/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Waiting for the viewer: at a frame with a termination condition, between the
 * rounds of a loop that has one, and after a segment of a file with evNT.
 *
 * The timeline stays as it is. The task holds the next frame back, and then
 * goes on at a later running time, or jumps as a seek would. It looks at the
 * clock and the actions at short intervals, so that it can be stopped as
 * always. */

#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

#define POLL_INTERVAL (10 * G_TIME_SPAN_MILLISECOND)
/* The time that a frame gets from here to the display. */
#define LEAD (80 * GST_MSECOND)
#define GAP_INTERVAL (50 * G_TIME_SPAN_MILLISECOND)
/* Leaving a loop parses the frames that are left of it. */
#define MAX_SKIPPED_FRAMES 1000000

static GstClockTime
to_running_time (GstMngDemux *self, GstClockTime time)
{
  const GstSegment *segment = &self->segment;

  return gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, CLAMP (time, segment->start, segment->stop));
}

static GstClockTime
ticks_to_span (GstMngDemux *self, guint32 ticks)
{
  MngSchedule schedule;

  mng_index_get_schedule (self->index, &schedule);
  return (GstClockTime) MIN (
      (gdouble) mng_rate_time (schedule.rate, ticks) / self->segment.rate,
      (gdouble) G_MAXINT64 / 2);
}

static void
set_held_time (GstMngDemux *self, GstClockTime time)
{
  if (self->held_time == time)
    return;
  GST_OBJECT_LOCK (self);
  self->held_time = time;
  GST_OBJECT_UNLOCK (self);
}

static GstClockTime
get_time_to_hold (GstMngDemux *self)
{
  return MAX (self->play.viewer.shown.time, self->segment.start);
}

void
gst_mng_demux_note_shown (GstMngDemux *self, const MngTimedFrame *timed)
{
  GstMngViewer *viewer = &self->play.viewer;
  const MngCues *cues = &timed->frame->cues;
  GstMngShown *shown = &viewer->shown;

  set_held_time (self, GST_CLOCK_TIME_NONE);
  if (timed->preparatory || timed->number < self->play.target_number ||
      timed->duration == MNG_TIME_NONE || self->segment.rate < 0 ||
      self->segment.flags & GST_SEGMENT_FLAG_TRICKMODE)
    return;
  *shown = (GstMngShown){ .valid = TRUE,
    .cues = *cues,
    .frame = timed->frame->position.frame,
    .number = timed->number,
    .time = timed->time,
    .start = to_running_time (self, timed->time),
    .end = to_running_time (self, timed->time + timed->duration) };
  if (cues->round.serial != viewer->loop.serial)
    viewer->loop =
        (GstMngLoopPlay){ .serial = cues->round.serial, .start = shown->start };
}

void
gst_mng_demux_forget_shown (GstMngDemux *self)
{
  self->play.viewer.shown.valid = FALSE;
  self->play.viewer.loop = (GstMngLoopPlay){ 0 };
  gst_mng_actions_forget (&self->actions);
  set_held_time (self, GST_CLOCK_TIME_NONE);
}

/* The decoder must not keep the frame that is waited on. That also gets the
 * sink linked, if a bin has yet to do so. */
static gboolean
is_watched (GstMngDemux *self)
{
  GstMngViewer *viewer = &self->play.viewer;
  GstMngStatusQuery status;

  if (viewer->mode == GST_MNG_INTERACTIVE_NEVER)
    return FALSE;
  if (!viewer->shown.is_through)
    gst_mng_let_frames_through (self->srcpad);
  viewer->shown.is_through = TRUE;
  /* A flush leaves the question open. */
  if (viewer->mode == GST_MNG_INTERACTIVE_AUTO &&
      !g_atomic_int_get (&self->stopping)) {
    viewer->mode =
        gst_mng_query_status (self->srcpad, &status) && status.has_viewer
        ? GST_MNG_INTERACTIVE_ALWAYS
        : GST_MNG_INTERACTIVE_NEVER;
    GST_DEBUG_OBJECT (self, "%s is watching",
        viewer->mode == GST_MNG_INTERACTIVE_ALWAYS ? "somebody" : "nobody");
  }
  return viewer->mode != GST_MNG_INTERACTIVE_NEVER;
}

static void
post_waiting (GstMngDemux *self, const gchar *reason, const MngSignals *signals,
    GstClockTime timeout)
{
  GstStructure *fields = gst_structure_new ("mng-waiting", "reason",
      G_TYPE_STRING, reason, "timeout", GST_TYPE_CLOCK_TIME, timeout, NULL);
  GValue array = G_VALUE_INIT;

  g_value_init (&array, GST_TYPE_ARRAY);
  for (guint i = 0; signals && i < MIN (signals->count, MNG_MAX_SIGNALS); i++) {
    GValue number = G_VALUE_INIT;

    g_value_set_uint (g_value_init (&number, G_TYPE_UINT), signals->numbers[i]);
    gst_value_array_append_and_take_value (&array, &number);
  }
  gst_structure_take_value (fields, "signals", &array);
  GST_DEBUG_OBJECT (self, "%" GST_PTR_FORMAT, fields);
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_element (GST_OBJECT (self), fields));
}

/* Lets one interval pass. A sink that pauses or steps needs something to
 * preroll on. */
static gboolean
hold (GstMngDemux *self)
{
  GstMngViewer *viewer = &self->play.viewer;
  GstClockTime time = get_time_to_hold (self);

  set_held_time (self, time);
  if (g_get_monotonic_time () >= viewer->next_gap_time &&
      gst_mng_pipeline_is_prerolling (GST_ELEMENT (self))) {
    viewer->next_gap_time = g_get_monotonic_time () + GAP_INTERVAL;
    gst_pad_push_event (self->srcpad, gst_event_new_gap (time, 0));
  }
  g_usleep (POLL_INTERVAL);
  return FALSE;
}

static gboolean
has_come (GstClockTime time, GstClockTime now)
{
  return GST_CLOCK_TIME_IS_VALID (now) && now >= time;
}

/* Starts a segment at @time, which is shown at the running time @base. */
static void
go_on_at (GstMngDemux *self, GstClockTime time, GstClockTime base)
{
  GstSegment *segment = &self->segment;

  GST_OBJECT_LOCK (self);
  segment->start = segment->time = segment->position =
      MIN (time, segment->stop);
  segment->base = base;
  segment->offset = 0;
  GST_OBJECT_UNLOCK (self);
  self->play.has_segment = FALSE;
}

/* The next three return TRUE if the play goes on with @next. */

static gboolean
wait_at_frame (GstMngDemux *self, const MngTimedFrame *next, GstClockTime now)
{
  GstMngShown *shown = &self->play.viewer.shown;
  MngWait *wait = &shown->cues.wait;
  GstClockTime earliest = wait->delay > 0 ? shown->end : shown->start;
  GstClockTime timeout = wait->timeout < MNG_INFINITY
      ? ticks_to_span (self, wait->timeout)
      : GST_CLOCK_TIME_NONE;
  GstClockTime latest = GST_CLOCK_TIME_IS_VALID (timeout) ? earliest + timeout
                                                          : GST_CLOCK_TIME_NONE;

  if (!has_come (earliest, now + (GST_CLOCK_TIME_IS_VALID (now) ? LEAD : 0)))
    return hold (self);
  if (!gst_mng_actions_take (
          &self->actions, wait->condition, &wait->signals, shown->start) &&
      now + LEAD < latest) {
    if (!shown->is_announced && now >= earliest) {
      /* The application may answer the message with a seek. */
      set_held_time (self, get_time_to_hold (self));
      post_waiting (self, "frame",
          wait->condition == MNG_CONDITION_SIGNAL ? &wait->signals : NULL,
          timeout);
      shown->is_announced = TRUE;
    }
    return hold (self);
  }
  wait->condition = MNG_CONDITION_DETERMINISTIC;
  shown->is_announced = FALSE;
  shown->end = CLAMP (now + LEAD, earliest, latest);
  go_on_at (self, next ? next->time : self->end_time, shown->end);
  return TRUE;
}

/* Passes over the rounds that are left, and then jumps to the frame after them.
 */
static gboolean
leave_loop (GstMngDemux *self, const MngTimedFrame *next, gboolean in_loop)
{
  GstMngShown *shown = &self->play.viewer.shown;

  if (in_loop) {
    shown->frame = next->frame->position.frame;
    mng_sequencer_advance (self->play.file.sequencer);
    return FALSE;
  }
  if (next && next->number != shown->number + 1)
    return gst_mng_demux_jump (self, next->number, GST_CLOCK_TIME_NONE)
        ? FALSE
        : hold (self);
  self->play.viewer.loop = (GstMngLoopPlay){ 0 };
  shown->cues.round.serial = 0;
  return TRUE;
}

/* Warns if it cannot. */
static gboolean
can_leave_loop (GstMngDemux *self)
{
  GstMngViewer *viewer = &self->play.viewer;
  const MngRound *round = &viewer->shown.cues.round;
  guint64 length =
      (viewer->shown.frame - round->first_frame + 1) / (round->number + 1);

  if (round->loop.count >= MNG_INFINITY ||
      MIN (round->loop.count, round->loop.max) - round->number <=
          MAX_SKIPPED_FRAMES / MAX (length, 1))
    return TRUE;
  if (!viewer->loop.was_refused)
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("A loop of %u rounds is too long to be left early.",
            round->loop.count),
        (NULL));
  viewer->loop.was_refused = TRUE;
  return FALSE;
}

static gboolean
end_round (GstMngDemux *self, const MngTimedFrame *next, gboolean in_loop,
    GstClockTime now)
{
  GstMngLoopPlay *played = &self->play.viewer.loop;
  GstMngShown *shown = &self->play.viewer.shown;
  const MngRound *round = &shown->cues.round;
  const MngLoop *loop = &round->loop;
  guint64 rounds = MAX (played->rounds, round->number) + 1;
  /* A range of frames or of time ends where it says. */
  gboolean is_endless = loop->count >= MNG_INFINITY &&
      mng_index_settings (self->index)->fragment.kind <= MNG_FRAGMENT_NAME;

  if (!has_come (shown->end - MIN (shown->end, LEAD), now))
    return hold (self);
  played->was_ended = played->was_ended ||
      (gst_mng_actions_take (
           &self->actions, loop->condition, &loop->signals, played->start) &&
          can_leave_loop (self));
  if ((played->was_ended && rounds >= loop->min) ||
      (loop->max < MNG_INFINITY && rounds >= loop->max) ||
      (!in_loop && !is_endless)) {
    if (in_loop && !has_come (shown->end, now))
      return hold (self);
    played->is_leaving = TRUE;
    return leave_loop (self, next, in_loop);
  }
  if (!played->is_announced)
    post_waiting (self, "loop",
        loop->condition == MNG_CONDITION_SIGNAL ? &loop->signals : NULL,
        GST_CLOCK_TIME_NONE);
  played->is_announced = TRUE;
  /* The timeline has only so many rounds of an endless loop. */
  if (!in_loop &&
      !gst_mng_demux_jump (self,
          shown->number -
              MIN (shown->number, shown->frame - round->first_frame),
          shown->end))
    return hold (self);
  played->rounds = rounds;
  shown->cues.round.number = G_MAXUINT64;
  return in_loop;
}

/* Sinks do not tell when the pointer leaves their window, so the outermost
 * pixels count as outside. */
static gboolean
is_inside (const GstMngPointerEvent *event, MngSize size)
{
  return event->x > 0 && event->y > 0 && (guint32) event->x + 1 < size.width &&
      (guint32) event->y + 1 < size.height;
}

/* The segment that the latest pointer event asks for, or NULL. */
static const gchar *
follow_pointer (GstMngDemux *self)
{
  GstMngViewer *viewer = &self->play.viewer;
  const MngEvents *events = self->play.file.events;
  const gchar *wanted = NULL, *name;
  GstMngPointerEvent event;

  while (gst_mng_actions_take_pointer (&self->actions, &event)) {
    gboolean inside = is_inside (&event, self->play.format.size);

    if (inside != viewer->has_pointer) {
      viewer->has_pointer = inside;
      self->play.file.last_move = NULL;
      if ((name = mng_events_match (events,
               inside ? MNG_EVENT_ENTER : MNG_EVENT_LEAVE, event.x, event.y)))
        wanted = name;
    }
    if (!inside ||
        !(name = mng_events_match (events, event.type, event.x, event.y)))
      continue;
    /* Moving on within an area does not play its segment again. */
    if (event.type != MNG_EVENT_MOVE || name != self->play.file.last_move)
      wanted = name;
    if (event.type == MNG_EVENT_MOVE)
      self->play.file.last_move = name;
  }
  return wanted;
}

static void
load_events (GstMngDemux *self, guint64 offset)
{
  GstMngPlay *play = &self->play;
  gboolean lacks_mask = FALSE;

  play->reader.flow = GST_FLOW_OK;
  play->reader.min_offset = gst_mng_reader_need_nothing;
  play->file.events =
      mng_events_load (&play->reader.source, offset, &lacks_mask);
  mng_index_scan (self->index, &play->reader.source);
  play->reader.min_offset = gst_mng_demux_min_offset;
  if (g_atomic_int_get (&self->interrupted)) {
    g_clear_pointer (&play->file.events, mng_events_free);
    return;
  }
  play->file.has_loaded_events = TRUE;
  if (!play->file.events || lacks_mask)
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        ("%s",
            lacks_mask ? "A mask of the evNT chunk is no stored grey or "
                         "indexed image. Its events are ignored."
                       : "The evNT chunk is damaged. All segments are played "
                         "in turn."),
        (NULL));
}

static gboolean
wait_for_pointer (GstMngDemux *self, GstClockTime now)
{
  GstMngFile *file = &self->play.file;
  GstMngShown *shown = &self->play.viewer.shown;
  const gchar *name;
  MngSchedule schedule;
  MngPosition position;

  if (!has_come (shown->end, now))
    return hold (self);
  if ((name = follow_pointer (self)))
    file->wanted_segment = name;
  if (!file->wanted_segment) {
    if (!shown->is_announced)
      post_waiting (self, "pointer", NULL, GST_CLOCK_TIME_NONE);
    shown->is_announced = TRUE;
    return hold (self);
  }
  GST_DEBUG_OBJECT (self, "the pointer asks for \"%s\"", file->wanted_segment);
  mng_index_get_schedule (self->index, &schedule);
  if (mng_metadata_find_segment (
          mng_index_metadata (self->index), file->wanted_segment, &position) &&
      position.frame < schedule.end.frame) {
    if (!gst_mng_demux_jump (
            self, self->start.number + position.frame, GST_CLOCK_TIME_NONE))
      return hold (self);
  } else if (!file->warned_of_segment) {
    file->warned_of_segment = TRUE;
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        ("The evNT chunk names a segment \"%s\", which is missing or has no "
         "frame.",
            file->wanted_segment),
        (NULL));
  }
  file->wanted_segment = NULL;
  return FALSE;
}

gboolean
gst_mng_demux_consult_viewer (GstMngDemux *self, const MngTimedFrame *next)
{
  GstMngViewer *viewer = &self->play.viewer;
  GstMngFile *file = &self->play.file;
  const GstMngShown *shown = &viewer->shown;
  const MngCues *cues = &shown->cues;
  gboolean follows, in_loop;
  MngSummary summary;
  GstClockTime now;

  if (!shown->valid || viewer->mode == GST_MNG_INTERACTIVE_NEVER ||
      (cues->wait.condition < MNG_CONDITION_USER && cues->round.serial == 0 &&
          cues->segment == 0))
    return TRUE;
  /* Otherwise the file or the pass has ended. */
  follows = next && next->frame->position.frame == shown->frame + 1;
  in_loop = follows && next->frame->cues.round.serial == cues->round.serial;
  if (viewer->loop.is_leaving && !leave_loop (self, next, in_loop))
    return FALSE;
  mng_index_get_summary (self->index, &summary);
  now = gst_mng_get_running_time (GST_ELEMENT (self));

  if (cues->wait.condition >= MNG_CONDITION_USER && is_watched (self) &&
      !wait_at_frame (self, next, now))
    return FALSE;
  if (cues->round.serial != 0 &&
      !(summary.endless && cues->round.loop.count >= MNG_INFINITY) &&
      cues->round.number != G_MAXUINT64 &&
      (!in_loop || next->frame->cues.round.number != cues->round.number) &&
      gst_mng_demux_can_seek (self) && is_watched (self) &&
      !end_round (self, next, in_loop, now))
    return FALSE;
  if (summary.events_offset == 0 || cues->segment == 0 ||
      (follows && next->frame->cues.segment == cues->segment) ||
      mng_index_settings (self->index)->fragment.kind != MNG_FRAGMENT_NONE ||
      !gst_mng_demux_can_seek (self) || !is_watched (self))
    return TRUE;
  if (!file->has_loaded_events) {
    load_events (self, summary.events_offset);
    return FALSE;
  }
  return !file->events || wait_for_pointer (self, now);
}
