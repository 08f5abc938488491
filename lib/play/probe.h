/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads ahead before a file's first frame, to find its size and frame rate. It
 * reads less from slow and live sources. */
#pragma once

#include "play/estimate.h"

typedef struct
{
  MngSize scaled_size; /* of all frames of a recording; otherwise 0x0 */
  MngEstimator estimator;
} MngProbe;

/* @source waits, and keeps all of the file. Gives MNG_OK or MNG_STOPPED. */
MngStatus mng_probe_file (MngProbe *probe, const MngFile *file,
    const MngFileSource *source, const MngFrame *first);
