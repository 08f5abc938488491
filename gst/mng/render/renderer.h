/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the chunks of each frame into its picture. One thread at a time makes
 * the calls, but for mng_renderer_interrupt(). */
#pragma once

#include "render/canvas/output.h"

typedef struct _MngRenderer MngRenderer;

typedef struct
{
  MngLayout layout;
  gboolean flatten; /* frames are opaque */
  gboolean follows_advice; /* an advisory BACK is drawn */
  guint32 background; /* RGB */
  gboolean manages_color;
  guint64 max_memory;
} MngRenderSettings;

MngRenderer *mng_renderer_new (guint n_threads);
void mng_renderer_free (MngRenderer *renderer);
/* The most frames that it keeps waiting. */
guint mng_renderer_depth (const MngRenderer *renderer);

/* Must come before the first frame; holds from the next one that is painted. */
void mng_renderer_configure (
    MngRenderer *renderer, const MngRenderSettings *settings);
/* While it is set, all work soon fails as cancelled. A flush must come before
 * it is cleared. */
void mng_renderer_interrupt (MngRenderer *renderer, gboolean interrupted);
/* Forgets the frames that wait, and the scene. */
void mng_renderer_flush (MngRenderer *renderer);

/* @data must stay until the frame is painted or flushed. Frames that are due
 * must be painted before the next is queued. */
void mng_renderer_queue (MngRenderer *renderer, const guint8 *data, gsize size);
gboolean mng_renderer_is_due (MngRenderer *renderer);
/* Paints the oldest frame. The offsets in problems count from its first byte. A
 * failure flushes the renderer. */
gboolean mng_renderer_paint (
    MngRenderer *renderer, MngProblem *warning, MngProblem *problem);

/* These act on the last frame that was painted. See render/canvas/output.h. */
MngRect mng_renderer_get_frame (const MngRenderer *renderer);
const MngRaster *mng_renderer_share (
    MngRenderer *renderer, MngProblem *problem);
gboolean mng_renderer_write (
    MngRenderer *renderer, guint8 *data, gsize stride, MngProblem *problem);
/* Memory for a frame that goes downstream. It has to fit max_memory, but is not
 * counted afterwards. NULL on a failure. */
MngBlock *mng_renderer_alloc_output (
    MngRenderer *renderer, gsize size, MngProblem *problem);

/* Tells that the frame just painted is number @frame of the file, whose last
 * sync point was @sync, so that a seek may come back to it. */
void mng_renderer_save_snapshot (
    MngRenderer *renderer, guint64 frame, guint64 sync);
/* With no frame waiting, goes to the state after a frame from @first to before
 * @end, and gives its number. FALSE if none is remembered. */
gboolean mng_renderer_restore_snapshot (
    MngRenderer *renderer, guint64 first, guint64 end, guint64 *frame);
/* For another file. */
void mng_renderer_clear_snapshots (MngRenderer *renderer);
