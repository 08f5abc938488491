/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/excerpt.h"

#include <string.h>

#include "chunk/saveindex.h"

static gboolean
refers_to (const MngSaveEntry *entry, const MngChunk *seek)
{
  if (entry->name_length == 0)
    return entry->offset == seek->offset;
  return entry->name_length == seek->length &&
      memcmp (entry->name, seek->data, seek->length) == 0;
}

gboolean
mng_excerpt_find_start (GBytes *index, const MngChunk *seek, MngPosition *start)
{
  gboolean is_first = TRUE, found = FALSE;
  MngSaveEntry entry;

  for (gsize at = 0; mng_save_index_next (index, &at, &entry);) {
    gboolean matches;

    if (entry.type > MNG_ENTRY_SEGMENT)
      continue;
    /* A server may leave out both the offset and the name. */
    matches = refers_to (&entry, seek);
    if (matches || (is_first && entry.offset == 0 && entry.name_length == 0)) {
      *start = (MngPosition){ entry.frame, entry.ticks };
      found = entry.type == MNG_ENTRY_TIMED_SEGMENT;
    }
    if (matches)
      break;
    is_first = FALSE;
  }
  return found;
}
