/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A bounded set of states from which painting can go on, for seeks in files
 * with few sync points. They share their pixels with the painter until it moves
 * on. */
#pragma once

#include "render/painter.h"

typedef struct _MngSnapshots MngSnapshots;

MngSnapshots *mng_snapshots_new (void);
void mng_snapshots_free (MngSnapshots *snapshots);
/* FALSE if there were none. */
gboolean mng_snapshots_clear (MngSnapshots *snapshots);

/* Keeps the state after @frame, if that is far from @sync and from the others.
 */
void mng_snapshots_offer (MngSnapshots *snapshots, guint64 frame, guint64 sync,
    const MngScene *scene, MngPainter *painter);
/* Restores the last one from @first to before @end, and gives its scene and its
 * frame; or NULL. */
MngScene *mng_snapshots_restore (MngSnapshots *snapshots, guint64 first,
    guint64 end, MngPainter *painter, guint64 *frame);
