/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The end of a long file that arrives over time is read only when the play gets
 * there. Until then its length is estimated, so that players have a seek bar.
 * The estimate never ends a play or limits a seek. */
#pragma once

#include "play/file.h"

/* Starts zeroed, which gives no estimate. */
typedef struct
{
  guint64 size, first_frame_size; /* in bytes */
  guint32 nominal_play_time; /* from MHDR, in ticks */
} MngEstimator;

/* @size is the file's, or 0 if it is not known. */
void mng_estimator_init (MngEstimator *estimator, MngSource *source,
    guint64 size, const MngFrame *first);
/* Where @file will end. FALSE if that is known, or cannot be estimated. */
gboolean mng_estimator_get_end (
    const MngEstimator *estimator, const MngFile *file, MngPoint *end);
