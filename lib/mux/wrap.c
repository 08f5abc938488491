/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/wrap.h"

#include <string.h>

#include "base/limit.h"
#include "chunk/source.h"
#include "chunk/writer.h"
#include "image/image.h"

enum
{
  SOF_BASELINE = 0xc0,
  SOF_EXTENDED = 0xc1,
  SOF_PROGRESSIVE = 0xc2,
  DHT = 0xc4,
  SOF_LAST = 0xcf,
  SOI = 0xd8,
  SOS = 0xda,
  DQT = 0xdb,
  APP14 = 0xee,
};

/* What stands before a JPEG's first scan. */
typedef struct
{
  guint8 process; /* the SOF marker */
  guint8 depth, n_components;
  MngSize size;
  const guint8 *components; /* id, sampling and table of each */
  guint8 n_scanned;
  gboolean has_dht, has_dqt, is_rgb;
} Jpeg;

static void
read_segment (Jpeg *jpeg, guint8 marker, const guint8 *data, gsize length)
{
  if (marker == DHT) {
    jpeg->has_dht = TRUE;
  } else if (marker == DQT) {
    jpeg->has_dqt = TRUE;
  } else if (marker == SOS && length > 0) {
    jpeg->n_scanned = data[0];
  } else if (marker == APP14 && length >= 12 && !memcmp (data, "Adobe", 5)) {
    jpeg->is_rgb = data[11] == 0;
  } else if (marker >= SOF_BASELINE && marker <= SOF_LAST && !jpeg->process &&
      length >= 6 && length >= 6 + 3 * (gsize) data[5]) {
    jpeg->process = marker;
    jpeg->depth = data[0];
    jpeg->size = (MngSize){ mng_read_u16 (data + 3), mng_read_u16 (data + 1) };
    jpeg->n_components = data[5];
    jpeg->components = data + 6;
  }
}

static gboolean
read_jpeg (Jpeg *jpeg, const guint8 *data, gsize size)
{
  for (gsize at = 2; at + 4 <= size && data[at] == 0xff && !jpeg->n_scanned;) {
    gsize length = mng_read_u16 (data + at + 2);

    if (data[at + 1] == 0xff) {
      at++;
      continue;
    }
    if (length < 2 || length > size - at - 2)
      break;
    read_segment (jpeg, data[at + 1], data + at + 4, length - 2);
    at += 2 + length;
  }
  return jpeg->components && jpeg->n_scanned;
}

/* Why JNG does not allow it (JNG 1.0, 5.1.2), or NULL. */
static const char *
find_objection (const Jpeg *jpeg)
{
  const guint8 *c = jpeg->components;
  gboolean is_color = jpeg->n_components == 3;

  if (jpeg->process > SOF_PROGRESSIVE)
    return "it is lossless, hierarchical or arithmetically coded";
  if (jpeg->depth != 8 && jpeg->depth != 12)
    return "its samples have neither 8 nor 12 bits";
  if (!jpeg->has_dht || !jpeg->has_dqt)
    return "it lacks its tables";
  if (jpeg->size.width == 0 || jpeg->size.height == 0)
    return "its header has no size";
  if (is_color ? jpeg->is_rgb || c[0] != 1 || c[3] != 2 || c[6] != 3
               : jpeg->n_components != 1 || c[0] != 1)
    return "it is neither grey nor YCbCr as JFIF has them";
  if (is_color &&
      (c[4] != 0x11 || c[7] != 0x11 || (guint) (c[1] >> 4) - 1 > 1 ||
          (guint) (c[1] & 15) - 1 > 1))
    return "its colour is sampled other than 4:4:4, 4:2:2, 4:4:0 or 4:2:0";
  if (jpeg->process != SOF_PROGRESSIVE && jpeg->n_scanned != jpeg->n_components)
    return "it has a scan for each component";
  return NULL;
}

static gboolean
write_jpeg (
    const guint8 *data, gsize size, GByteArray *out, MngProblem *problem)
{
  const char *objection;
  Jpeg jpeg = { 0 };
  guint start;

  if (!read_jpeg (&jpeg, data, size))
    return mng_problem_damaged (problem, "a buffer is not a whole JPEG");
  if ((objection = find_objection (&jpeg)))
    return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "JNG does not allow this JPEG, since %s", objection);
  start = mng_write_begin (out, MNG_JHDR);
  mng_write_u32 (out, jpeg.size.width);
  mng_write_u32 (out, jpeg.size.height);
  mng_write_u8 (
      out, MNG_TYPE_JPEG | (jpeg.n_components == 3 ? MNG_TYPE_COLOR : 0));
  mng_write_u8 (out, jpeg.depth);
  mng_write_u8 (out, 8); /* Huffman coding */
  mng_write_u8 (out, jpeg.process == SOF_PROGRESSIVE ? 8 : 0);
  mng_write_u32 (out, 0); /* no alpha */
  mng_write_end (out, start);
  mng_write_chunk (out, MNG_JDAT, data, size);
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
  g_autoptr (GByteArray) out = g_byte_array_new ();
  g_autoptr (GByteArray) head = g_byte_array_new ();
  MngChunkIter file = { 0 };
  MngImage header;
  MngChunk chunk;
  MngSize size;

  file.at = g_bytes_get_data (image, &file.left);
  if (!mng_limit_check (MNG_LIMIT_FRAME_BYTES, file.left, problem) ||
      !(file.left >= 2 && file.at[0] == 0xff && file.at[1] == SOI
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
  return g_byte_array_free_to_bytes (g_steal_pointer (&out));
}
