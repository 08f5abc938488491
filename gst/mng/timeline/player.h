/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The whole play: every pass over the file as timed frames, from any place. It
 * can stop wherever the source has no data, and go on later. */
#pragma once

#include "timeline/locator.h"

typedef struct _MngPlayer MngPlayer;

typedef struct
{
  const MngFrame *frame;
  guint64 time;
  guint64 duration; /* MNG_TIME_NONE for a still */
  guint64 number; /* in the whole play */
  /* Only sets up the decoder for the frame that follows. */
  gboolean preparatory;
  /* Is a frame of the file, and so has a position. */
  gboolean in_file;
} MngTimedFrame;

/* @index must outlive the player. */
MngPlayer *mng_player_new (MngIndex *index);
void mng_player_free (MngPlayer *player);

/* Gives the next frame, and the same again until mng_player_advance(). */
MngStatus mng_player_peek (
    MngPlayer *player, MngSource *source, MngTimedFrame *timed);
void mng_player_advance (MngPlayer *player);
/* After MNG_END: what ended the play, if anything did before its time. */
const MngProblem *mng_player_problem (const MngPlayer *player);

/* Damage that was stepped over, with no frame after it to carry the warning. */
const MngProblem *mng_player_warning (const MngPlayer *player);

/* Goes on at the location's sync point. */
void mng_player_jump (MngPlayer *player, const MngLocation *location);

/* The least offset that it needs now or, with @later, may come back to. */
guint64 mng_player_oldest (const MngPlayer *player, gboolean later);
