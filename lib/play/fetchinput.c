/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/fetchinput.h"

#define MIN_READ_AHEAD 1024
#define MAX_READ_AHEAD (128 << 10)
/* When reads are further apart than this, reading ahead costs more than it
 * saves. */
#define SPARSE_STRIDE (12 << 10)
/* A longer span is copied in slices, so that it can be interrupted. */
#define MAX_SHARED_SPAN (8 << 20)
#define REFRESH_INTERVAL (MNG_SECOND / 20)

MngStatus
mng_fetch_input_stop (MngFetchInput *self, const MngProblem *problem)
{
  self->problem =
      problem ? *problem : (MngProblem){ .kind = MNG_PROBLEM_CANCELLED };
  return MNG_STOPPED;
}

static MngStatus
stop_for_memory (MngFetchInput *self, gsize size)
{
  mng_problem_fill (&self->problem, MNG_PROBLEM_MEMORY,
      "there is not enough memory for %" G_GSIZE_FORMAT " bytes of it", size);
  return MNG_STOPPED;
}

static MngStatus
fetch (MngFetchInput *self, guint64 *offset, gsize size, gsize ahead,
    GBytes **bytes)
{
  MngStatus status = self->fetch (self, offset, size, ahead, bytes);

  if (status == MNG_STOPPED)
    self->problem = (MngProblem){ 0 };
  return status == MNG_OK && !*bytes ? stop_for_memory (self, size) : status;
}

void
mng_fetch_input_clear (MngFetchInput *self)
{
  g_clear_pointer (&self->window, g_bytes_unref);
}

void
mng_fetch_input_refresh (MngFetchInput *self, guint64 now)
{
  if (now < self->next_refresh)
    return;
  self->next_refresh = now + REFRESH_INTERVAL;
  mng_fetch_input_clear (self);
}

static gboolean
has_range (const MngFetchInput *self, guint64 offset, gsize size)
{
  return self->window && offset >= self->start && offset + size <= self->end;
}

static MngStatus
move_window (MngFetchInput *self, guint64 offset, gsize size)
{
  MngStatus status;

  if (offset > self->last_read + SPARSE_STRIDE)
    self->read_ahead = MIN_READ_AHEAD;
  else
    self->read_ahead =
        CLAMP (self->read_ahead * 4, MIN_READ_AHEAD, MAX_READ_AHEAD);
  mng_fetch_input_clear (self);
  self->start = offset;
  status = fetch (self, &self->start, size, self->read_ahead, &self->window);
  if (status != MNG_OK)
    return status;
  self->data = g_bytes_get_data (self->window, &size);
  self->end = self->start + size;
  return MNG_OK;
}

static MngStatus
read_range (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  MngFetchInput *self = (MngFetchInput *) source;
  MngStatus status;

  if (g_atomic_int_get (source->interrupted))
    return mng_fetch_input_stop (self, NULL);
  if (!has_range (self, offset, size) &&
      (status = move_window (self, offset, size)) != MNG_OK)
    return status;
  self->last_read = offset + size;
  *data = self->data + (offset - self->start);
  return MNG_OK;
}

void
mng_fetch_input_init (MngFetchInput *self, const gint *interrupted)
{
  *self = (MngFetchInput){ .input.source = { read_range, interrupted } };
}

/* Where no read has to wait, the window stays where the parser will go on. */
static MngStatus
share_span (MngFetchInput *self, MngFileSource *source, const MngPiece *piece,
    GBytes **span)
{
  guint64 offset = source->base + piece->offset, start = offset;
  g_autoptr (GBytes) bytes = NULL;
  const guint8 *data;
  MngStatus status;

  if (!self->input.feed && !has_range (self, offset, piece->size)) {
    status = fetch (self, &start, piece->size, 0, &bytes);
  } else if ((status = source->source.read (&source->source, piece->offset,
                  piece->size, &data)) == MNG_OK) {
    bytes = g_bytes_ref (self->window);
    start = self->start;
  }
  if (status == MNG_OK)
    *span = g_bytes_new_from_bytes (bytes, offset - start, piece->size);
  return status;
}

static MngStatus
join_pieces (MngFetchInput *self, MngSource *source, const MngFrame *frame,
    GBytes **bytes)
{
  guint8 *data = g_try_malloc (frame->size);

  if (!data)
    return stop_for_memory (self, frame->size);
  *bytes = g_bytes_new_take (data, frame->size);
  return mng_frame_read (frame, source, data);
}

GBytes *
mng_fetch_input_get_frame (
    MngFetchInput *self, MngFileSource *source, const MngFrame *frame)
{
  const MngPiece *first = &g_array_index (frame->pieces, MngPiece, 0);
  g_autoptr (GBytes) bytes = NULL;
  MngStatus status = frame->pieces->len == 1 && first->generated_at < 0 &&
          first->size <= MAX_SHARED_SPAN
      ? share_span (self, source, first, &bytes)
      : join_pieces (self, &source->source, frame, &bytes);

  if (status == MNG_END)
    mng_problem_fill (&self->problem, MNG_PROBLEM_DAMAGED,
        "it has become shorter while playing");
  return status == MNG_OK ? g_steal_pointer (&bytes) : NULL;
}
