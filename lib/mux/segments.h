/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The state that lasts from frame to frame in the output, and its segments.
 * Settings are written only when something needs them, and a segment puts back
 * what it has changed before the next SEEK (MNG 1.0, 4.4). */
#pragma once

#include "mux/file.h"
#include "mux/framing.h"
#include "scene/state.h"

typedef struct
{
  MngMuxFile *file;
  MngRect frame;
  MngFraming framing;
  MngCounts counts; /* but for the layers, which the framing counts */

  /*< private >*/
  MngGlobals written, saved;
  MngDestination destination;
  gboolean has_save, awaits_save;
  /* A SEEK waits for the segment's first chunk, so that none is empty. */
  gboolean seek_is_due, term_is_due;
  MngName name;
  MngTerm term;
} MngSegments;

/* SAVE precedes the first object unless @awaits_save, which leaves it to
 * mng_segments_write_save(). */
void mng_segments_init (MngSegments *self, MngMuxFile *file, MngRect frame,
    gboolean repeats, gboolean awaits_save);
void mng_segments_clear (MngSegments *self);

static inline gboolean
mng_segments_await_save (const MngSegments *self)
{
  return self->awaits_save;
}

void mng_segments_write_save (MngSegments *self, const MngGlobals *globals);
/* The next chunk starts a segment. @name may be empty, and @term NULL. If SAVE
 * is still awaited, the caller discards all objects first. */
void mng_segments_ask_for_seek (
    MngSegments *self, const MngName *name, const MngTerm *term);

/* Call before any chunk that acts on objects or on the canvas. Gives the array
 * that it goes to. @destination is NULL if the chunk does not use one. */
GByteArray *mng_segments_prepare (MngSegments *self, const MngGlobals *globals,
    const MngDestination *destination);
/* Call after writing a DEFI for object @id. */
void mng_segments_note_defi (MngSegments *self, guint16 id);

MngCounts mng_segments_get_counts (const MngSegments *self);
