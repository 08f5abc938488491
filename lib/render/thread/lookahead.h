/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The queue of frames to be painted. A second scene runs through them ahead of
 * the painter and gives their images to the workers, as far as memory allows.
 */
#pragma once

#include "render/thread/workers.h"
#include "scene/scene.h"

typedef struct _MngLookahead MngLookahead;

#define MNG_MAX_LOOKAHEAD 64

/* Up to @depth frames are queued. If that is 0, @workers may be NULL. @space is
 * read whenever a job is made. */
MngLookahead *mng_lookahead_new (MngWorkers *workers, guint depth,
    MngPool *pool, const MngTargetSpace *space);
void mng_lookahead_free (MngLookahead *lookahead);

/* Forgets all frames, and goes on from a copy of @scene. */
void mng_lookahead_restart (MngLookahead *lookahead, const MngScene *scene);
/* @data must stay valid until the frame is popped. */
void mng_lookahead_push (
    MngLookahead *lookahead, const guint8 *data, gsize size);
/* Whether to paint the oldest frame now, rather than to wait for more. */
gboolean mng_lookahead_is_due (const MngLookahead *lookahead);
MngChunkIter mng_lookahead_peek (MngLookahead *lookahead);
void mng_lookahead_pop (MngLookahead *lookahead);

/* Decodes an image of the oldest frame as mng_job_run() does, or takes the
 * result from the worker that has done so. */
gboolean mng_lookahead_decode (MngLookahead *lookahead, const MngOp *op,
    MngObjectBuffer **result, MngBudget *budget);
/* Passes over an image of the oldest frame. It may still be decoded before the
 * next one is. */
void mng_lookahead_skip (
    MngLookahead *lookahead, const MngOp *op, const MngBudget *budget);
/* Forgets the work done ahead. FALSE if there was none. */
gboolean mng_lookahead_drop_jobs (MngLookahead *lookahead);
