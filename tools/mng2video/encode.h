/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The encoding side, from raw video and sound to the files of a target. */
#pragma once

#include "target.h"

/* Gives the elements to link the feeds to; @sound is NULL without --audio. */
gboolean encode_build (GstBin *pipeline, const Plan *plan, const Target *target,
    GstElement **video, GstElement **sound);
