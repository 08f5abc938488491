/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the chunks of each frame into its picture. Only
 * mng_renderer_interrupt() may be called while another thread is in a call. */
#pragma once

#include "render/canvas/output.h"
#include "render/painter.h"

typedef struct _MngRenderer MngRenderer;

typedef struct
{
  MngLayout layout;
  gboolean to_yuv; /* frames will be asked for in YUV; only a hint */
  gboolean flatten; /* frames are opaque */
  gboolean follows_advice; /* frames are opaque, on an advisory BACK */
  guint32 background; /* RGB */
  gboolean manages_color;
  guint64 max_memory;
} MngRenderSettings;

typedef struct
{
  MngSize size; /* the frame is scaled to it, unless it is 0 by 0 */
  MngYuvFormat yuv; /* if it has a layout, that of the settings must be RGBA */
} MngFrameShape;

/* What has happened between two frames that were shared or written. */
typedef struct
{
  MngRect changed; /* holds every pixel in which they differ */
  guint64 n_decoded; /* images whose pixels could be decoded */
  guint64 n_damaged; /* images that were left out, or shown with a warning */
} MngRenderReport;

MngRenderer *mng_renderer_new (guint n_threads);
void mng_renderer_free (MngRenderer *renderer);

/* Must be called before the first frame. Applies from the next frame painted.
 */
void mng_renderer_configure (
    MngRenderer *renderer, const MngRenderSettings *settings);
/* While @interrupted is set, all work soon fails as cancelled. Flush the
 * renderer before clearing it. */
void mng_renderer_interrupt (MngRenderer *renderer, gboolean interrupted);
/* Drops the queued frames, and resets the scene and the canvas. */
void mng_renderer_flush (MngRenderer *renderer);

/* @data must stay valid until the frame is painted or flushed. Frames that are
 * due must be painted before the next is queued. */
void mng_renderer_queue (MngRenderer *renderer, const guint8 *data, gsize size);
gboolean mng_renderer_is_due (MngRenderer *renderer);
/* Paints the oldest frame. The offsets in problems count from its first byte. A
 * failure flushes the renderer. */
gboolean mng_renderer_paint (
    MngRenderer *renderer, MngProblem *warning, MngProblem *problem);
/* @func hears of every warning of a paint, and not only the first. It may be
 * NULL. */
void mng_renderer_listen (
    MngRenderer *renderer, MngProblemFunc func, gpointer data);
/* @func hears of every operation from now on, for a caller that wants the
 * objects and not only the frames. */
void mng_renderer_watch_objects (
    MngRenderer *renderer, MngObjectFunc func, gpointer data);
/* Paints the GBytes in @frames, and then resets the scene. Returns whether an
 * image of the last was left out. No frame may be queued. */
gboolean mng_renderer_try_frames (
    MngRenderer *renderer, const GPtrArray *frames);

/* These act on the last frame that was painted. See render/canvas/output.h. */
MngRect mng_renderer_get_frame (const MngRenderer *renderer);
const MngRaster *mng_renderer_share (
    MngRenderer *renderer, MngProblem *problem);
gboolean mng_renderer_write (
    MngRenderer *renderer, guint8 *data, gsize stride, MngProblem *problem);
/* The same at another size, or in YUV. */
const MngRaster *mng_renderer_share_as (
    MngRenderer *renderer, const MngFrameShape *shape, MngProblem *problem);
gboolean mng_renderer_write_as (MngRenderer *renderer,
    const MngFrameShape *shape, const MngPlanes *planes, MngProblem *problem);
/* Call this once after each frame that is shared or written, or never. */
MngRenderReport mng_renderer_take_report (MngRenderer *renderer);

/* May save the state after the frame just painted, for later seeks. @frame is
 * its number in the file, and @sync that of the last sync point. */
void mng_renderer_save_snapshot (
    MngRenderer *renderer, guint64 frame, guint64 sync);
/* Restores the latest snapshot with @first <= frame < @end, and sets @frame.
 * Returns FALSE if there is none. No frame may be queued. */
gboolean mng_renderer_restore_snapshot (
    MngRenderer *renderer, guint64 first, guint64 end, guint64 *frame);
/* Call this when another file starts. */
void mng_renderer_clear_snapshots (MngRenderer *renderer);
/* Tells of a jump to frame @target; see mng_snapshots_plan(). */
void mng_renderer_plan_snapshots (
    MngRenderer *renderer, guint64 target, guint window);
