/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The fragment of a URI, which names a part of a file (MNG 0.91, 12.3). */
#pragma once

#include "timeline/metadata.h"

typedef enum
{
  MNG_FRAGMENT_NONE, /* the whole file */
  MNG_FRAGMENT_NAME, /* of a segment, a subframe or a snapshot */
  MNG_FRAGMENT_CLOCK,
  MNG_FRAGMENT_FRAME,
  MNG_FRAGMENT_FRAMES,
  MNG_FRAGMENT_MALFORMED,
} MngFragmentKind;

#define MNG_FRAGMENT_FORMS \
  "a name, clock(START-END), frame(N) or frames(FIRST-LAST)"

typedef struct
{
  MngFragmentKind kind;
  guint64 first, last; /* nanoseconds, or frames that count from 0 */
  char text[160]; /* printable UTF-8, with room for any name */
} MngFragment;

/* @text is without the "#", and may be NULL. */
MngFragment mng_fragment_parse (const char *text);
/* Says, as a clause, that a file with @metadata has no such part. */
char *mng_fragment_describe_missing (
    const MngFragment *fragment, MngMetadata *metadata);
