/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/profile.h"

#include "image/image.h"

static guint32
get_bits (const MngChunk *chunk, gboolean in_image)
{
  const guint32 objects = MNG_PROFILE_COMPLEX | MNG_PROFILE_STORED;
  MngBack back;

  switch (chunk->type) {
    case MNG_FRAM:
      return MNG_PROFILE_SIMPLE;
    case MNG_DEFI:
    case MNG_MAGN:
      return MNG_PROFILE_SIMPLE |
          (chunk->length >= 2 && mng_read_u16 (chunk->data) ? objects : 0);
    case MNG_PLTE:
    case MNG_tRNS:
      return in_image ? 0 : MNG_PROFILE_SIMPLE;
    case MNG_IHDR:
    case MNG_BASI:
      return (chunk->type == MNG_BASI ? MNG_PROFILE_COMPLEX : 0) |
          (chunk->length > 11 && chunk->data[11] == MNG_FILTER_INTRAPIXEL
                  ? MNG_PROFILE_SIMPLE
                  : 0);
    case MNG_JHDR:
    case MNG_JDAT:
    case MNG_JDAA:
      return MNG_PROFILE_JNG;
    case MNG_DHDR:
      return MNG_PROFILE_DELTA | objects;
    case MNG_BACK:
      return mng_parse_back (chunk, &back) && back.image_id
          ? objects | MNG_PROFILE_TRANSPARENCY
          : 0;
    case MNG_eXPI:
      return chunk->length >= 2 && mng_read_u16 (chunk->data) ? objects : 0;
    case MNG_CLIP:
    case MNG_CLON:
    case MNG_DISC:
    case MNG_LOOP:
    case MNG_MOVE:
    case MNG_PAST:
    case MNG_SHOW:
      return MNG_PROFILE_COMPLEX;
    default:
      return 0;
  }
}

/* Whether or not the image is ever seen. */
static gboolean
brings_transparency (const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_IHDR:
    case MNG_BASI:
      return chunk->length > 9 && chunk->data[9] & MNG_TYPE_ALPHA;
    case MNG_JHDR:
      return chunk->length > 8 && chunk->data[8] & MNG_TYPE_ALPHA;
    case MNG_tRNS:
      return chunk->length > 0;
    default:
      return FALSE;
  }
}

guint32
mng_profile_of_chunks (const GByteArray *chunks)
{
  MngChunkIter iter = { chunks->data, chunks->len, 0 };
  gboolean in_image = FALSE;
  guint32 profile = 0;

  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    profile |= get_bits (&chunk, in_image);
    if (brings_transparency (&chunk))
      profile |= MNG_PROFILE_TRANSPARENCY;
    in_image = chunk.type != MNG_IEND &&
        (in_image || mng_chunk_begins_image (chunk.type));
  }
  return profile;
}
