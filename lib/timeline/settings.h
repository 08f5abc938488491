/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the user wants a file played. Times are in nanoseconds. */
#pragma once

#include "base/log.h"
#include "timeline/clock.h"
#include "timeline/fragment.h"

#define MNG_LOOP_FOREVER (-1)
#define MNG_LOOP_AS_ASKED 0

typedef enum
{
  MNG_FRAME_SIZE_AUTO, /* that of each image in a recording, else the header's
                        */
  MNG_FRAME_SIZE_HEADER,
  MNG_FRAME_SIZE_IMAGE,
} MngFrameSize;

typedef enum
{
  MNG_DISPOSE_AUTO, /* as the file's writer means it */
  MNG_DISPOSE_FILE,
  MNG_DISPOSE_BACKGROUND,
} MngDispose;

typedef struct
{
  gint loop_count;
  guint64 endless_time;
  guint64 final_hold;
  gint fallback_num, fallback_den; /* both positive */
  MngFrameSize frame_size;
  /* With MNG_FRAME_SIZE_AUTO, a recording's frames are not scaled to one size.
   */
  gboolean keeps_image_sizes;
  MngDispose dispose;
  MngFragment fragment;
  const MngLogger *logger; /* borrowed; may be NULL */
} MngPlaySettings;

static inline MngPlaySettings
mng_play_settings_default (void)
{
  return (MngPlaySettings){ .loop_count = 1,
    .endless_time = 10 * MNG_SECOND,
    .fallback_num = 10,
    .fallback_den = 1 };
}
