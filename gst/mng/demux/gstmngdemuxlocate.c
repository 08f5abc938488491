/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the frame that the task has to go on with, and the cheapest way for the
 * decoder to get there.
 *
 * Reverse play goes through windows of a few frames, from the last to the
 * first. Each is reached like the target of a seek and sent forwards; the
 * decoder holds its frames, and outputs them in reverse. */

#include "common/gstmngmeta.h"
#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* Fewer frames are not worth a snapshot, since the query for one waits for all
 * queues before the decoder to run empty. */
#define MIN_SNAPSHOT_DISTANCE 32
/* A power of two, as all windows are, so that snapshots fall between them. */
#define MAX_WINDOW 64
#define MAX_WINDOW_BYTES (96 << 20)
/* A prologue of more frames is not painted just to look for damage. */
#define MAX_TRIAL_BUFFERS 64

void
gst_mng_demux_set_goal (
    GstMngDemux *self, GstMngGoal goal, const MngSeekTarget *target)
{
  GstMngPlay *play = &self->play;

  play->goal = goal;
  play->seek_target = *target;
  mng_locator_clear (&play->file.locator);
  play->file.locator_started = FALSE;
}

static gboolean
is_key_units_only (GstMngDemux *self)
{
  return (self->segment.flags & GST_SEGMENT_FLAG_TRICKMODE_KEY_UNITS) != 0;
}

static MngStatus
run_locator (GstMngDemux *self)
{
  return mng_locator_run (
      &self->play.file.locator, self->index, &self->play.reader.source);
}

/* Asks the decoder whether it can paint the location's sync point. */
static MngStatus
check_sync_point (
    GstMngDemux *self, const MngLocation *location, gboolean *damaged)
{
  GstMngPlay *play = &self->play;
  g_autoptr (GstBufferList) buffers = gst_buffer_list_new ();
  MngTimedFrame timed = { .preparatory = TRUE };
  MngStatus status = MNG_OK;
  GstBuffer *buffer;

  mng_sequencer_jump (play->file.sequencer, location);
  while (timed.preparatory &&
      gst_buffer_list_length (buffers) < MAX_TRIAL_BUFFERS &&
      (status = mng_sequencer_peek (
           play->file.sequencer, &play->reader.source, &timed)) == MNG_OK &&
      (status = gst_mng_reader_get_frame (
           &play->reader, timed.frame, &buffer)) == MNG_OK) {
    gst_buffer_list_add (buffers, buffer);
    mng_sequencer_advance (play->file.sequencer);
  }
  *damaged = status == MNG_OK && !timed.preparatory &&
      gst_mng_query_damage (self->srcpad, buffers);
  return status == MNG_END ? MNG_OK : status;
}

/* A frame that covers the canvas is a sync point only if its image can be
 * decoded; otherwise the frame before it shows through. The one that a fragment
 * starts from is taken as it is, as on every pass. */
static MngStatus
avoid_damaged_sync_point (GstMngDemux *self, MngLocation *location)
{
  MngLocator *locator = &self->play.file.locator;
  MngSchedule schedule;

  mng_index_get_schedule (self->index, &schedule);
  for (guint64 step = 1;
       location->sync.position.frame > schedule.origin.frame &&
       !location->sync.at_seek;
       step *= 2) {
    guint64 sync = location->sync.position.frame;
    gboolean damaged;
    MngStatus status = check_sync_point (self, location, &damaged);

    if (status != MNG_OK || !damaged)
      return status;
    GST_DEBUG_OBJECT (
        self, "the sync point at frame %" G_GUINT64_FORMAT " is damaged", sync);
    /* The locator counts from the origin. */
    sync -= schedule.origin.frame;
    mng_locator_start (locator,
        &(MngSeekTarget){ .by_frame = TRUE, .value = sync - MIN (step, sync) });
    if ((status = run_locator (self)) != MNG_OK)
      return status;
    location->sync = locator->location.sync;
  }
  return MNG_OK;
}

/* Sets the sequencer to the first frame that the decoder needs for @location.
 */
static GstFlowReturn
jump (GstMngDemux *self, MngLocation location)
{
  GstMngPlay *play = &self->play;
  gboolean reverse = self->segment.rate < 0;
  GstMngResumeQuery query = { .stream = play->serial,
    .sync = location.sync.position.frame,
    .target = location.frame,
    .window = reverse ? play->window : 0 };

  play->goal = GST_MNG_GOAL_NONE;
  if (!location.past_end && !is_key_units_only (self)) {
    if ((reverse ? query.target > query.sync
                 : query.target - query.sync >= MIN_SNAPSHOT_DISTANCE) &&
        gst_mng_query_resume (self->srcpad, &query))
      location.resume = query.resume;
    if (location.resume == 0 &&
        avoid_damaged_sync_point (self, &location) != MNG_OK)
      return play->reader.flow;
  }
  GST_DEBUG_OBJECT (self,
      "reaching frame %" G_GUINT64_FORMAT " from frame %" G_GUINT64_FORMAT
      ", %s",
      location.frame, MAX (location.resume, location.sync.position.frame),
      location.resume ? "after a snapshot" : "a sync point");
  play->file.sync = location.sync.position.frame;
  mng_sequencer_jump (play->file.sequencer, &location);
  return GST_FLOW_OK;
}

static void
set_position (GstMngDemux *self, GstClockTime time, guint64 number)
{
  GST_OBJECT_LOCK (self);
  self->segment.position =
      CLAMP (time, self->segment.start, self->segment.stop);
  self->position_number = number;
  GST_OBJECT_UNLOCK (self);
}

static void
post_segment_start (GstMngDemux *self)
{
  GstMessage *message;

  if (!(self->segment.flags & GST_SEGMENT_FLAG_SEGMENT))
    return;
  message = gst_message_new_segment_start (
      GST_OBJECT (self), GST_FORMAT_TIME, (gint64) self->segment.position);
  gst_message_set_seqnum (message, self->play.seqnum);
  gst_element_post_message (GST_ELEMENT (self), message);
}

static GstFlowReturn
finish_seek (GstMngDemux *self, const MngLocation *location)
{
  GstSegment *segment = &self->segment;

  self->play.target_number = self->start.number + location->number;
  GST_OBJECT_LOCK (self);
  segment->start = segment->time =
      MIN (self->start.time + location->time, segment->stop);
  GST_OBJECT_UNLOCK (self);
  set_position (self, segment->start, self->play.target_number);
  post_segment_start (self);
  return jump (self, *location);
}

/* If there is no later sync point, the locator gives the one before. */
static GstFlowReturn
finish_skip (GstMngDemux *self, MngLocation location)
{
  location.past_end |=
      self->start.number + location.number < self->play.seek_target.value;
  return jump (self, location);
}

/* The decoder holds a whole window, which must be a small part of its memory.
 */
static guint
choose_window (GstMngDemux *self)
{
  GstMngStatusQuery status = { .max_memory = G_MAXUINT64 };
  guint64 frame_bytes = 1, budget;
  guint window = MAX_WINDOW;
  MngSummary summary;

  mng_index_get_summary (self->index, &summary);
  /* All frames of a window go out with the caps of its last. */
  if ((summary.sizes.count > 1 && self->play.file.scaled_size.width == 0) ||
      (summary.aspect_varies && self->play.display_aspect.num == 0))
    return 1;
  for (guint i = 0; i < summary.sizes.count; i++)
    frame_bytes = MAX (frame_bytes,
        (guint64) summary.sizes.entries[i].width *
            summary.sizes.entries[i].height * 4);
  gst_mng_query_status (self->srcpad, &status);
  budget = MIN (status.max_memory / 8, MAX_WINDOW_BYTES);
  while (window > 1 && window * frame_bytes > budget)
    window /= 2;
  return window;
}

GstFlowReturn
gst_mng_demux_end_window (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;

  set_position (self, play->window_time, play->target_number);
  if (play->target_number == 0 ||
      play->window_time <= MAX (self->segment.start, self->earliest_time))
    return GST_FLOW_EOS;
  play->stop_number = play->target_number;
  gst_mng_demux_set_goal (self, GST_MNG_GOAL_WINDOW_LAST,
      &(MngSeekTarget){ .by_frame = TRUE, .value = play->stop_number - 1 });
  return GST_FLOW_OK;
}

/* GstVideoDecoder starts to decode when a DISCONT buffer comes. An empty one
 * does that before the next frame has been chosen. */
GstFlowReturn
gst_mng_demux_end_run (GstMngDemux *self)
{
  GstBuffer *marker = gst_buffer_new ();

  gst_mng_demux_push_headers (self, NULL);
  GST_BUFFER_FLAG_SET (
      marker, GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_DECODE_ONLY);
  self->play.run_frames = self->play.run_bytes = 0;
  return gst_pad_push (self->srcpad, marker);
}

static GstFlowReturn
finish_reverse_seek (GstMngDemux *self, const MngLocation *location)
{
  GstMngPlay *play = &self->play;
  GstSegment *segment = &self->segment;

  GST_OBJECT_LOCK (self);
  if (location->past_end)
    segment->stop = MAX (
        MIN (segment->stop, self->start.time + location->time), segment->start);
  GST_OBJECT_UNLOCK (self);
  play->target_number =
      self->start.number + location->number + (location->past_end ? 0 : 1);
  play->window_time = segment->stop;
  set_position (self, segment->stop, play->target_number);
  post_segment_start (self);
  return gst_mng_demux_end_window (self);
}

/* Windows start at multiples of their size, and stay within one pass. */
static GstFlowReturn
find_window_start (GstMngDemux *self, const MngLocation *last)
{
  GstMngPlay *play = &self->play;
  MngSchedule schedule;
  guint64 first;

  if (last->past_end)
    return GST_FLOW_EOS;
  mng_index_get_schedule (self->index, &schedule);
  play->window = choose_window (self);
  first = is_key_units_only (self) ? last->sync.position.frame
                                   : last->frame - last->frame % play->window;
  if (last->pass > 0)
    first = MIN (MAX (first, schedule.restart.position.frame), last->frame);
  first = MAX (first, schedule.origin.frame);
  gst_mng_demux_set_goal (self, GST_MNG_GOAL_WINDOW_FIRST,
      &(MngSeekTarget){ .by_frame = TRUE,
          .value = play->stop_number - 1 - (last->frame - first) });
  return GST_FLOW_OK;
}

static GstFlowReturn
begin_window (GstMngDemux *self, const MngLocation *first)
{
  GstMngPlay *play = &self->play;
  GstFlowReturn flow = gst_mng_demux_end_run (self);

  play->target_number = self->start.number + first->number;
  play->window_time = self->start.time + first->time;
  if (is_key_units_only (self))
    play->stop_number = play->target_number + 1;
  return flow == GST_FLOW_OK ? jump (self, *first) : flow;
}

/* Whether the target lies in a later file. The locator cannot tell for a still,
 * which it takes to last for ever. */
static gboolean
target_is_past_file (GstMngDemux *self)
{
  const MngSeekTarget *target = &self->play.seek_target;
  GstMngFileStart end;

  return gst_mng_demux_get_file_end (self, self->index, &self->start, &end) &&
      target->value >= (target->by_frame ? end.number : end.time);
}

GstFlowReturn
gst_mng_demux_locate (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;
  MngSeekTarget target = play->seek_target;
  MngLocation location;
  GstFlowReturn flow;

  if (!play->file.locator_started) {
    if (gst_mng_demux_open_earlier_file (self))
      return GST_FLOW_OK;
    target.value -= MIN (
        target.value, target.by_frame ? self->start.number : self->start.time);
    gst_mng_demux_check_growth (self);
    mng_locator_start (&play->file.locator, &target);
    play->file.locator_started = TRUE;
  }
  if (run_locator (self) != MNG_OK)
    return play->reader.flow;
  location = play->file.locator.location;
  if (location.file_changed) {
    mng_problem_fill (&play->reader.problem, MNG_PROBLEM_UNSUPPORTED,
        "it has changed while playing, or its source gave wrong data after a "
        "seek");
    return GST_FLOW_CUSTOM_ERROR;
  }
  if (target_is_past_file (self) &&
      (flow = gst_mng_demux_open_next_file (self, TRUE)) != GST_FLOW_EOS)
    return flow;

  switch (play->goal) {
    case GST_MNG_GOAL_NEXT_SYNC_POINT:
      return finish_skip (self, location);
    case GST_MNG_GOAL_REVERSE_SEEK:
      return finish_reverse_seek (self, &location);
    case GST_MNG_GOAL_WINDOW_LAST:
      return find_window_start (self, &location);
    case GST_MNG_GOAL_WINDOW_FIRST:
      return begin_window (self, &location);
    default:
      return finish_seek (self, &location);
  }
}
