/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The texts of a file or of a frame by their kind, each once. */
#pragma once

#include "timeline/metadata.h"

#define MNG_N_TAG_KINDS (MNG_TEXT_OTHER + 1)

typedef struct
{
  /* Strings in the order of the file; NULL for a kind that has none. The two
   * kinds of date have none. */
  GPtrArray *texts[MNG_N_TAG_KINDS];
  /* The last time of creation, or else the first of a change; or NULL. A time
   * of creation that cannot be read is among the other texts. */
  GDateTime *date;
  gboolean has_time; /* otherwise only the day was given */
} MngTags;

MngTags mng_tags_of_file (MngMetadata *metadata);
/* From the text inside the images of a frame, whose bytes are @chunks. */
MngTags mng_tags_of_frame (GBytes *chunks);
/* Leaves them empty, as they are when zeroed. */
void mng_tags_clear (MngTags *tags);

gboolean mng_tags_equal (const MngTags *a, const MngTags *b);
