/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Copies the input's texts and chapters to a movie. */
#pragma once

#include "plan.h"
#include "write/libav.h"

/* Before the header is written. What finds no memory is left out. */
void movie_add_tags (AVFormatContext *muxer, const Plan *plan);
/* Before the trailer. A track of chapters must not outlast an output that a
 * signal has cut short to @duration. */
void movie_add_last_tags (
    AVFormatContext *muxer, const Plan *plan, GstClockTime duration);
