/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames that wait to be painted. A scene of its own runs ahead through
 * them and hands their images to the workers, so far as memory allows. */
#pragma once

#include "render/thread/workers.h"
#include "scene/scene.h"

typedef struct _MngLookahead MngLookahead;

#define MNG_MAX_LOOKAHEAD 64

/* Up to @depth frames wait; with none, @workers may be NULL. @space is read
 * whenever a job is made. */
MngLookahead *mng_lookahead_new (MngWorkers *workers, guint depth,
    MngPool *pool, const MngTargetSpace *space);
void mng_lookahead_free (MngLookahead *lookahead);

/* Forgets all frames, and goes on from a copy of @scene. */
void mng_lookahead_restart (MngLookahead *lookahead, const MngScene *scene);
/* @data must stay until the frame is popped. */
void mng_lookahead_push (
    MngLookahead *lookahead, const guint8 *data, gsize size);
/* Whether to paint the oldest frame now, rather than to wait for more. */
gboolean mng_lookahead_is_due (const MngLookahead *lookahead);
MngChunkIter mng_lookahead_peek (MngLookahead *lookahead);
void mng_lookahead_pop (MngLookahead *lookahead);

/* mng_job_run() for an image of the oldest frame, unless that has been done. */
gboolean mng_lookahead_decode (MngLookahead *lookahead, const MngOp *op,
    MngObjectBuffer **result, MngBudget *budget);
/* Forgets the work done ahead. FALSE if there was none. */
gboolean mng_lookahead_drop_jobs (MngLookahead *lookahead);
