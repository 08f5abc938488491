/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/wrap.h"

#include <string.h>

#include "chunk/source.h"
#include "chunk/writer.h"
#include "image/image.h"
#include "image/jpegheader.h"
#include "mux/room.h"

/* Why JNG does not allow it (JNG 1.0, 5.1.2), or NULL. */
static const char *
find_objection (const MngJpegHeader *jpeg)
{
  const guint *ids = jpeg->ids;

  if (jpeg->marker > MNG_JPEG_PROGRESSIVE)
    return "it is lossless, hierarchical or arithmetically coded";
  if (jpeg->depth != 8 && jpeg->depth != 12)
    return "its samples have neither 8 nor 12 bits";
  if (!jpeg->has_huffman_tables || !jpeg->has_quantization_tables)
    return "it lacks its tables";
  if (jpeg->width == 0 || jpeg->height == 0)
    return "its header has no size";
  if (jpeg->n_components == 3
          ? jpeg->is_rgb || ids[0] != 1 || ids[1] != 2 || ids[2] != 3
          : jpeg->n_components != 1 || ids[0] != 1)
    return "it is neither grey nor YCbCr as JFIF has them";
  if (!mng_jpeg_header_has_plain_sampling (jpeg))
    return "its colour is sampled other than 4:4:4, 4:2:2, 4:4:0 or 4:2:0";
  if (mng_jpeg_header_has_separate_scans (jpeg))
    return "it has a scan for each component";
  return NULL;
}

/* Some cameras pad their frames after that marker. @data must leave out the
 * header, where a thumbnail may have one of its own. */
static gboolean
has_end_marker (const guint8 *data, gsize size)
{
  while (size >= 2 && !(data[size - 2] == 0xff && data[size - 1] == 0xd9))
    size--;
  return size >= 2;
}

static gboolean
write_jpeg (
    const guint8 *data, gsize size, GByteArray *out, MngProblem *problem)
{
  g_autoptr (GByteArray) jhdr = g_byte_array_new ();
  guint start = mng_write_begin (jhdr, MNG_JHDR);
  const char *objection;
  MngJpegHeader jpeg;

  mng_write_chunk (out, MNG_JDAT, data, size);
  if (!mng_jpeg_header_read (
          &jpeg, (MngChunkIter){ out->data, out->len, 0 }, MNG_JDAT) ||
      !has_end_marker (data + jpeg.length, size - jpeg.length))
    return mng_problem_damaged (problem, "a buffer is not a whole JPEG");
  if ((objection = find_objection (&jpeg)))
    return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "JNG does not allow this JPEG, since %s", objection);
  mng_write_u32 (jhdr, jpeg.width);
  mng_write_u32 (jhdr, jpeg.height);
  mng_write_u8 (
      jhdr, MNG_TYPE_JPEG | (jpeg.n_components == 3 ? MNG_TYPE_COLOR : 0));
  mng_write_u8 (jhdr, (guint8) jpeg.depth);
  mng_write_u8 (jhdr, 8); /* Huffman coding */
  mng_write_u8 (jhdr, jpeg.marker == MNG_JPEG_PROGRESSIVE ? 8 : 0);
  mng_write_u32 (jhdr, 0); /* no alpha */
  mng_write_end (jhdr, start);
  g_byte_array_prepend (out, jhdr->data, jhdr->len);
  mng_write_empty (out, MNG_IEND);
  return TRUE;
}

static gboolean
has_signature (const MngChunkIter *file, MngSignature signature)
{
  return file->left >= MNG_SIGNATURE_SIZE &&
      memcmp (file->at, mng_signature_get_bytes (signature),
          MNG_SIGNATURE_SIZE) == 0;
}

/* The demuxer plays on after an image whose IEND is missing. */
static gboolean
paints_more (MngChunkIter rest)
{
  for (MngChunk chunk; mng_chunk_iter_next (&rest, &chunk);) {
    if (mng_chunk_is_critical (chunk.type))
      return TRUE;
  }
  return FALSE;
}

/* Copies the chunks up to IEND. */
static gboolean
write_chunks (MngChunkIter file, GByteArray *out, MngProblem *problem)
{
  MngChunk chunk = { 0 };
  MngChunkIter iter;

  if (has_signature (&file, MNG_SIGNATURE_PNG) ||
      has_signature (&file, MNG_SIGNATURE_JNG)) {
    file.at += MNG_SIGNATURE_SIZE;
    file.left -= MNG_SIGNATURE_SIZE;
  }
  iter = file;
  if (mng_chunk_iter_next (&iter, &chunk) &&
      (chunk.type == MNG_IHDR || chunk.type == MNG_JHDR)) {
    while (mng_chunk_iter_next (&iter, &chunk) && chunk.type != MNG_IEND) {
      if (chunk.type == MNG_TYPE ('f', 'd', 'A', 'T'))
        return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
            "the PNG is animated, and has to be decoded first");
    }
    if (chunk.type == MNG_IEND && paints_more (iter))
      return mng_problem_damaged (
          problem, "a buffer holds more than its one image");
    if (chunk.type == MNG_IEND) {
      g_byte_array_append (out, file.at, (guint) (file.left - iter.left));
      return TRUE;
    }
  }
  return mng_problem_damaged (
      problem, "a buffer is not a whole PNG, JPEG or JNG image");
}

GBytes *
mng_wrap_image (GBytes *image, MngSize *canvas, MngProblem *problem)
{
  g_auto (MngRoom) room = { 0 };
  g_autoptr (GByteArray) head = g_byte_array_new ();
  MngChunkIter file = { 0 };
  GByteArray *out;
  MngImage header;
  MngChunk chunk;
  MngSize size;

  file.at = g_bytes_get_data (image, &file.left);
  if (!mng_room_reserve (&room, file.left, problem))
    return NULL;
  out = room.bytes;
  if (!(file.left >= 2 && file.at[0] == 0xff && file.at[1] == 0xd8
              ? write_jpeg (file.at, file.left, out, problem)
              : write_chunks (file, out, problem)))
    return NULL;
  mng_chunk_iter_next (&(MngChunkIter){ out->data, out->len, 0 }, &chunk);
  mng_image_begin (&header, &chunk);
  if (mng_image_is_damaged (&header)) {
    *problem = header.damage;
    return NULL;
  }
  size = (MngSize){ header.format.width, header.format.height };
  if (canvas->width == 0)
    mng_write_mhdr (
        head, &(MngMhdr){ .width = size.width, .height = size.height });
  else
    mng_write_cvas (head,
        &(MngCvas){ !mng_size_equal (size, *canvas), size.width, size.height });
  *canvas = size;
  g_byte_array_prepend (out, head->data, head->len);
  return g_byte_array_free_to_bytes (g_steal_pointer (&room.bytes));
}
