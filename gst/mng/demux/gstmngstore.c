/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngstore.h"

#include "base/lock.h"
#include "common/gstmngbytes.h"
#include "play/intake.h"

#define MAX_SEQUEL_WAIT (2 * G_TIME_SPAN_SECOND)
#define MAX_WAIT (500 * G_TIME_SPAN_MILLISECOND)

struct _GstMngStore
{
  GstPad *pad;

  GMutex lock; /* for all below */
  GCond cond;
  MngIntake intake;

  /* Upstream */
  gboolean flushing;
  MngRate rate;
  GstSegment segment;
  guint32 segment_seqnum, eos_seqnum, seek_seqnum;

  /* The task */
  GstFlowReturn flow; /* why it has stopped, or GST_FLOW_OK */
  gboolean interrupted;
};

GstMngStore *
gst_mng_store_new (GstPad *pad)
{
  GstMngStore *store = g_new0 (GstMngStore, 1);

  store->pad = pad;
  store->rate = (MngRate){ 0, 1 };
  g_mutex_init (&store->lock);
  g_cond_init (&store->cond);
  mng_intake_init (&store->intake);
  return store;
}

void
gst_mng_store_free (GstMngStore *store)
{
  mng_intake_clear (&store->intake);
  g_cond_clear (&store->cond);
  g_mutex_clear (&store->lock);
  g_free (store);
}

void
gst_mng_store_reset (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  mng_intake_reset (&store->intake);
  store->flushing = FALSE;
  store->seek_seqnum = store->eos_seqnum = GST_SEQNUM_INVALID;
  store->flow = GST_FLOW_OK;
  gst_segment_init (&store->segment, GST_FORMAT_BYTES);
}

static gboolean
append (GstMngStore *store, GstBuffer *buffer)
{
  GstClockTime time = GST_BUFFER_PTS (buffer);
  g_autoptr (GBytes) bytes =
      gst_mng_bytes_from_buffer (gst_buffer_ref (buffer));

  if (!bytes)
    return FALSE;
  /* GstBaseSrc may give this time to the first buffer of plain bytes. */
  if (time == 0 && store->segment.format != GST_FORMAT_TIME)
    time = GST_CLOCK_TIME_NONE;
  mng_intake_stamp (&store->intake, bytes, time, GST_BUFFER_DURATION (buffer),
      &store->segment, sizeof store->segment);
  if (mng_intake_append (&store->intake, bytes))
    g_cond_broadcast (&store->cond);
  return TRUE;
}

static gboolean
task_is_running (const GstMngStore *store)
{
  return !store->flushing && store->flow == GST_FLOW_OK;
}

/* Blocks upstream until the task needs more data or stops. A blocked source
 * cannot handle an application's EOS, and a loop may need no data for hours, so
 * the wait ends after MAX_WAIT unless the intake is full. */
static GstFlowReturn
wait_for_task (GstMngStore *store)
{
  gint64 deadline = g_get_monotonic_time () + MAX_WAIT;

  while (task_is_running (store) && mng_intake_is_ahead (&store->intake)) {
    if (mng_intake_is_full (&store->intake))
      g_cond_wait (&store->cond, &store->lock);
    else if (!g_cond_wait_until (&store->cond, &store->lock, deadline))
      break;
  }
  if (store->flushing)
    return GST_FLOW_FLUSHING;
  if (store->intake.state == MNG_INTAKE_DRAINING)
    return GST_FLOW_EOS;
  if (store->flow != GST_FLOW_OK)
    mng_intake_note_stall (&store->intake);
  return store->flow;
}

GstFlowReturn
gst_mng_store_push (GstMngStore *store, GstBuffer *buffer)
{
  MNG_HOLD (&store->lock);
  g_autoptr (GstBuffer) owned = buffer;

  if (store->flushing)
    return GST_FLOW_FLUSHING;
  switch (store->intake.state) {
    case MNG_INTAKE_STREAMING:
      return append (store, owned) ? wait_for_task (store) : GST_FLOW_ERROR;
    case MNG_INTAKE_SEEKING: /* this buffer is from before the seek */
      return GST_FLOW_OK;
    case MNG_INTAKE_STALLED: /* earlier ones were refused, so there is a gap */
      return store->flow;
    default:
      return GST_FLOW_EOS;
  }
}

/* A source that is told to stop passes the application's event on. */
gboolean
gst_mng_store_is_cut_short (GstMngStore *store, GstEvent *eos)
{
  guint64 size = gst_mng_pad_query_size (store->pad);
  MNG_HOLD (&store->lock);

  return store->intake.state == MNG_INTAKE_STREAMING &&
      store->intake.held.end < size &&
      GST_EVENT_SEQNUM (eos) != store->segment_seqnum;
}

/* Does not wait for the task, which may loop for ever: the source holds its
 * stream lock during this call, and needs it to handle an application's EOS. */
void
gst_mng_store_push_eos (GstMngStore *store, GstEvent *eos)
{
  MNG_HOLD (&store->lock);

  store->eos_seqnum = GST_EVENT_SEQNUM (eos);
  mng_intake_note_end (&store->intake);
  g_cond_broadcast (&store->cond);
}

gboolean
gst_mng_store_push_stream_start (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  if (!mng_intake_note_new_stream (&store->intake))
    return TRUE;
  g_cond_broadcast (&store->cond);
  while (task_is_running (store) && mng_intake_has_ended (&store->intake))
    g_cond_wait (&store->cond, &store->lock);
  return store->flushing || !mng_intake_has_ended (&store->intake);
}

void
gst_mng_store_set_rate (GstMngStore *store, MngRate rate)
{
  MNG_HOLD (&store->lock);

  store->rate = rate;
}

guint32
gst_mng_store_get_eos_seqnum (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  return store->eos_seqnum;
}

gboolean
gst_mng_store_can_seek (GstMngStore *store)
{
  gboolean is_known, can_seek, is_timed;

  /* Only a yes is kept, since a source may know better later. It is not asked
   * again, which could wait for a server. */
  g_mutex_lock (&store->lock);
  can_seek = store->intake.traits.can_seek;
  is_known = can_seek || store->intake.state == MNG_INTAKE_NEXT_STREAM;
  is_timed = store->rate.num > 0;
  g_mutex_unlock (&store->lock);
  /* A source of timed images may claim to seek, but not in bytes. */
  return (is_known ? can_seek : gst_mng_pad_can_seek_bytes (store->pad)) &&
      (!is_timed || gst_mng_pad_query_size (store->pad) > 0);
}

void
gst_mng_store_set_flushing (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  store->flushing = TRUE;
  g_cond_broadcast (&store->cond);
}

gboolean
gst_mng_store_take_event (GstMngStore *store, GstEvent *event)
{
  MNG_HOLD (&store->lock);

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    gst_event_copy_segment (event, &store->segment);
    store->segment_seqnum = gst_event_get_seqnum (event);
  }
  if (store->intake.state != MNG_INTAKE_SEEKING &&
      gst_event_get_seqnum (event) != store->seek_seqnum)
    return FALSE;
  store->flushing = GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START;
  if (!store->flushing)
    mng_intake_note_seek (&store->intake, TRUE);
  g_cond_broadcast (&store->cond);
  return TRUE;
}

void
gst_mng_store_set_flow (GstMngStore *store, GstFlowReturn flow)
{
  MNG_HOLD (&store->lock);

  store->flow = flow;
  g_cond_broadcast (&store->cond);
}

void
gst_mng_store_set_interrupted (GstMngStore *store, gboolean interrupted)
{
  MNG_HOLD (&store->lock);

  store->interrupted = interrupted;
  g_cond_broadcast (&store->cond);
}

gboolean
gst_mng_store_get_segment (
    GstMngStore *store, guint64 offset, GstSegment *segment)
{
  MNG_HOLD (&store->lock);
  gconstpointer stamped;

  mng_intake_get_stamp (&store->intake, offset, &stamped);
  if (stamped)
    *segment = *(const GstSegment *) stamped;
  return stamped && segment->format == GST_FORMAT_TIME;
}

/* The store as a reader's feed */

static GstMngStore *
get_store (gpointer reader)
{
  return ((GstMngReader *) reader)->store;
}

static MngStatus
fetch (MngFetchInput *input, guint64 *offset, gsize size, gsize ahead,
    GBytes **bytes)
{
  GstMngStore *store = get_store (input);
  MNG_HOLD (&store->lock);
  MngStatus status = mng_intake_check (&store->intake, *offset, size);

  if (status == MNG_OK)
    *bytes = mng_backlog_get (&store->intake.held, *offset, size, offset);
  return status;
}

/* This and seek_bytes() release the lock while they call upstream. */

static void
ask_for_traits (GstMngStore *store)
{
  MngFeedTraits traits = { 0 };

  g_mutex_unlock (&store->lock);
  traits.can_seek = gst_mng_pad_can_seek_bytes (store->pad);
  traits.is_slow = gst_mng_pad_is_slow (store->pad);
  g_mutex_lock (&store->lock);
  mng_intake_set_traits (&store->intake, traits);
}

static void
seek_bytes (GstMngStore *store, guint64 offset)
{
  GstEvent *event = gst_event_new_seek (1.0, GST_FORMAT_BYTES,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
      (gint64) offset, GST_SEEK_TYPE_NONE, -1);
  gboolean ok;

  GST_DEBUG_OBJECT (
      store->pad, "seeking upstream to byte %" G_GUINT64_FORMAT, offset);
  store->seek_seqnum = gst_event_get_seqnum (event);
  g_mutex_unlock (&store->lock);
  ok = gst_pad_push_event (store->pad, event);
  g_mutex_lock (&store->lock);
  if (!ok)
    mng_intake_note_seek (&store->intake, FALSE);
}

static MngStatus
wait_for_range (MngInput *input, guint64 offset, gsize size, MngKeep keep)
{
  GstMngStore *store = get_store (input);
  MNG_HOLD (&store->lock);
  MngProblem problem = { 0 };

  while (!store->interrupted) {
    switch (mng_intake_request (&store->intake, offset, size, keep, &problem)) {
      case MNG_INTAKE_READ:
        return MNG_OK;
      case MNG_INTAKE_ASK:
        ask_for_traits (store);
        break;
      case MNG_INTAKE_SEEK:
        seek_bytes (store, store->intake.seek_offset);
        break;
      case MNG_INTAKE_WAIT:
        g_cond_broadcast (&store->cond);
        g_cond_wait (&store->cond, &store->lock);
        mng_intake_end_wait (&store->intake);
        break;
      case MNG_INTAKE_FAIL:
        return mng_fetch_input_stop ((MngFetchInput *) input, &problem);
    }
  }
  return mng_fetch_input_stop ((MngFetchInput *) input, NULL);
}

static MngFeedTraits
get_traits (MngInput *input)
{
  GstMngStore *store = get_store (input);

  return (MngFeedTraits){ .is_slow = gst_mng_pad_is_slow (store->pad),
    .is_live = gst_mng_pad_is_live (store->pad),
    .can_seek = gst_mng_store_can_seek (store) };
}

static MngStamp
get_stamp (MngInput *input, guint64 offset)
{
  GstMngStore *store = get_store (input);
  MNG_HOLD (&store->lock);
  gconstpointer segment;
  MngStamp stamp = mng_intake_get_stamp (&store->intake, offset, &segment);

  stamp.rate = store->rate;
  return stamp;
}

static MngSequel
get_sequel (MngInput *input, guint64 end, gboolean waits)
{
  GstMngStore *store = get_store (input);
  guint64 size = gst_mng_pad_query_size (store->pad);
  gint64 deadline = g_get_monotonic_time () + MAX_SEQUEL_WAIT;
  MngIntake *intake = &store->intake;
  MNG_HOLD (&store->lock);

  if (waits && mng_intake_want_next (intake, end)) {
    g_cond_broadcast (&store->cond);
    while (intake->state == MNG_INTAKE_STREAMING && !store->interrupted &&
        mng_intake_get_sequel (intake, end, size) == MNG_SEQUEL_UNKNOWN &&
        g_cond_wait_until (&store->cond, &store->lock, deadline))
      continue;
    mng_intake_end_wait (intake);
  }
  return mng_intake_get_sequel (intake, end, size);
}

static MngStatus
next_stream (MngInput *input, gboolean drains)
{
  GstMngStore *store = get_store (input);
  MNG_HOLD (&store->lock);

  mng_fetch_input_clear ((MngFetchInput *) input);
  if (drains)
    mng_intake_drain (&store->intake);
  g_cond_broadcast (&store->cond);
  while (drains && store->intake.state == MNG_INTAKE_DRAINING) {
    if (store->interrupted)
      return mng_fetch_input_stop ((MngFetchInput *) input, NULL);
    g_cond_wait (&store->cond, &store->lock);
  }
  if (store->intake.state != MNG_INTAKE_NEXT_STREAM)
    return MNG_END;
  mng_intake_reset (&store->intake);
  g_cond_broadcast (&store->cond);
  return MNG_OK;
}

void
gst_mng_store_attach (GstMngStore *store, GstMngReader *reader)
{
  static const MngFeed feed = { wait_for_range, get_traits, get_stamp,
    get_sequel, next_stream };

  reader->store = store;
  reader->base.fetch = fetch;
  reader->base.input.feed = &feed;
}
