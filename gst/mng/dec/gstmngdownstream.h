/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the elements downstream do with alpha and with timestamps, where their
 * caps do not tell: x264enc accepts a variable rate that mp4mux then gets
 * wrong, and gtksink accepts RGBA and ignores the alpha. */
#pragma once

#include "common/gstmngquery.h"

/* Behind a tee, a field is set if it holds for any branch. */
typedef struct
{
  gboolean drops_alpha; /* and so shows the colours of transparent pixels */
  gboolean needs_constant_rate;
  gboolean needs_rgb; /* making YUV has to be left to a converter */
  gboolean has_videorate;
  gboolean has_muxer;
} GstMngDownstream;

/* Follows the links from @srcpad as they are now, into and out of bins. */
GstMngDownstream gst_mng_downstream_inspect (GstPad *srcpad);

/* Fills the fields of @status that tell of the sinks. The position is that of
 * the first sink that gets our frames with their own timestamps. */
void gst_mng_downstream_find_displays (
    GstPad *srcpad, GstMngStatusQuery *status);
