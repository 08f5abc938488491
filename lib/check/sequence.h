/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The order of the chunks at the top level of an MNG. */
#pragma once

#include "check/findings.h"

#define MNG_N_LOOP_LEVELS 256

/* Starts zeroed. */
typedef struct
{
  guint32 previous; /* the type of the last chunk */
  MngChunk term; /* one that has to be followed by SEEK; or zeroed */
  gboolean has_term, has_save, has_seek, has_time;
  gboolean has_endless_loop;
  guint n_loops; /* that are open */
  struct
  {
    guint8 level;
    guint64 offset;
  } loops[MNG_N_LOOP_LEVELS];
} MngSequenceCheck;

/* Takes each loaded top-level chunk and each image's header, up to MEND. */
void mng_sequence_check_take (
    MngSequenceCheck *check, const MngChunk *chunk, MngFindings *findings);
