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

/* A picture that is cropped to the canvas, or shrunk to a recording's size. */
typedef struct
{
  MngSize from, to; /* 0x0 if nothing is lost */
  gboolean is_cropped;
  guint64 frame; /* its number in the file */
} MngSizeLoss;

/* @source waits, and keeps all of the file. Gives MNG_OK or MNG_STOPPED. */
MngStatus mng_probe_file (MngProbe *probe, const MngFile *file,
    const MngFileSource *source, const MngFrame *first);

/* The size at which @frame is given out; 0x0 if it does not tell. */
MngSize mng_probe_get_size (const MngProbe *probe, const MngFrame *frame);
MngSizeLoss mng_probe_find_loss (const MngProbe *probe, const MngFrame *frame);
