/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/colors.h"

#include <string.h>

#include "chunk/inflate.h"
#include "chunk/writer.h"
#include "image/colorinfo.h"
#include "render/color/transform.h"
#include "timeline/chunkreader.h"

/* In the header of an ICC profile. */
#define COLOR_SPACE_AT 16

typedef struct
{
  Colors *colors;
  MngColorInfo global;
  MngColorTags saved; /* what SEEK goes back to */
  gboolean is_saved;
  guint32 image_type; /* of the header of the image that is open, or 0 */
  MngColorTags inherited, own; /* of that image */
} Scan;

static void
end_image (Scan *self)
{
  Colors *colors = self->colors;
  const MngColorTags *tags = &self->inherited;

  /* An image with any colour chunk inherits none, but a delta adds to them. */
  if (self->image_type == MNG_DHDR)
    mng_color_tags_update (&self->inherited, &self->own);
  else if (!mng_color_tags_are_empty (&self->own))
    tags = &self->own;

  if (!colors->has_image)
    mng_color_tags_assign (&colors->tags, tags);
  colors->has_image = TRUE;
  colors->are_mixed |= !mng_color_tags_equal (tags, &colors->tags) &&
      (mng_color_tags_need_transform (tags) || !colors_are_srgb (colors));
  mng_color_tags_clear (&self->own);
  self->image_type = 0;
}

static void
take_in_image (Scan *self, const MngChunk *chunk)
{
  MngProblem ignored;

  if (mng_chunk_is_color (chunk->type))
    mng_color_tags_read (&self->own, chunk, &ignored);
  for (gsize at = 0; chunk->type == MNG_DROP && at + 4 <= chunk->length;
       at += 4)
    mng_color_tags_drop (&self->inherited, mng_read_u32 (chunk->data + at));
  if (chunk->type == MNG_IEND)
    end_image (self);
}

static void
take_at_top_level (Scan *self, const MngChunk *chunk)
{
  MngColorTags *global = &self->global.tags;
  MngProblem ignored;

  if (mng_chunk_is_color (chunk->type)) {
    mng_color_info_set_global (&self->global, chunk, &ignored);
  } else if (chunk->type == MNG_SAVE || chunk->type == MNG_SEEK) {
    if (!self->is_saved)
      mng_color_tags_assign (&self->saved, global);
    else if (chunk->type == MNG_SEEK)
      mng_color_tags_assign (global, &self->saved);
    self->is_saved = TRUE;
  } else if (chunk->type == MNG_DHDR || mng_chunk_begins_image (chunk->type)) {
    self->image_type = chunk->type;
    /* Unless they are mixed already, a delta's parent has the first tags. */
    mng_color_tags_assign (&self->inherited,
        chunk->type == MNG_DHDR ? &self->colors->tags : global);
  }
}

static gboolean
load (MngSource *source, MngChunk *chunk)
{
  MngProblem ignored;

  return chunk->data ||
      (!mng_chunk_is_color (chunk->type) && chunk->type != MNG_DROP) ||
      (mng_limit_check (MNG_LIMIT_PROFILE, chunk->length, &ignored) &&
          mng_source_read_body (source, chunk, TRUE, &ignored) == MNG_OK);
}

void
colors_add_file (Colors *colors, MngSource *source)
{
  Scan self = { .colors = colors };
  MngChunkReader reader = { 0 };
  MngProblem ignored = { 0 };
  MngChunk chunk;

  mng_color_info_init (&self.global);
  while (!colors->are_mixed &&
      mng_chunk_reader_peek (
          &reader, source, MNG_READ_SCAN, &chunk, &ignored) == MNG_OK &&
      chunk.type != MNG_MEND && load (source, &chunk)) {
    if (self.image_type)
      take_in_image (&self, &chunk);
    else
      take_at_top_level (&self, &chunk);
    mng_chunk_reader_consume (&reader, &chunk);
  }
  /* An image that is cut short may still be shown. */
  if (self.image_type)
    end_image (&self);
  mng_chunk_reader_clear (&reader);
  mng_color_info_clear (&self.global);
  mng_color_tags_clear (&self.saved);
  mng_color_tags_clear (&self.inherited);
}

/* NULL unless @iccp holds a profile for RGB. */
static GBytes *
inflate_profile (GBytes *iccp)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (iccp, &size);
  /* After the name, its terminator and the compression method. */
  gsize start = strnlen ((const gchar *) data, size) + 2;
  MngProblem ignored;
  g_autoptr (GBytes) profile = start < size
      ? mng_inflate_bytes (
            data + start, size - start, MNG_LIMIT_PROFILE, 0, &ignored)
      : NULL;

  if (!profile)
    return NULL;
  data = g_bytes_get_data (profile, &size);
  return size >= COLOR_SPACE_AT + 4 &&
          memcmp (data + COLOR_SPACE_AT, "RGB ", 4) == 0
      ? g_steal_pointer (&profile)
      : NULL;
}

void
colors_finish (Colors *colors)
{
  if (colors->tags.profile &&
      !(colors->profile = inflate_profile (colors->tags.profile))) {
    mng_color_tags_drop (&colors->tags, MNG_iCCP);
    colors->lost_profile = TRUE;
  }
}

void
colors_clear (Colors *colors)
{
  mng_color_tags_clear (&colors->tags);
  g_clear_pointer (&colors->profile, g_bytes_unref);
}

gboolean
colors_are_srgb (const Colors *colors)
{
  return !mng_color_tags_need_transform (&colors->tags);
}

void
colors_write_chunks (const Colors *colors, GByteArray *out)
{
  const MngColorTags *tags = &colors->tags;

  mng_color_tags_write_gama_chrm (tags, out);
  /* PNG allows only one of these, and the decoder prefers the profile. */
  if (tags->profile)
    mng_write_chunk (out, MNG_iCCP, g_bytes_get_data (tags->profile, NULL),
        g_bytes_get_size (tags->profile));
  else if (tags->srgb)
    mng_write_srgb (out);
}
