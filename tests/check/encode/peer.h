/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libmng, as an independent reader. */
#pragma once

#include "clip.h"

/* One pass. The last frame has no true duration, since libmng gives none. */
TestClip *test_decode_with_libmng (const GByteArray *file);
