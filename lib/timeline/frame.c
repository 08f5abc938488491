/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/frame.h"

#include <string.h>

#define SLICE (1u << 20)

static MngPiece *
get_piece (const MngFrame *frame, guint n)
{
  return &g_array_index (frame->pieces, MngPiece, n);
}

void
mng_frame_init (MngFrame *frame)
{
  frame->pieces = g_array_new (FALSE, FALSE, sizeof (MngPiece));
  frame->generated = g_byte_array_new ();
  mng_frame_reset (frame);
}

void
mng_frame_clear (MngFrame *frame)
{
  g_clear_pointer (&frame->pieces, g_array_unref);
  g_clear_pointer (&frame->generated, g_byte_array_unref);
}

void
mng_frame_reset (MngFrame *frame)
{
  *frame = (MngFrame){ .pieces = frame->pieces,
    .generated = frame->generated,
    .min_offset = G_MAXUINT64 };
  if (frame->pieces) {
    g_array_set_size (frame->pieces, 0);
    g_byte_array_set_size (frame->generated, 0);
  }
}

void
mng_frame_add (MngFrame *frame, const MngChunk *chunk, gboolean generated)
{
  MngPiece piece = { chunk->offset, (guint32) mng_chunk_size (chunk), -1 },
           *last;

  frame->size += piece.size;
  if (!frame->pieces)
    return;
  last = frame->pieces->len ? get_piece (frame, frame->pieces->len - 1) : NULL;
  if (generated) {
    piece.generated_at = (gint32) frame->generated->len;
    g_byte_array_append (
        frame->generated, chunk->data - MNG_CHUNK_HEAD, piece.size);
  } else {
    frame->min_offset = MIN (frame->min_offset, piece.offset);
    if (last && last->generated_at < 0 &&
        last->offset + last->size == piece.offset) {
      last->size += piece.size;
      return;
    }
  }
  g_array_append_val (frame->pieces, piece);
}

void
mng_frame_truncate (MngFrame *frame, guint64 size)
{
  while (frame->pieces && frame->size > size) {
    MngPiece *last = get_piece (frame, frame->pieces->len - 1);
    guint32 cut = (guint32) MIN (last->size, frame->size - size);

    frame->size -= cut;
    if ((last->size -= cut) == 0)
      g_array_set_size (frame->pieces, frame->pieces->len - 1);
  }
  frame->size = size;
}

void
mng_frame_replace_start (
    MngFrame *frame, guint64 size, const GByteArray *chunks)
{
  /* They stand for the start of the file, of which they may be a copy. */
  MngPiece first = { MNG_SIGNATURE_SIZE, chunks->len,
    (gint32) frame->generated->len };
  guint n = 0;

  frame->size = frame->size - size + chunks->len;
  for (; size > 0 && get_piece (frame, n)->size <= size; n++)
    size -= get_piece (frame, n)->size;
  /* The cut can fall inside a span of the file only, since a generated piece is
   * one chunk. */
  if (size > 0) {
    get_piece (frame, n)->offset += size;
    get_piece (frame, n)->size -= (guint32) size;
  }
  g_array_remove_range (frame->pieces, 0, n);
  g_array_prepend_val (frame->pieces, first);
  g_byte_array_append (frame->generated, chunks->data, chunks->len);
}

MngStatus
mng_frame_read (const MngFrame *frame, MngSource *source, guint8 *out)
{
  for (guint n = 0; n < frame->pieces->len; n++) {
    const MngPiece *piece = get_piece (frame, n);

    if (piece->generated_at >= 0)
      memcpy (out, frame->generated->data + piece->generated_at, piece->size);
    for (gsize at = 0; piece->generated_at < 0 && at < piece->size;
         at += SLICE) {
      gsize size = MIN (piece->size - at, SLICE);
      const guint8 *data;
      MngStatus status = source->read (source, piece->offset + at, size, &data);

      if (status != MNG_OK)
        return status;
      memcpy (out + at, data, size);
    }
    out += piece->size;
  }
  return MNG_OK;
}
