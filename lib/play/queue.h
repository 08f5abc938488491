/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The player's frames on their way from the planner through the render queue.
 * What is wrong with a frame is listed when it is painted. */
#pragma once

#include "play/problems.h"
#include "play/renderqueue.h"

typedef struct _MngFrameQueue MngFrameQueue;

/* A reference to the raster's block keeps its pixels, and one to `chunks`
 * those.
 */
typedef struct
{
  MngRaster raster;
  guint64 number, time;
  guint64 duration; /* MNG_TIME_NONE for a still */
  MngRect changed;
  MngAspect aspect;
  gboolean is_sync_point;
  GBytes *chunks; /* from which it was painted */
} MngPlayerFrame;

/* @renderer and @problems must outlive the queue. */
MngFrameQueue *mng_frame_queue_new (
    MngRenderer *renderer, MngProblemList *problems);
void mng_frame_queue_free (MngFrameQueue *queue);

/* Both drop the frames in the queue, but not the last that was given out. */
void mng_frame_queue_flush (MngFrameQueue *queue);
void mng_frame_queue_begin_file (MngFrameQueue *queue);

gboolean mng_frame_queue_is_empty (const MngFrameQueue *queue);
/* Whether a frame must be painted before another is pushed. */
gboolean mng_frame_queue_is_due (const MngFrameQueue *queue);

/* Takes @chunks, the bytes of @step's frame, whose file starts at @base and has
 * given @probe. */
void mng_frame_queue_push (MngFrameQueue *queue, const MngStep *step,
    GBytes *chunks, guint64 base, const MngProbe *probe);
/* Paints the oldest frame. @frame is valid until the next call, and is NULL if
 * it only leads up to a later one. A failure flushes the queue. */
gboolean mng_frame_queue_paint (
    MngFrameQueue *queue, const MngPlayerFrame **frame, MngProblem *problem);
/* While a frame is being painted: where its byte at @offset is in the stream.
 */
guint64 mng_frame_queue_place (MngFrameQueue *queue, guint64 offset);
