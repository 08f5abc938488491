/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/jpegheader.h"

#include <string.h>

enum
{
  SOF_BASELINE = 0xc0,
  SOF_LAST = 0xcf,
  DHT = 0xc4,
  DAC = 0xcc,
  SOS = 0xda,
  DQT = 0xdb,
  APP14 = 0xee,
};

/* The data of the chunks of one type, up to JSEP. */
typedef struct
{
  MngChunkIter chunks;
  guint32 type;
  MngChunk chunk, first;
  gsize at, n_read;
  gboolean has_ended;
} Reader;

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
  reader->n_read++;
  return chunk->data[reader->at++];
}

static void
take_segment (MngJpegHeader *header, guint marker, const guint8 *fields)
{
  header->has_huffman_tables |= marker == DHT;
  header->has_quantization_tables |= marker == DQT;
  if (marker == APP14 && memcmp (fields, "Adobe", 5) == 0)
    header->is_rgb = fields[11] == 0;
  if (marker > SOF_LAST || marker == DHT || marker == DAC)
    return;
  header->marker = marker;
  header->depth = fields[0];
  header->height = mng_read_u16 (fields + 1);
  header->width = mng_read_u16 (fields + 3);
  header->n_components = fields[5];
  for (gsize c = 0; c < 3; c++) {
    header->ids[c] = fields[6 + 3 * c];
    header->sampling[c] = fields[7 + 3 * c];
  }
}

static gboolean
read_markers (Reader *reader, MngJpegHeader *header)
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
      header->n_in_scan = fields[0];
      return header->marker != 0;
    }
    take_segment (header, marker, fields);
  }
  return FALSE;
}

gboolean
mng_jpeg_header_read (MngJpegHeader *header, MngChunkIter chunks, guint32 type)
{
  Reader reader = { .chunks = chunks, .type = type };
  gboolean found;

  *header = (MngJpegHeader){ 0 };
  found = read_markers (&reader, header);
  header->first = reader.first;
  header->length = reader.n_read;
  return found;
}

gboolean
mng_jpeg_header_has_plain_sampling (const MngJpegHeader *header)
{
  return header->n_components != 3 ||
      (header->sampling[0] >> 4 <= 2 && (header->sampling[0] & 15) <= 2 &&
          header->sampling[1] == 0x11 && header->sampling[2] == 0x11);
}

gboolean
mng_jpeg_header_has_separate_scans (const MngJpegHeader *header)
{
  return header->marker != MNG_JPEG_PROGRESSIVE &&
      header->n_in_scan != header->n_components;
}
