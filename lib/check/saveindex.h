/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds the index in a SAVE chunk to the file (MNG 1.0 4.4.1). */
#pragma once

#include "check/findings.h"
#include "timeline/frame.h"

/* Starts zeroed, which is no index. */
typedef struct
{
  GBytes *index;
  MngChunk save; /* only its type and offset */
  gsize next_named; /* the entry that the walk waits for */
  gsize next_timed; /* the entry that the count waits for */
  gboolean in_segment; /* the walk has passed the first SEEK */
  MngPosition shift; /* from our count to that of the index, modulo 2^64 */
} MngIndexCheck;

void mng_index_check_clear (MngIndexCheck *check);

/* Takes each loaded top-level chunk in the order of the file, up to MEND. */
void mng_index_check_take (
    MngIndexCheck *check, const MngChunk *chunk, MngFindings *findings);
/* After that, takes the place in the play at which each segment starts. */
void mng_index_check_take_start (
    MngIndexCheck *check, MngPosition start, MngFindings *findings);
