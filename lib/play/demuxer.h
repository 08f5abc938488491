/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that a demuxer decides. It follows the planner and the viewer, reads each
 * frame, and says what has to go out as a row of commands.
 *
 * The caller has it plan a step, and then carries out the commands until none
 * is left. A seek drops those that are left, so it may come between any two. */
#pragma once

#include "play/fetchinput.h"
#include "play/headers.h"
#include "play/provenance.h"
#include "play/viewer.h"
#include "timeline/origin.h"

typedef struct _MngDemuxer MngDemuxer;

typedef enum
{
  MNG_INTERACTIVE_AUTO, /* if there is a viewer when the file first asks */
  MNG_INTERACTIVE_NEVER,
  MNG_INTERACTIVE_ALWAYS,
} MngInteractive;

typedef struct
{
  MngPlaySettings play;
  MngInteractive interactive;
  MngAspect display_aspect; /* 0/1 if the file decides */
} MngDemuxSettings;

/* How much of the play the application has ended. Each includes those before.
 */
typedef enum
{
  MNG_ENDING_NONE,
  MNG_ENDING_ENDLESS, /* waits for the viewer, and repeats with no end */
  MNG_ENDING_REPEATS, /* all but the first play of the data at hand */
  MNG_ENDING_NOW,
} MngEnding;

/* A frame as it goes out. */
typedef struct
{
  GBytes *chunks;
  MngPoint start, end;
  guint64 duration; /* MNG_TIME_NONE for a still */
  gboolean is_shown; /* otherwise it only leads up to a later one */
  /* The frame is not shown, and the decoder could not tell that by its time. */
  gboolean is_decode_only;
  gboolean is_delta, is_discont;
  MngProvenance provenance;
  MngOrigin origin;
} MngDemuxFrame;

typedef enum
{
  /* The planner's steps of these names, which `step` describes. */
  MNG_COMMAND_FILE,
  MNG_COMMAND_LANDED,
  MNG_COMMAND_ASK_SNAPSHOT,
  MNG_COMMAND_ASK_DAMAGE,
  MNG_COMMAND_WINDOW_DONE,

  MNG_COMMAND_HEADERS, /* send those of mng_demuxer_get_headers() */
  MNG_COMMAND_FRAME, /* call mng_demuxer_advance(), and send `frame` */
  MNG_COMMAND_DECODE_RUN, /* the decoder is to work through the frames so far */

  MNG_COMMAND_ASK_TIME, /* for mng_demuxer_tell_time() */
  /* Let the last frame reach the display, for mng_demuxer_tell_viewer(). */
  MNG_COMMAND_ASK_VIEWER,
  /* The viewer's verdicts of these names, which `verdict` describes. */
  MNG_COMMAND_WAIT,
  MNG_COMMAND_ANNOUNCE,
  MNG_COMMAND_RESUME,
  MNG_COMMAND_JUMP,

  MNG_COMMAND_WARN, /* with `text` */
  /* Warn of `problem`. `text` is a sentence on what happens next. */
  MNG_COMMAND_WARN_OF_DAMAGE,

  /* Each of the rest ends the play, until a seek. */
  MNG_COMMAND_END,
  MNG_COMMAND_FAIL, /* for `problem` */
  MNG_COMMAND_BAD_FRAGMENT, /* `text` says what is wrong with it */
  MNG_COMMAND_MISSING_PART, /* `text` says that the file lacks the fragment */
  MNG_COMMAND_INTERRUPTED,
  MNG_COMMAND_STOPPED, /* by a fetch, whose owner knows why */
} MngCommandKind;

/* Its pointers are valid until the next step is planned. */
typedef struct
{
  MngCommandKind kind;
  const MngStep *step;
  const MngDemuxFrame *frame;
  const MngVerdict *verdict;
  const char *text;
  MngProblem problem;
} MngCommand;

/* The last three must outlive the demuxer. The series has the play's settings.
 */
MngDemuxer *mng_demuxer_new (const MngDemuxSettings *settings,
    MngSeries *series, MngFetchInput *input, MngActions *actions);
void mng_demuxer_free (MngDemuxer *demuxer);

/* For questions about the file that is playing. */
MngCursor *mng_demuxer_get_cursor (const MngDemuxer *demuxer);
/* For the answers to its steps. */
MngPlanner *mng_demuxer_get_planner (const MngDemuxer *demuxer);
/* Whether any frame has gone out. */
gboolean mng_demuxer_has_played (const MngDemuxer *demuxer);

/* After a @flush, which may have dropped them, the headers are said again. */
void mng_demuxer_seek (
    MngDemuxer *demuxer, const MngSeek *seek, gboolean flush);

/* @ending is an atomic MngEnding, which may change while a read waits. */
void mng_demuxer_plan (MngDemuxer *demuxer, const gint *ending);
/* FALSE if the step has no more. */
gboolean mng_demuxer_get_command (MngDemuxer *demuxer, MngCommand *command);

/* Returns the headers that have changed, for a play that is at @time. This may
 * also be called once the play has ended. */
MngHeaders mng_demuxer_get_headers (
    MngDemuxer *demuxer, guint64 time, gboolean repeats_tags);
/* @showing is NULL unless the frame is shown in forward play with no tricks.
 * Its size need not be set. */
void mng_demuxer_advance (MngDemuxer *demuxer, const MngShowing *showing);
/* The running time, or MNG_TIME_NONE while the clock stands still. */
void mng_demuxer_tell_time (MngDemuxer *demuxer, guint64 now);
void mng_demuxer_tell_viewer (MngDemuxer *demuxer, gboolean has_viewer);
