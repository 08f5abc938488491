/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The choice of the frame rate, and of whether frames are repeated for it. */
#pragma once

#include <gst/video/video.h>

#include "dec/gstmngdecsettings.h"
#include "dec/gstmngdownstream.h"
#include "play/pacing.h"

typedef struct
{
  MngRate rate; /* for the caps */
  gboolean repeats; /* frames are repeated or left out to meet it */
  gboolean is_demanded; /* by downstream, rather than chosen by us */
} GstMngFrameRate;

/* What the choice depends on, beside downstream's caps. */
typedef struct
{
  const GstVideoInfo *input;
  gboolean is_still;
  guint32 ticks_per_second; /* as for mng_pacing_suggest_rate() */
  GstMngRepeatFrames setting;
  const GstMngDownstream *downstream;
  const GstMngFrameRate *previous; /* NULL if nothing has been output */
  gboolean is_new_stream; /* the previous rate is that of another stream */
} GstMngRateFacts;

/* Narrows @caps to the rate. FALSE if they allow none that will do. */
gboolean gst_mng_frame_rate_fixate (
    GstCaps **caps, const GstMngRateFacts *facts, GstMngFrameRate *result);
