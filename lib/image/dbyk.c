/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/dbyk.h"

#include <string.h>

#define KEYWORD_SIZE 80 /* with its null */
/* Offsets in a DBYK. */
#define POLARITY 4
#define KEYWORDS 5

/* From each keyword to the bits of the chunks that have it. A list may have
 * millions of keywords, so they are not compared one by one. */
static GHashTable *
index_keywords (const MngChunk *chunks, guint n_chunks)
{
  GHashTable *index =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);

  for (guint i = 0; i < n_chunks; i++) {
    char *keyword;
    const guint64 *known;
    guint64 bits;

    if (chunks[i].length == 0)
      continue;
    keyword = g_strndup ((const char *) chunks[i].data,
        MIN (chunks[i].length, KEYWORD_SIZE - 1));
    known = g_hash_table_lookup (index, keyword);
    bits = (known ? *known : 0) | (guint64) 1 << i;
    g_hash_table_insert (index, keyword, g_memdup2 (&bits, sizeof bits));
  }
  return index;
}

static guint64
find_listed (GHashTable *index, const MngChunk *dbyk)
{
  guint64 listed = 0;
  gsize length;

  for (gsize at = KEYWORDS; at < dbyk->length; at += length + 1) {
    char keyword[KEYWORD_SIZE];
    const guint64 *bits;

    length = strnlen ((const char *) dbyk->data + at, dbyk->length - at);
    if (length == 0 || length >= KEYWORD_SIZE)
      continue;
    memcpy (keyword, dbyk->data + at, length);
    keyword[length] = 0;
    if ((bits = g_hash_table_lookup (index, keyword)))
      listed |= *bits;
  }
  return listed;
}

static guint64
find_type (const MngChunk *chunks, guint n_chunks, guint32 type)
{
  guint64 bits = 0;

  for (guint i = 0; i < n_chunks; i++)
    bits |= (guint64) (chunks[i].type == type) << i;
  return bits;
}

guint64
mng_dbyk_find_dropped (
    MngChunkIter delta, const MngChunk *chunks, guint n_chunks)
{
  g_autoptr (GHashTable) index = NULL;
  guint64 dropped = 0;

  for (MngChunk dbyk; mng_chunk_iter_next (&delta, &dbyk);) {
    guint64 concerned = dbyk.type == MNG_DBYK && dbyk.length >= KEYWORDS
        ? find_type (chunks, n_chunks, mng_read_u32 (dbyk.data))
        : 0;
    guint64 listed;

    if (concerned == 0)
      continue;
    if (!index)
      index = index_keywords (chunks, n_chunks);
    listed = find_listed (index, &dbyk);
    dropped |= concerned & (dbyk.data[POLARITY] ? ~listed : listed);
  }
  return dropped;
}
