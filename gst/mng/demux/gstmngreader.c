/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngreader.h"

#include "common/gstmngbytes.h"

#define MIN_READ_AHEAD 1024
#define MAX_READ_AHEAD (128 << 10)
/* When reads are further apart than this, reading ahead costs more than it
 * saves. */
#define SPARSE_STRIDE (12 << 10)
/* Larger reads go into a buffer of ours, since upstream aborts if it cannot
 * allocate. */
#define MAX_UPSTREAM_ALLOCATION (8 << 20)
#define REFRESH_INTERVAL (50 * G_TIME_SPAN_MILLISECOND)

static MngStatus
stop (GstMngReader *reader, GstFlowReturn flow)
{
  reader->flow = flow;
  return MNG_STOPPED;
}

static MngStatus
stop_for_memory (GstMngReader *reader, gsize size)
{
  mng_problem_fill (&reader->problem, MNG_PROBLEM_MEMORY,
      "there is not enough memory for %" G_GSIZE_FORMAT " bytes of it", size);
  return stop (reader, GST_FLOW_CUSTOM_ERROR);
}

/* Gets at least @size bytes, and asks for @ahead. */
static MngStatus
pull (GstMngReader *reader, guint64 offset, gsize size, gsize ahead,
    GBytes **bytes)
{
  g_autoptr (GstBuffer) buffer = NULL;
  GstFlowReturn flow;

  if (size > MAX_UPSTREAM_ALLOCATION) {
    guint8 *data = g_try_malloc (size);

    if (!data)
      return stop_for_memory (reader, size);
    buffer = gst_buffer_new_wrapped (data, size);
  }
  flow = gst_pad_pull_range (
      reader->pad, offset, (guint) MAX (size, ahead), &buffer);
  if (flow == GST_FLOW_EOS && offset >= gst_mng_pad_query_size (reader->pad))
    return MNG_END;
  /* Either the file has just grown, or the source was sent an EOS event and now
   * answers every read so. */
  if (flow == GST_FLOW_EOS)
    flow = gst_pad_pull_range (reader->pad, offset, (guint) size, &buffer);
  if (flow != GST_FLOW_OK)
    return stop (reader, flow);
  if (gst_buffer_get_size (buffer) < size)
    return MNG_END;
  *bytes = gst_mng_bytes_from_buffer (g_steal_pointer (&buffer));
  return *bytes ? MNG_OK : stop (reader, GST_FLOW_ERROR);
}

void
gst_mng_reader_clear (GstMngReader *reader)
{
  g_clear_pointer (&reader->window, g_bytes_unref);
}

void
gst_mng_reader_refresh (GstMngReader *reader)
{
  gint64 now = g_get_monotonic_time ();

  if (now < reader->next_refresh)
    return;
  reader->next_refresh = now + REFRESH_INTERVAL;
  gst_mng_reader_clear (reader);
}

static gboolean
has_range (const GstMngReader *reader, guint64 offset, gsize size)
{
  return reader->window && offset >= reader->start &&
      offset + size <= reader->end;
}

static MngStatus
move_window (GstMngReader *reader, guint64 offset, gsize size)
{
  MngStatus status;

  if (offset > reader->last_read + SPARSE_STRIDE)
    reader->read_ahead = MIN_READ_AHEAD;
  else
    reader->read_ahead =
        CLAMP (reader->read_ahead * 4, MIN_READ_AHEAD, MAX_READ_AHEAD);
  gst_mng_reader_clear (reader);
  reader->start = offset;
  status = reader->store
      ? gst_mng_store_get (
            reader->store, offset, size, &reader->window, &reader->start)
      : pull (reader, offset, size, reader->read_ahead, &reader->window);
  if (status != MNG_OK)
    return status;
  if (!reader->window)
    return stop_for_memory (reader, size);
  reader->data = g_bytes_get_data (reader->window, &size);
  reader->end = reader->start + size;
  return MNG_OK;
}

static MngStatus
read_range (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  GstMngReader *reader = (GstMngReader *) source;
  MngStatus status;

  if (g_atomic_int_get (source->interrupted))
    return stop (reader, GST_FLOW_FLUSHING);
  if (!has_range (reader, offset, size) &&
      (status = move_window (reader, offset, size)) != MNG_OK)
    return status;
  reader->last_read = offset + size;
  *data = reader->data + (offset - reader->start);
  return MNG_OK;
}

static guint64
get_size (MngInput *input)
{
  return gst_mng_pad_query_size (((GstMngReader *) input)->pad);
}

static MngStatus
wait_for_range (MngInput *input, guint64 offset, gsize size, MngKeep keep)
{
  GstMngReader *reader = (GstMngReader *) input;

  reader->problem = (MngProblem){ 0 };
  if (gst_mng_store_wait (
          reader->store, offset, size, keep, &reader->problem) == MNG_OK)
    return MNG_OK;
  return stop (reader,
      reader->problem.kind == MNG_PROBLEM_NONE ? GST_FLOW_FLUSHING
                                               : GST_FLOW_CUSTOM_ERROR);
}

static MngFeedTraits
get_traits (MngInput *input)
{
  GstMngReader *reader = (GstMngReader *) input;

  return (MngFeedTraits){ .is_slow = gst_mng_pad_is_slow (reader->pad),
    .is_live = gst_mng_pad_is_live (reader->pad),
    .can_seek = gst_mng_store_can_seek (reader->store) };
}

static MngStamp
get_stamp (MngInput *input, guint64 offset)
{
  return gst_mng_store_get_stamp (((GstMngReader *) input)->store, offset);
}

static MngSequel
get_sequel (MngInput *input, guint64 end, gboolean waits)
{
  return gst_mng_store_get_sequel (((GstMngReader *) input)->store, end, waits);
}

static MngStatus
next_stream (MngInput *input, gboolean drains)
{
  GstMngReader *reader = (GstMngReader *) input;
  MngStatus status = gst_mng_store_next_stream (reader->store, drains);

  gst_mng_reader_clear (reader);
  return status == MNG_STOPPED ? stop (reader, GST_FLOW_FLUSHING) : status;
}

void
gst_mng_reader_init (GstMngReader *reader, GstPad *pad, GstMngStore *store,
    const gint *interrupted)
{
  static const MngFeed feed = { wait_for_range, get_traits, get_stamp,
    get_sequel, next_stream };

  *reader = (GstMngReader){
    .input = { { read_range, interrupted }, get_size, store ? &feed : NULL },
    .pad = pad,
    .store = store,
  };
}

/* A pull leaves the window where the parser will go on. */
static MngStatus
share_span (GstMngReader *reader, MngFileSource *source, const MngPiece *piece,
    GBytes **bytes)
{
  guint64 offset = source->base + piece->offset;
  const guint8 *data;
  MngStatus status;

  if (!reader->store && !has_range (reader, offset, piece->size))
    return pull (reader, offset, piece->size, 0, bytes);
  status =
      source->source.read (&source->source, piece->offset, piece->size, &data);
  if (status == MNG_OK)
    *bytes = g_bytes_new_from_bytes (
        reader->window, offset - reader->start, piece->size);
  return status;
}

static MngStatus
join_pieces (GstMngReader *reader, MngSource *source, const MngFrame *frame,
    GBytes **bytes)
{
  guint8 *data = g_try_malloc (frame->size);

  if (!data)
    return stop_for_memory (reader, frame->size);
  *bytes = g_bytes_new_take (data, frame->size);
  return mng_frame_read (frame, source, data);
}

GstBuffer *
gst_mng_reader_get_frame (
    GstMngReader *reader, MngFileSource *source, const MngFrame *frame)
{
  const MngPiece *first = &g_array_index (frame->pieces, MngPiece, 0);
  /* A long span is copied in slices, so that a flush can interrupt it. */
  gboolean is_whole = frame->pieces->len == 1 && first->generated_at < 0 &&
      first->size <= MAX_UPSTREAM_ALLOCATION;
  g_autoptr (GBytes) bytes = NULL;
  MngStatus status = is_whole
      ? share_span (reader, source, first, &bytes)
      : join_pieces (reader, &source->source, frame, &bytes);
  GstBuffer *buffer;

  if (status == MNG_END) {
    mng_problem_fill (&reader->problem, MNG_PROBLEM_DAMAGED,
        "it has become shorter while playing");
    stop (reader, GST_FLOW_CUSTOM_ERROR);
  }
  if (status != MNG_OK)
    return NULL;
  buffer = gst_buffer_new_wrapped_bytes (bytes);
  gst_buffer_set_size (buffer, (gssize) frame->size);
  return buffer;
}
