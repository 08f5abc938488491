/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rules on objects whose breach a player steps over in silence. Chunks are
 * taken in the order of the file, so a loop is checked in its first round. */
#pragma once

#include "check/findings.h"

typedef struct _MngObjectCheck MngObjectCheck;

MngObjectCheck *mng_object_check_new (void);
void mng_object_check_free (MngObjectCheck *check);

/* Takes a top-level chunk, or the header of an image, of a valid length. */
void mng_object_check_take (
    MngObjectCheck *check, const MngChunk *chunk, MngFindings *findings);
