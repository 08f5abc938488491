/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/png.h"

#include <string.h>

#include "chunk/source.h"
#include "chunk/writer.h"
#include "encode/idat.h"
#include "image/image.h"

#define MAX_KEYWORD 79

GBytes *
mng_png_compress (
    const MngPixels *pixels, const MngPngLayout *layout, guint effort)
{
  MngIdat idat = { .rows = mng_rows_of (pixels, mng_pixels_get_rect (pixels)),
    .layout = *layout };
  g_auto (MngDeflater) deflater = { 0 };

  return mng_idat_try (&idat, effort, &deflater)
      ? mng_idat_compress (&idat, effort, &deflater)
      : NULL;
}

/* Indices are stored just as greys of their depth are. */
GBytes *
mng_png_compress_raster (const MngRaster *raster, const MngFormat *format)
{
  guint type =
      format->color_type == MNG_INDEXED ? MNG_GRAY : format->color_type;
  gsize bytes = raster->bytes, stride = 4 * bytes * raster->width;
  gsize n_colors = type & MNG_TYPE_COLOR ? 3 : 1;
  g_autofree guint8 *rgba = g_try_malloc_n (raster->height, stride);
  guint8 *out = rgba;

  if (!rgba)
    return NULL;
  for (gsize y = 0; y < raster->height; y++) {
    for (gsize x = 0; x < raster->width; x++) {
      const guint8 *pixel = mng_raster_at (raster, x, y);

      for (gsize c = 0; c < 4; c++, out += bytes) {
        guint value = c == 3 && !(type & MNG_TYPE_ALPHA)
            ? G_MAXUINT16
            : mng_sample_scale (mng_sample_get (pixel,
                                    c < 3 ? c % n_colors : n_colors, bytes),
                  format->depth, 8 * bytes, FALSE);

        out[0] = (guint8) (value >> 8);
        out[bytes - 1] = (guint8) value;
      }
    }
  }
  return mng_png_compress (&(MngPixels){ .data = rgba,
                               .stride = stride,
                               .pixel_size = (guint8) (4 * bytes),
                               .size = { raster->width, raster->height } },
      &(MngPngLayout){ .color_type = (guint8) type, .depth = format->depth },
      MNG_DEFAULT_EFFORT);
}

void
mng_png_mend_window (guint8 header[2], const MngFormat *format)
{
  guint bits = mng_color_type_channels (format->color_type) * format->depth;
  /* With the filter's byte. Interlacing makes at most four rows of one. */
  guint64 row =
      ((guint64) format->width * bits + 7) / 8 + (format->interlace ? 8 : 1);
  guint64 window = G_GUINT64_CONSTANT (256) << (header[0] >> 4);

  if (header[0] >> 4 >= 7 || row <= window / MAX (format->height, 1))
    return;
  header[0] = 0x78;
  header[1] &= 0xe0;
  header[1] += (31 - mng_read_u16 (header) % 31) % 31;
}

static gboolean
has_layout (const MngChunk *header, MngSize size, const MngPngLayout *layout)
{
  MngImage image;

  mng_image_begin (&image, header);
  return !mng_image_is_damaged (&image) && image.format.width == size.width &&
      image.format.height == size.height &&
      image.format.color_type == layout->color_type &&
      image.format.depth == layout->depth && image.format.filter == 0 &&
      image.format.interlace == 0;
}

/* Joins the data of the IDAT chunks in @out, and gives its length or 0. */
static gsize
gather_data (
    MngChunkIter *chunks, guint8 *out, MngSize size, const MngPngLayout *layout)
{
  guint n_images = 0;
  gsize length = 0;
  MngChunk chunk;

  while (mng_chunk_iter_next (chunks, &chunk)) {
    if (chunk.type == MNG_IHDR &&
        (++n_images > 1 || !has_layout (&chunk, size, layout)))
      return 0;
    if (chunk.type != MNG_IDAT)
      continue;
    if (n_images == 0 || !mng_chunk_is_intact (&chunk))
      return 0;
    memcpy (out + length, chunk.data, chunk.length);
    length += chunk.length;
  }
  return length;
}

GBytes *
mng_png_copy (const guint8 *chunks, gsize length, MngSize size,
    const MngPngLayout *layout)
{
  guint8 *out = length <= MNG_MAX_STREAM ? g_try_malloc (length) : NULL;

  if (!out)
    return NULL;
  length =
      gather_data (&(MngChunkIter){ chunks, length, 0 }, out, size, layout);
  if (length < 2) {
    g_free (out);
    return NULL;
  }
  mng_png_mend_window (out,
      &(MngFormat){ .width = size.width,
          .height = size.height,
          .depth = layout->depth,
          .color_type = layout->color_type });
  return g_bytes_new_take (out, length);
}

static guint8
get_alpha (const MngPalette *palette, guint index)
{
  return ((const guint8 *) &palette->colors[index])[3];
}

void
mng_png_write_palette (GByteArray *out, const MngPalette *palette)
{
  guint start = mng_write_begin (out, MNG_PLTE), n_alphas = 0;

  for (guint i = 0; i < palette->n_colors; i++) {
    g_byte_array_append (out, (const guint8 *) &palette->colors[i], 3);
    if (get_alpha (palette, i) != 0xff)
      n_alphas = i + 1;
  }
  mng_write_end (out, start);
  if (n_alphas == 0)
    return;
  start = mng_write_begin (out, MNG_tRNS);
  for (guint i = 0; i < n_alphas; i++)
    mng_write_u8 (out, get_alpha (palette, i));
  mng_write_end (out, start);
}

void
mng_png_write_ihdr (GByteArray *out, MngSize size, const MngPngLayout *layout)
{
  const guint8 kinds[] = { layout->depth, layout->color_type, 0, 0, 0 };
  guint start = mng_write_begin (out, MNG_IHDR);

  mng_write_u32 (out, size.width);
  mng_write_u32 (out, size.height);
  g_byte_array_append (out, kinds, sizeof kinds);
  mng_write_end (out, start);
}

void
mng_png_write_header (GByteArray *out, MngSize size, const MngPngLayout *layout)
{
  static const guint8 black[6];

  mng_png_write_ihdr (out, size, layout);
  if (layout->color_type == MNG_INDEXED)
    mng_png_write_palette (out, layout->palette);
  else if (layout->has_key)
    mng_write_chunk (out, MNG_tRNS, black,
        (gsize) 2 * mng_color_type_channels (layout->color_type));
}

/* It counts the pixels in a unit across and down, and names no unit. */
void
mng_png_write_aspect (GByteArray *out, guint32 width, guint32 height)
{
  guint start = mng_write_begin (out, MNG_pHYs);

  mng_write_u32 (out, height);
  mng_write_u32 (out, width);
  mng_write_u8 (out, 0);
  mng_write_end (out, start);
}

/* PNG takes only printable Latin-1, with single spaces between the words. */
static void
write_keyword (GByteArray *out, const char *keyword)
{
  static const char nameless[] = "Comment";
  guint start = out->len;
  gboolean after_space = FALSE;

  for (; *keyword; keyword = g_utf8_next_char (keyword)) {
    gunichar c = g_utf8_get_char (keyword);

    if (g_unichar_isspace (c)) {
      after_space = out->len > start;
      continue;
    }
    if (out->len - start + after_space >= MAX_KEYWORD)
      break;
    if (after_space)
      mng_write_u8 (out, ' ');
    mng_write_u8 (out, c > 0xff ? '?' : (guint8) c);
    after_space = FALSE;
  }
  if (out->len == start)
    g_byte_array_append (out, (const guint8 *) nameless, sizeof nameless - 1);
  mng_write_u8 (out, 0);
}

/* More programs read tEXt than iTXt, but it holds only Latin-1. */
void
mng_png_write_text (GByteArray *out, const char *keyword, const char *text)
{
  g_autofree char *latin =
      g_convert (text, -1, "ISO-8859-1", "UTF-8", NULL, NULL, NULL);
  guint start = mng_write_begin (out, latin ? MNG_tEXt : MNG_iTXt);

  write_keyword (out, keyword);
  /* No compression, no language and no translated keyword. */
  if (latin)
    text = latin;
  else
    mng_write_u32 (out, 0);
  g_byte_array_append (out, (const guint8 *) text, (guint) strlen (text));
  mng_write_end (out, start);
}

static guint8 *
append (guint8 *at, gconstpointer data, gsize size)
{
  return (guint8 *) memcpy (at, data, size) + size;
}

static guint8 *
append_chunk (guint8 *at, guint32 type, gconstpointer data, gsize size)
{
  const guint32 head[] = { GUINT32_TO_BE ((guint32) size),
    GUINT32_TO_BE (type) };
  guint8 *end = append (append (at, head, sizeof head), data, size);
  guint32 crc = GUINT32_TO_BE (mng_crc (0, at + 4, size + 4));

  return append (end, &crc, sizeof crc);
}

/* libmng, as Qt runs it, fails on a chunk that nearly fills its buffer of 32
 * KiB. Gives how much of such data goes into a chunk of its own, or else 0.
 * Only image data may be spread over several chunks. */
static gsize
get_first_part (const MngImageData *data)
{
  const gsize size = g_bytes_get_size (data->bytes);

  if (data->type != MNG_IDAT && data->type != MNG_JDAT &&
      data->type != MNG_JDAA)
    return 0;
  return size >= 31000 && size <= 32768 ? size / 2 : 0;
}

static guint8 *
append_data (guint8 *at, const MngImageData *image)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (image->bytes, &size);
  const gsize first = get_first_part (image);

  if (first > 0)
    at = append_chunk (at, image->type, data, first);
  return append_chunk (at, image->type, data + first, size - first);
}

GBytes *
mng_png_join (const GByteArray *head, const MngImageData *data, guint n_data)
{
  gsize size = head->len + MNG_CHUNK_OVERHEAD;
  guint8 *chunks, *at;

  for (guint i = 0; i < n_data; i++) {
    if (!data[i].bytes || g_bytes_get_size (data[i].bytes) > MNG_MAX_STREAM)
      return NULL;
    size += g_bytes_get_size (data[i].bytes) + MNG_CHUNK_OVERHEAD;
    if (get_first_part (&data[i]) > 0)
      size += MNG_CHUNK_OVERHEAD;
  }
  /* A byte array would abort if it could not grow to the image's size. */
  if (!(chunks = g_try_malloc (size)))
    return NULL;
  at = append (chunks, head->data, head->len);
  for (guint i = 0; i < n_data; i++)
    at = append_data (at, &data[i]);
  append_chunk (at, MNG_IEND, "", 0);
  return g_bytes_new_take (chunks, size);
}

GBytes *
mng_png_make_file (const GByteArray *head, GBytes *stream)
{
  g_autoptr (GByteArray) start = g_byte_array_new ();

  g_byte_array_append (
      start, mng_signature_get_bytes (MNG_SIGNATURE_PNG), MNG_SIGNATURE_SIZE);
  g_byte_array_append (start, head->data, head->len);
  return mng_png_join (start, &(MngImageData){ MNG_IDAT, stream }, 1);
}
