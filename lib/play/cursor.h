/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Moves through the frames of a stream, from file to file and to any target.
 * Its times, frame numbers and problems count from the start of the stream. */
#pragma once

#include "play/probe.h"
#include "play/series.h"
#include "timeline/sequencer.h"

typedef struct _MngCursor MngCursor;

/* Where a frame that is shown ends. A still with no duration ends at once. */
static inline MngPoint
mng_timed_frame_get_end (const MngTimedFrame *timed)
{
  return (MngPoint){ timed->time +
        (timed->duration == MNG_TIME_NONE ? 0 : timed->duration),
    timed->number + 1 };
}

/* @series and @input must outlive the cursor. */
MngCursor *mng_cursor_new (MngSeries *series, MngInput *input);
void mng_cursor_free (MngCursor *cursor);

/* These four are of the file that is playing. */
const MngFile *mng_cursor_get_file (const MngCursor *cursor);
/* It waits for bytes, and keeps those that the cursor needs. */
MngFileSource *mng_cursor_get_source (MngCursor *cursor);
/* NULL until mng_cursor_probe() has succeeded, which it must before a file's
 * frames are peeked at or located. */
const MngProbe *mng_cursor_get_probe (const MngCursor *cursor);
MngStatus mng_cursor_probe (MngCursor *cursor);

gboolean mng_cursor_can_seek (MngCursor *cursor);
guint64 mng_cursor_get_earliest_time (MngCursor *cursor);
/* Whether the estimate of the stream's length has changed. The play is at
 * @time. */
gboolean mng_cursor_update_estimate (MngCursor *cursor, guint64 time);

/* Gives the next frame, and the same again until mng_cursor_advance(). MNG_END
 * at the end of the file. */
MngStatus mng_cursor_peek (MngCursor *cursor, MngTimedFrame *timed);
void mng_cursor_advance (MngCursor *cursor);
/* Whether the play has gone back for another pass, or another round of a loop.
 */
gboolean mng_cursor_has_repeated (const MngCursor *cursor);
/* What has ended a pass before its time, if anything. */
MngProblem mng_cursor_get_problem (const MngCursor *cursor);
/* Damage that was stepped over, with no frame after it to carry the warning. */
MngProblem mng_cursor_get_warning (const MngCursor *cursor);

/* Sets the target for mng_cursor_locate(). */
void mng_cursor_aim (MngCursor *cursor, const MngSeekTarget *target);
const MngSeekTarget *mng_cursor_get_target (const MngCursor *cursor);
/* MNG_AGAIN if it has opened another file: probe that, and call again. */
MngStatus mng_cursor_locate (MngCursor *cursor, MngLocation *location);
/* As mng_sequencer_jump(), to a location that was just found. */
void mng_cursor_jump (MngCursor *cursor, const MngLocation *location);

/* Opens the file after this one, and waits for it if need be. MNG_END if there
 * is none. */
MngStatus mng_cursor_open_next_file (MngCursor *cursor);
/* Whether the file is a still that, if it is the last, is shown again and again
 * because the play is to have no end. Each time has a frame number. */
gboolean mng_cursor_repeats_still (const MngCursor *cursor);
/* Whether it is certain that the play ends with this file. */
gboolean mng_cursor_is_last_file (MngCursor *cursor);
