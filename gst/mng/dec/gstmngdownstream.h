/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the elements downstream do with alpha and with timestamps, where their
 * caps do not tell: x264enc accepts a variable rate that mp4mux then gets
 * wrong, and gtksink accepts RGBA and ignores the alpha. */
#pragma once

#include <gst/gst.h>

/* Behind a tee, a field is set if it holds for any branch. */
typedef struct
{
  gboolean drops_alpha; /* and so shows the colours of transparent pixels */
  gboolean needs_constant_rate;
  gboolean converts_colors; /* a converter is set to do more than usual */
  gboolean has_videorate;
  gboolean has_muxer;
} GstMngDownstream;

/* Follows the links from @srcpad as they are now, into and out of bins. */
GstMngDownstream gst_mng_downstream_inspect (GstPad *srcpad);

/* Asks the first sink that gets our frames with their own timestamps for its
 * position, which is GST_CLOCK_TIME_NONE if there is no such sink.
 * @only_displays tells whether all frames go, not encoded or mixed, to sinks
 * that wait for the clock. */
void gst_mng_downstream_find_position (
    GstPad *srcpad, GstClockTime *position, gboolean *only_displays);
