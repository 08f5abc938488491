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
} MngLook;

void mng_look_init (MngLook *look);
void mng_look_clear (MngLook *look);
/* @look must not be initialised. */
void mng_look_copy (MngLook *look, const MngLook *from);
gboolean mng_look_equal (const MngLook *a, const MngLook *b);
gboolean mng_look_palette_is_opaque (const MngLook *look);

/* Takes an intact top-level PLTE, tRNS or colour chunk. */
gboolean mng_look_set_global (
    MngLook *look, const MngChunk *chunk, MngProblem *problem);
/* Writes top-level chunks that give @look, whatever was in force. */
void mng_look_write_global (const MngLook *look, GByteArray *out);

/* Takes the chunks of @image, whose samples are of @color_type. @look is new,
 * or for a delta that of its parent. */
gboolean mng_look_read (MngLook *look, const MngImage *image, guint color_type,
    const MngLook *global, MngProblem *problem);
