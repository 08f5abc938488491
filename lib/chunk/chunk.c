/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "chunk/chunk.h"

#ifdef HAVE_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

MngChunkFlags
mng_chunk_flags (guint32 type)
{
  switch (type) {
    case MNG_BACK:
    case MNG_BASI:
    case MNG_CLIP:
    case MNG_CLON:
    case MNG_DEFI:
    case MNG_DHDR:
    case MNG_DISC:
    case MNG_ENDL:
    case MNG_FRAM:
    case MNG_LOOP:
    case MNG_MAGN:
    case MNG_MEND:
    case MNG_MHDR:
    case MNG_MOVE:
    case MNG_PAST:
    case MNG_SAVE:
    case MNG_SEEK:
    case MNG_SHOW:
    case MNG_TERM:
      return MNG_CHUNK_KNOWN | MNG_CHUNK_PARSED | MNG_CHUNK_TOP_LEVEL;
    case MNG_DBYK:
    case MNG_DROP:
    case MNG_IEND:
    case MNG_IHDR:
    case MNG_IJNG:
    case MNG_IPNG:
    case MNG_JHDR:
    case MNG_JSEP:
    case MNG_ORDR:
    case MNG_PLTE:
    case MNG_PPLT:
    case MNG_PROM:
    case MNG_bKGD:
    case MNG_cHRM:
    case MNG_cvAS:
    case MNG_drFT:
    case MNG_gAMA:
    case MNG_iCCP:
    case MNG_nEED:
    case MNG_pHYg:
    case MNG_pHYs:
    case MNG_sRGB:
    case MNG_tRNS:
      return MNG_CHUNK_KNOWN | MNG_CHUNK_PARSED;
    case MNG_IDAT:
    case MNG_JDAA:
    case MNG_JDAT:
    case MNG_JdAA:
    case MNG_eXPI:
    case MNG_evNT:
    case MNG_fPRI:
    case MNG_hIST:
    case MNG_iTXt:
    case MNG_oFFs:
    case MNG_sBIT:
    case MNG_sPLT:
    case MNG_tEXt:
    case MNG_tIME:
    case MNG_zTXt:
      return MNG_CHUNK_KNOWN;
    default:
      return 0;
  }
}

MngChunkName
mng_chunk_name (guint32 type)
{
  MngChunkName name = { { 0 } };

  for (guint i = 0; i < 4; i++) {
    char c = (char) (type >> (24 - 8 * i));

    name.text[i] = g_ascii_isalpha (c) ? c : (char) '?';
  }
  return name;
}

gboolean
mng_chunk_parse_head (
    MngChunk *chunk, const guint8 *head, guint64 offset, MngProblem *problem)
{
  gboolean letters = TRUE;

  *chunk = (MngChunk){ .type = mng_read_u32 (head + 4),
    .length = mng_read_u32 (head),
    .offset = offset };
  for (guint i = 4; i < MNG_CHUNK_HEAD; i++)
    letters &= (guint) (head[i] | 0x20) - 'a' < 26;
  if (letters)
    return TRUE;
  mng_problem_fill (
      problem, MNG_PROBLEM_DAMAGED, "there is no chunk where one should begin");
  mng_problem_locate (problem, chunk->type, offset);
  return FALSE;
}

gboolean
mng_chunk_iter_next (MngChunkIter *iter, MngChunk *chunk)
{
  gsize size;

  if (iter->left < MNG_CHUNK_OVERHEAD ||
      mng_read_u32 (iter->at) > iter->left - MNG_CHUNK_OVERHEAD)
    return FALSE;
  *chunk = (MngChunk){ .type = mng_read_u32 (iter->at + 4),
    .length = mng_read_u32 (iter->at),
    .data = iter->at + MNG_CHUNK_HEAD,
    .offset = iter->offset };
  size = mng_chunk_size (chunk);
  iter->at += size;
  iter->left -= size;
  iter->offset += size;
  return TRUE;
}

guint32
mng_crc (guint32 crc, const guint8 *data, gsize size)
{
#ifdef HAVE_LIBDEFLATE
  return libdeflate_crc32 (crc, data, size);
#else
  return (guint32) crc32_z (crc, data, size);
#endif
}

gboolean
mng_chunk_is_intact (const MngChunk *chunk)
{
  return mng_crc (0, chunk->data - 4, (gsize) chunk->length + 4) ==
      mng_read_u32 (chunk->data + chunk->length);
}

gboolean
mng_chunk_check_crc (const MngChunk *chunk, MngProblem *problem)
{
  if (mng_chunk_is_intact (chunk))
    return TRUE;
  mng_problem_fill (problem, MNG_PROBLEM_DAMAGED, "the %s chunk has a bad CRC",
      mng_chunk_name (chunk->type).text);
  mng_problem_locate (problem, chunk->type, chunk->offset);
  return FALSE;
}

gboolean
mng_chunk_unknown (const MngChunk *chunk, MngProblem *problem)
{
  mng_problem_fill (problem, MNG_PROBLEM_UNSUPPORTED,
      "it has an unknown critical chunk (%s)",
      mng_chunk_name (chunk->type).text);
  mng_problem_locate (problem, chunk->type, chunk->offset);
  return FALSE;
}

gboolean
mng_chunk_malformed (const MngChunk *chunk, MngProblem *problem)
{
  mng_problem_fill (problem, MNG_PROBLEM_DAMAGED,
      "the %s chunk has an invalid length or value",
      mng_chunk_name (chunk->type).text);
  mng_problem_locate (problem, chunk->type, chunk->offset);
  return FALSE;
}
