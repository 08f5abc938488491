/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that PNF has and MNG has not. Its DHDR and SEEK share only their
 * names with those of MNG. */
#pragma once

#include "chunk/source.h"

enum
{
  PNF_CEND = MNG_TYPE ('C', 'E', 'N', 'D'),
  PNF_CHDR = MNG_TYPE ('C', 'H', 'D', 'R'),
  PNF_COPY = MNG_TYPE ('C', 'O', 'P', 'Y'),
  PNF_DEND = MNG_TYPE ('D', 'E', 'N', 'D'),
  PNF_FEND = MNG_TYPE ('F', 'E', 'N', 'D'),
  PNF_FHDR = MNG_TYPE ('F', 'H', 'D', 'R'),
  PNF_LOCA = MNG_TYPE ('L', 'O', 'C', 'A'),
  PNF_NOCO = MNG_TYPE ('N', 'O', 'C', 'O'),
  PNF_PEND = MNG_TYPE ('P', 'E', 'N', 'D'),
  PNF_PHDR = MNG_TYPE ('P', 'H', 'D', 'R'),
  PNF_SODE = MNG_TYPE ('S', 'O', 'D', 'E'),
  PNF_dURa = MNG_TYPE ('d', 'U', 'R', 'a'),
  PNF_fADE = MNG_TYPE ('f', 'A', 'D', 'E'),
};

typedef enum
{
  PNF_DELTA_REPLACE,
  PNF_DELTA_ADD_PIXELS,
  PNF_DELTA_ADD_ALPHA,
  PNF_DELTA_NO_PIXELS,
} MngPnfDeltaType;

typedef enum
{
  PNF_FADE_OUT,
  PNF_FADE_IN,
  PNF_FADE_IN_VISIBLE,
} MngPnfFadeType;

/* The chunk that ends what @type begins; 0 if that begins nothing. */
static inline guint32
mng_pnf_end_type (guint32 type)
{
  switch (type) {
    case MNG_IHDR:
      return MNG_IEND;
    case MNG_DHDR:
      return PNF_DEND;
    case PNF_PHDR:
      return PNF_PEND;
    case PNF_CHDR:
      return PNF_CEND;
    default:
      return 0;
  }
}

static inline gboolean
mng_pnf_stands_outside_images (guint32 type)
{
  return type == PNF_FHDR || type == PNF_FEND || type == MNG_SEEK ||
      type == PNF_CHDR || type == PNF_CEND || type == PNF_LOCA ||
      type == PNF_SODE || type == MNG_DHDR;
}

/* Both need loaded chunks. fADE and dURa are ancillary, so broken ones are
 * ignored. */

static inline gboolean
mng_pnf_is_fade (const MngChunk *chunk)
{
  return chunk->type == PNF_fADE && chunk->length == 3 &&
      chunk->data[0] <= PNF_FADE_IN_VISIBLE && mng_chunk_is_intact (chunk);
}

static inline void
mng_pnf_take_duration (const MngChunk *chunk, guint32 *duration)
{
  if (chunk->type == PNF_dURa && chunk->length == 4 &&
      mng_chunk_is_intact (chunk))
    *duration = mng_read_u32 (chunk->data);
}

/* Sets @problem for a critical chunk that is corrupt, unknown or out of place.
 * Returns MNG_END. */
MngStatus mng_pnf_refuse (const MngChunk *chunk, MngProblem *problem);
