/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The first pass of a check: each chunk once, in the order of the file. */
#pragma once

#include "check/profile.h"
#include "check/saveindex.h"
#include "chunk/source.h"

/* What the later passes need. Starts zeroed. */
typedef struct
{
  guint64 size; /* up to the end of the last chunk; 0 if that was not found */
  gboolean follows_mng; /* it has the MHDR of MNG 1.0, and is no draft */
  gboolean has_endless_loop;
  guint32 n_layers, n_frames, n_ticks; /* as MHDR states them */
  MngProfileCheck profile;
  MngIndexCheck index;
} MngWalkResult;

void mng_walk (MngSource *source, MngSignature signature, MngFindings *findings,
    MngWalkResult *result);
