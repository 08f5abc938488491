/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One pass over a file, frame by frame: runs the loops, feeds a scene, and
 * steps over damage. It can stop wherever the source has no data, and go on
 * later. */
#pragma once

#include "scene/scene.h"
#include "timeline/notes.h"
#include "timeline/settings.h"
#include "timeline/summary.h"

typedef struct _MngWalker MngWalker;

/* @notes must outlive the walker and its copies. */
MngWalker *mng_walker_new (const MngPlaySettings *settings, MngNotes *notes);
/* Between frames only. */
MngWalker *mng_walker_copy (const MngWalker *walker);
void mng_walker_free (MngWalker *walker);
/* The bytes that a copy costs beside @neighbour, which may be NULL. */
gsize mng_walker_size (const MngWalker *walker, const MngWalker *neighbour);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngWalker, mng_walker_free)

/* Fills @frame, which must be the same one again after MNG_AGAIN or
 * MNG_STOPPED. At MNG_END the summary tells why. */
MngStatus mng_walker_next (
    MngWalker *walker, MngSource *source, MngFrame *frame);
/* Makes SAVE end a frame, which has no delay, and the walk. */
void mng_walker_stop_at_save (MngWalker *walker);

const MngSummary *mng_walker_summary (const MngWalker *walker);
const MngScene *mng_walker_scene (const MngWalker *walker);
void mng_walker_write_header (const MngWalker *walker, GByteArray *out);

typedef struct
{
  guint64 steps;
  guint64 repeated_steps; /* those in later rounds of loops */
  guint64 offset; /* the furthest */
} MngEffort;

MngEffort mng_walker_effort (const MngWalker *walker);
/* The least offset that it may read again. */
guint64 mng_walker_oldest (const MngWalker *walker, gboolean with_loops);
