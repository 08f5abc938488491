/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/early.h"

#include <string.h>

#include "chunk/writer.h"

/* Holds the name and every field. Only sync ids, which go unused, are cut. */
#define MAX_FRAM 256
#define MAX_LOOP 14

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

/* Moves the condition behind the count. Signal numbers, which go unused, are
 * cut. */
static void
write_loop (const MngChunk *chunk, GByteArray *out)
{
  guint8 fields[MAX_LOOP];
  gsize length = MIN (chunk->length, MAX_LOOP);

  memcpy (fields, chunk->data, length);
  memcpy (fields + 1, chunk->data + 2, 4);
  fields[5] = chunk->data[1];
  mng_write_chunk (out, MNG_LOOP, fields, length);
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
    mng_write_mhdr (translation->out,
        &(MngMhdr){ .width = mng_read_u32 (p),
            .height = mng_read_u32 (p + 4),
            .ticks_per_second = mng_read_u32 (p + 8) });
  else if (chunk->type == MNG_FRAM)
    write_fram (chunk, translation->out);
  else
    write_loop (chunk, translation->out);
}
