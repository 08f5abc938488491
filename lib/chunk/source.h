/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the bytes of a file come from. Readers keep their own offsets, and can
 * be called again after any status, so one parser serves pull and push mode. */
#pragma once

#include "chunk/chunk.h"

typedef enum
{
  MNG_OK,
  MNG_AGAIN, /* the bytes have not come yet */
  MNG_END, /* there is no more */
  MNG_STOPPED, /* the source is flushing or has failed, and knows which */
} MngStatus;

typedef enum
{
  MNG_SIGNATURE_MNG,
  MNG_SIGNATURE_JNG,
  MNG_SIGNATURE_PNG,
  MNG_SIGNATURE_PNF,
} MngSignature;

const char *mng_signature_get_name (MngSignature signature);
/* MNG_SIGNATURE_SIZE of them. */
const guint8 *mng_signature_get_bytes (MngSignature signature);

typedef struct _MngSource MngSource;

struct _MngSource
{
  /* Gives exactly @size bytes, valid until the next call. MNG_END if the file
   * ends before the last of them. */
  MngStatus (*read) (
      MngSource *source, guint64 offset, gsize size, const guint8 **data);
  /* Atomic; may be NULL. While it is set reads stop, and so should other work.
   */
  const gint *interrupted;
};

/* A source for a file in memory, which it borrows. */
typedef struct
{
  MngSource source;
  const guint8 *data;
  gsize size;
} MngMemorySource;

void mng_memory_source_init (
    MngMemorySource *memory, const guint8 *data, gsize size);

/* With MNG_END, these three say in @problem why they could not go on. */

MngStatus mng_source_read_signature (
    MngSource *source, MngSignature *signature, MngProblem *problem);
MngStatus mng_source_read_head (
    MngSource *source, guint64 offset, MngChunk *chunk, MngProblem *problem);
/* Makes sure that all of the chunk is there and, with @load, sets its data,
 * which is valid until the next read. */
MngStatus mng_source_read_body (
    MngSource *source, MngChunk *chunk, gboolean load, MngProblem *problem);

/* Moves @offset up to the next intact chunk of @type with at most @max_length
 * bytes of data, and loads it. MNG_END if the search passes @end, or the end of
 * the file. */
MngStatus mng_source_find_chunk (MngSource *source, guint64 *offset,
    guint64 end, guint32 type, guint32 max_length, MngChunk *chunk);
/* Moves @offset from the end of a file to the signature of one that follows it,
 * perhaps after some padding. MNG_END if none does. */
MngStatus mng_source_find_next_file (
    MngSource *source, guint64 *offset, MngSignature previous);
