/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the user wants a file played. Times are in nanoseconds. */
#pragma once

#include "timeline/clock.h"

#define MNG_LOOP_FOREVER (-1)
#define MNG_LOOP_AS_ASKED 0

typedef struct
{
  gint loop_count;
  guint64 endless_time;
  guint64 final_hold;
  gint fallback_num, fallback_den; /* both positive */
} MngPlaySettings;

static inline MngPlaySettings
mng_play_settings_default (void)
{
  return (MngPlaySettings){ .loop_count = 1,
    .endless_time = 10 * MNG_SECOND,
    .fallback_num = 10,
    .fallback_den = 1 };
}
