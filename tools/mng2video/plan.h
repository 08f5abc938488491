/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The size, rate and span of the output, from the options and the input. */
#pragma once

#include "survey.h"

typedef struct
{
  const Options *options;
  gint width, height; /* enlarged and padded */
  gboolean resized;
  gint fps_n, fps_d; /* 0 for a frame out for each frame in */
  gboolean one_picture; /* a PNG that needs no number */
  gboolean held; /* a still, shown for as long as the video lasts */
  GstClockTime start;
  GstClockTime stop; /* GST_CLOCK_TIME_NONE if it is not known */
} Plan;

gboolean plan_make (Plan *plan, const Options *options, const Survey *survey);
/* Settles the length of a still. @duration is GST_CLOCK_TIME_NONE if there is
 * no sound, or it does not tell. */
gboolean plan_fit_sound (Plan *plan, GstClockTime duration);
