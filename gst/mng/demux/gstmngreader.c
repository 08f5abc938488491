/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngreader.h"

#define MIN_READ_AHEAD 1024
#define MAX_READ_AHEAD (128 << 10)
/* When reads are further apart than this, reading ahead costs more than it
 * saves. */
#define SPARSE_STRIDE (12 << 10)
/* Larger reads go into a buffer of ours, since upstream aborts if it cannot
 * allocate. */
#define MAX_UPSTREAM_ALLOCATION (8 << 20)

static GstFlowReturn
pull (GstMngReader *reader, guint64 offset, gsize size, GstBuffer **buffer)
{
  GstBuffer *own = NULL;
  GstFlowReturn flow;
  guint8 *data;

  if (size > MAX_UPSTREAM_ALLOCATION &&
      !(own = gst_mng_buffer_try_new (size, &data, &reader->problem)))
    return GST_FLOW_CUSTOM_ERROR;
  *buffer = own;
  flow = gst_pad_pull_range (reader->pad, offset, (guint) size, buffer);
  if (flow != GST_FLOW_OK)
    gst_clear_buffer (&own);
  return flow;
}

guint64
gst_mng_reader_need_nothing (gpointer data, gboolean later)
{
  return G_MAXUINT64;
}

guint64
gst_mng_pad_query_size (GstPad *pad)
{
  gint64 size;

  return gst_pad_peer_query_duration (pad, GST_FORMAT_BYTES, &size) && size > 0
      ? (guint64) size
      : 0;
}

/* Gets at least @size bytes, and in pull mode asks for @ahead. */
static MngStatus
fetch (GstMngReader *reader, guint64 offset, gsize size, gsize ahead,
    GstBuffer **buffer, guint64 *start)
{
  GstFlowReturn flow;

  *start = offset;
  if (reader->store)
    flow = gst_mng_store_fetch (reader->store, offset, size, reader->min_offset,
        reader->min_offset_data, buffer, start, &reader->problem);
  else
    flow = pull (reader, offset, MAX (size, ahead), buffer);
  /* Either the file has just grown, or the source was sent an EOS event and now
   * answers every read so. */
  if (flow == GST_FLOW_EOS && !reader->store &&
      offset < gst_mng_pad_query_size (reader->pad) &&
      (flow = pull (reader, offset, size, buffer)) == GST_FLOW_EOS) {
    reader->flow = flow;
    return MNG_STOPPED;
  }
  if (flow == GST_FLOW_OK &&
      *start + gst_buffer_get_size (*buffer) >= offset + size)
    return MNG_OK;
  if (flow == GST_FLOW_OK)
    gst_buffer_unref (*buffer);
  if (flow == GST_FLOW_OK || flow == GST_FLOW_EOS)
    return MNG_END;
  reader->flow = flow;
  return flow == GST_FLOW_CUSTOM_SUCCESS ? MNG_AGAIN : MNG_STOPPED;
}

void
gst_mng_reader_clear (GstMngReader *reader)
{
  if (reader->window)
    gst_buffer_unmap (reader->window, &reader->map);
  gst_clear_buffer (&reader->window);
}

static gboolean
has_range (const GstMngReader *reader, guint64 offset, gsize size)
{
  return reader->window && offset >= reader->start &&
      offset + size <= reader->start + reader->map.size;
}

static MngStatus
move_window (GstMngReader *reader, guint64 offset, gsize size)
{
  GstBuffer *buffer;
  MngStatus status;

  if (offset > reader->last_read + SPARSE_STRIDE)
    reader->read_ahead = MIN_READ_AHEAD;
  else
    reader->read_ahead =
        CLAMP (reader->read_ahead * 4, MIN_READ_AHEAD, MAX_READ_AHEAD);
  gst_mng_reader_clear (reader);
  if ((status = fetch (reader, offset, size, reader->read_ahead, &buffer,
           &reader->start)) != MNG_OK)
    return status;
  if (!gst_buffer_map (buffer, &reader->map, GST_MAP_READ)) {
    gst_buffer_unref (buffer);
    reader->flow = GST_FLOW_ERROR;
    return MNG_STOPPED;
  }
  reader->window = buffer;
  return MNG_OK;
}

static MngStatus
read_range (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  GstMngReader *reader = (GstMngReader *) source;
  MngStatus status;

  if (g_atomic_int_get (source->interrupted)) {
    reader->flow = GST_FLOW_FLUSHING;
    return MNG_STOPPED;
  }
  offset += reader->base;
  if (!has_range (reader, offset, size) &&
      (status = move_window (reader, offset, size)) != MNG_OK)
    return status;
  reader->last_read = offset + size;
  *data = reader->map.data + (offset - reader->start);
  return MNG_OK;
}

void
gst_mng_reader_init (GstMngReader *reader, GstPad *pad, GstMngStore *store,
    const gint *interrupted)
{
  *reader = (GstMngReader){
    .source = { read_range, interrupted }, .pad = pad, .store = store
  };
}

static MngStatus
share_span (GstMngReader *reader, const MngPiece *piece, GstBuffer **buffer)
{
  GstBuffer *whole;
  guint64 offset = reader->base + piece->offset, start = reader->start;
  MngStatus status = MNG_OK;

  if (has_range (reader, offset, piece->size))
    whole = gst_buffer_ref (reader->window);
  else if ((status = fetch (reader, offset, piece->size, 0, &whole, &start)) !=
      MNG_OK)
    return status;
  *buffer = gst_buffer_copy_region (
      whole, GST_BUFFER_COPY_MEMORY, offset - start, piece->size);
  gst_buffer_unref (whole);
  return status;
}

static MngStatus
join_pieces (GstMngReader *reader, const MngFrame *frame, GstBuffer **buffer)
{
  MngStatus status;
  guint8 *data;

  if (!(*buffer =
              gst_mng_buffer_try_new (frame->size, &data, &reader->problem))) {
    reader->flow = GST_FLOW_CUSTOM_ERROR;
    return MNG_STOPPED;
  }
  if ((status = mng_frame_read (frame, &reader->source, data)) != MNG_OK)
    gst_clear_buffer (buffer);
  return status;
}

MngStatus
gst_mng_reader_get_frame (
    GstMngReader *reader, const MngFrame *frame, GstBuffer **buffer)
{
  const MngPiece *first = &g_array_index (frame->pieces, MngPiece, 0);
  /* A long span is copied in slices, so that a flush can interrupt it. */
  gboolean whole = frame->pieces->len == 1 && first->generated_at < 0 &&
      first->size <= MAX_UPSTREAM_ALLOCATION;
  MngStatus status = whole ? share_span (reader, first, buffer)
                           : join_pieces (reader, frame, buffer);

  if (status != MNG_END)
    return status;
  mng_problem_fill (&reader->problem, MNG_PROBLEM_DAMAGED,
      "it has become shorter while playing");
  reader->flow = GST_FLOW_CUSTOM_ERROR;
  return MNG_STOPPED;
}
