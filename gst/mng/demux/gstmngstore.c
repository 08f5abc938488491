/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngstore.h"

#include <gst/base/base.h>
#include <string.h>

#include "base/limit.h"
#include "base/lock.h"

/* Smaller buffers are merged, since a GstBuffer's overhead would exceed their
 * data. */
#define MIN_ENTRY 2048
/* This much is kept behind the read position, and a gap this small ahead of it
 * is read through rather than skipped with a seek. */
#define NEAR_BYTES (2 << 20)
/* The most data kept for later use when upstream could deliver it again. */
#define MAX_SPARE_BYTES (16 << 20)
#define MAX_EOS_WAIT (2 * G_TIME_SPAN_SECOND)
#define MAX_WAIT (500 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  guint64 offset;
  GstBuffer *buffer;
} Entry;

#define GST_CAT_DEFAULT gst_mng_demux_debug
GST_DEBUG_CATEGORY_EXTERN (gst_mng_demux_debug);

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
  const gint *interrupted;

  GMutex lock; /* for all below */
  GCond cond;
  GstQueueArray *entries;
  GByteArray *tail; /* small buffers being merged; follows the entries */
  guint64 start, end;
  State state;
  Seekable seekable;
  gboolean is_slow;
  gboolean flushing; /* can begin and end in any state */
  guint32 seek_seqnum;
  guint64 seek_offset;

  GstFlowReturn flow; /* why the task has stopped, or GST_FLOW_OK */
  guint64 wanted; /* the task waits for the data before this offset; or 0 */
  guint64 unrequested; /* the bytes that have come since it last waited */
};

gboolean
gst_mng_pad_can_seek_bytes (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable = FALSE;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

gboolean
gst_mng_pad_is_slow (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  GstSchedulingFlags flags = 0;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_scheduling (query, &flags, NULL, NULL, NULL);
  return (flags & GST_SCHEDULING_FLAG_BANDWIDTH_LIMITED) != 0;
}

GstBuffer *
gst_mng_buffer_try_new (gsize size, guint8 **data, MngProblem *problem)
{
  if ((*data = g_try_malloc (size)))
    return gst_buffer_new_wrapped (*data, size);
  mng_problem_fill (problem, MNG_PROBLEM_MEMORY,
      "there is not enough memory for %" G_GSIZE_FORMAT " bytes of it", size);
  return NULL;
}

static void
clear_entry (gpointer entry)
{
  gst_buffer_unref (((Entry *) entry)->buffer);
}

GstMngStore *
gst_mng_store_new (GstPad *pad, const gint *interrupted)
{
  GstMngStore *store = g_new0 (GstMngStore, 1);

  store->pad = pad;
  store->interrupted = interrupted;
  g_mutex_init (&store->lock);
  g_cond_init (&store->cond);
  store->entries = gst_queue_array_new_for_struct (sizeof (Entry), 16);
  gst_queue_array_set_clear_func (store->entries, clear_entry);
  store->tail = g_byte_array_new ();
  return store;
}

void
gst_mng_store_free (GstMngStore *store)
{
  gst_queue_array_free (store->entries);
  g_byte_array_unref (store->tail);
  g_cond_clear (&store->cond);
  g_mutex_clear (&store->lock);
  g_free (store);
}

static void
restart_at (GstMngStore *store, guint64 offset)
{
  gst_queue_array_clear (store->entries);
  g_byte_array_set_size (store->tail, 0);
  store->start = store->end = offset;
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
  store->seek_seqnum = GST_SEQNUM_INVALID;
  store->flow = GST_FLOW_OK;
  store->wanted = 0;
}

static void
flush_tail (GstMngStore *store)
{
  guint size = store->tail->len;

  if (size == 0)
    return;
  gst_queue_array_push_tail_struct (store->entries,
      &(Entry){
          store->end - size, gst_buffer_new_memdup (store->tail->data, size) });
  g_byte_array_set_size (store->tail, 0);
}

static void
append (GstMngStore *store, GstBuffer *buffer)
{
  gsize size = gst_buffer_get_size (buffer);
  guint held = store->tail->len;

  if (size >= MIN_ENTRY) {
    flush_tail (store);
    gst_queue_array_push_tail_struct (
        store->entries, &(Entry){ store->end, gst_buffer_ref (buffer) });
  } else if (size > 0) {
    g_byte_array_set_size (store->tail, held + (guint) size);
    gst_buffer_extract (buffer, 0, store->tail->data + held, size);
  }
  store->end += size;
  if (store->tail->len >= MIN_ENTRY)
    flush_tail (store);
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

  if (store->wanted <= store->end) {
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
      store->unrequested = store->wanted > store->end
          ? 0
          : store->unrequested + gst_buffer_get_size (owned);
      append (store, owned);
      return wait_for_task (store);
    case STATE_SEEKING: /* this buffer is from before the seek */
      return GST_FLOW_OK;
    case STATE_STALLED: /* earlier buffers were refused, so there is a gap */
      return store->flow;
    default:
      return GST_FLOW_EOS;
  }
}

/* Does not wait for the task, which may loop for ever: the source holds its
 * stream lock during this call, and needs it to handle an application's EOS. */
void
gst_mng_store_push_eos (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  if (store->state == STATE_STREAMING || store->state == STATE_DRAINING)
    store->state = STATE_ENDED;
  g_cond_broadcast (&store->cond);
}

gboolean
gst_mng_store_push_stream_start (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  if (store->state == STATE_STREAMING && store->end == 0)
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

GstFlowReturn
gst_mng_store_drain (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  if (store->state == STATE_STREAMING)
    store->state = STATE_DRAINING;
  g_cond_broadcast (&store->cond);
  while (store->state == STATE_DRAINING) {
    if (g_atomic_int_get (store->interrupted))
      return GST_FLOW_FLUSHING;
    g_cond_wait (&store->cond, &store->lock);
  }
  return GST_FLOW_OK;
}

gboolean
gst_mng_store_take_next_stream (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  if (store->state != STATE_NEXT_STREAM)
    return FALSE;
  restart_at (store, 0);
  store->seekable = SEEKABLE_UNKNOWN;
  g_cond_broadcast (&store->cond);
  return TRUE;
}

gboolean
gst_mng_store_wait_for_eos (GstMngStore *store)
{
  MNG_HOLD (&store->lock);
  gint64 deadline = g_get_monotonic_time () + MAX_EOS_WAIT;
  guint64 end = store->end;

  store->wanted = end + 1;
  g_cond_broadcast (&store->cond);
  while (store->state == STATE_STREAMING && store->end == end &&
      !g_atomic_int_get (store->interrupted) &&
      g_cond_wait_until (&store->cond, &store->lock, deadline))
    continue;
  store->wanted = 0;
  return store->state == STATE_ENDED && store->end == end;
}

gboolean
gst_mng_store_can_seek (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  /* Only a yes is kept, since a source may know better later. It is not asked
   * again, which could wait for a server. */
  if (store->seekable != SEEKABLE_YES && store->state != STATE_NEXT_STREAM) {
    gboolean can_seek;

    g_mutex_unlock (&store->lock);
    can_seek = gst_mng_pad_can_seek_bytes (store->pad);
    g_mutex_lock (&store->lock);
    return can_seek;
  }
  return store->seekable == SEEKABLE_YES;
}

gboolean
gst_mng_store_ended_before (GstMngStore *store, guint64 offset)
{
  MNG_HOLD (&store->lock);

  return store->state == STATE_ENDED && store->end < offset;
}

gboolean
gst_mng_store_has_reached (GstMngStore *store, guint64 offset)
{
  MNG_HOLD (&store->lock);

  return store->state != STATE_STALLED && store->state != STATE_SEEKING &&
      store->end >= offset;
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
gst_mng_store_wake (GstMngStore *store)
{
  MNG_HOLD (&store->lock);

  g_cond_broadcast (&store->cond);
}

static const Entry *
get_entry (GstMngStore *store, guint n)
{
  return n < gst_queue_array_get_length (store->entries)
      ? gst_queue_array_peek_nth_struct (store->entries, n)
      : NULL;
}

static guint64
entry_end (const Entry *entry)
{
  return entry->offset + gst_buffer_get_size (entry->buffer);
}

/* The first entry that ends after @offset. */
static guint
find_entry (GstMngStore *store, guint64 offset)
{
  guint low = 0, high = gst_queue_array_get_length (store->entries);

  while (low < high) {
    guint middle = (low + high) / 2;

    if (entry_end (get_entry (store, middle)) <= offset)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static GstFlowReturn
extract_range (GstMngStore *store, guint64 offset, gsize size,
    GstBuffer **buffer, guint64 *start, MngProblem *problem)
{
  guint n = find_entry (store, offset);
  const Entry *entry = get_entry (store, n);
  gsize done = 0;
  guint8 *data;

  if (entry && offset + size <= entry_end (entry)) {
    *buffer = gst_buffer_ref (entry->buffer);
    *start = entry->offset;
    return GST_FLOW_OK;
  }
  if (!(*buffer = gst_mng_buffer_try_new (size, &data, problem)))
    return GST_FLOW_CUSTOM_ERROR;
  *start = offset;
  for (; entry && done < size; entry = get_entry (store, ++n))
    done += gst_buffer_extract (
        entry->buffer, offset + done - entry->offset, data + done, size - done);
  if (done < size)
    memcpy (data + done,
        store->tail->data + store->tail->len - (store->end - offset - done),
        size - done);
  return GST_FLOW_OK;
}

static void
drop_before (GstMngStore *store, guint64 offset)
{
  /* What came over a network is dear to fetch again. */
  guint64 kept = store->is_slow ? MAX_SPARE_BYTES : NEAR_BYTES;

  for (const Entry *entry;
       (entry = get_entry (store, 0)) && entry_end (entry) + kept <= offset;) {
    store->start = entry_end (entry);
    clear_entry (gst_queue_array_pop_head_struct (store->entries));
  }
}

/* Drops old data. It keeps all from @later on if that fits, and otherwise all
 * from @needed on. */
static void
trim (GstMngStore *store, guint64 needed, guint64 later)
{
  guint64 most = store->seekable == SEEKABLE_YES
      ? MAX_SPARE_BYTES
      : mng_limit (MNG_LIMIT_HELD_INPUT);

  drop_before (store,
      later < store->start || store->end - MIN (later, store->end) > most
          ? needed
          : later);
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

/* Takes one step towards having the data from @first to @end: a seeking query,
 * a seek or a wait. Data from @later on is kept if there is room. FALSE, with
 * @problem, if the data cannot be had. */
static gboolean
request_data (GstMngStore *store, guint64 first, guint64 end, guint64 later,
    MngProblem *problem)
{
  gboolean can_seek = store->seekable == SEEKABLE_YES;

  if (store->seekable == SEEKABLE_UNKNOWN && store->end > 0) {
    query_seekable (store);
    return TRUE;
  }
  if (store->state != STATE_SEEKING &&
      (first < store->start || store->state == STATE_STALLED ||
          store->state == STATE_DRAINING ||
          (can_seek && first > store->end + NEAR_BYTES))) {
    if (can_seek)
      seek_bytes (store, first);
    else if (store->state != STATE_STREAMING && !has_ended (store))
      return mng_problem_set (
          problem, MNG_PROBLEM_UNSUPPORTED, "its source has failed to seek");
    else
      return mng_limit_check (MNG_LIMIT_HELD_INPUT, G_MAXUINT64, problem);
    return TRUE;
  }
  trim (store, first, MIN (first, later));
  if (!mng_limit_check (
          MNG_LIMIT_HELD_INPUT, store->end - MIN (first, store->end), problem))
    return FALSE;
  /* Wait for at most NEAR_BYTES at a time, so that skipped data is trimmed in
   * between. */
  store->wanted = MIN (end, store->end + NEAR_BYTES);
  g_cond_broadcast (&store->cond);
  g_cond_wait (&store->cond, &store->lock);
  store->wanted = 0;
  return TRUE;
}

GstFlowReturn
gst_mng_store_fetch (GstMngStore *store, guint64 offset, gsize size,
    GstMngMinOffsetFunc min_offset, gpointer data, GstBuffer **buffer,
    guint64 *start, MngProblem *problem)
{
  MNG_HOLD (&store->lock);

  while (store->state == STATE_SEEKING || offset < store->start ||
      offset + size > store->end) {
    guint64 first;

    if (has_ended (store) && offset + size > store->end)
      return GST_FLOW_EOS;
    if (!min_offset)
      return GST_FLOW_CUSTOM_SUCCESS;
    if (g_atomic_int_get (store->interrupted))
      return GST_FLOW_FLUSHING;
    first = min_offset (data, FALSE);
    if (!request_data (store, MIN (first, offset), offset + size,
            min_offset (data, TRUE), problem))
      return GST_FLOW_CUSTOM_ERROR;
  }
  return extract_range (store, offset, size, buffer, start, problem);
}
