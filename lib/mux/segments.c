/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/segments.h"

#include <string.h>

void
mng_segments_init (MngSegments *self, MngMuxFile *file, MngRect frame,
    gboolean repeats, gboolean awaits_save)
{
  *self = (MngSegments){ .file = file,
    .frame = frame,
    .written.aspect = { 1, 1 },
    .destination = mng_destination_default (frame),
    .awaits_save = awaits_save,
    .seek_is_due = !awaits_save };
  mng_framing_init (&self->framing, frame, repeats);
}

void
mng_segments_clear (MngSegments *self)
{
  mng_globals_clear (&self->written);
  mng_globals_clear (&self->saved);
}

MngCounts
mng_segments_get_counts (const MngSegments *self)
{
  MngCounts counts = self->counts;

  counts.layers = self->framing.n_layers;
  counts.is_within_frame = self->framing.frame_is_open;
  return counts;
}

/* SAVE always finds the framing and object 0 as they are at the start. */
static void
restore (MngSegments *self, const MngGlobals *globals)
{
  GByteArray *out = mng_mux_file_get_chunks (self->file);
  MngDestination start = mng_destination_default (self->frame);

  mng_framing_write_reset (&self->framing, out);
  mng_destination_write_change (&self->destination, &start, self->frame, out);
  mng_globals_write_change (&self->written, globals, out);
}

void
mng_segments_write_save (MngSegments *self, const MngGlobals *globals)
{
  restore (self, globals);
  mng_mux_file_write_save (self->file, self->awaits_save);
  mng_globals_assign (&self->saved, &self->written);
  self->has_save = TRUE;
  self->awaits_save = FALSE;
}

static void
write_seek (MngSegments *self, const MngGlobals *globals)
{
  MngCounts counts = mng_segments_get_counts (self);

  if (!self->has_save)
    mng_segments_write_save (self, globals);
  restore (self, &self->saved);
  mng_mux_file_write_seek (
      self->file, &self->name, self->term_is_due ? &self->term : NULL, &counts);
  mng_globals_assign (&self->written, &self->saved);
  self->seek_is_due = self->term_is_due = FALSE;
  self->name = (MngName){ "" };
}

void
mng_segments_ask_for_seek (
    MngSegments *self, const MngName *name, const MngTerm *term)
{
  /* Neither name is to be lost. */
  if (*self->name.text && *name->text &&
      strcmp (self->name.text, name->text) != 0)
    write_seek (self, &self->written);
  if (*name->text)
    self->name = *name;
  if (term)
    self->term = *term;
  self->term_is_due |= term != NULL;
  self->seek_is_due = TRUE;
  self->awaits_save = FALSE;
}

GByteArray *
mng_segments_prepare (MngSegments *self, const MngGlobals *globals,
    const MngDestination *destination)
{
  GByteArray *out;

  if (self->seek_is_due)
    write_seek (self, globals);
  out = mng_mux_file_get_chunks (self->file);
  mng_globals_write_change (&self->written, globals, out);
  if (destination)
    mng_destination_write_change (
        &self->destination, destination, self->frame, out);
  return out;
}

void
mng_segments_note_defi (MngSegments *self, guint16 id)
{
  self->destination.id = id;
}
