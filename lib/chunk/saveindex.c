/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/saveindex.h"

#include <string.h>

#include "chunk/writer.h"

GBytes *
mng_save_index_copy (const MngChunk *save)
{
  if (save->length < 2 || save->length > MNG_MAX_SAVE_INDEX ||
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

gboolean
mng_save_index_next (GBytes *index, gsize *at, MngSaveEntry *entry)
{
  gsize length, fields = 0;
  const guint8 *data = g_bytes_get_data (index, &length);
  const gsize size = data[0]; /* of an offset, and of a time */

  /* That byte, or the separator, precedes each entry. */
  if (++*at >= length)
    return FALSE;
  *entry = (MngSaveEntry){ .type = data[(*at)++] };
  if (entry->type <= MNG_ENTRY_SEGMENT)
    fields = entry->type == MNG_ENTRY_SEGMENT ? size : 2 * size + 8;
  if (fields > length - *at)
    return FALSE;
  data += *at;
  if (fields > 0)
    entry->offset = read_number (data, size);
  if (entry->type == MNG_ENTRY_TIMED_SEGMENT) {
    entry->ticks = read_number (data + size, size);
    entry->layer = mng_read_u32 (data + 2 * size);
    entry->frame = mng_read_u32 (data + 2 * size + 4);
  }
  entry->name = data + fields;
  entry->name_length =
      strnlen ((const char *) entry->name, length - *at - fields);
  *at += fields + entry->name_length;
  return TRUE;
}

static void
write_number (GByteArray *out, guint size, guint64 value)
{
  if (size == 8)
    mng_write_u32 (out, (guint32) (value >> 32));
  mng_write_u32 (out, (guint32) value);
}

void
mng_write_save_index (
    GByteArray *out, guint size, const MngSaveEntry *entries, guint n_entries)
{
  guint start = mng_write_begin (out, MNG_SAVE);

  for (guint i = 0; i < n_entries; i++) {
    mng_write_u8 (out, i == 0 ? (guint8) size : 0);
    mng_write_u8 (out, entries[i].type);
    write_number (out, size, entries[i].offset);
    if (entries[i].type == MNG_ENTRY_TIMED_SEGMENT) {
      write_number (out, size, entries[i].ticks);
      mng_write_u32 (out, entries[i].layer);
      mng_write_u32 (out, entries[i].frame);
    }
    g_byte_array_append (out, entries[i].name, (guint) entries[i].name_length);
  }
  mng_write_end (out, start);
}
