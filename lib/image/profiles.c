/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/profiles.h"

#include <string.h>

#include "base/limit.h"

/* The spare profiles and the one in force have a bit each in a guint64. */
#define MAX_SPARES 63
#define IN_FORCE MAX_SPARES
#define KEYWORD_SIZE 80 /* with its null */
#define DBYK_KEYWORDS 5 /* their offset */

gboolean
mng_profiles_keep_spares (
    MngColorInfo *color_info, const MngImage *basis, MngProblem *problem)
{
  MngChunkIter iter = basis->chunks;
  MngChunk found[MAX_SPARES + 1], chunk;
  guint n = 0;
  gsize size = 0;
  guint8 *data;

  while (n < G_N_ELEMENTS (found) && mng_chunk_iter_next (&iter, &chunk)) {
    if (chunk.type == MNG_iCCP && chunk.length > 0 &&
        mng_chunk_is_intact (&chunk))
      found[n++] = chunk;
  }
  if (n < 2)
    return TRUE;
  for (guint i = 0; i + 1 < n; i++)
    size += mng_chunk_size (&found[i]);
  if (!mng_limit_check (MNG_LIMIT_PROFILE, size, problem))
    return FALSE;
  if (!(data = g_try_malloc (size)))
    return mng_problem_set (problem, MNG_PROBLEM_MEMORY,
        "there is not enough memory for a profile");
  color_info->spare_profiles = g_bytes_new_take (data, size);
  for (guint i = 0; i + 1 < n; data += mng_chunk_size (&found[i++]))
    memcpy (data, found[i].data - MNG_CHUNK_HEAD, mng_chunk_size (&found[i]));
  return TRUE;
}

static guint
get_spares (const MngColorInfo *color_info, MngChunk *spares)
{
  MngChunkIter iter = { 0 };
  gsize size = 0;
  guint n = 0;

  if (color_info->spare_profiles)
    iter.at = g_bytes_get_data (color_info->spare_profiles, &size);
  iter.left = size;
  while (n < MAX_SPARES && mng_chunk_iter_next (&iter, &spares[n]))
    n++;
  return n;
}

/* Adds @bit to the bits that @keywords has for the name of an iCCP chunk. */
static void
add_keyword (GHashTable *keywords, const void *iccp, gsize size, guint bit)
{
  char *keyword = g_strndup (iccp, MIN (size, KEYWORD_SIZE - 1));
  const guint64 *known = g_hash_table_lookup (keywords, keyword);
  guint64 bits = (known ? *known : 0) | (guint64) 1 << bit;

  g_hash_table_insert (keywords, keyword, g_memdup2 (&bits, sizeof bits));
}

static GHashTable *
index_keywords (const MngColorInfo *color_info, const MngChunk *spares, guint n)
{
  GHashTable *keywords =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  GBytes *profile = color_info->tags.profile;

  add_keyword (keywords, g_bytes_get_data (profile, NULL),
      g_bytes_get_size (profile), IN_FORCE);
  for (guint i = 0; i < n; i++)
    add_keyword (keywords, spares[i].data, spares[i].length, i);
  return keywords;
}

/* The bits of the profiles that @dbyk drops. */
static guint64
find_dropped (GHashTable *keywords, const MngChunk *dbyk)
{
  gboolean all_but = dbyk->data[DBYK_KEYWORDS - 1];
  guint64 listed = 0;
  gsize length;

  for (gsize at = DBYK_KEYWORDS; at < dbyk->length; at += length + 1) {
    char keyword[KEYWORD_SIZE];
    const guint64 *bits;

    length = strnlen ((const char *) dbyk->data + at, dbyk->length - at);
    if (length == 0 || length >= KEYWORD_SIZE)
      continue;
    memcpy (keyword, dbyk->data + at, length);
    keyword[length] = 0;
    if ((bits = g_hash_table_lookup (keywords, keyword)))
      listed |= *bits;
  }
  return all_but ? ~listed : listed;
}

gboolean
mng_profiles_select (
    MngColorInfo *color_info, const MngImage *delta, MngProblem *problem)
{
  g_autoptr (GHashTable) keywords = NULL;
  guint64 *dropped = &color_info->dropped_spares, named = 0;
  MngChunkIter iter = delta->chunks;
  MngChunk spares[MAX_SPARES], chunk;
  guint n = get_spares (color_info, spares);

  while (color_info->tags.profile && mng_chunk_iter_next (&iter, &chunk)) {
    if (chunk.type != MNG_DBYK || mng_read_u32 (chunk.data) != MNG_iCCP)
      continue;
    if (!keywords)
      keywords = index_keywords (color_info, spares, n);
    named |= find_dropped (keywords, &chunk);
  }
  *dropped |= named;
  if (!(named >> IN_FORCE))
    return TRUE;
  mng_color_tags_drop (&color_info->tags, MNG_iCCP);
  while (n-- > 0) {
    if (!(*dropped >> n & 1))
      return mng_color_tags_read (&color_info->tags, &spares[n], problem);
  }
  return TRUE;
}
