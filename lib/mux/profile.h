/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MHDR's simplicity profile (MNG-LC 4.1.1). */
#pragma once

#include "chunk/chunk.h"

enum
{
  MNG_PROFILE_VALID = 1 << 0 | 1 << 6,
  MNG_PROFILE_SIMPLE = 1 << 1,
  MNG_PROFILE_COMPLEX = 1 << 2,
  MNG_PROFILE_TRANSPARENCY = 1 << 3 | 1 << 8,
  MNG_PROFILE_JNG = 1 << 4,
  MNG_PROFILE_DELTA = 1 << 5,
  MNG_PROFILE_BACKGROUND = 1 << 7,
  MNG_PROFILE_STORED = 1 << 9,
};

/* The bits that these valid chunks call for. Layers may call for more of
 * transparency. */
guint32 mng_profile_of_chunks (const GByteArray *chunks);
