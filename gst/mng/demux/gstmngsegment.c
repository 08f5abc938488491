/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngsegment.h"

#include "base/lock.h"

GstMngSeek
gst_mng_seek_from_time (gint64 start, guint32 seqnum)
{
  return (GstMngSeek){ 1.0, GST_SEEK_FLAG_FLUSH, mng_request_from_time (start),
    GST_CLOCK_TIME_NONE, seqnum };
}

void
gst_mng_segment_init (GstMngSegment *self)
{
  g_mutex_init (&self->lock);
  gst_mng_segment_reset (self);
}

void
gst_mng_segment_clear (GstMngSegment *self)
{
  g_mutex_clear (&self->lock);
}

GstMngSegmentState
gst_mng_segment_get (GstMngSegment *self)
{
  MNG_HOLD (&self->lock);

  return self->state;
}

void
gst_mng_segment_reset (GstMngSegment *self)
{
  MNG_HOLD (&self->lock);

  self->state = (GstMngSegmentState){ .serial = 1,
    .seqnum = gst_util_seqnum_next (),
    .stop_number = MNG_NO_FRAME,
    .held_time = GST_CLOCK_TIME_NONE };
  gst_segment_init (&self->state.segment, GST_FORMAT_TIME);
}

/* A play goes on from the position by making that the segment's start, since
 * decoders do not clip to a segment's offset. */
gboolean
gst_mng_segment_try_seek (
    GstMngSegment *self, const GstMngSeek *seek, GstSegment *segment)
{
  guint64 start, stop;

  *segment = gst_mng_segment_get (self).segment;
  start = segment->start;
  stop = segment->stop;
  return mng_request_apply (&seek->request,
             GST_CLOCK_TIME_IS_VALID (seek->position) ? seek->position
                                                      : segment->position,
             &start, &stop) &&
      gst_segment_do_seek (segment, seek->rate, GST_FORMAT_TIME, seek->flags,
          GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop, NULL);
}

static MngSnap
get_snap (GstSeekFlags flags)
{
  if (!(flags & GST_SEEK_FLAG_KEY_UNIT))
    return MNG_SNAP_NONE;
  if (flags & GST_SEEK_FLAG_SNAP_BEFORE)
    return flags & GST_SEEK_FLAG_SNAP_AFTER ? MNG_SNAP_NEAREST
                                            : MNG_SNAP_BEFORE;
  return flags & GST_SEEK_FLAG_SNAP_AFTER ? MNG_SNAP_AFTER : MNG_SNAP_ANY;
}

MngSeek
gst_mng_segment_seek (GstMngSegment *self, const GstMngSeek *seek)
{
  GstMngSegmentState *state = &self->state;
  const MngRequest *request = &seek->request;
  gboolean by_frame = request->start.number != MNG_NO_FRAME;
  GstSegment segment;

  gst_mng_segment_try_seek (self, seek, &segment);
  g_mutex_lock (&self->lock);
  if (request->stop.type != MNG_BOUND_KEEP || segment.rate < 0)
    state->stop_number = request->stop.number;
  state->segment = segment;
  state->serial++;
  state->seqnum = seek->seqnum;
  state->held_time = GST_CLOCK_TIME_NONE;
  g_mutex_unlock (&self->lock);
  return (MngSeek){ .reverse = segment.rate < 0,
    .key_units = (segment.flags & GST_SEGMENT_FLAG_TRICKMODE_KEY_UNITS) != 0,
    .target = { .by_frame = by_frame,
        .value = by_frame ? request->start.number : segment.position,
        .snap = get_snap (seek->flags) },
    .start = segment.start,
    .stop = request->stop_is_guess ? MNG_TIME_NONE : segment.stop,
    .stop_number = state->stop_number };
}

void
gst_mng_segment_adopt (GstMngSegment *self, const GstSegment *upstream)
{
  MNG_HOLD (&self->lock);
  GstSegment *segment = &self->state.segment, adopted = *upstream;

  /* Upstream posts its own segment-done. */
  adopted.flags &= ~GST_SEGMENT_FLAG_SEGMENT;
  adopted.position = segment->position;
  if (adopted.rate < 0 || segment->rate < 0 ||
      gst_segment_is_equal (&adopted, segment))
    return;
  adopted.position = adopted.start;
  *segment = adopted;
  self->state.serial++;
}

void
gst_mng_segment_land (GstMngSegment *self, MngPoint point)
{
  MNG_HOLD (&self->lock);
  GstSegment *segment = &self->state.segment;

  if (segment->rate < 0)
    segment->stop = point.time;
  else
    segment->start = segment->time = point.time;
  segment->position = point.time;
  self->state.number = point.number;
}

void
gst_mng_segment_rebase (
    GstMngSegment *self, GstClockTime time, GstClockTime running_time)
{
  MNG_HOLD (&self->lock);
  GstSegment *segment = &self->state.segment;

  if (GST_CLOCK_TIME_IS_VALID (time))
    segment->start = segment->time = segment->position =
        MIN (time, segment->stop);
  segment->base = running_time;
  segment->offset = 0;
  self->state.serial++;
}

void
gst_mng_segment_restart (GstMngSegment *self, guint32 seqnum)
{
  gst_mng_segment_rebase (self, GST_CLOCK_TIME_NONE, 0);
  g_mutex_lock (&self->lock);
  self->state.seqnum = seqnum;
  self->state.held_time = GST_CLOCK_TIME_NONE;
  g_mutex_unlock (&self->lock);
}

void
gst_mng_segment_advance (GstMngSegment *self, MngPoint point)
{
  MNG_HOLD (&self->lock);
  GstMngSegmentState *state = &self->state;
  GstSegment *segment = &state->segment;

  if (segment->rate < 0) {
    segment->position = CLAMP (point.time, segment->start, segment->position);
    state->number = point.number;
  } else {
    segment->position = CLAMP (point.time, segment->position, segment->stop);
    state->number = MAX (state->number, point.number);
  }
}

void
gst_mng_segment_note_frame (GstMngSegment *self, GstClockTime end_time)
{
  MNG_HOLD (&self->lock);

  self->state.end_time = end_time;
  self->state.held_time = GST_CLOCK_TIME_NONE;
}

void
gst_mng_segment_hold (GstMngSegment *self, GstClockTime time)
{
  MNG_HOLD (&self->lock);

  self->state.held_time = MAX (time, self->state.segment.start);
}
