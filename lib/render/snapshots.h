/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Saved states of the scene and the painter, which shorten seeks in files with
 * few sync points. Their number and size are bounded. A snapshot shares its
 * pixels with the painter until the painter changes them. */
#pragma once

#include "render/painter.h"

typedef struct _MngSnapshots MngSnapshots;

MngSnapshots *mng_snapshots_new (void);
void mng_snapshots_free (MngSnapshots *snapshots);
/* FALSE if there were none. */
gboolean mng_snapshots_clear (MngSnapshots *snapshots);

/* Tells of a jump to frame @target, after which more memory is spent on
 * snapshots. In reverse play @window is the number of frames, a power of two,
 * that are played forwards at a time; otherwise it is 0. */
void mng_snapshots_plan (MngSnapshots *snapshots, guint64 target, guint window);
/* Saves the state after @frame, if that is far enough from the last sync point
 * @sync and from the other snapshots. */
void mng_snapshots_offer (MngSnapshots *snapshots, guint64 frame, guint64 sync,
    const MngScene *scene, MngPainter *painter);
/* Restores the latest snapshot with @first <= frame < @end into @painter. Sets
 * @frame and returns a new scene, or returns NULL if there is none. */
MngScene *mng_snapshots_restore (MngSnapshots *snapshots, guint64 first,
    guint64 end, MngPainter *painter, guint64 *frame);
