/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colour space that gAMA, cHRM, sRGB and iCCP chunks describe. */
#pragma once

#include "chunk/chunk.h"

typedef struct
{
  guint32 gamma; /* times 100000; 0 if there is none */
  gboolean srgb;
  gboolean has_chromaticities;
  guint32 chromaticities[8]; /* x and y of white, red, green and blue */
  GBytes *profile; /* the data of the iCCP chunk; owned */
} MngColorTags;

static inline gboolean
mng_chunk_is_color (guint32 type)
{
  return type == MNG_gAMA || type == MNG_cHRM || type == MNG_sRGB ||
      type == MNG_iCCP;
}

static inline gboolean
mng_color_tags_are_empty (const MngColorTags *tags)
{
  return !tags->gamma && !tags->srgb && !tags->has_chromaticities &&
      !tags->profile;
}

void mng_color_tags_clear (MngColorTags *tags);
/* @tags must be initialised; what it held is released. */
void mng_color_tags_assign (MngColorTags *tags, const MngColorTags *from);
gboolean mng_color_tags_equal (const MngColorTags *a, const MngColorTags *b);

/* Parses one chunk, and ignores a malformed one. Fails only if it exceeds a
 * limit. */
gboolean mng_color_tags_read (
    MngColorTags *tags, const MngChunk *chunk, MngProblem *problem);
void mng_color_tags_drop (MngColorTags *tags, guint32 type);
/* Merges @later into @tags, and drops the tags that it contradicts. */
void mng_color_tags_update (MngColorTags *tags, const MngColorTags *later);
/* Writes those of the two that @tags has. */
void mng_color_tags_write_gama_chrm (const MngColorTags *tags, GByteArray *out);
/* Writes the top-level chunks that replace any global tags with @tags. */
void mng_color_tags_write (const MngColorTags *tags, GByteArray *out);
