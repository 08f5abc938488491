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

/* Takes one chunk, and ignores a broken one. Fails only at a limit. */
gboolean mng_color_tags_read (
    MngColorTags *tags, const MngChunk *chunk, MngProblem *problem);
void mng_color_tags_drop (MngColorTags *tags, guint32 type);
/* Lays @later over @tags, and drops what it contradicts. */
void mng_color_tags_update (MngColorTags *tags, const MngColorTags *later);
/* Writes top-level chunks that give @tags, whatever was in force. */
void mng_color_tags_write (const MngColorTags *tags, GByteArray *out);
