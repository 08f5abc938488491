/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What both loaders do alike. It is C and C++. */
#pragma once

#include <mngplay.h>

/* For a player. A viewer keeps copies of the frames on top of this, and may
 * have many files open, so it is less than the library's default. */
#define LOADER_MAX_MEMORY (INT64_C (256) << 20)

static inline int
loader_is_still (const MngplayFrame *frame)
{
  return frame->number == 0 && frame->duration == MNGPLAY_UNKNOWN;
}

/* An animation plays on past a damaged image, but a still would be shown
 * without it for good. Returns the reason to refuse @frame, or NULL. */
static inline const MngplayProblem *
loader_find_lost_image (const MngplayPlayer *player, const MngplayFrame *frame)
{
  const MngplayProblem *problem;

  for (size_t i = 0;
       loader_is_still (frame) && (problem = mngplay_get_problem (player, i));
       i++) {
    if (problem->effect == MNGPLAY_EFFECT_SKIPPED &&
        problem->code != MNGPLAY_PROBLEM_TRUNCATED)
      return problem;
  }
  return NULL;
}
