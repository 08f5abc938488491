/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunk structure that PNG, JNG and MNG share. */
#pragma once

#include "base/problem.h"

#define MNG_SIGNATURE_SIZE 8
#define MNG_CHUNK_HEAD 8 /* length and type */
#define MNG_CHUNK_OVERHEAD 12 /* those and the CRC */

#define MNG_TYPE(a, b, c, d)                                        \
  ((guint32) (a) << 24 | (guint32) (b) << 16 | (guint32) (c) << 8 | \
      (guint32) (d))

enum
{
  MNG_BACK = MNG_TYPE ('B', 'A', 'C', 'K'),
  MNG_BASI = MNG_TYPE ('B', 'A', 'S', 'I'),
  MNG_CLIP = MNG_TYPE ('C', 'L', 'I', 'P'),
  MNG_CLON = MNG_TYPE ('C', 'L', 'O', 'N'),
  MNG_DBYK = MNG_TYPE ('D', 'B', 'Y', 'K'),
  MNG_DEFI = MNG_TYPE ('D', 'E', 'F', 'I'),
  MNG_DHDR = MNG_TYPE ('D', 'H', 'D', 'R'),
  MNG_DISC = MNG_TYPE ('D', 'I', 'S', 'C'),
  MNG_DROP = MNG_TYPE ('D', 'R', 'O', 'P'),
  MNG_ENDL = MNG_TYPE ('E', 'N', 'D', 'L'),
  MNG_FRAM = MNG_TYPE ('F', 'R', 'A', 'M'),
  MNG_IDAT = MNG_TYPE ('I', 'D', 'A', 'T'),
  MNG_IEND = MNG_TYPE ('I', 'E', 'N', 'D'),
  MNG_IHDR = MNG_TYPE ('I', 'H', 'D', 'R'),
  MNG_IJNG = MNG_TYPE ('I', 'J', 'N', 'G'),
  MNG_IPNG = MNG_TYPE ('I', 'P', 'N', 'G'),
  MNG_JDAA = MNG_TYPE ('J', 'D', 'A', 'A'),
  MNG_JDAT = MNG_TYPE ('J', 'D', 'A', 'T'),
  MNG_JHDR = MNG_TYPE ('J', 'H', 'D', 'R'),
  MNG_JSEP = MNG_TYPE ('J', 'S', 'E', 'P'),
  MNG_JdAA = MNG_TYPE ('J', 'd', 'A', 'A'),
  MNG_LOOP = MNG_TYPE ('L', 'O', 'O', 'P'),
  MNG_MAGN = MNG_TYPE ('M', 'A', 'G', 'N'),
  MNG_MEND = MNG_TYPE ('M', 'E', 'N', 'D'),
  MNG_MHDR = MNG_TYPE ('M', 'H', 'D', 'R'),
  MNG_MOVE = MNG_TYPE ('M', 'O', 'V', 'E'),
  MNG_ORDR = MNG_TYPE ('O', 'R', 'D', 'R'),
  MNG_PAST = MNG_TYPE ('P', 'A', 'S', 'T'),
  MNG_PLTE = MNG_TYPE ('P', 'L', 'T', 'E'),
  MNG_PPLT = MNG_TYPE ('P', 'P', 'L', 'T'),
  MNG_PROM = MNG_TYPE ('P', 'R', 'O', 'M'),
  MNG_SAVE = MNG_TYPE ('S', 'A', 'V', 'E'),
  MNG_SEEK = MNG_TYPE ('S', 'E', 'E', 'K'),
  MNG_SHOW = MNG_TYPE ('S', 'H', 'O', 'W'),
  MNG_TERM = MNG_TYPE ('T', 'E', 'R', 'M'),
  MNG_bKGD = MNG_TYPE ('b', 'K', 'G', 'D'),
  MNG_cHRM = MNG_TYPE ('c', 'H', 'R', 'M'),
  MNG_cvAS = MNG_TYPE ('c', 'v', 'A', 'S'), /* ours; see MngCvas */
  /* Ours, and empty: MNG 0.91's framing rules hold from here on. */
  MNG_drFT = MNG_TYPE ('d', 'r', 'F', 'T'),
  MNG_eXPI = MNG_TYPE ('e', 'X', 'P', 'I'),
  MNG_evNT = MNG_TYPE ('e', 'v', 'N', 'T'),
  MNG_fPRI = MNG_TYPE ('f', 'P', 'R', 'I'),
  MNG_gAMA = MNG_TYPE ('g', 'A', 'M', 'A'),
  MNG_hIST = MNG_TYPE ('h', 'I', 'S', 'T'),
  MNG_iCCP = MNG_TYPE ('i', 'C', 'C', 'P'),
  MNG_iTXt = MNG_TYPE ('i', 'T', 'X', 't'),
  MNG_nEED = MNG_TYPE ('n', 'E', 'E', 'D'),
  MNG_oFFs = MNG_TYPE ('o', 'F', 'F', 's'),
  MNG_pHYg = MNG_TYPE ('p', 'H', 'Y', 'g'),
  MNG_pHYs = MNG_TYPE ('p', 'H', 'Y', 's'),
  MNG_sBIT = MNG_TYPE ('s', 'B', 'I', 'T'),
  MNG_sPLT = MNG_TYPE ('s', 'P', 'L', 'T'),
  MNG_sRGB = MNG_TYPE ('s', 'R', 'G', 'B'),
  MNG_tEXt = MNG_TYPE ('t', 'E', 'X', 't'),
  MNG_tIME = MNG_TYPE ('t', 'I', 'M', 'E'),
  MNG_tRNS = MNG_TYPE ('t', 'R', 'N', 'S'),
  MNG_zTXt = MNG_TYPE ('z', 'T', 'X', 't'),
};

typedef struct
{
  guint32 type;
  guint32 length;
  /* Borrowed, with the head before it and the CRC after it. NULL for a chunk
   * that was stepped over unread. */
  const guint8 *data;
  guint64 offset; /* of its head in the file */
} MngChunk;

typedef enum
{
  MNG_CHUNK_KNOWN = 1 << 0,
  /* Valid only outside images. */
  MNG_CHUNK_TOP_LEVEL = 1 << 1,
  /* Its contents bear on objects, frames or time, so the demuxer reads it. */
  MNG_CHUNK_PARSED = 1 << 2,
} MngChunkFlags;

typedef struct
{
  char text[5];
} MngChunkName;

static inline guint16
mng_read_u16 (const guint8 *p)
{
  return (guint16) (p[0] << 8 | p[1]);
}
static inline guint32
mng_read_u32 (const guint8 *p)
{
  return MNG_TYPE (p[0], p[1], p[2], p[3]);
}
static inline gint32
mng_read_s32 (const guint8 *p)
{
  return (gint32) mng_read_u32 (p);
}

static inline gboolean
mng_chunk_is_critical (guint32 type)
{
  return !(type & MNG_TYPE (0x20, 0, 0, 0));
}

static inline guint64
mng_chunk_size (const MngChunk *chunk)
{
  return (guint64) chunk->length + MNG_CHUNK_OVERHEAD;
}

/* The work of reading a chunk, in the steps that MNG_LIMIT_FRAME_STEPS counts:
 * one, and one more for every so many bytes whose CRC has to be checked. */
#define MNG_STEP_BYTES 256

static inline guint64
mng_chunk_steps (const MngChunk *chunk, gboolean checked)
{
  return 1 + (checked ? chunk->length / MNG_STEP_BYTES : 0);
}

MngChunkFlags mng_chunk_flags (guint32 type);
/* Always printable. */
MngChunkName mng_chunk_name (guint32 type);

/* Reads and checks the MNG_CHUNK_HEAD bytes at @head; leaves the data NULL. */
gboolean mng_chunk_parse_head (
    MngChunk *chunk, const guint8 *head, guint64 offset, MngProblem *problem);

/* Steps through whole chunks in memory. */
typedef struct
{
  const guint8 *at;
  gsize left;
  guint64 offset; /* of @at in the file */
} MngChunkIter;

/* FALSE at the end, or with bytes left if they are not a whole chunk. */
gboolean mng_chunk_iter_next (MngChunkIter *iter, MngChunk *chunk);

guint32 mng_crc (guint32 crc, const guint8 *data, gsize size);
gboolean mng_chunk_is_intact (const MngChunk *chunk);
/* As mng_chunk_is_intact(), with a problem that is placed at the chunk. */
gboolean mng_chunk_check_crc (const MngChunk *chunk, MngProblem *problem);
/* Reports that the chunk's fields break its specification; FALSE. */
gboolean mng_chunk_malformed (const MngChunk *chunk, MngProblem *problem);
/* Reports that the chunk is critical and of an unknown type; FALSE. */
gboolean mng_chunk_unknown (const MngChunk *chunk, MngProblem *problem);
