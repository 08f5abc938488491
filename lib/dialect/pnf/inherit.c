/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/pnf/inherit.h"

#include "chunk/writer.h"

/* The scene handles the inheritance of the first N_IN_SCENE of these chunks,
 * and this file that of the rest. */
#define N_IN_SCENE 5
static const guint32 names[] = { MNG_tRNS, MNG_gAMA, MNG_cHRM, MNG_sRGB,
  MNG_iCCP, MNG_oFFs, MNG_pHYs, PNF_COPY, PNF_NOCO };

static guint16
get_bit (guint32 type)
{
  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (names[i] == type)
      return (guint16) (1u << i);
  }
  return 0;
}

void
mng_pnf_layout_take (MngPnfLayout *layout, const MngChunk *chunk)
{
  const guint8 *p = chunk->data;

  if ((chunk->type == MNG_oFFs || chunk->type == MNG_pHYs) &&
      chunk->length == 9 && p[8] <= 1)
    *(chunk->type == MNG_oFFs ? &layout->offset : &layout->density) =
        (MngPnfPair){ TRUE, p[8], mng_read_u32 (p), mng_read_u32 (p + 4) };
}

gboolean
mng_pnf_lists_take (MngPnfLists *lists, const MngChunk *chunk)
{
  guint16 bits = 0;

  for (gsize at = 0; at + 4 <= chunk->length; at += 4)
    bits |= get_bit (mng_read_u32 (chunk->data + at));
  if (chunk->type == PNF_COPY) {
    lists->copy |= bits;
  } else {
    lists->noco |= bits;
    lists->copy &= ~bits;
  }
  return chunk->length % 4 == 0;
}

gboolean
mng_pnf_lists_drop (MngPnfLists lists, guint32 type)
{
  return (lists.noco & ~lists.copy & get_bit (type)) != 0;
}

/* Forgets those of @lists that @by names in a NOCO. */
static MngPnfLists
forget_lists (MngPnfLists lists, MngPnfLists by)
{
  if (mng_pnf_lists_drop (by, PNF_COPY))
    lists.copy = 0;
  if (mng_pnf_lists_drop (by, PNF_NOCO))
    lists.noco = 0;
  return lists;
}

MngPnfLists
mng_pnf_lists_inherit (MngPnfLists *lists, MngPnfLists own)
{
  MngPnfLists joined = forget_lists (*lists, own);

  joined.copy = (joined.copy & ~own.noco) | own.copy;
  joined.noco |= own.noco;
  *lists = forget_lists (joined, joined);
  return joined;
}

void
mng_pnf_lists_write (MngPnfLists lists, GByteArray *out)
{
  guint32 dropped[N_IN_SCENE];
  gsize n = 0;

  for (guint i = 0; i < N_IN_SCENE; i++) {
    if (mng_pnf_lists_drop (lists, names[i]))
      dropped[n++] = GUINT32_TO_BE (names[i]);
  }
  if (n > 0)
    mng_write_chunk (out, MNG_DROP, (const guint8 *) dropped, 4 * n);
}

void
mng_pnf_layout_inherit (
    MngPnfLayout *layout, const MngPnfLayout *own, MngPnfLists lists)
{
  if (own->offset.present || mng_pnf_lists_drop (lists, MNG_oFFs))
    layout->offset = own->offset;
  if (own->density.present || mng_pnf_lists_drop (lists, MNG_pHYs))
    layout->density = own->density;
}
