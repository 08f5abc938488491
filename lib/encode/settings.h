/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How pictures are to be encoded. */
#pragma once

#include "chunk/fields.h"

#define MNG_MAX_EFFORT 9
#define MNG_DEFAULT_EFFORT 5
#define MNG_LOSSLESS 100

typedef enum
{
  MNG_ENCODE_LC,
  MNG_ENCODE_VLC,
  MNG_ENCODE_FULL,
} MngEncodeProfile;

/* Times are in nanoseconds. */
typedef struct
{
  MngEncodeProfile profile;
  guint effort;
  guint quality; /* of JPEG, or MNG_LOSSLESS */
  guint64 key_interval; /* 0: sync points go where they cost little */
  guint64 max_latency; /* 0: frames wait as long as that makes them smaller */
  guint n_threads;
  guint32 rate_num, rate_den; /* frames a second; 0 if they are uneven */
  MngAspect aspect; /* 0 or equal sides for square pixels */
} MngEncodeSettings;

#define mng_encode_lacks_memory(problem) \
  mng_problem_set (problem, MNG_PROBLEM_MEMORY, "there is not enough memory")
