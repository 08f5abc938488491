/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/excerpt.h"

#include <string.h>

#define MAX_INDEX (1 << 20)

enum
{
  ENTRY_TIMED_SEGMENT,
  ENTRY_SEGMENT,
};

typedef struct
{
  guint8 type;
  guint64 offset; /* 0 if it is not known */
  MngPosition start;
  const guint8 *name;
  gsize name_length;
} Entry;

GBytes *
mng_excerpt_copy_index (const MngChunk *save)
{
  if (save->length < 2 || save->length > MAX_INDEX ||
      (save->data[0] != 4 && save->data[0] != 8) || !mng_chunk_is_intact (save))
    return NULL;
  return g_bytes_new (save->data, save->length);
}

static guint64
read_number (const guint8 *p, gsize size)
{
  return size == 4 ? mng_read_u32 (p)
                   : (guint64) mng_read_u32 (p) << 32 | mng_read_u32 (p + 4);
}

/* Moves @at past the entry and its separator. FALSE if there is no whole one.
 */
static gboolean
read_entry (GBytes *index, gsize *at, Entry *entry)
{
  gsize length, fields = 0;
  const guint8 *data = g_bytes_get_data (index, &length);
  const gsize size = data[0]; /* of an offset, and of a time */

  if (*at >= length)
    return FALSE;
  *entry = (Entry){ .type = data[(*at)++] };
  if (entry->type <= ENTRY_SEGMENT)
    fields = entry->type == ENTRY_SEGMENT ? size : 2 * size + 8;
  if (fields > length - *at)
    return FALSE;
  data += *at;
  if (fields > 0)
    entry->offset = read_number (data, size);
  if (entry->type == ENTRY_TIMED_SEGMENT)
    entry->start = (MngPosition){ .ticks = read_number (data + size, size),
      .frame = mng_read_u32 (data + 2 * size + 4) };
  entry->name = data + fields;
  entry->name_length =
      strnlen ((const char *) entry->name, length - *at - fields);
  *at += fields + entry->name_length + 1;
  return TRUE;
}

static gboolean
refers_to (const Entry *entry, const MngChunk *seek)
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
  Entry entry;

  for (gsize at = 1; read_entry (index, &at, &entry);) {
    gboolean matches;

    if (entry.type > ENTRY_SEGMENT)
      continue;
    /* A server may leave out both the offset and the name. */
    matches = refers_to (&entry, seek);
    if (matches || (is_first && entry.offset == 0 && entry.name_length == 0)) {
      *start = entry.start;
      found = entry.type == ENTRY_TIMED_SEGMENT;
    }
    if (matches)
      break;
    is_first = FALSE;
  }
  return found;
}
