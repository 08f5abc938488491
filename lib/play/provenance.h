/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a frame's bytes come from, which goes with them to the renderer. */
#pragma once

#include "play/planner.h"

typedef struct
{
  /* Numbers in the file: its own or MNG_NO_FRAME, and that of its sync point.
   */
  guint64 frame, sync;

  /*< private >*/
  guint64 offset; /* of its first byte in the stream */
  GArray *spans; /* for its further pieces; NULL if it has none */
} MngProvenance;

/* For bytes of which nothing is known. It needs no clearing. */
#define MNG_PROVENANCE_NONE ((MngProvenance){ .frame = MNG_NO_FRAME })

/* Of @step's frame, whose file starts at @base. */
MngProvenance mng_provenance_find (const MngStep *step, guint64 base);
MngProvenance mng_provenance_copy (const MngProvenance *provenance);
void mng_provenance_clear (MngProvenance *provenance);

/* Where the frame's byte at @position is in the stream. */
guint64 mng_provenance_get_offset (
    const MngProvenance *provenance, guint64 position);
