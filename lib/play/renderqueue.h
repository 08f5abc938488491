/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames that wait in the renderer, so that its workers can decode ahead.
 * It keeps their bytes, offers each painted frame as a snapshot, and gives the
 * offsets of problems in the stream. Each frame has an item of the caller's. */
#pragma once

#include "play/provenance.h"
#include "render/renderer.h"

typedef struct _MngRenderQueue MngRenderQueue;

/* @renderer must outlive the queue. @drop gets the item of each frame that is
 * not painted, and @data. */
MngRenderQueue *mng_render_queue_new (
    MngRenderer *renderer, GFunc drop, gpointer data);
void mng_render_queue_free (MngRenderQueue *queue);

/* Both drop the frames, and reset the scene. The second drops snapshots too. */
void mng_render_queue_flush (MngRenderQueue *queue);
void mng_render_queue_begin_file (MngRenderQueue *queue);

/* The item of the oldest frame; NULL if there is none. */
gpointer mng_render_queue_peek (const MngRenderQueue *queue);
/* Whether a frame must be painted before another is pushed. */
gboolean mng_render_queue_is_due (const MngRenderQueue *queue);

/* Takes @chunks and @provenance. A frame that @is_urgent is due at once, and so
 * are those before it. */
void mng_render_queue_push (MngRenderQueue *queue, GBytes *chunks,
    MngProvenance provenance, gboolean is_urgent, gpointer item);
/* Paints the oldest frame, whose item is then the caller's. After a failure
 * the queue has to be flushed before the next paint. */
gboolean mng_render_queue_paint (
    MngRenderQueue *queue, MngProblem *warning, MngProblem *problem);
/* Where the oldest frame's byte at @position is in the stream. */
guint64 mng_render_queue_get_offset (
    const MngRenderQueue *queue, guint64 position);
