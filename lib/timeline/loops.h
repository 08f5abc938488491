/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The loops that are open. A loop is run by going back to its body. */
#pragma once

#include "chunk/fields.h"
#include "timeline/clock.h"
#include "timeline/settings.h"

/* Starts zeroed. */
typedef struct
{
  GArray *open; /* the outermost first */
  guint skipping; /* how deep inside a loop with a count of zero */
  guint64 n_entered;
  /* An open loop will never be left. */
  gboolean endless;
} MngLoops;

/* The parser's position at a LOOP or ENDL chunk. */
typedef struct
{
  guint64 offset; /* after the LOOP or ENDL; ENDL may set it back */
  guint64 ticks;
  guint64 changes;
  /* The named part has not begun, so an endless loop must end to reach it. */
  gboolean is_before_part;
} MngLoopMark;

void mng_loops_clear (MngLoops *loops);
void mng_loops_copy (MngLoops *loops, const MngLoops *from);
gsize mng_loops_size (const MngLoops *loops);
/* The lowest offset that an ENDL may jump back to, or G_MAXUINT64. */
guint64 mng_loops_min_offset (const MngLoops *loops);

/* Updates @round when frame number @frame gets a layer. */
void mng_loops_update_round (
    const MngLoops *loops, MngRound *round, guint64 frame);

/* Call for each chunk while `skipping` is set, to track nested loops. */
void mng_loops_skip (MngLoops *loops, guint32 type);
gboolean mng_loops_enter (MngLoops *loops, const MngChunk *chunk,
    const MngLoopMark *mark, MngProblem *problem);
/* @rate is NULL if no time passes in the file. */
gboolean mng_loops_end_iteration (MngLoops *loops, const MngChunk *chunk,
    MngLoopMark *mark, const MngPlaySettings *settings, const MngRate *rate,
    MngProblem *problem);
