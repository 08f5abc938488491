/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings of FFV1, the lossless codec in Matroska. */
#pragma once

#include "plan.h"
#include "write/libav.h"

/* @codec has its size and pixel format. Above the usual effort, this decodes
 * the input once more. FALSE after a report. */
gboolean ffv1_set_up (AVCodecContext *codec, AVDictionary **settings,
    const Plan *plan, const gchar *name);
