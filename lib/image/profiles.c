/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/profiles.h"

#include <string.h>

#include "base/limit.h"
#include "image/dbyk.h"

/* DBYK chooses among these and the one in force. */
#define MAX_SPARES (MNG_DBYK_MAX_CHUNKS - 1)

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

gboolean
mng_profiles_select (
    MngColorInfo *color_info, const MngImage *delta, MngProblem *problem)
{
  GBytes *profile = color_info->tags.profile;
  guint64 *dropped = &color_info->dropped_spares, named;
  MngChunk spares[MAX_SPARES + 1];
  guint n = get_spares (color_info, spares);

  if (!profile)
    return TRUE;
  /* The one in force comes after them. */
  spares[n] = (MngChunk){ .type = MNG_iCCP,
    .length = (guint32) g_bytes_get_size (profile),
    .data = g_bytes_get_data (profile, NULL) };
  named = mng_dbyk_find_dropped (delta->chunks, spares, n + 1);
  *dropped |= named;
  if (!(named >> n))
    return TRUE;
  mng_color_tags_drop (&color_info->tags, MNG_iCCP);
  while (n-- > 0) {
    if (!(*dropped >> n & 1))
      return mng_color_tags_read (&color_info->tags, &spares[n], problem);
  }
  return TRUE;
}
