/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Seeks. Only the segment is set here: the task finds the frame, so a seek
 * returns at once, and the next one interrupts the search. */

#include "common/gstmngmeta.h"
#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* After an application's EOS, a display is flushed if it has more to show. */
#define MAX_TIME_TO_EOS GST_SECOND

typedef struct
{
  gdouble rate;
  GstSeekFlags flags;
  GstSeekType start_type, stop_type;
  gint64 start, stop; /* in time */
  /* Frames whose times the task has to find; or GST_MNG_NO_FRAME. */
  guint64 start_number, stop_number;
  GstClockTime position; /* that the sink has reached, or GST_CLOCK_TIME_NONE */
  gboolean is_for_eos;
  guint32 seqnum;
} Seek;

static gboolean
make_absolute (
    GstMngDemux *self, GstFormat format, GstSeekType *type, gint64 *value)
{
  gint64 end;

  if (*type == GST_SEEK_TYPE_NONE)
    return TRUE;
  if (*type == GST_SEEK_TYPE_END) {
    *type = GST_SEEK_TYPE_SET;
    if (!gst_mng_demux_get_duration (self, format, &end))
      return FALSE;
    *value = MAX (end + MIN (*value, 0), 0);
  }
  return *value >= -1;
}

/* For a seek in frames. The task converts the frame numbers to times, since in
 * push mode that may need data that has yet to be fetched. */
static void
convert_frame_seek (GstMngDemux *self, Seek *seek)
{
  if (seek->start_type != GST_SEEK_TYPE_NONE) {
    seek->start_number = (guint64) MAX (seek->start, 0);
    seek->start = 0;
  }
  if (seek->stop_type != GST_SEEK_TYPE_NONE) {
    seek->stop_number = (guint64) seek->stop;
    if (!gst_mng_demux_convert (
            self, GST_FORMAT_DEFAULT, seek->stop, GST_FORMAT_TIME, &seek->stop))
      seek->stop = -1;
  }
}

/* Reverse play starts at the stop, so an endless play needs one. */
static gboolean
prepare_reverse_seek (GstMngDemux *self, GstFormat format, Seek *seek)
{
  gint64 duration;

  if (seek->stop_type != GST_SEEK_TYPE_NONE && seek->stop == -1 &&
      !gst_mng_demux_get_duration (self, GST_FORMAT_TIME, &duration))
    return FALSE;
  return (seek->start_type == GST_SEEK_TYPE_NONE ||
             gst_mng_demux_convert (
                 self, format, seek->start, GST_FORMAT_TIME, &seek->start)) &&
      (seek->stop_type == GST_SEEK_TYPE_NONE ||
          gst_mng_demux_convert (
              self, format, seek->stop, GST_FORMAT_TIME, &seek->stop));
}

static gboolean
parse_seek (GstMngDemux *self, GstEvent *event, Seek *seek)
{
  GstFormat format;

  gst_event_parse_seek (event, &seek->rate, &format, &seek->flags,
      &seek->start_type, &seek->start, &seek->stop_type, &seek->stop);

  if (seek->rate == 0 ||
      (format != GST_FORMAT_TIME && format != GST_FORMAT_DEFAULT))
    return FALSE;
  /* A stop at the very end needs no duration. */
  if (seek->stop_type == GST_SEEK_TYPE_END && seek->stop >= -1) {
    seek->stop_type = GST_SEEK_TYPE_SET;
    seek->stop = -1;
  }
  if (!make_absolute (self, format, &seek->start_type, &seek->start) ||
      !make_absolute (self, format, &seek->stop_type, &seek->stop))
    return FALSE;
  if (seek->rate < 0)
    return prepare_reverse_seek (self, format, seek);
  if (format == GST_FORMAT_DEFAULT)
    convert_frame_seek (self, seek);
  return seek->start_number == GST_MNG_NO_FRAME ||
      seek->start_number <= seek->stop_number;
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

/* Gives the segment that @seek would lead to. */
static gboolean
compute_segment (GstMngDemux *self, const Seek *seek, GstSegment *segment)
{
  guint64 start, stop, position;

  GST_OBJECT_LOCK (self);
  *segment = self->segment;
  GST_OBJECT_UNLOCK (self);
  position = GST_CLOCK_TIME_IS_VALID (seek->position) ? seek->position
                                                      : segment->position;
  start = (guint64) MAX (seek->start, 0);
  stop = (guint64) seek->stop;
  if (seek->stop_type == GST_SEEK_TYPE_NONE)
    stop = seek->rate < 0 ? position : segment->stop;
  /* Continue from the position by making it the segment's start: decoders do
   * not clip to a segment's offset. */
  if (seek->start_type == GST_SEEK_TYPE_NONE)
    start = MIN (seek->rate < 0 ? segment->start : position, stop);
  return start <= stop &&
      gst_segment_do_seek (segment, seek->rate, GST_FORMAT_TIME, seek->flags,
          GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop, NULL);
}

static void
flush (GstMngDemux *self, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  /* In push mode upstream is left alone until the task knows what it needs. */
  if (GST_PAD_MODE (self->sinkpad) == GST_PAD_MODE_PULL)
    gst_pad_push_event (self->sinkpad, gst_event_ref (event));
  gst_pad_push_event (self->srcpad, event);
}

/* FALSE if another seek overrides this one. */
static gboolean
lock_for_seek (GstMngDemux *self, const Seek *seek)
{
  if (g_mutex_trylock (&self->control_lock))
    return TRUE;
  /* A handler of segment-done runs in the task, for which the lock's holder may
   * be waiting. */
  if (g_atomic_pointer_get (&self->posting_thread) == g_thread_self ())
    return FALSE;
  /* The lock may be held by a non-flushing seek that waits for a paused sink.
   * Flush to unblock it. */
  if (seek->flags & GST_SEEK_FLAG_FLUSH)
    flush (self, gst_event_new_flush_start (), seek->seqnum);
  g_mutex_lock (&self->control_lock);
  return TRUE;
}

/* Each sink of a pipeline sends the same seek. */
static gboolean
is_duplicate (GstMngDemux *self, const Seek *seek)
{
  gboolean repeated;

  GST_OBJECT_LOCK (self);
  repeated = seek->seqnum == self->seek_seqnum;
  self->seek_seqnum = seek->seqnum;
  GST_OBJECT_UNLOCK (self);
  return repeated;
}

static void
reset_output (GstMngDemux *self, guint32 seqnum)
{
  GstMngPlay *play = &self->play;

  play->discont = TRUE;
  play->has_segment = FALSE;
  play->seqnum = seqnum;
  /* Resend caps and tags, which a flush may have dropped. */
  play->format.rate.den = 0;
  play->file.has_tags = FALSE;
  gst_mng_demux_forget_shown (self);
}

gboolean
gst_mng_demux_jump (GstMngDemux *self, guint64 number, GstClockTime base)
{
  GstMngPlay *play = &self->play;
  gboolean flushing = !GST_CLOCK_TIME_IS_VALID (base);

  /* Our flush must not end that of a seek. */
  if (!g_mutex_trylock (&self->control_lock))
    return FALSE;
  GST_DEBUG_OBJECT (self, "jumping to frame %" G_GUINT64_FORMAT, number);
  if (flushing) {
    reset_output (self, gst_util_seqnum_next ());
    gst_mng_demux_push_event (self, gst_event_new_flush_start ());
    gst_mng_demux_push_event (self, gst_event_new_flush_stop (TRUE));
  }
  play->discont = TRUE;
  play->has_segment = play->viewer.shown.valid = FALSE;
  GST_OBJECT_LOCK (self);
  self->segment.base = flushing ? 0 : base;
  self->segment.offset = 0;
  GST_OBJECT_UNLOCK (self);
  gst_mng_demux_set_goal (self, GST_MNG_GOAL_SEEK,
      &(MngSeekTarget){ .by_frame = TRUE, .value = number });
  g_mutex_unlock (&self->control_lock);
  return TRUE;
}

/* With the control lock. */
static gboolean
restart (GstMngDemux *self, const Seek *seek)
{
  gboolean flushing = (seek->flags & GST_SEEK_FLAG_FLUSH) != 0;
  gboolean by_frame = seek->start_number != GST_MNG_NO_FRAME;
  GstMngPlay *play = &self->play;
  gboolean was_reverse;
  GstSegment segment;

  if (!self->is_open)
    return FALSE;
  g_atomic_int_set (&self->stopping, TRUE);
  if (flushing)
    flush (self, gst_event_new_flush_start (), seek->seqnum);
  gst_mng_demux_halt (self);
  if (flushing)
    flush (self, gst_event_new_flush_stop (TRUE), seek->seqnum);

  was_reverse = self->segment.rate < 0;
  /* Compute the segment again: the position has advanced until the halt. */
  compute_segment (self, seek, &segment);
  GST_DEBUG_OBJECT (self, "seeking to %" GST_SEGMENT_FORMAT, &segment);
  GST_OBJECT_LOCK (self);
  self->segment = segment;
  GST_OBJECT_UNLOCK (self);
  if (segment.rate < 0)
    gst_mng_demux_set_goal (self, GST_MNG_GOAL_REVERSE_SEEK,
        &(MngSeekTarget){
            .value = MIN (MAX (segment.stop, 1) - 1, G_MAXINT64) });
  else
    gst_mng_demux_set_goal (self, GST_MNG_GOAL_SEEK,
        &(MngSeekTarget){ .by_frame = by_frame,
            .value = by_frame ? seek->start_number : segment.position,
            .snap = get_snap (seek->flags) });
  if (seek->stop_type != GST_SEEK_TYPE_NONE || was_reverse)
    play->stop_number = seek->stop_number;
  reset_output (self, seek->seqnum);
  if (flushing && !seek->is_for_eos)
    g_atomic_int_set (&self->eos_requested, FALSE);
  gst_mng_demux_resume (self);
  return TRUE;
}

static gboolean
perform_seek (GstMngDemux *self, Seek *seek)
{
  GstMngStatusQuery status;
  GstSegment segment;
  gboolean ok;

  /* The frames that are on their way will be flushed, so they do not count. */
  if (seek->flags & GST_SEEK_FLAG_FLUSH &&
      (seek->rate < 0 ? seek->stop_type : seek->start_type) ==
          GST_SEEK_TYPE_NONE &&
      gst_mng_query_status (self->srcpad, &status)) {
    GST_OBJECT_LOCK (self);
    seek->position = MIN (status.position, self->held_time);
    GST_OBJECT_UNLOCK (self);
  }
  if (!compute_segment (self, seek, &segment))
    return FALSE;
  GST_OBJECT_LOCK (self);
  ok = seek->start_number != GST_MNG_NO_FRAME ||
      segment.position >= self->earliest_time;
  GST_OBJECT_UNLOCK (self);
  if (!ok)
    return FALSE;
  if (is_duplicate (self, seek))
    return TRUE;
  if (!lock_for_seek (self, seek))
    return TRUE;
  ok = restart (self, seek);
  g_mutex_unlock (&self->control_lock);
  return ok;
}

/* Whether the frames that were sent would keep a display busy for long. */
static gboolean
display_is_behind (GstMngDemux *self, GstClockTime *shown)
{
  GstMngStatusQuery status;
  GstClockTime sent;

  if (!gst_mng_query_status (self->srcpad, &status) || !status.only_displays ||
      !GST_CLOCK_TIME_IS_VALID (status.position))
    return FALSE;
  GST_OBJECT_LOCK (self);

  sent = self->segment.rate > 0 ? self->end_time : self->segment.position;
  GST_OBJECT_UNLOCK (self);
  *shown = status.position;
  return ABS (GST_CLOCK_DIFF (status.position, sent)) > MAX_TIME_TO_EOS;
}

static gboolean
has_sent_eos (GstMngDemux *self)
{
  g_autoptr (GstEvent) eos =
      gst_pad_get_sticky_event (self->srcpad, GST_EVENT_EOS, 0);

  return eos != NULL;
}

void
gst_mng_demux_request_eos (GstMngDemux *self)
{
  Seek seek = { .rate = 1.0,
    .flags = GST_SEEK_FLAG_FLUSH,
    .start_number = GST_MNG_NO_FRAME,
    .stop_number = GST_MNG_NO_FRAME,
    .is_for_eos = TRUE,
    .seqnum = gst_util_seqnum_next () };

  g_atomic_int_set (&self->eos_requested, TRUE);
  /* Whoever holds the lock starts the task, which then sees the request. */
  if (!g_mutex_trylock (&self->control_lock))
    return;
  if (self->is_open && display_is_behind (self, &seek.position)) {
    restart (self, &seek);
  } else if (self->is_open && !g_atomic_int_get (&self->stopping) &&
      !has_sent_eos (self)) {
    g_atomic_int_set (&self->interrupted, TRUE);
    gst_mng_store_wake (self->store);
    /* It has paused if a segment is done. */
    gst_mng_demux_start_task (self);
  }
  g_mutex_unlock (&self->control_lock);
}

static gboolean
instant_rate_change (GstMngDemux *self, const Seek *seek)
{
  GstEvent *event;
  gdouble factor;

  if (seek->start_type != GST_SEEK_TYPE_NONE ||
      seek->stop_type != GST_SEEK_TYPE_NONE ||
      seek->flags & GST_SEEK_FLAG_FLUSH)
    return FALSE;
  GST_OBJECT_LOCK (self);
  factor = seek->rate / self->segment.rate;
  GST_OBJECT_UNLOCK (self);
  if (factor < 0)
    return FALSE;
  event = gst_event_new_instant_rate_change (
      factor, (GstSegmentFlags) seek->flags & GST_SEGMENT_INSTANT_FLAGS);
  gst_event_set_seqnum (event, seek->seqnum);
  return gst_pad_push_event (self->srcpad, event);
}

static gboolean
parse_toc_select (GstMngDemux *self, GstEvent *event, Seek *seek)
{
  g_autofree gchar *uid = NULL;
  GstTocEntry *entry;

  gst_event_parse_toc_select (event, &uid);
  GST_OBJECT_LOCK (self);
  entry = self->toc ? gst_toc_find_entry (self->toc, uid) : NULL;
  if (entry)
    gst_toc_entry_get_start_stop_times (entry, &seek->start, NULL);
  GST_OBJECT_UNLOCK (self);
  return entry != NULL;
}

gboolean
gst_mng_demux_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMngDemux *self = GST_MNG_DEMUX (parent);
  Seek seek = { .rate = 1.0,
    .flags = GST_SEEK_FLAG_FLUSH,
    .start_type = GST_SEEK_TYPE_SET,
    .stop_type = GST_SEEK_TYPE_SET,
    .stop = -1,
    .start_number = GST_MNG_NO_FRAME,
    .stop_number = GST_MNG_NO_FRAME,
    .position = GST_CLOCK_TIME_NONE,
    .seqnum = gst_event_get_seqnum (event) };
  gboolean ok;

  /* It goes on upstream, so that a player still gets its keys. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION)
    gst_mng_actions_add_navigation (
        &self->actions, event, gst_mng_get_running_time (GST_ELEMENT (self)));
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    ok = parse_seek (self, event, &seek);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_TOC_SELECT)
    ok = parse_toc_select (self, event, &seek);
  else
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  if (ok && seek.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE)
    return instant_rate_change (self, &seek);
  ok = ok && gst_mng_demux_can_seek (self) && perform_seek (self, &seek);
  if (!ok)
    GST_DEBUG_OBJECT (self, "refusing a seek at rate %g", seek.rate);
  return ok;
}
