/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A file for each way of asking much. */
#pragma once

#include "base/limit.h"

/* In place of a limit: the max-memory property. */
#define EXCESS_MEMORY MNG_N_LIMITS

typedef enum
{
  /* It reaches its limit only in push mode, from a source that cannot seek. */
  EXCESS_PUSHED = 1 << 0,
  /* It takes seconds or a gigabyte, and far more under a sanitizer. */
  EXCESS_HEAVY = 1 << 1,
  /* Its demand is ignored, so it plays to the end. */
  EXCESS_IGNORED = 1 << 2,
} ExcessFlags;

typedef struct
{
  const char *name;
  MngLimit limit;
  ExcessFlags flags;
  GByteArray *(*make) (void);
} Excess;

extern const Excess excesses[];
extern const guint n_excesses;

/* With its MEND. */
GByteArray *excess_make (const Excess *excess);

/* What the error must say; to be freed. */
char *excess_words (const Excess *excess);

/* Three frames of 8192 by 8192 pixels: black, black with a red first pixel, and
 * white. */
GByteArray *excess_make_largest_animation (void);
