/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colour info of an image: its palette, transparency and colour space. The
 * top level of an MNG has one too, which its images inherit. */
#pragma once

#include "image/colortags.h"
#include "image/image.h"

typedef struct
{
  MngColorTags tags;
  guint n_colors;
  /* RGBA. Entries that no chunk has set are opaque black. */
  guint8 palette[256][4];
  gboolean has_key;
  guint16 key[3]; /* the transparent grey or colour */
  /* If a BASI has several iCCP chunks for DBYK to select from, those before the
   * last, as whole chunks; otherwise NULL. Owned. */
  GBytes *spare_profiles;
  guint64 dropped_spares; /* a bit for each */
} MngColorInfo;

void mng_color_info_init (MngColorInfo *color_info);
void mng_color_info_clear (MngColorInfo *color_info);
/* @color_info must not be initialised. */
void mng_color_info_copy (MngColorInfo *color_info, const MngColorInfo *from);
gboolean mng_color_info_equal (const MngColorInfo *a, const MngColorInfo *b);
gboolean mng_color_info_palette_is_opaque (const MngColorInfo *color_info);

/* Applies a top-level PLTE, tRNS or colour chunk whose CRC has been checked. */
gboolean mng_color_info_set_global (
    MngColorInfo *color_info, const MngChunk *chunk, MngProblem *problem);
/* Writes the top-level chunks that replace any global colour info with
 * @color_info. */
void mng_color_info_write_global (
    const MngColorInfo *color_info, GByteArray *out);

/* Applies the chunks of @image, whose samples are of @color_type. @color_info
 * is newly initialised, or for a delta a copy of its parent's. */
gboolean mng_color_info_read (MngColorInfo *color_info, const MngImage *image,
    guint color_type, const MngColorInfo *global, MngProblem *problem);
