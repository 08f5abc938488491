/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A leap over the middle of a file, to a segment that the file's own index
 * lists. It saves fetching the bytes between.
 *
 * The index has to pass a test first. That segment is parsed, and must end at
 * the byte, the frame and the tick at which the next one is listed. Before the
 * first leap, the last segment must likewise end as MHDR says. */
#pragma once

#include "timeline/index.h"

/* Starts zeroed. */
typedef struct
{
  /*< private >*/
  MngParser *origin; /* NULL unless a leap is under way */
  MngMetadata *metadata; /* takes what the test finds */
  const MngSegmentStart *target, *tested;
  MngFrame frame;
} MngLeap;

void mng_leap_clear (MngLeap *leap);

/* Moves @parser, which is between frames, nearer to @goal if a leap is worth
 * it. During the test, @parser is the one that reads. After MNG_AGAIN or
 * MNG_STOPPED, call it again before @parser is used. Never MNG_END. */
MngStatus mng_leap_run (MngLeap *leap, MngIndex *index, MngParser **parser,
    MngPosition goal, MngSource *source);
