/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shared by the walker's files only. */
#pragma once

#include "timeline/entrance.h"
#include "timeline/loops.h"
#include "timeline/walker.h"

/* The frame under way. */
typedef struct
{
  gboolean begun, done;
  gboolean restorable; /* the scene was so at its start */
  gboolean was_saved;
  gboolean at_seek;
  guint64 steps; /* beside those of the scene */
  guint64 repeated_bytes;
  guint64 foregrounds;
  guint64 content_size; /* up to the last foreground layer */
  gboolean content_covers;
} MngDraft;

struct _MngWalker
{
  MngPlaySettings settings;
  MngNotes *notes;
  MngEntrance entrance;
  MngLoops loops;
  MngScene *scene;
  MngSplit split;
  GByteArray *scratch;

  MngSummary summary;
  MngEffort effort;
  MngDraft draft;
  gboolean seen_image;
  gboolean after_term; /* and before the segment that follows it */
  gboolean term_trails; /* no frame has ended since TERM */
  gboolean stops_at_save;
  gboolean searching; /* for a SEEK, because of the summary's problem */
};

static inline GByteArray *
mng_walker_get_scratch (MngWalker *walker)
{
  if (!walker->scratch)
    walker->scratch = g_byte_array_new ();
  return g_byte_array_set_size (walker->scratch, 0);
}

static inline gboolean
mng_walker_is_repeating (const MngWalker *walker)
{
  return walker->entrance.offset < walker->effort.offset;
}

/* Those that fail leave a problem in the summary. */

/* cutting.c */
gboolean mng_walker_feed (
    MngWalker *walker, MngFrame *frame, const MngChunk *chunk, gboolean made);
gboolean mng_walker_feed_scratch (MngWalker *walker, MngFrame *frame);
gboolean mng_walker_write_missing (MngWalker *walker, guint32 type);
void mng_walker_end (MngWalker *walker, MngFrame *frame);

/* control.c */
gboolean mng_walker_run_header (
    MngWalker *walker, MngFrame *frame, const MngChunk *chunk);
gboolean mng_walker_run_control (
    MngWalker *walker, MngFrame *frame, const MngChunk *chunk);

/* recovery.c; the first ends the walk or starts a search, which the second
 * runs. */
void mng_walker_fail (MngWalker *walker, MngSource *source, MngFrame *frame);
MngStatus mng_walker_search (
    MngWalker *walker, MngSource *source, MngFrame *frame);
