/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sequencer gives the frames of every pass over the file, with their times,
 * and can jump to any of them. It can stop wherever the source has no data, and
 * go on later. */
#pragma once

#include "timeline/locator.h"

typedef struct _MngSequencer MngSequencer;

typedef struct
{
  const MngFrame *frame;
  guint64 time;
  guint64 duration; /* MNG_TIME_NONE for a still */
  guint64 number; /* in the whole play */
  /* The frame is not shown; it sets up the decoder for the next. */
  gboolean preparatory;
  /* The frame comes from the file, and so has a position. */
  gboolean in_file;
} MngTimedFrame;

/* @index must outlive the sequencer. */
MngSequencer *mng_sequencer_new (MngIndex *index);
void mng_sequencer_free (MngSequencer *sequencer);

/* Gives the next frame, and the same again until mng_sequencer_advance(). */
MngStatus mng_sequencer_peek (
    MngSequencer *sequencer, MngSource *source, MngTimedFrame *timed);
void mng_sequencer_advance (MngSequencer *sequencer);
/* Whether the play has gone back for another pass, or another round of a loop.
 */
gboolean mng_sequencer_has_repeated (const MngSequencer *sequencer);
/* After MNG_END, this is the problem that ended the play early, if any. */
const MngProblem *mng_sequencer_problem (const MngSequencer *sequencer);

/* Damage that was stepped over, with no frame after it to carry the warning. */
const MngProblem *mng_sequencer_warning (const MngSequencer *sequencer);

/* Goes on at the location's resume point if it has one, else at its sync point.
 */
void mng_sequencer_jump (MngSequencer *sequencer, const MngLocation *location);

/* The lowest file offset that it needs now or, with @later, may go back to. */
guint64 mng_sequencer_min_offset (
    const MngSequencer *sequencer, gboolean later);
