/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/copy.h"

#include <string.h>

#include "chunk/text.h"
#include "chunk/writer.h"
#include "encode/png.h"
#include "render/renderer.h"

#define IHDR_COLOR_TYPE 9
#define MAX_MEMORY (G_GUINT64_CONSTANT (1) << 30)

static gboolean
is_private (guint32 type)
{
  return (type & MNG_TYPE (0, 0x20, 0, 0)) != 0;
}

/* Changes a byte of the data of the last chunk in @out, which is at @start. */
static void
patch (GByteArray *out, guint start, guint at, guint8 value)
{
  out->data[start + MNG_CHUNK_HEAD + at] = value;
  g_byte_array_set_size (out, out->len - 4);
  mng_write_end (out, start);
}

static void
mend_window (const MngImage *image, GByteArray *out, guint start)
{
  guint8 header[2];

  memcpy (header, out->data + start + MNG_CHUNK_HEAD, sizeof header);
  mng_png_mend_window (header, &image->format);
  for (guint i = 0; i < sizeof header; i++) {
    if (header[i] != out->data[start + MNG_CHUNK_HEAD + i])
      patch (out, start, i, header[i]);
  }
}

void
mng_copy_image (const MngImage *image, GByteArray *out)
{
  gboolean lacks_plte = image->type == MNG_IHDR &&
      image->format.color_type == MNG_INDEXED && !image->has_palette &&
      !image->has_empty_palette;
  gboolean has_data = FALSE;
  MngChunkIter iter = image->chunks;

  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    guint start;

    if (mng_chunk_is_critical (chunk.type)
            ? chunk.type == MNG_IDAT && chunk.length == 0
            : is_private (chunk.type) || !mng_chunk_is_intact (&chunk))
      continue;
    /* An empty PLTE calls up the global one. */
    if (lacks_plte && (chunk.type == MNG_tRNS || chunk.type == MNG_IDAT)) {
      mng_write_empty (out, MNG_PLTE);
      lacks_plte = FALSE;
    }
    start = out->len;
    if (chunk.type == MNG_JdAA)
      mng_write_chunk (out, MNG_JDAA, chunk.data, chunk.length);
    else
      g_byte_array_append (
          out, chunk.data - MNG_CHUNK_HEAD, (guint) mng_chunk_size (&chunk));
    if (chunk.type == MNG_IHDR && image->lacks_palette)
      patch (out, start, IHDR_COLOR_TYPE, MNG_RGB);
    /* A new CRC must not hide damage. */
    if (chunk.type == MNG_IDAT && !has_data && chunk.length >= 2 &&
        image->type == MNG_IHDR && mng_chunk_is_intact (&chunk))
      mend_window (image, out, start);
    has_data |= chunk.type == MNG_IDAT;
  }
}

static gboolean
write_raster (const MngRaster *raster, gboolean opaque, GByteArray *out,
    MngProblem *problem)
{
  MngPixels pixels = { .data = raster->data,
    .stride = raster->stride,
    .size = { raster->width, raster->height },
    .pixel_size = 4 };
  MngPngLayout layout = { .color_type = opaque ? MNG_RGB : MNG_RGBA,
    .depth = 8 };
  g_autoptr (GBytes) stream = mng_png_compress (&pixels, &layout);

  if (!stream)
    return mng_problem_set (problem, MNG_PROBLEM_MEMORY, "memory has run out");
  mng_png_write_header (out, pixels.size, &layout);
  mng_write_chunk (out, MNG_IDAT, g_bytes_get_data (stream, NULL),
      g_bytes_get_size (stream));
  return TRUE;
}

static void
end_with_texts (MngChunkIter iter, GByteArray *out)
{
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (mng_chunk_is_text (chunk.type) && mng_chunk_is_intact (&chunk))
      mng_write_chunk (out, chunk.type, chunk.data, chunk.length);
  }
  mng_write_empty (out, MNG_IEND);
}

gboolean
mng_copy_image_scaled (const MngImage *image, MngSize size, gboolean opaque,
    GByteArray *out, MngProblem *problem)
{
  g_autoptr (GByteArray) frame = g_byte_array_new ();
  MngRenderer *renderer = mng_renderer_new (1);
  const MngRaster *raster = NULL;
  MngProblem warning;
  gboolean ok;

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
  ok = raster && write_raster (raster, opaque, out, problem);
  if (ok)
    end_with_texts (image->chunks, out);
  mng_renderer_free (renderer);
  return ok;
}
