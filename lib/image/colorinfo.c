/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/colorinfo.h"

#include <string.h>

#include "chunk/writer.h"
#include "image/profiles.h"

#define N_ENTRIES 256

static void
set_alphas (MngColorInfo *color_info, const guint8 *alphas, gsize n)
{
  for (gsize i = 0; i < N_ENTRIES; i++)
    color_info->palette[i][3] = i < n ? alphas[i] : 255;
}

static void
set_colors (MngColorInfo *color_info, const guint8 *colors, guint n)
{
  for (gsize i = 0; i < n; i++)
    memcpy (color_info->palette[i], colors + 3 * i, 3);
  for (gsize i = n; i < color_info->n_colors; i++)
    memset (color_info->palette[i], 0, 3);
  color_info->n_colors = n;
}

void
mng_color_info_init (MngColorInfo *color_info)
{
  *color_info = (MngColorInfo){ 0 };
  set_alphas (color_info, NULL, 0);
}

void
mng_color_info_clear (MngColorInfo *color_info)
{
  mng_color_tags_clear (&color_info->tags);
  g_clear_pointer (&color_info->spare_profiles, g_bytes_unref);
}

void
mng_color_info_copy (MngColorInfo *color_info, const MngColorInfo *from)
{
  *color_info = *from;
  if (color_info->tags.profile)
    g_bytes_ref (color_info->tags.profile);
  if (color_info->spare_profiles)
    g_bytes_ref (color_info->spare_profiles);
}

gboolean
mng_color_info_equal (const MngColorInfo *a, const MngColorInfo *b)
{
  return mng_color_tags_equal (&a->tags, &b->tags) &&
      a->has_key == b->has_key && memcmp (a->key, b->key, sizeof a->key) == 0 &&
      memcmp (a->palette, b->palette, sizeof a->palette) == 0;
}

gboolean
mng_color_info_palette_is_opaque (const MngColorInfo *color_info)
{
  for (guint i = 0; i < N_ENTRIES; i++) {
    if (color_info->palette[i][3] != 255)
      return FALSE;
  }
  return TRUE;
}

gboolean
mng_color_info_set_global (
    MngColorInfo *color_info, const MngChunk *chunk, MngProblem *problem)
{
  MngColorTags tags = { 0 };

  if (chunk->type == MNG_PLTE) {
    if (chunk->length % 3 != 0 || chunk->length > 3 * N_ENTRIES)
      return mng_chunk_malformed (chunk, problem);
    set_colors (color_info, chunk->data, chunk->length / 3);
  } else if (chunk->type == MNG_tRNS) {
    set_alphas (color_info, chunk->data, chunk->length);
  } else if (chunk->length == 0) {
    mng_color_tags_drop (&color_info->tags, chunk->type);
  } else {
    if (!mng_color_tags_read (&tags, chunk, problem))
      return FALSE;
    mng_color_tags_update (&color_info->tags, &tags);
    mng_color_tags_clear (&tags);
  }
  return TRUE;
}

void
mng_color_info_write_global (const MngColorInfo *color_info, GByteArray *out)
{
  guint8 colors[3 * N_ENTRIES], alphas[N_ENTRIES];
  gsize n_alphas = 0;

  for (gsize i = 0; i < N_ENTRIES; i++) {
    memcpy (colors + 3 * i, color_info->palette[i], 3);
    alphas[i] = color_info->palette[i][3];
    if (alphas[i] != 255)
      n_alphas = i + 1;
  }
  mng_color_tags_write (&color_info->tags, out);
  mng_write_chunk (out, MNG_PLTE, colors, 3 * (gsize) color_info->n_colors);
  mng_write_chunk (out, MNG_tRNS, alphas, n_alphas);
}

static void
inherit_palette (MngColorInfo *color_info, const MngColorInfo *global)
{
  if (global->n_colors == 0)
    return;
  memcpy (color_info->palette, global->palette, sizeof color_info->palette);
  color_info->n_colors = global->n_colors;
}

static void
read_palette (
    MngColorInfo *color_info, const MngChunk *chunk, const MngColorInfo *global)
{
  guint n = chunk->length / 3;

  if (n == 0) {
    inherit_palette (color_info, global);
    return;
  }
  for (guint i = n; i < color_info->n_colors; i++)
    color_info->palette[i][3] = 255;
  set_colors (color_info, chunk->data, n);
}

static void
read_transparency (MngColorInfo *color_info, const MngChunk *chunk,
    guint color_type, const MngColorInfo *global)
{
  gsize channels = mng_color_type_channels (color_type);

  if (color_type == MNG_INDEXED) {
    set_alphas (color_info, chunk->data, chunk->length);
    /* As in libmng, an empty one asks for that of the top level. */
    for (guint i = 0; chunk->length == 0 && i < N_ENTRIES; i++)
      color_info->palette[i][3] = global->palette[i][3];
  } else if (color_type <= MNG_RGB && chunk->length == 2 * channels) {
    color_info->has_key = TRUE;
    for (gsize i = 0; i < 3; i++)
      color_info->key[i] = mng_read_u16 (chunk->data + 2 * (i % channels));
  }
}

static gboolean
read_partial_palette (MngColorInfo *color_info, const MngChunk *chunk)
{
  static const guint8 first_channel[] = { 0, 3, 0 }, n_channels[] = { 3, 1, 4 };
  const guint8 *p = chunk->data + 1, *end = chunk->data + chunk->length;
  guint kind = chunk->data[0] / 2, n_old = color_info->n_colors;
  gboolean adds = chunk->data[0] % 2;

  if (kind >= G_N_ELEMENTS (n_channels))
    return FALSE;
  while (end - p >= 2) {
    guint first = p[0], last = p[1];

    p += 2;
    if (last < first ||
        (gsize) (end - p) < (gsize) (last - first + 1) * n_channels[kind])
      return FALSE;
    for (guint i = first; i <= last; i++) {
      guint8 *entry = color_info->palette[i] + first_channel[kind];

      for (guint c = 0; c < n_channels[kind]; c++)
        entry[c] = (guint8) (*p++ + (adds && i < n_old ? entry[c] : 0));
    }
    color_info->n_colors = MAX (color_info->n_colors, last + 1);
  }
  return p == end;
}

static void
drop_chunks (MngColorInfo *color_info, const MngChunk *chunk)
{
  for (gsize at = 0; at < chunk->length; at += 4) {
    guint32 type = mng_read_u32 (chunk->data + at);

    mng_color_tags_drop (&color_info->tags, type);
    if (type == MNG_tRNS && (color_info->has_key || color_info->n_colors > 0)) {
      color_info->has_key = FALSE;
      set_alphas (color_info, NULL, 0);
    }
  }
}

static void
start_basis (MngColorInfo *color_info, const MngImage *image)
{
  const MngFormat *format = &image->format;

  if (format->color_type == MNG_INDEXED) {
    color_info->n_colors = 1u << format->depth;
    for (guint c = 0; c < 4; c++)
      color_info->palette[0][c] = (guint8) image->fill[c];
  } else if (!(format->color_type & MNG_TYPE_ALPHA) && image->fill[3] == 0) {
    color_info->has_key = TRUE;
    for (guint c = 0; c < 3; c++)
      color_info->key[c] = image->fill[format->color_type == MNG_RGB ? c : 0];
  }
}

/* Sets up what the image inherits, before its own chunks are applied. */
static gboolean
prepare (MngColorInfo *color_info, const MngImage *image,
    const MngColorInfo *global, MngProblem *problem)
{
  MngChunkIter iter = image->chunks;
  MngChunk chunk;

  if (image->type == MNG_BASI)
    start_basis (color_info, image);
  else if (image->type == MNG_IHDR && !image->has_palette)
    inherit_palette (color_info, global);
  while (mng_chunk_iter_next (&iter, &chunk)) {
    if (chunk.type == MNG_DROP)
      drop_chunks (color_info, &chunk);
  }
  return image->type == MNG_BASI
      ? mng_profiles_keep_spares (color_info, image, problem)
      : mng_profiles_select (color_info, image, problem);
}

gboolean
mng_color_info_read (MngColorInfo *color_info, const MngImage *image,
    guint color_type, const MngColorInfo *global, MngProblem *problem)
{
  MngChunkIter iter = image->chunks;
  MngColorTags own = { 0 };
  MngChunk chunk;
  gboolean ok = prepare (color_info, image, global, problem);

  while (ok && mng_chunk_iter_next (&iter, &chunk)) {
    if (chunk.type == MNG_PLTE)
      read_palette (color_info, &chunk, global);
    else if (chunk.type == MNG_tRNS && mng_chunk_is_intact (&chunk))
      read_transparency (color_info, &chunk, color_type, global);
    else if (chunk.type == MNG_PPLT)
      ok = read_partial_palette (color_info, &chunk) ||
          mng_chunk_malformed (&chunk, problem);
    else if (mng_chunk_is_color (chunk.type))
      ok = mng_color_tags_read (&own, &chunk, problem);
  }
  /* An image with any colour chunk inherits none from the top level. */
  if (image->type == MNG_DHDR)
    mng_color_tags_update (&color_info->tags, &own);
  else
    mng_color_tags_assign (&color_info->tags,
        mng_color_tags_are_empty (&own) ? &global->tags : &own);
  /* A delta that drops or replaces the profile does so for all of them. */
  if (image->type == MNG_DHDR && (own.profile || !color_info->tags.profile))
    g_clear_pointer (&color_info->spare_profiles, g_bytes_unref);
  mng_color_tags_clear (&own);
  return ok;
}
