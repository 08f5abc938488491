/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/colortags.h"

#include <string.h>

#include "base/limit.h"
#include "chunk/writer.h"

void
mng_color_tags_clear (MngColorTags *tags)
{
  g_clear_pointer (&tags->profile, g_bytes_unref);
  *tags = (MngColorTags){ 0 };
}

void
mng_color_tags_assign (MngColorTags *tags, const MngColorTags *from)
{
  if (from->profile)
    g_bytes_ref (from->profile);
  if (tags->profile)
    g_bytes_unref (tags->profile);
  *tags = *from;
}

gboolean
mng_color_tags_equal (const MngColorTags *a, const MngColorTags *b)
{
  if (a->gamma != b->gamma || a->srgb != b->srgb ||
      a->has_chromaticities != b->has_chromaticities)
    return FALSE;
  if (a->has_chromaticities &&
      memcmp (a->chromaticities, b->chromaticities, sizeof a->chromaticities) !=
          0)
    return FALSE;
  return a->profile == b->profile ||
      (a->profile && b->profile && g_bytes_equal (a->profile, b->profile));
}

static gboolean
read_profile (MngColorTags *tags, const MngChunk *chunk, MngProblem *problem)
{
  guint8 *copy;

  if (!mng_limit_check (MNG_LIMIT_PROFILE, chunk->length, problem))
    return FALSE;
  if (!(copy = g_try_malloc (chunk->length)))
    return mng_problem_set (problem, MNG_PROBLEM_MEMORY,
        "there is not enough memory for a profile");
  memcpy (copy, chunk->data, chunk->length);
  mng_color_tags_drop (tags, MNG_iCCP);
  tags->profile = g_bytes_new_take (copy, chunk->length);
  return TRUE;
}

gboolean
mng_color_tags_read (
    MngColorTags *tags, const MngChunk *chunk, MngProblem *problem)
{
  if (chunk->length == 0 || !mng_chunk_is_intact (chunk))
    return TRUE;
  if (chunk->type == MNG_iCCP)
    return read_profile (tags, chunk, problem);
  if (chunk->type == MNG_gAMA && chunk->length == 4) {
    tags->gamma = mng_read_u32 (chunk->data);
  } else if (chunk->type == MNG_sRGB && chunk->length == 1) {
    tags->srgb = TRUE;
  } else if (chunk->type == MNG_cHRM &&
      chunk->length == sizeof tags->chromaticities) {
    tags->has_chromaticities = TRUE;
    for (gsize i = 0; i < G_N_ELEMENTS (tags->chromaticities); i++)
      tags->chromaticities[i] = mng_read_u32 (chunk->data + 4 * i);
  }
  return TRUE;
}

void
mng_color_tags_drop (MngColorTags *tags, guint32 type)
{
  if (type == MNG_gAMA)
    tags->gamma = 0;
  else if (type == MNG_cHRM)
    tags->has_chromaticities = FALSE;
  else if (type == MNG_sRGB)
    tags->srgb = FALSE;
  else if (type == MNG_iCCP)
    g_clear_pointer (&tags->profile, g_bytes_unref);
}

void
mng_color_tags_update (MngColorTags *tags, const MngColorTags *later)
{
  if (mng_color_tags_are_empty (later))
    return;
  if (later->srgb)
    mng_color_tags_clear (tags);
  tags->srgb = later->srgb;
  if (later->gamma)
    tags->gamma = later->gamma;
  if (later->has_chromaticities) {
    tags->has_chromaticities = TRUE;
    memcpy (tags->chromaticities, later->chromaticities,
        sizeof tags->chromaticities);
  }
  if (later->profile) {
    mng_color_tags_drop (tags, MNG_iCCP);
    tags->profile = g_bytes_ref (later->profile);
  }
}

void
mng_color_tags_write_gama_chrm (const MngColorTags *tags, GByteArray *out)
{
  if (tags->gamma)
    mng_write_gama (out, tags->gamma);
  if (tags->has_chromaticities)
    mng_write_chrm (out, tags->chromaticities);
}

void
mng_color_tags_write (const MngColorTags *tags, GByteArray *out)
{
  /* sRGB cancels the other three. */
  mng_write_srgb (out);
  if (!tags->srgb)
    mng_write_empty (out, MNG_sRGB);
  mng_color_tags_write_gama_chrm (tags, out);
  if (tags->profile)
    mng_write_chunk (out, MNG_iCCP, g_bytes_get_data (tags->profile, NULL),
        g_bytes_get_size (tags->profile));
}
