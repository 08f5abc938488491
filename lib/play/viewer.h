/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Waiting for the viewer: at a frame with a termination condition, between the
 * rounds of a loop that has one, and after a segment of a file with evNT.
 *
 * The timeline stays as it is. Before each frame, the caller asks what to do,
 * does it, and asks again until the answer is MNG_VERDICT_PLAY. It passes the
 * time in, as running time: that of the clock on which the frames are shown. */
#pragma once

#include "play/actions.h"
#include "play/cursor.h"

typedef struct _MngViewer MngViewer;

typedef enum
{
  MNG_VERDICT_PLAY, /* go on with the next frame, or with the next file */
  /* Let the last frame reach the display, and call mng_viewer_answer(). */
  MNG_VERDICT_ASK,
  /* Hold the last frame until `running_time`, or until an action comes. */
  MNG_VERDICT_WAIT,
  MNG_VERDICT_ANNOUNCE, /* tell the application of `wait` */
  MNG_VERDICT_RESUME, /* the stream's `time` is shown at `running_time` */
  MNG_VERDICT_SKIP, /* leave out the next frame */
  /* Go on with frame `number`, at `running_time` or, without one, at once. */
  MNG_VERDICT_JUMP,
  MNG_VERDICT_WARN, /* with `text` */
  MNG_VERDICT_AGAIN, /* the input has been read, so peek again */
} MngVerdictKind;

typedef struct
{
  const char *reason; /* "frame", "loop" or "pointer" */
  const MngSignals *signals; /* NULL if any action will do */
  guint64 timeout; /* or MNG_TIME_NONE */
} MngAnnouncement;

/* Its pointers are valid until the viewer's next call. */
typedef struct
{
  MngVerdictKind kind;
  guint64 time; /* in a wait and its announcement, that of the held frame */
  guint64 running_time; /* may be MNG_TIME_NONE */
  guint64 number;
  MngAnnouncement wait;
  const char *text; /* whole sentences */
} MngVerdict;

/* How a frame is shown. */
typedef struct
{
  guint64 start, end; /* running times */
  gdouble speed;
  MngSize size; /* that the pointer's positions refer to */
} MngShowing;

/* @cursor and @actions must outlive the viewer. */
MngViewer *mng_viewer_new (MngCursor *cursor, MngActions *actions);
void mng_viewer_free (MngViewer *viewer);

/* Once nobody is watching, the play goes through for good. */
void mng_viewer_answer (MngViewer *viewer, gboolean is_watching);
void mng_viewer_note_file (MngViewer *viewer);
void mng_viewer_note_seek (MngViewer *viewer);
/* For each frame that is sent to be shown, in forward play with no tricks. */
void mng_viewer_note_shown (
    MngViewer *viewer, const MngTimedFrame *timed, const MngShowing *showing);

/* If not, the verdict is MNG_VERDICT_PLAY whatever the time. */
gboolean mng_viewer_has_cues (const MngViewer *viewer);
/* @next is NULL at the end of the file, and @now is MNG_TIME_NONE while the
 * clock stands still. */
MngVerdict mng_viewer_consult (
    MngViewer *viewer, const MngTimedFrame *next, guint64 now);
