/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libjpeg reads far more than JNG allows, and than JHDR has announced. */

#include "check/image.h"

#define SECTION "MNG 0.91 5.1.2"

enum
{
  SOF_BASELINE = 0xc0,
  SOF_PROGRESSIVE = 0xc2,
  SOF_LAST = 0xcf,
  DHT = 0xc4,
  DAC = 0xcc,
  SOS = 0xda,
};

/* The data of the chunks of one type, up to JSEP. */
typedef struct
{
  MngChunkIter chunks;
  guint32 type;
  MngChunk chunk, first;
  gsize at;
  gboolean has_ended;
} Reader;

/* What stands before the first scan. */
typedef struct
{
  guint marker, depth, width, height;
  guint n_components, n_in_scan;
  guint sampling[3]; /* two factors of four bits each */
} Frame;

static guint
read_byte (Reader *reader)
{
  MngChunk *chunk = &reader->chunk;

  while (chunk->type != reader->type || reader->at == chunk->length) {
    reader->at = 0;
    if (reader->has_ended || !mng_chunk_iter_next (&reader->chunks, chunk) ||
        chunk->type == MNG_JSEP) {
      reader->has_ended = TRUE;
      chunk->type = 0;
      return 0;
    }
  }
  if (reader->first.type == 0)
    reader->first = *chunk;
  return chunk->data[reader->at++];
}

static gboolean
read_frame (Reader *reader, Frame *frame)
{
  while (!reader->has_ended) {
    guint8 fields[15] = { 0 };
    guint marker, length;

    if (read_byte (reader) != 0xff)
      continue;
    while ((marker = read_byte (reader)) == 0xff)
      continue;
    /* These have no fields. */
    if (marker < SOF_BASELINE || (marker > SOF_LAST && marker < SOS))
      continue;
    length = read_byte (reader) << 8;
    length |= read_byte (reader);
    for (guint i = 0; i + 2 < length; i++) {
      guint8 byte = (guint8) read_byte (reader);

      if (i < sizeof fields)
        fields[i] = byte;
    }
    if (marker == SOS) {
      frame->n_in_scan = fields[0];
      return frame->marker != 0;
    }
    if (marker <= SOF_LAST && marker != DHT && marker != DAC)
      *frame = (Frame){ marker, fields[0], mng_read_u16 (fields + 3),
        mng_read_u16 (fields + 1), fields[5], 0,
        { fields[7], fields[10], fields[13] } };
  }
  return FALSE;
}

static const char *
find_fault (
    const Frame *frame, const guint8 *jhdr, gboolean is_alpha, guint depth)
{
  gboolean is_progressive = frame->marker == SOF_PROGRESSIVE;
  guint across = frame->sampling[0] >> 4, down = frame->sampling[0] & 15;

  if (frame->marker > SOF_PROGRESSIVE)
    return "is not Huffman coded, or of a kind that JNG does not have";
  if (frame->width != mng_read_u32 (jhdr) ||
      frame->height != mng_read_u32 (jhdr + 4))
    return "has another size than JHDR states";
  if (frame->depth != depth)
    return "has another depth than JHDR states";
  if (frame->n_components != (!is_alpha && jhdr[8] & MNG_TYPE_COLOR ? 3 : 1))
    return "has other components than JHDR states";
  if (!is_alpha && is_progressive != (jhdr[11] != 0))
    return "has another interlace method than JHDR states";
  if (frame->n_components == 3 &&
      (across > 2 || down > 2 || frame->sampling[1] != 0x11 ||
          frame->sampling[2] != 0x11))
    return "has sampling factors that JNG does not allow";
  if (!is_progressive && frame->n_in_scan != frame->n_components)
    return "is sequential, and has more than one scan";
  return NULL;
}

static void
check_stream (
    const MngImageCheck *check, MngChunkIter chunks, guint32 type, guint depth)
{
  Reader reader = { .chunks = chunks, .type = type };
  Frame frame = { 0 };
  const char *fault = read_frame (&reader, &frame)
      ? find_fault (
            &frame, check->chunks.at + MNG_CHUNK_HEAD, type == MNG_JDAA, depth)
      : NULL;

  if (fault)
    mng_findings_add (check->findings, MNG_CODE_BAD_IMAGE_DATA, &reader.first,
        SECTION, "the JPEG data %s", fault);
}

void
mng_image_check_jpeg (const MngImageCheck *check)
{
  MngChunkIter chunks = check->chunks;
  MngChunk chunk;

  mng_chunk_iter_next (&chunks, &chunk);
  check_stream (check, chunks, MNG_JDAT, chunk.data[9] == 12 ? 12 : 8);
  check_stream (check, chunks, MNG_JDAA, 8);
  while (mng_chunk_iter_next (&chunks, &chunk) && chunk.type != MNG_JSEP)
    continue;
  check_stream (check, chunks, MNG_JDAT, 12);
}
