/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Valid MNG files of random make-up, for property tests and as fuzzing seeds.
 */
#pragma once

#include <glib.h>

typedef enum
{
  TEST_RANDOM_UNROLLED =
      1 << 0, /* each LOOP is spelled out; all else is equal */
  TEST_RANDOM_LARGE = 1 << 1, /* with images large enough for the threads */
  TEST_RANDOM_LONG = 1 << 2, /* with hundreds of frames */
} TestRandomFlags;

GByteArray *test_random_mng (guint32 seed, TestRandomFlags flags);
