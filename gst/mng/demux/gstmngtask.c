/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngtask.h"

#include "base/lock.h"
#include "common/gstmngcontext.h"
#include "common/gstmngpipeline.h"
#include "common/gstmngquery.h"

/* After an application's EOS, a display is flushed if it has more to show. */
#define MAX_TIME_TO_EOS GST_SECOND

/* Why the task has to stop what it is doing. Any reason interrupts all reads.
 */
typedef enum
{
  STOP_NONE,
  STOP_HALT, /* for a seek, a flush or a change of state; it sends nothing */
  STOP_EOS, /* for an application's EOS; it sends that on */
} Stop;

struct _GstMngTask
{
  GstElement *element;
  GstPad *sinkpad, *srcpad;
  GstMngStore *store;
  GstMngTagger *tagger;
  GstMngWaiter *waiter;
  GstMngSegment segment;

  /* Atomic */
  gint stop; /* Stop */
  gint ending; /* MngEnding */
  GThread *thread; /* while it is in a step */

  /* Taken to stop and start the task, before the source pad's stream lock. */
  GMutex control_lock;
  GstMngPlay *play; /* set under both; NULL if there is no stream */

  /* Under the element's object lock. */
  MngSeries *series;
  GstPadMode mode;
  guint32 seek_seqnum;
};

GstMngTask *
gst_mng_task_new (GstPad *sinkpad, GstPad *srcpad, GstMngStore *store,
    GstMngTagger *tagger, GstMngWaiter *waiter)
{
  GstMngTask *self = g_new (GstMngTask, 1);

  *self = (GstMngTask){ .element = GST_PAD_PARENT (srcpad),
    .sinkpad = sinkpad,
    .srcpad = srcpad,
    .store = store,
    .tagger = tagger,
    .waiter = waiter };
  gst_mng_segment_init (&self->segment);
  g_mutex_init (&self->control_lock);
  return self;
}

void
gst_mng_task_free (GstMngTask *self)
{
  gst_mng_segment_clear (&self->segment);
  g_mutex_clear (&self->control_lock);
  g_free (self);
}

/* The streaming thread */

/* Pushes EOS or segment-done. The message of the latter comes last, since its
 * handler may seek at once. */
static void
end_segment (GstMngTask *self, GstFlowReturn flow)
{
  GstMngSegmentState state = gst_mng_segment_get (&self->segment);
  gint64 position = (gint64) state.segment.position;
  gboolean goes_on = flow == GST_FLOW_EOS &&
      g_atomic_int_get (&self->ending) == MNG_ENDING_NONE &&
      state.segment.flags & GST_SEGMENT_FLAG_SEGMENT;
  GstMessage *message;

  gst_mng_play_finish (self->play);
  gst_mng_pad_push_event (self->srcpad,
      goes_on ? gst_event_new_segment_done (GST_FORMAT_TIME, position)
              : gst_event_new_eos (),
      state.seqnum);
  if (g_atomic_int_get (&self->stop) != STOP_HALT)
    gst_mng_store_set_flow (self->store, flow);
  if (!goes_on)
    return;
  message = gst_message_new_segment_done (
      GST_OBJECT (self->element), GST_FORMAT_TIME, position);
  gst_message_set_seqnum (message, state.seqnum);
  gst_element_post_message (self->element, message);
}

static void
pause_for (GstMngTask *self, GstFlowReturn flow)
{
  GST_DEBUG_OBJECT (self->element, "pausing: %s", gst_flow_get_name (flow));
  if (flow == GST_FLOW_CUSTOM_ERROR) {
    flow = GST_FLOW_ERROR;
  } else if (flow != GST_FLOW_EOS && flow != GST_FLOW_FLUSHING) {
    if (gst_mng_pipeline_is_stopping (self->element))
      flow = GST_FLOW_FLUSHING;
    else
      GST_ELEMENT_FLOW_ERROR (self->element, flow);
  }
  gst_pad_pause_task (self->srcpad);
  /* This comes after the pause, so that a later request starts the task again.
   * Queries may read again from here on. */
  if (g_atomic_int_compare_and_exchange (&self->stop, STOP_EOS, STOP_NONE) &&
      flow == GST_FLOW_FLUSHING)
    flow = GST_FLOW_EOS;
  if (flow != GST_FLOW_FLUSHING)
    end_segment (self, flow);
  else if (g_atomic_int_get (&self->stop) != STOP_HALT)
    gst_mng_store_set_flow (self->store, flow);
}

static void
loop (gpointer data)
{
  GstMngTask *self = data;
  GstFlowReturn flow;

  g_atomic_pointer_set (&self->thread, g_thread_self ());
  flow = g_atomic_int_get (&self->stop) == STOP_NONE
      ? gst_mng_play_step (self->play, &self->ending)
      : GST_FLOW_FLUSHING;
  if (flow != GST_FLOW_OK)
    pause_for (self, flow);
  g_atomic_pointer_set (&self->thread, NULL);
}

/* Stopping and starting */

static void
wake (GstMngTask *self)
{
  gst_mng_store_set_interrupted (self->store, TRUE);
  gst_mng_waiter_wake (self->waiter);
}

static void
interrupt (GstMngTask *self)
{
  g_atomic_int_set (&self->stop, STOP_HALT);
  wake (self);
}

/* With the control lock. Takes the stream lock, which resume() releases. */
static void
halt (GstMngTask *self)
{
  interrupt (self);
  gst_pad_pause_task (self->srcpad);
  GST_PAD_STREAM_LOCK (self->srcpad);
}

static void
resume (GstMngTask *self)
{
  gst_mng_store_set_interrupted (self->store, FALSE);
  g_atomic_int_set (&self->stop, STOP_NONE);
  gst_mng_store_set_flow (self->store, GST_FLOW_OK);
  gst_pad_start_task (self->srcpad, loop, self, NULL);
  GST_PAD_STREAM_UNLOCK (self->srcpad);
}

/* The task must not be running. Takes @series, which may be NULL. */
static void
replace_stream (GstMngTask *self, MngSeries *series, GstPadMode mode)
{
  MngSeries *old;

  g_clear_pointer (&self->play, gst_mng_play_free);
  GST_OBJECT_LOCK (self->element);
  old = self->series;
  self->series = series;
  self->mode = mode;
  self->seek_seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK (self->element);
  g_clear_pointer (&old, mng_series_unref);
}

static void
init_reader (GstMngTask *self, GstMngReader *reader, GstPadMode mode)
{
  gst_mng_reader_init (reader, self->sinkpad, &self->stop);
  if (mode != GST_PAD_MODE_PULL)
    gst_mng_store_attach (self->store, reader);
}

static MngSeries *
make_series (
    GstMngTask *self, const MngDemuxSettings *settings, GstPadMode mode)
{
  guint64 offset = 0;
  g_autoptr (MngIndex) index = mode == GST_PAD_MODE_PULL
      ? gst_mng_index_context_find (self->element, &offset)
      : NULL;

  return index ? mng_series_new_scanned (index, offset)
               : mng_series_new (&settings->play);
}

void
gst_mng_task_start (
    GstMngTask *self, const MngDemuxSettings *settings, GstPadMode mode)
{
  MNG_HOLD (&self->control_lock);
  GstMngReader reader;

  if (!gst_pad_is_active (self->srcpad))
    return;
  GST_DEBUG_OBJECT (
      self->element, "starting in %s mode", gst_pad_mode_get_name (mode));
  halt (self);
  gst_mng_store_reset (self->store);
  gst_mng_segment_reset (&self->segment);
  g_atomic_int_set (&self->ending, MNG_ENDING_NONE);
  replace_stream (self, make_series (self, settings, mode), mode);
  init_reader (self, &reader, mode);
  self->play = gst_mng_play_new (settings, self->series, &reader, self->srcpad,
      &self->segment, self->tagger, self->waiter);
  resume (self);
}

void
gst_mng_task_pause (GstMngTask *self)
{
  gst_mng_store_set_flushing (self->store);
  interrupt (self);
  gst_pad_pause_task (self->srcpad);
}

gboolean
gst_mng_task_stop (GstMngTask *self)
{
  gboolean ok;

  /* Before the lock, which a seek may hold while it waits for the task. */
  interrupt (self);
  gst_mng_store_set_flushing (self->store);
  g_mutex_lock (&self->control_lock);
  interrupt (self);
  ok = gst_pad_stop_task (self->srcpad);
  replace_stream (self, NULL, GST_PAD_MODE_NONE);
  g_mutex_unlock (&self->control_lock);
  return ok;
}

GstMngInquiry
gst_mng_task_inquire (GstMngTask *self)
{
  GstMngInquiry inquiry = { .position = gst_mng_segment_get (&self->segment) };

  GST_OBJECT_LOCK (self->element);
  inquiry.series = self->series ? mng_series_ref (self->series) : NULL;
  init_reader (self, &inquiry.reader, self->mode);
  GST_OBJECT_UNLOCK (self->element);
  return inquiry;
}

/* Seeks */

/* In push mode upstream is left alone until the task knows what it needs. */
static void
flush (GstMngTask *self, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  if (GST_PAD_MODE (self->sinkpad) == GST_PAD_MODE_PULL)
    gst_pad_push_event (self->sinkpad, gst_event_ref (event));
  gst_pad_push_event (self->srcpad, event);
}

/* With the control lock, and a stream. */
static void
restart (GstMngTask *self, const GstMngSeek *seek, MngEnding ending)
{
  gboolean flushes = (seek->flags & GST_SEEK_FLAG_FLUSH) != 0;

  interrupt (self);
  if (flushes)
    flush (self, gst_event_new_flush_start (), seek->seqnum);
  halt (self);
  if (flushes) {
    flush (self, gst_event_new_flush_stop (TRUE), seek->seqnum);
    g_atomic_int_set (&self->ending, ending);
  }
  gst_mng_play_seek (self->play, seek);
  resume (self);
}

/* FALSE if another seek overrides this one. */
static gboolean
lock_for_seek (GstMngTask *self, const GstMngSeek *seek)
{
  if (g_mutex_trylock (&self->control_lock))
    return TRUE;
  /* A message's handler may run in the task, for which the lock's holder then
   * waits. */
  if (g_atomic_pointer_get (&self->thread) == g_thread_self () &&
      g_atomic_int_get (&self->stop) == STOP_HALT)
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
is_duplicate (GstMngTask *self, const GstMngSeek *seek)
{
  gboolean is_same;

  GST_OBJECT_LOCK (self->element);
  is_same = seek->seqnum == self->seek_seqnum;
  self->seek_seqnum = seek->seqnum;
  GST_OBJECT_UNLOCK (self->element);
  return is_same;
}

gboolean
gst_mng_task_seek (GstMngTask *self, GstMngSeek *seek)
{
  g_auto (GstMngInquiry) inquiry = gst_mng_task_inquire (self);
  GstMngStatusQuery status;
  GstSegment segment;
  gboolean ok;

  if (!gst_mng_inquiry_can_seek (&inquiry))
    return FALSE;
  /* The frames that are on their way will be flushed, so they do not count. */
  if (seek->flags & GST_SEEK_FLAG_FLUSH &&
      mng_request_get_first_bound (&seek->request)->type == MNG_BOUND_KEEP &&
      gst_mng_query_status (self->srcpad, &status))
    seek->position = MIN (status.position, inquiry.position.held_time);
  if (!gst_mng_segment_try_seek (&self->segment, seek, &segment) ||
      (seek->request.start.number == MNG_NO_FRAME &&
          segment.position < mng_series_get_earliest_time (inquiry.series)))
    return FALSE;
  if (is_duplicate (self, seek) || !lock_for_seek (self, seek))
    return TRUE;
  GST_DEBUG_OBJECT (self->element, "seeking to %" GST_SEGMENT_FORMAT, &segment);
  if ((ok = self->play != NULL))
    restart (self, seek, MNG_ENDING_NONE);
  g_mutex_unlock (&self->control_lock);
  return ok;
}

/* An application's EOS */

/* Whether the frames that were sent would keep a display busy for long. */
static gboolean
display_is_behind (GstMngTask *self, GstClockTime *shown)
{
  GstMngSegmentState state = gst_mng_segment_get (&self->segment);
  GstClockTime sent =
      state.segment.rate > 0 ? state.end_time : state.segment.position;
  GstMngStatusQuery status;

  if (!gst_mng_query_status (self->srcpad, &status) || !status.only_displays ||
      !GST_CLOCK_TIME_IS_VALID (status.position))
    return FALSE;
  *shown = status.position;
  return ABS (GST_CLOCK_DIFF (status.position, sent)) > MAX_TIME_TO_EOS;
}

/* With the control lock, and a stream. */
static void
end_now (GstMngTask *self)
{
  GstMngSeek seek = gst_mng_seek_from_time (0, gst_util_seqnum_next ());
  g_autoptr (GstEvent) eos =
      gst_pad_get_sticky_event (self->srcpad, GST_EVENT_EOS, 0);

  if (display_is_behind (self, &seek.position)) {
    seek.request.start.type = seek.request.stop.type = MNG_BOUND_KEEP;
    restart (self, &seek, MNG_ENDING_NOW);
  } else if (!eos &&
      g_atomic_int_compare_and_exchange (&self->stop, STOP_NONE, STOP_EOS)) {
    wake (self);
    /* It has paused if a segment is done. */
    gst_pad_start_task (self->srcpad, loop, self, NULL);
  }
}

void
gst_mng_task_end (GstMngTask *self, MngEnding ending)
{
  gint old;

  GST_DEBUG_OBJECT (self->element, "the application ends the play: %d", ending);
  do {
    old = g_atomic_int_get (&self->ending);
  } while (!g_atomic_int_compare_and_exchange (
      &self->ending, old, MAX (old, (gint) ending)));
  gst_mng_waiter_wake (self->waiter);
  /* Whoever holds the lock starts the task, which then sees the request. */
  if (!g_mutex_trylock (&self->control_lock))
    return;
  /* After a segment seek, the task may have paused and have nothing to end. */
  if (self->play &&
      (ending == MNG_ENDING_NOW ||
          gst_pad_get_task_state (self->srcpad) == GST_TASK_PAUSED))
    end_now (self);
  g_mutex_unlock (&self->control_lock);
}
