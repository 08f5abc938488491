/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* When a file's named segments and subframes start and end. */
#pragma once

#include "play/file.h"

typedef struct
{
  const char *name; /* lives as long as the file's index */
  gboolean is_segment; /* or a subframe, which lies in the segment before it */
  guint64 start, end; /* the end is MNG_TIME_NONE until it is known */
  char id[24]; /* "chapter-1" or "subframe-1", each counted on its own */
} MngChapter;

/* An MngChapter for each name so far, in order, with times from the start of
 * the stream. A name that no frame follows is left out. A file of which only a
 * fragment is played has none. */
GArray *mng_file_get_chapters (const MngFile *file);
gboolean mng_file_find_chapter (
    const MngFile *file, const char *id, guint64 *start);
