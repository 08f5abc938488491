/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Limits on the memory and time that a file can demand. See docs/limits.md. */
#pragma once

#include "base/problem.h"

typedef enum
{
  MNG_LIMIT_CANVAS_SIDE,
  MNG_LIMIT_CANVAS_PIXELS,
  MNG_LIMIT_IMAGE_SIDE,
  MNG_LIMIT_IMAGE_PIXELS,
  MNG_LIMIT_MAGN_PIXELS,
  MNG_LIMIT_CHUNK_LENGTH,
  MNG_LIMIT_TEXT,
  MNG_LIMIT_PROFILE,
  MNG_LIMIT_HELD_INPUT,
  MNG_LIMIT_LOOP_DEPTH,
  MNG_LIMIT_FRAME_BYTES,
  MNG_LIMIT_FRAME_REPEATS,
  MNG_LIMIT_FRAME_STEPS,
  MNG_LIMIT_FRAME_WORK,
  MNG_LIMIT_JPEG_SCANS,
  MNG_LIMIT_PLAY_TIME,
  MNG_LIMIT_PNF_SUBIMAGES,
  MNG_LIMIT_PNF_PIXELS,
  /* Exceeding these is no error: a search or a list is cut short. */
  MNG_LIMIT_DRAFT_SEARCH,
  MNG_LIMIT_OVERLAP_BYTES,
  MNG_LIMIT_OVERLAP_PIXELS,
  MNG_LIMIT_SCAN_STEPS,
  MNG_LIMIT_INDEX_BYTES,
  MNG_LIMIT_CHAPTERS,
  MNG_LIMIT_TAGS,
  MNG_N_LIMITS
} MngLimit;

typedef struct
{
  guint64 most;
  const char *name;
  const char *unit;
} MngLimitInfo;

extern const MngLimitInfo mng_limits[MNG_N_LIMITS];

void mng_limit_report (MngLimit limit, MngProblem *problem);

static inline guint64
mng_limit (MngLimit limit)
{
  return mng_limits[limit].most;
}

static inline gboolean
mng_limit_check (MngLimit limit, guint64 amount, MngProblem *problem)
{
  if (G_LIKELY (amount <= mng_limit (limit)))
    return TRUE;
  mng_limit_report (limit, problem);
  return FALSE;
}

gboolean mng_limit_check_canvas (
    guint32 width, guint32 height, MngProblem *problem);
gboolean mng_limit_check_image (
    guint32 width, guint32 height, MngProblem *problem);
