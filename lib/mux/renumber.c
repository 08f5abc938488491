/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/renumber.h"

#include <string.h>

/* It is left free, so that a range which is cut off there holds no object. */
#define LAST_ID (G_MAXUINT16 - 1)

#define PAST_SOURCE 30

/* Where the ids of a chunk are. */
typedef struct
{
  guint count;
  guint second, step; /* offsets; the first is at 0 */
  gboolean is_range;
} Ids;

static Ids
find_ids (const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_DEFI:
    case MNG_DHDR:
    case MNG_eXPI:
      return (Ids){ .count = chunk->length >= 2 };
    case MNG_CLON:
      return (Ids){ 2, 2, 2, FALSE };
    case MNG_DISC:
      return (Ids){ chunk->length / 2, 2, 2, TRUE };
    case MNG_CLIP:
    case MNG_MAGN:
    case MNG_MOVE:
    case MNG_SHOW:
      return (Ids){ MIN (chunk->length / 2, 2), 2, 2, TRUE };
    case MNG_PAST:
      return (Ids){ 1 + (chunk->length - MNG_PAST_HEAD) / PAST_SOURCE,
        MNG_PAST_HEAD, PAST_SOURCE, FALSE };
    default:
      return (Ids){ 0 };
  }
}

gboolean
mng_renumber (GByteArray *out, guint start, guint16 shift)
{
  MngChunkIter iter;

  if (shift == 0 || start == out->len)
    return TRUE;
  iter = (MngChunkIter){ out->data + start, out->len - start, start };
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    guint8 *data = out->data + chunk.offset + MNG_CHUNK_HEAD;
    Ids ids = find_ids (&chunk);
    guint32 crc;

    if (ids.count == 0)
      continue;
    /* A CRC that is wrong stays so, or the damage would be hidden. */
    crc = mng_read_u32 (data + chunk.length) ^
        mng_crc (0, data - 4, chunk.length + 4);
    for (gsize n = 0; n < ids.count; n++) {
      guint8 *field = data + (n == 0 ? 0 : ids.second + (n - 1) * ids.step);
      guint id = mng_read_u16 (field);

      if (id == 0)
        continue;
      if (id + shift >= LAST_ID && !ids.is_range)
        return FALSE;
      id = MIN (id + shift, LAST_ID);
      field[0] = (guint8) (id >> 8);
      field[1] = (guint8) id;
    }
    crc = GUINT32_TO_BE (crc ^ mng_crc (0, data - 4, chunk.length + 4));
    memcpy (data + chunk.length, &crc, sizeof crc);
  }
  return TRUE;
}
