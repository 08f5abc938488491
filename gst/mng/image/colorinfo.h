/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What gives samples their colours: palette, transparency and colour space.
 * The top level of an MNG has a look too, which its images inherit. */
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
} MngColorInfo;

void mng_color_info_init (MngColorInfo *color_info);
void mng_color_info_clear (MngColorInfo *color_info);
/* @color_info must not be initialised. */
void mng_color_info_copy (MngColorInfo *color_info, const MngColorInfo *from);
gboolean mng_color_info_equal (const MngColorInfo *a, const MngColorInfo *b);
gboolean mng_color_info_palette_is_opaque (const MngColorInfo *color_info);

/* Takes an intact top-level PLTE, tRNS or colour chunk. */
gboolean mng_color_info_set_global (
    MngColorInfo *color_info, const MngChunk *chunk, MngProblem *problem);
/* Writes top-level chunks that give @color_info, whatever was in force. */
void mng_color_info_write_global (
    const MngColorInfo *color_info, GByteArray *out);

/* Takes the chunks of @image, whose samples are of @color_type. @color_info is
 * new, or for a delta that of its parent. */
gboolean mng_color_info_read (MngColorInfo *color_info, const MngImage *image,
    guint color_type, const MngColorInfo *global, MngProblem *problem);
