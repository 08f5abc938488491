/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MNG before draft 48, as libmng reads it: a short MHDR, other framing modes
 * and another LOOP layout. */
#pragma once

#include "dialect/dialect.h"

#define MNG_EARLY_MHDR_SIZE 12

void mng_early_translate (const MngChunk *chunk, MngTranslation *translation);
