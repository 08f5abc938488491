/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The name of a segment or a subframe, as MNG allows it (MNG-LC 4.3.2). */
#pragma once

#include "chunk/saveindex.h"

typedef struct
{
  char text[MNG_MAX_NAME + 1]; /* Latin-1; empty for none */
} MngName;

/* Both leave out what a name may not have. The first stops at a null. */
MngName mng_name_from_latin1 (const guint8 *text, gsize length);
MngName mng_name_from_utf8 (const char *text);
