/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/copy.h"

#include <string.h>

#include "chunk/text.h"
#include "chunk/writer.h"
#include "encode/png.h"
#include "image/jpegheader.h"
#include "mux/room.h"
#include "render/renderer.h"

#define MAX_MEMORY (G_GUINT64_CONSTANT (1) << 30)

/* Offsets in the data of chunks. */
#define IHDR_COLOR_TYPE 9
#define JHDR_COLOR_TYPE 8
#define JHDR_INTERLACE 11
#define JHDR_ALPHA 12
#define DHDR_IMAGE_TYPE 2

enum
{
  IMAGE_TYPE_PNG = 1,
  IMAGE_TYPE_JNG,
};

typedef struct
{
  const MngImage *image;
  guint8 parent_type; /* of a delta */
  GByteArray *out;
  gboolean lacks_plte, lacks_introduction, has_data;
} Copy;

static gboolean
is_private (guint32 type)
{
  return (type & MNG_TYPE (0, 0x20, 0, 0)) != 0;
}

static void
mend_jhdr (const MngImage *image, guint8 *fields)
{
  MngJpegHeader jpeg;

  if (mng_jpeg_header_read (&jpeg, image->chunks, MNG_JDAT))
    fields[JHDR_INTERLACE] = jpeg.marker == MNG_JPEG_PROGRESSIVE ? 8 : 0;
  if (image->has_idat || image->has_jdaa)
    fields[JHDR_COLOR_TYPE] |= MNG_TYPE_ALPHA;
  if (!(fields[JHDR_COLOR_TYPE] & MNG_TYPE_ALPHA))
    memset (fields + JHDR_ALPHA, 0, 4);
}

/* @fields is a copy of the chunk's first bytes. */
static void
mend (Copy *copy, const MngChunk *chunk, guint8 *fields)
{
  const MngImage *image = copy->image;

  if (chunk->type == MNG_IHDR && image->lacks_palette)
    fields[IHDR_COLOR_TYPE] = MNG_RGB;
  else if (chunk->type == MNG_JHDR && image->type == MNG_JHDR)
    mend_jhdr (image, fields);
  else if (chunk->type == MNG_DHDR && copy->parent_type)
    fields[DHDR_IMAGE_TYPE] = copy->parent_type;
  else if (chunk->type == MNG_IDAT && image->type == MNG_IHDR &&
      !copy->has_data && chunk->length >= 2)
    mng_png_mend_window (fields, &image->format);
}

static void
write_mended (Copy *copy, const MngChunk *chunk)
{
  guint8 fields[16] = { 0 };
  gsize length = MIN (chunk->length, sizeof fields);
  GByteArray *out = copy->out;
  guint start = out->len;

  memcpy (fields, chunk->data, length);
  mend (copy, chunk, fields);
  g_byte_array_append (
      out, chunk->data - MNG_CHUNK_HEAD, (guint) mng_chunk_size (chunk));
  /* A new CRC must not hide damage. */
  if (memcmp (fields, chunk->data, length) == 0 || !mng_chunk_is_intact (chunk))
    return;
  memcpy (out->data + start + MNG_CHUNK_HEAD, fields, length);
  g_byte_array_set_size (out, out->len - 4);
  mng_write_end (out, start);
}

/* A delta's image needs a header, or a chunk that stands for one, unless it
 * begins with its palette or data (MNG 0.91, 6.1.5 and 6.1.9). */
static void
introduce (Copy *copy, guint32 type)
{
  gboolean is_jng = copy->parent_type == IMAGE_TYPE_JNG;

  if (type == MNG_DHDR || type == MNG_DROP || type == MNG_DBYK ||
      type == MNG_ORDR || type == MNG_PROM || type == MNG_IEND)
    return;
  copy->lacks_introduction = FALSE;
  if (is_jng ? type != MNG_JDAT
             : type != MNG_PLTE && type != MNG_PPLT && type != MNG_IDAT)
    mng_write_empty (copy->out, is_jng ? MNG_IJNG : MNG_IPNG);
}

static gboolean
has_introduction (MngChunkIter iter)
{
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (chunk.type == MNG_IHDR || chunk.type == MNG_JHDR ||
        chunk.type == MNG_IPNG || chunk.type == MNG_IJNG)
      return TRUE;
  }
  return FALSE;
}

void
mng_copy_image (const MngImage *image, guint parent_color_type, GByteArray *out)
{
  Copy copy = { .image = image, .out = out };
  MngChunkIter iter = image->chunks;

  copy.lacks_plte = image->type == MNG_IHDR &&
      image->format.color_type == MNG_INDEXED && !image->has_palette &&
      !image->has_empty_palette;
  if (image->type == MNG_DHDR && !mng_image_is_damaged (image)) {
    copy.parent_type =
        parent_color_type & MNG_TYPE_JPEG ? IMAGE_TYPE_JNG : IMAGE_TYPE_PNG;
    copy.lacks_introduction = !has_introduction (iter);
  }
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    /* libmng refuses an empty IDAT. */
    if (mng_chunk_is_critical (chunk.type)
            ? chunk.type == MNG_IDAT && chunk.length == 0
            : is_private (chunk.type) || !mng_chunk_is_intact (&chunk))
      continue;
    if (copy.lacks_introduction)
      introduce (&copy, chunk.type);
    /* An empty PLTE calls up the global one. */
    if (copy.lacks_plte && (chunk.type == MNG_tRNS || chunk.type == MNG_IDAT)) {
      mng_write_empty (out, MNG_PLTE);
      copy.lacks_plte = FALSE;
    }
    if (chunk.type == MNG_JdAA && mng_chunk_is_intact (&chunk))
      mng_write_chunk (out, MNG_JDAA, chunk.data, chunk.length);
    else if (mng_chunk_is_text (chunk.type))
      mng_copy_text (&chunk, out);
    else
      write_mended (&copy, &chunk);
    copy.has_data |= chunk.type == MNG_IDAT;
  }
}

void
mng_copy_text (const MngChunk *chunk, GByteArray *out)
{
  guint start = mng_write_begin (out, chunk->type);
  gboolean has_separator = FALSE;

  if (chunk->type != MNG_tEXt)
    g_byte_array_append (out, chunk->data, chunk->length);
  for (gsize i = 0; chunk->type == MNG_tEXt && i < chunk->length; i++) {
    if (chunk->data[i] || !has_separator)
      mng_write_u8 (out, chunk->data[i]);
    has_separator |= chunk->data[i] == 0;
  }
  mng_write_end (out, start);
}

/* Gives the file's chunks, which have room for @rest more bytes; or NULL. */
static GByteArray *
write_raster (const MngRaster *raster, gboolean opaque, gsize rest,
    MngMuxFile *file, MngProblem *problem)
{
  MngPixels pixels = { .data = raster->data,
    .stride = raster->stride,
    .size = { raster->width, raster->height },
    .pixel_size = 4 };
  MngPngLayout layout = { .color_type = opaque ? MNG_RGB : MNG_RGBA,
    .depth = 8 };
  g_autoptr (GBytes) stream =
      mng_png_compress (&pixels, &layout, MNG_DEFAULT_EFFORT);
  GByteArray *out;

  if (!stream) {
    mng_problem_fill (problem, MNG_PROBLEM_MEMORY, "memory has run out");
    return NULL;
  }
  out = mng_mux_file_reserve (file, g_bytes_get_size (stream) + rest, problem);
  if (!out)
    return NULL;
  mng_png_write_header (out, pixels.size, &layout);
  mng_write_chunk (out, MNG_IDAT, g_bytes_get_data (stream, NULL),
      g_bytes_get_size (stream));
  return out;
}

static void
end_with_texts (MngChunkIter iter, GByteArray *out)
{
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (mng_chunk_is_text (chunk.type) && mng_chunk_is_intact (&chunk))
      mng_copy_text (&chunk, out);
  }
  mng_write_empty (out, MNG_IEND);
}

gboolean
mng_copy_image_scaled (const MngImage *image, MngSize size, gboolean opaque,
    MngMuxFile *file, MngProblem *problem)
{
  g_auto (MngRoom) room = { 0 };
  GByteArray *frame, *out = NULL;
  MngRenderer *renderer;
  const MngRaster *raster = NULL;
  MngProblem warning;

  if (!mng_room_reserve (&room, image->chunks.left, problem))
    return FALSE;
  frame = room.bytes;
  renderer = mng_renderer_new (1);
  mng_write_mhdr (frame,
      &(MngMhdr){
          .width = image->format.width, .height = image->format.height });
  g_byte_array_append (frame, image->chunks.at, (guint) image->chunks.left);
  mng_renderer_configure (
      renderer, &(MngRenderSettings){ .max_memory = MAX_MEMORY });
  mng_renderer_queue (renderer, frame->data, frame->len);
  if (mng_renderer_paint (renderer, &warning, problem)) {
    if (warning.kind == MNG_PROBLEM_NONE)
      raster = mng_renderer_share_as (
          renderer, &(MngFrameShape){ .size = size }, problem);
    else
      *problem = warning;
  }
  if (raster)
    out = write_raster (raster, opaque, image->chunks.left, file, problem);
  if (out)
    end_with_texts (image->chunks, out);
  mng_renderer_free (renderer);
  return out != NULL;
}
