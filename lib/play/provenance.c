/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/provenance.h"

typedef struct
{
  guint64 position; /* in the frame */
  guint64 offset; /* in the stream */
} Span;

MngProvenance
mng_provenance_find (const MngStep *step, guint64 base)
{
  const MngFrame *frame = step->frame.frame;
  const MngPiece *pieces = (const MngPiece *) frame->pieces->data;
  guint n_pieces = frame->pieces->len;
  MngProvenance self = { .frame = MNG_NO_FRAME,
    .offset = base + (n_pieces > 0 ? pieces[0].offset : 0) };
  Span span = { 0 };

  if (step->frame.in_file) {
    self.frame = frame->position.frame;
    self.sync = step->sync;
  }
  if (n_pieces > 1)
    self.spans = g_array_sized_new (FALSE, FALSE, sizeof span, n_pieces - 1);
  for (guint i = 1; i < n_pieces; i++) {
    span =
        (Span){ span.position + pieces[i - 1].size, base + pieces[i].offset };
    g_array_append_val (self.spans, span);
  }
  return self;
}

MngProvenance
mng_provenance_copy (const MngProvenance *self)
{
  if (self->spans)
    g_array_ref (self->spans);
  return *self;
}

void
mng_provenance_clear (MngProvenance *self)
{
  g_clear_pointer (&self->spans, g_array_unref);
}

guint64
mng_provenance_get_offset (const MngProvenance *self, guint64 position)
{
  Span span = { 0, self->offset };

  for (guint i = 0; self->spans && i < self->spans->len &&
       g_array_index (self->spans, Span, i).position <= position;
       i++)
    span = g_array_index (self->spans, Span, i);
  return span.offset + position - span.position;
}
