/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The checks of one PNG, JNG, BASI or Delta-PNG, whose chunks are in memory. */
#pragma once

#include "check/profile.h"
#include "chunk/inflate.h"
#include "image/image.h"

/* The entries of a PLTE, and the tRNS that goes with it. */
typedef struct
{
  guint n_colors, n_alphas;
  guint8 alphas[256];
} MngPaletteFacts;

typedef struct
{
  MngFindings *findings;
  MngChunkIter chunks; /* from the header on; its CRC is right */
  gboolean is_intact; /* every CRC is right, and IEND is there */
  gboolean is_embedded; /* in an MNG */
  gboolean is_shown; /* as soon as it is decoded */
  /* That of a delta's data, which its object decides; zeroed if it is unknown.
   */
  MngFormat delta_format;
  MngPaletteFacts palette; /* the global one, and then the image's */
  MngProfileCheck *profile;
  MngInflater *inflater;
  MngBudget budget;
} MngImageCheck;

/* Takes a PLTE or a tRNS. */
void mng_palette_facts_take (MngPaletteFacts *palette, const MngChunk *chunk);

/* order.c: the chunks, and their order. */
void mng_image_check_chunks (MngImageCheck *check);
/* pixels.c: the compressed data. Call it after the chunks. */
void mng_image_check_pixels (MngImageCheck *check);
/* jpeg.c: holds the JPEG data of a JNG that can be decoded to its JHDR. */
void mng_image_check_jpeg (const MngImageCheck *check);
