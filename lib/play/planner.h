/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plans which frames a decoder gets, in which order: for straight play, after a
 * seek, for key units only, and in reverse. The caller takes one step at a
 * time, and does what it says.
 *
 * Reverse play goes through windows of a few frames, from the last to the
 * first. Each is reached like the target of a seek and sent forwards; the
 * decoder holds its frames, and shows them in reverse. */
#pragma once

#include "play/cursor.h"

#define MNG_NO_FRAME G_MAXUINT64

typedef struct _MngPlanner MngPlanner;

/* What is to be played. Times and numbers count from the start of the stream.
 */
typedef struct
{
  gboolean reverse; /* from `stop` down to `start` */
  gboolean key_units; /* only sync points */
  MngSeekTarget target; /* where a forward play starts */
  guint64 start, stop; /* the stop may be MNG_TIME_NONE */
  guint64 stop_number; /* where a forward play stops too, or MNG_NO_FRAME */
} MngSeek;

typedef enum
{
  /* A file has been opened and probed. The decoder has to start afresh, unless
   * `follows_jng`. */
  MNG_STEP_FILE,
  /* A seek has found its frame. `point` is where the play starts. */
  MNG_STEP_LANDED,
  /* May be answered with mng_planner_resume_at(). */
  MNG_STEP_ASK_SNAPSHOT,
  /* May be answered with mng_planner_reject_sync_point(). */
  MNG_STEP_ASK_DAMAGE,
  /* The next frame. It comes again until mng_planner_advance(). */
  MNG_STEP_FRAME,
  /* In reverse play, the decoder is to work through the frames so far. */
  MNG_STEP_BEGIN_RUN,
  /* In reverse play, all from `point` on has been sent. */
  MNG_STEP_WINDOW_DONE,
  /* It comes again until mng_planner_leave_file(). */
  MNG_STEP_END_OF_FILE,
  /* The play is over, until the next seek. */
  MNG_STEP_END,
  MNG_STEP_FAILED, /* for `problem` */
  MNG_STEP_STOPPED, /* by the input, which knows why */
} MngStepKind;

/* Is there a snapshot from the sync point on, before the target? Both are
 * numbers of frames in the file. */
typedef struct
{
  guint64 sync, target;
  guint window; /* in reverse play, the frames that are shown at once; else 0 */
} MngSnapshotQuestion;

typedef struct
{
  MngStepKind kind;
  gboolean follows_jng;
  MngPoint point;
  MngSnapshotQuestion snapshot;
  /* For MNG_STEP_ASK_DAMAGE: the GBytes of the frames from a sync point's
   * preamble on. Does the last one have a damaged image? */
  GPtrArray *trial;
  MngTimedFrame frame;
  gboolean is_shown; /* otherwise the frame only leads up to a later one */
  guint64 sync; /* the number in the file of the frame's sync point */
  MngProblem problem;
} MngStep;

/* Starts a straight play. @cursor must outlive the planner. */
MngPlanner *mng_planner_new (MngCursor *cursor);
void mng_planner_free (MngPlanner *planner);

/* The decoder's memory, of which a window of reverse play takes a part. */
void mng_planner_set_memory (MngPlanner *planner, guint64 bytes);
void mng_planner_seek (MngPlanner *planner, const MngSeek *seek);
/* A seek that keeps the stop of the last. */
void mng_planner_jump (MngPlanner *planner, guint64 number);

/* The step is valid until the next call of any of these functions. */
const MngStep *mng_planner_step (MngPlanner *planner);
/* The decoder has restored the state before this frame of the file. */
void mng_planner_resume_at (MngPlanner *planner, guint64 frame);
void mng_planner_reject_sync_point (MngPlanner *planner);
void mng_planner_advance (MngPlanner *planner);
void mng_planner_leave_file (MngPlanner *planner);
