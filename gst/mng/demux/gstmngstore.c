/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngstore.h"

#include "base/limit.h"
#include "base/lock.h"
#include "play/backlog.h"

/* This much is kept behind the read position, and a gap this small ahead of it
 * is read through rather than skipped with a seek. */
#define NEAR_BYTES (2 << 20)
/* The most data kept for later use when upstream could deliver it again. */
#define MAX_SPARE_BYTES (16 << 20)
#define MAX_SEQUEL_WAIT (2 * G_TIME_SPAN_SECOND)
#define MAX_WAIT (500 * G_TIME_SPAN_MILLISECOND)

/* A buffer with a timestamp, with which a file begins. */
typedef struct
{
  guint64 offset;
  GstClockTime time, duration;
  GstSegment segment;
} Stamp;

/* What upstream is doing. */
typedef enum
{
  STATE_STREAMING, /* its next buffer follows `end` */
  STATE_SEEKING, /* it has been asked for `seek_offset`, and has not yet
                    answered */
  STATE_STALLED, /* it was told to stop, and only a seek starts it again */
  STATE_DRAINING, /* the rest is not wanted; we wait for the stream's end */
  STATE_ENDED, /* it has sent EOS */
  STATE_NEXT_STREAM, /* the stream has ended, and it waits to start another */
} State;

typedef enum
{
  SEEKABLE_UNKNOWN,
  SEEKABLE_YES,
  SEEKABLE_NO,
} Seekable;

struct _GstMngStore
{
  GstPad *pad;

  GMutex lock; /* for all below */
  GCond cond;
  MngBacklog held;
  GQueue stamps; /* in the order of their offsets */

  /* Upstream */
  State state;
  Seekable seekable;
  gboolean is_slow;
  gboolean flushing; /* can begin and end in any state */
  MngRate rate;
  GstSegment segment;
  guint32 segment_seqnum, eos_seqnum, seek_seqnum;
  guint64 seek_offset;

  /* The task */
  GstFlowReturn flow; /* why it has stopped, or GST_FLOW_OK */
  gboolean interrupted;
  guint64 wanted; /* it waits for the data before this offset; or 0 */
  guint64 unrequested; /* the bytes that have come since it last waited */
};

GstMngStore *
gst_mng_store_new (GstPad *pad)
{
  GstMngStore *store = g_new0 (GstMngStore, 1);

  store->pad = pad;
  store->rate = (MngRate){ 0, 1 };
  g_mutex_init (&store->lock);
  g_cond_init (&store->cond);
  mng_backlog_init (&store->held);
  return store;
}

void
gst_mng_store_free (GstMngStore *store)
{
  mng_backlog_clear (&store->held);
  g_queue_clear_full (&store->stamps, g_free);
  g_cond_clear (&store->cond);
  g_mutex_clear (&store->lock);
  g_free (store);
}

static void
restart_at (GstMngStore *store, guint64 offset)
{
  mng_backlog_restart (&store->held, offset);
  g_queue_clear_full (&store->stamps, g_free);
  store->unrequested = 0;
  store->state = STATE_STREAMING;
}

void
gst_mng_store_reset (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  restart_at (store, 0);
  store->seekable = SEEKABLE_UNKNOWN;
  store->flushing = FALSE;
  store->seek_seqnum = store->eos_seqnum = GST_SEQNUM_INVALID;
  store->flow = GST_FLOW_OK;
  store->wanted = 0;
  gst_segment_init (&store->segment, GST_FORMAT_BYTES);
}

static gboolean
begins_file (GBytes *bytes)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (bytes, &size);
  MngMemorySource memory;
  MngSignature signature;
  MngProblem ignored;

  mng_memory_source_init (&memory, data, size);
  return mng_source_read_signature (&memory.source, &signature, &ignored) ==
      MNG_OK;
}

static gboolean
append (GstMngStore *store, GstBuffer *buffer)
{
  Stamp stamp = { store->held.end, GST_BUFFER_PTS (buffer),
    GST_BUFFER_DURATION (buffer), store->segment };
  g_autoptr (GBytes) bytes =
      gst_mng_bytes_from_buffer (gst_buffer_ref (buffer));

  if (!bytes)
    return FALSE;
  if ((GST_CLOCK_TIME_IS_VALID (stamp.time) ||
          GST_CLOCK_TIME_IS_VALID (stamp.duration)) &&
      begins_file (bytes))
    g_queue_push_tail (&store->stamps, g_memdup2 (&stamp, sizeof stamp));
  store->unrequested = store->wanted > store->held.end
      ? 0
      : store->unrequested + g_bytes_get_size (bytes);
  mng_backlog_append (&store->held, bytes);
  return TRUE;
}

static gboolean
has_ended (const GstMngStore *store)
{
  return store->state == STATE_ENDED || store->state == STATE_NEXT_STREAM;
}

static gboolean
task_is_running (const GstMngStore *store)
{
  return !store->flushing && store->flow == GST_FLOW_OK;
}

/* Blocks upstream until the task needs more data or stops. A blocked source
 * cannot handle an application's EOS, and a loop may need no data for hours, so
 * the wait ends after MAX_WAIT unless too much unrequested data has piled
 * up. */
static GstFlowReturn
wait_for_task (GstMngStore *store)
{
  gint64 deadline = g_get_monotonic_time () + MAX_WAIT;

  if (store->wanted <= store->held.end) {
    store->wanted = 0;
    g_cond_broadcast (&store->cond);
  }
  while (task_is_running (store) && store->wanted == 0 &&
      store->state != STATE_DRAINING) {
    if (store->unrequested > MAX_SPARE_BYTES)
      g_cond_wait (&store->cond, &store->lock);
    else if (!g_cond_wait_until (&store->cond, &store->lock, deadline))
      break;
  }
  if (store->flushing)
    return GST_FLOW_FLUSHING;
  if (store->state == STATE_DRAINING)
    return GST_FLOW_EOS;
  if (store->flow != GST_FLOW_OK && store->state == STATE_STREAMING)
    store->state = STATE_STALLED;
  return store->flow;
}

GstFlowReturn
gst_mng_store_push (GstMngStore *store, GstBuffer *buffer)
{
  MNG_HOLD (&store->lock);
  g_autoptr (GstBuffer) owned = buffer;

  if (store->flushing)
    return GST_FLOW_FLUSHING;
  switch (store->state) {
    case STATE_STREAMING:
      return append (store, owned) ? wait_for_task (store) : GST_FLOW_ERROR;
    case STATE_SEEKING: /* this buffer is from before the seek */
      return GST_FLOW_OK;
    case STATE_STALLED: /* earlier buffers were refused, so there is a gap */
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

  return store->state == STATE_STREAMING && store->held.end < size &&
      GST_EVENT_SEQNUM (eos) != store->segment_seqnum;
}

/* Does not wait for the task, which may loop for ever: the source holds its
 * stream lock during this call, and needs it to handle an application's EOS. */
void
gst_mng_store_push_eos (GstMngStore *store, GstEvent *eos)
{
  MNG_HOLD (&store->lock);

  store->eos_seqnum = GST_EVENT_SEQNUM (eos);
  if (store->state == STATE_STREAMING || store->state == STATE_DRAINING)
    store->state = STATE_ENDED;
  g_cond_broadcast (&store->cond);
}

gboolean
gst_mng_store_push_stream_start (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  if (store->state == STATE_STREAMING && store->held.end == 0)
    return TRUE;
  if (store->state != STATE_ENDED) {
    store->state = STATE_NEXT_STREAM;
    /* A seek would now reach the wrong stream. */
    store->seekable = SEEKABLE_NO;
  }
  g_cond_broadcast (&store->cond);
  while (task_is_running (store) && has_ended (store))
    g_cond_wait (&store->cond, &store->lock);
  return store->flushing || !has_ended (store);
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
  can_seek = store->seekable == SEEKABLE_YES;
  is_known = can_seek || store->state == STATE_NEXT_STREAM;
  is_timed = store->rate.num > 0;
  g_mutex_unlock (&store->lock);
  /* A source of timed images may claim to seek, but not in bytes. */
  return (is_known ? can_seek : gst_mng_pad_can_seek_bytes (store->pad)) &&
      (!is_timed || gst_mng_pad_query_size (store->pad) > 0);
}

void
gst_mng_store_set_flushing (GstMngStore *store, gboolean flushing)
{
  MNG_HOLD (&store->lock);

  store->flushing = flushing;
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
  if (store->state != STATE_SEEKING &&
      gst_event_get_seqnum (event) != store->seek_seqnum)
    return FALSE;
  store->flushing = GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START;
  if (store->state == STATE_SEEKING && !store->flushing)
    restart_at (store, store->seek_offset);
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

static MngStatus
check_range (const GstMngStore *store, guint64 offset, gsize size)
{
  if (offset + size > store->held.end)
    return has_ended (store) ? MNG_END : MNG_AGAIN;
  return store->state == STATE_SEEKING || offset < store->held.start ? MNG_AGAIN
                                                                     : MNG_OK;
}

MngStatus
gst_mng_store_get (GstMngStore *store, guint64 offset, gsize size,
    GBytes **bytes, guint64 *start)
{
  MNG_HOLD (&store->lock);
  MngStatus status = check_range (store, offset, size);

  if (status == MNG_OK)
    *bytes = mng_backlog_get (&store->held, offset, size, start);
  return status;
}

/* Drops old data. It keeps all that may be needed later if that fits, and
 * otherwise all that is needed now. */
static void
trim (GstMngStore *store, MngKeep keep)
{
  MngBacklog *held = &store->held;
  guint64 most = store->seekable == SEEKABLE_YES
      ? MAX_SPARE_BYTES
      : mng_limit (MNG_LIMIT_HELD_INPUT);
  guint64 first =
      keep.later < held->start || held->end - MIN (keep.later, held->end) > most
      ? keep.now
      : keep.later;
  /* What came over a network is dear to fetch again. */
  guint64 margin = store->is_slow ? MAX_SPARE_BYTES : NEAR_BYTES;

  mng_backlog_drop_before (held, first - MIN (first, margin));
  for (const Stamp *stamp; (stamp = g_queue_peek_head (&store->stamps)) &&
       stamp->offset < held->start;)
    g_free (g_queue_pop_head (&store->stamps));
}

/* This and seek_bytes() release the lock while they call upstream. */

static void
query_seekable (GstMngStore *store)
{
  gboolean can_seek, is_slow;

  g_mutex_unlock (&store->lock);
  can_seek = gst_mng_pad_can_seek_bytes (store->pad);
  is_slow = gst_mng_pad_is_slow (store->pad);
  g_mutex_lock (&store->lock);
  store->is_slow = is_slow;
  if (store->seekable == SEEKABLE_UNKNOWN)
    store->seekable = can_seek ? SEEKABLE_YES : SEEKABLE_NO;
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
  store->state = STATE_SEEKING;
  store->seek_seqnum = gst_event_get_seqnum (event);
  store->seek_offset = offset;
  g_mutex_unlock (&store->lock);
  ok = gst_pad_push_event (store->pad, event);
  g_mutex_lock (&store->lock);
  if (!ok) {
    store->state = STATE_STALLED;
    store->seekable = SEEKABLE_NO;
  }
}

/* Takes one step towards having the data from @keep up to @end: a seeking
 * query, a seek or a wait. FALSE, with @problem, if the data cannot be had. */
static gboolean
request_data (
    GstMngStore *store, MngKeep keep, guint64 end, MngProblem *problem)
{
  const MngBacklog *held = &store->held;
  gboolean can_seek = store->seekable == SEEKABLE_YES;

  if (store->seekable == SEEKABLE_UNKNOWN && held->end > 0) {
    query_seekable (store);
    return TRUE;
  }
  if (store->state != STATE_SEEKING &&
      (keep.now < held->start || store->state == STATE_STALLED ||
          store->state == STATE_DRAINING ||
          (can_seek && keep.now > held->end + NEAR_BYTES))) {
    if (can_seek)
      seek_bytes (store, keep.now);
    else if (store->state != STATE_STREAMING && !has_ended (store))
      return mng_problem_set (
          problem, MNG_PROBLEM_UNSUPPORTED, "its source has failed to seek");
    else
      return mng_limit_check (MNG_LIMIT_HELD_INPUT, G_MAXUINT64, problem);
    return TRUE;
  }
  trim (store, keep);
  if (!mng_limit_check (
          MNG_LIMIT_HELD_INPUT, held->end - MIN (keep.now, held->end), problem))
    return FALSE;
  /* Wait for at most NEAR_BYTES at a time, so that skipped data is trimmed in
   * between. */
  store->wanted = MIN (end, held->end + NEAR_BYTES);
  g_cond_broadcast (&store->cond);
  g_cond_wait (&store->cond, &store->lock);
  store->wanted = 0;
  return TRUE;
}

MngStatus
gst_mng_store_wait (GstMngStore *store, guint64 offset, gsize size,
    MngKeep keep, MngProblem *problem)
{
  MNG_HOLD (&store->lock);

  keep.now = MIN (keep.now, offset);
  keep.later = MIN (keep.later, keep.now);
  while (check_range (store, offset, size) == MNG_AGAIN) {
    if (store->interrupted ||
        !request_data (store, keep, offset + size, problem))
      return MNG_STOPPED;
  }
  return MNG_OK;
}

/* The latest stamps are the ones that are asked for. */
static const Stamp *
find_stamp (const GstMngStore *store, guint64 offset)
{
  const GList *link = store->stamps.tail;

  while (link && ((const Stamp *) link->data)->offset > offset)
    link = link->prev;
  return link && ((const Stamp *) link->data)->offset == offset ? link->data
                                                                : NULL;
}

MngStamp
gst_mng_store_get_stamp (GstMngStore *store, guint64 offset)
{
  MNG_HOLD (&store->lock);
  const Stamp *stamp = find_stamp (store, offset);

  return (MngStamp){ stamp ? stamp->time : MNG_TIME_NONE,
    stamp ? stamp->duration : MNG_TIME_NONE, store->rate };
}

gboolean
gst_mng_store_get_segment (
    GstMngStore *store, guint64 offset, GstSegment *segment)
{
  MNG_HOLD (&store->lock);
  const Stamp *stamp = find_stamp (store, offset);

  if (stamp)
    *segment = stamp->segment;
  return stamp && segment->format == GST_FORMAT_TIME;
}

static MngSequel
judge_sequel (const GstMngStore *store, guint64 end, guint64 size)
{
  gboolean has_reached = store->state != STATE_STALLED &&
      store->state != STATE_SEEKING && store->held.end >= end;

  if (store->held.end > end || (size > end && !has_ended (store)))
    return MNG_SEQUEL_BYTES;
  if (has_ended (store))
    return store->state == STATE_ENDED ? MNG_SEQUEL_NONE : MNG_SEQUEL_STREAM;
  /* To make sure would take a seek to the very end, which servers refuse. */
  return size == end && !has_reached ? MNG_SEQUEL_NONE : MNG_SEQUEL_UNKNOWN;
}

MngSequel
gst_mng_store_get_sequel (GstMngStore *store, guint64 end, gboolean waits)
{
  guint64 size = gst_mng_pad_query_size (store->pad);
  gint64 deadline = g_get_monotonic_time () + MAX_SEQUEL_WAIT;
  MNG_HOLD (&store->lock);

  if (waits && store->held.end == end) {
    store->wanted = end + 1;
    g_cond_broadcast (&store->cond);
    while (store->state == STATE_STREAMING && !store->interrupted &&
        judge_sequel (store, end, size) == MNG_SEQUEL_UNKNOWN &&
        g_cond_wait_until (&store->cond, &store->lock, deadline))
      continue;
    store->wanted = 0;
  }
  return judge_sequel (store, end, size);
}

MngStatus
gst_mng_store_next_stream (GstMngStore *store, gboolean drains)
{
  MNG_HOLD (&store->lock);

  if (drains && store->state == STATE_STREAMING)
    store->state = STATE_DRAINING;
  g_cond_broadcast (&store->cond);
  while (drains && store->state == STATE_DRAINING) {
    if (store->interrupted)
      return MNG_STOPPED;
    g_cond_wait (&store->cond, &store->lock);
  }
  if (store->state != STATE_NEXT_STREAM)
    return MNG_END;
  restart_at (store, 0);
  store->seekable = SEEKABLE_UNKNOWN;
  g_cond_broadcast (&store->cond);
  return MNG_OK;
}
