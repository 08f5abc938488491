/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/early.h"

#include <string.h>

#include "chunk/writer.h"

/* Holds the name and every field. Only sync ids, which go unused, are cut. */
#define MAX_FRAM 256

static void
write_fram (const MngChunk *chunk, GByteArray *out)
{
  static const guint8 modes[] = { 0, 3, 4, 1, 1, 2 };
  guint8 fields[MAX_FRAM], mode = chunk->data[0];
  gsize length = MIN (chunk->length, MAX_FRAM);

  memcpy (fields, chunk->data, length);
  fields[0] = mode < G_N_ELEMENTS (modes) ? modes[mode] : 1;
  mng_write_chunk (out, MNG_FRAM, fields, length);
}

void
mng_early_translate (const MngChunk *chunk, MngTranslation *translation)
{
  const guint8 *p = chunk->data;

  translation->replaced =
      ((chunk->type == MNG_MHDR && chunk->length == MNG_EARLY_MHDR_SIZE) ||
          (chunk->type == MNG_FRAM && chunk->length > 0) ||
          (chunk->type == MNG_LOOP && chunk->length >= 6)) &&
      mng_chunk_is_intact (chunk);
  if (!translation->replaced)
    return;
  if (chunk->type == MNG_MHDR)
    mng_write_fields (translation->out, MNG_MHDR, "wwwwwww", mng_read_u32 (p),
        mng_read_u32 (p + 4), mng_read_u32 (p + 8), 0, 0, 0, 0);
  else if (chunk->type == MNG_FRAM)
    write_fram (chunk, translation->out);
  else
    mng_write_fields (
        translation->out, MNG_LOOP, "bw", p[0], mng_read_u32 (p + 2));
}
