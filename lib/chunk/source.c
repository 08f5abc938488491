/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/source.h"

#include <string.h>

#include "base/limit.h"

#define SEARCH_WINDOW 65536
/* Files are padded to whole blocks, which are no larger than this. */
#define MAX_GAP_BETWEEN_FILES 65536

static const char signatures[][MNG_SIGNATURE_SIZE + 1] = {
  [MNG_SIGNATURE_MNG] = "\212MNG\r\n\032\n",
  [MNG_SIGNATURE_JNG] = "\213JNG\r\n\032\n",
  [MNG_SIGNATURE_PNG] = "\211PNG\r\n\032\n",
  [MNG_SIGNATURE_PNF] = "\212PNF\r\n\032\n",
};

const char *
mng_signature_get_name (MngSignature signature)
{
  static const char *const names[] = { [MNG_SIGNATURE_MNG] = "MNG",
    [MNG_SIGNATURE_JNG] = "JNG",
    [MNG_SIGNATURE_PNG] = "PNG",
    [MNG_SIGNATURE_PNF] = "PNF" };

  return names[signature];
}

const guint8 *
mng_signature_get_bytes (MngSignature signature)
{
  return (const guint8 *) signatures[signature];
}

static MngStatus
read_memory (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  const MngMemorySource *memory = (const MngMemorySource *) source;

  if (offset > memory->size || size > memory->size - offset)
    return MNG_END;
  *data = memory->data + offset;
  return MNG_OK;
}

void
mng_memory_source_init (MngMemorySource *memory, const guint8 *data, gsize size)
{
  *memory = (MngMemorySource){ { .read = read_memory }, data, size };
}

static void
explain_signature (const guint8 *data, gsize size, MngProblem *problem)
{
  const char *text = "it is not an MNG or JNG file";

  for (guint i = 0; i < G_N_ELEMENTS (signatures); i++) {
    const guint8 *good = (const guint8 *) signatures[i];

    if (memcmp (data, good, size) == 0) {
      mng_problem_fill (
          problem, MNG_PROBLEM_TRUNCATED, "it ends within its signature");
      return;
    }
    if (size <= 4 || memcmp (data + 1, good + 1, 3) != 0)
      continue;
    if (data[0] == good[0] && (data[4] == '\r' || data[4] == '\n'))
      text = "its line endings were changed in a text-mode transfer; copy it "
             "again in binary mode";
    else if (data[0] == (good[0] & 0x7f))
      text = "it was damaged in a 7-bit transfer; copy it again in binary mode";
  }
  mng_problem_fill (problem, MNG_PROBLEM_NOT_MNG, "%s", text);
}

MngStatus
mng_source_read_signature (
    MngSource *source, MngSignature *signature, MngProblem *problem)
{
  for (gsize size = MNG_SIGNATURE_SIZE; size > 0; size--) {
    const guint8 *data;
    MngStatus status = source->read (source, 0, size, &data);

    if (status == MNG_END)
      continue;
    if (status != MNG_OK)
      return status;
    for (guint i = 0; i < G_N_ELEMENTS (signatures); i++) {
      if (size == MNG_SIGNATURE_SIZE &&
          memcmp (data, signatures[i], size) == 0) {
        *signature = i;
        return MNG_OK;
      }
    }
    explain_signature (data, size, problem);
    return MNG_END;
  }
  mng_problem_fill (problem, MNG_PROBLEM_NOT_MNG, "it is empty");
  return MNG_END;
}

MngStatus
mng_source_read_head (
    MngSource *source, guint64 offset, MngChunk *chunk, MngProblem *problem)
{
  const guint8 *head;
  MngStatus status = source->read (source, offset, MNG_CHUNK_HEAD, &head);

  if (status == MNG_END) {
    mng_problem_fill (
        problem, MNG_PROBLEM_TRUNCATED, "it ends before its last chunk");
    problem->offset = offset;
  }
  if (status != MNG_OK)
    return status;
  if (!mng_chunk_parse_head (chunk, head, offset, problem))
    return MNG_END;
  if (!mng_limit_check (MNG_LIMIT_CHUNK_LENGTH, chunk->length, problem)) {
    mng_problem_locate (problem, chunk->type, offset);
    return MNG_END;
  }
  return MNG_OK;
}

MngStatus
mng_source_read_body (
    MngSource *source, MngChunk *chunk, gboolean load, MngProblem *problem)
{
  gsize size = mng_chunk_size (chunk);
  const guint8 *data;
  MngStatus status = MNG_OK;

  /* Read the last byte first, so that a wrong length causes no large
   * allocation. */
  if (!load || size > SEARCH_WINDOW)
    status = source->read (source, chunk->offset + size - 1, 1, &data);
  if (status == MNG_OK && load) {
    status = source->read (source, chunk->offset, size, &data);
    if (status == MNG_OK)
      chunk->data = data + MNG_CHUNK_HEAD;
  }
  if (status == MNG_END) {
    mng_problem_fill (problem, MNG_PROBLEM_TRUNCATED,
        "it ends within a chunk (%s)", mng_chunk_name (chunk->type).text);
    mng_problem_locate (problem, chunk->type, chunk->offset);
  }
  return status;
}

MngStatus
mng_source_find_chunk (MngSource *source, guint64 *offset, guint64 end,
    guint32 type, guint32 max_length, MngChunk *chunk)
{
  gsize window = SEARCH_WINDOW;

  while (*offset < end) {
    MngProblem ignored;
    const guint8 *data;
    gsize at = 0;
    MngStatus status = source->read (source, *offset, window, &data);

    if ((status == MNG_END || status == MNG_AGAIN) && window > MNG_CHUNK_HEAD) {
      window /= 2;
      continue;
    }
    if (status != MNG_OK)
      return status;
    while (at + MNG_CHUNK_HEAD <= window &&
        (mng_read_u32 (data + at + 4) != type ||
            mng_read_u32 (data + at) > max_length))
      at++;
    *offset += at;
    if (at + MNG_CHUNK_HEAD > window)
      continue;
    mng_chunk_parse_head (chunk, data + at, *offset, &ignored);
    status = mng_source_read_body (source, chunk, TRUE, &ignored);
    if (status == MNG_AGAIN || status == MNG_STOPPED ||
        (status == MNG_OK && mng_chunk_is_intact (chunk)))
      return status;
    (*offset)++;
    /* Shrink the window, or each of many false matches would cost a large
     * read. */
    window = MIN (window, 1024);
  }
  return MNG_END;
}

MngStatus
mng_source_find_next_file (
    MngSource *source, guint64 *offset, MngSignature previous)
{
  for (guint64 at = *offset; at <= *offset + MAX_GAP_BETWEEN_FILES; at++) {
    const guint8 *data;
    MngStatus status = source->read (source, at, MNG_SIGNATURE_SIZE, &data);

    if (status != MNG_OK)
      return status;
    for (MngSignature i = 0; i < G_N_ELEMENTS (signatures); i++) {
      /* A PNG behind another kind of file is more likely its thumbnail. */
      if (memcmp (data, signatures[i], MNG_SIGNATURE_SIZE) == 0 &&
          (i != MNG_SIGNATURE_PNG || previous == MNG_SIGNATURE_PNG)) {
        *offset = at;
        return MNG_OK;
      }
    }
  }
  return MNG_END;
}
