/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/png.h"

#include <stdlib.h>
#include <string.h>

#include "chunk/source.h"
#include "chunk/writer.h"
#include "config.h"
#include "image/image.h"

#ifdef HAVE_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

#define LEVEL 6
#define TRIAL_LEVEL 1
/* The trial takes a band of rows in every period. */
#define TRIAL_BAND 4
#define TRIAL_PERIOD 32

/* Leaves room for the chunks around it in a packet or an APNG chunk. */
#define MAX_STREAM (G_MAXINT32 - 4096)

#define MAX_KEYWORD 79

typedef enum
{
  FILTER_NONE = 0,
  FILTER_PAETH = 4,
} Filter;

static gsize
get_pixel_size (const MngPngLayout *layout)
{
  return mng_color_type_channels (layout->color_type) * layout->depth / 8;
}

static void
pack_row (
    guint8 *out, const MngPixels *pixels, guint y, const MngPngLayout *layout)
{
  const guint8 *in = mng_pixels_at (pixels, 0, y);
  gsize width = pixels->size.width;

  if (layout->color_type == MNG_INDEXED) {
    mng_palette_map (layout->palette, (const guint32 *) in, out, width);
  } else if (layout->color_type == MNG_RGBA) {
    memcpy (out, in, width * get_pixel_size (layout));
  } else if (layout->depth == 8) {
    for (gsize x = 0; x < width; x++)
      memcpy (out + 3 * x, in + 4 * x, 3);
  } else {
    for (gsize x = 0; x < width; x++)
      memcpy (out + 6 * x, in + 8 * x, 6);
  }
}

static void
filter_paeth (guint8 *restrict out, const guint8 *restrict row,
    const guint8 *restrict above, gsize size, gsize step)
{
  for (gsize i = 0; i < step; i++)
    out[i] = row[i] - above[i];
  for (gsize i = step; i < size; i++) {
    gint a = row[i - step], b = above[i], c = above[i - step];
    gint pa = abs (b - c), pb = abs (a - c), pc = abs (a + b - 2 * c);
    gint best = pb <= pc ? b : c;

    out[i] = (guint8) (row[i] - (pa <= MIN (pb, pc) ? a : best));
  }
}

static GBytes *
deflate_all (const guint8 *data, gsize size, gint level)
{
#ifdef HAVE_LIBDEFLATE
  struct libdeflate_compressor *coder = libdeflate_alloc_compressor (level);
  gsize length = coder ? libdeflate_zlib_compress_bound (coder, size) : 0;
  g_autofree guint8 *out = g_try_malloc (length);

  length = out ? libdeflate_zlib_compress (coder, data, size, out, length) : 0;
  libdeflate_free_compressor (coder);
#else
  uLongf length = compressBound (size);
  g_autofree guint8 *out = g_try_malloc (length);

  if (!out || compress2 (out, &length, data, size, level) != Z_OK)
    length = 0;
#endif
  return length > 0 && length <= MAX_STREAM
      ? g_bytes_new_take (g_steal_pointer (&out), length)
      : NULL;
}

/* A trial takes only some of the rows, at a lower level. */
static GBytes *
compress_rows (const MngPixels *pixels, const MngPngLayout *layout,
    Filter filter, gboolean trial)
{
  gsize step = get_pixel_size (layout), size = pixels->size.width * step;
  /* Two more rows, for the unfiltered one and the one above it. */
  guint8 *pair = g_try_malloc_n ((gsize) pixels->size.height + 2, size + 1);
  guint8 *rows, *out;
  GBytes *stream;

  if (!pair)
    return NULL;
  memset (pair, 0, 2 * size);
  out = rows = pair + 2 * size;
  for (guint y = 0; y < pixels->size.height; y++) {
    guint8 *row = pair + y % 2 * size, *above = pair + (y + 1) % 2 * size;

    if (trial && y % TRIAL_PERIOD >= TRIAL_BAND) {
      if (y % TRIAL_PERIOD == TRIAL_PERIOD - 1)
        pack_row (row, pixels, y, layout);
      continue;
    }
    *out++ = filter;
    pack_row (filter == FILTER_NONE ? out : row, pixels, y, layout);
    if (filter == FILTER_PAETH)
      filter_paeth (out, row, above, size, step);
    out += size;
  }
  stream =
      deflate_all (rows, (gsize) (out - rows), trial ? TRIAL_LEVEL : LEVEL);
  g_free (pair);
  return stream;
}

/* Pixel art compresses best as it is, and smooth pictures with prediction. */
static Filter
choose_filter (const MngPixels *pixels, const MngPngLayout *layout)
{
  g_autoptr (GBytes) plain = NULL, predicted = NULL;

  if (layout->color_type == MNG_INDEXED)
    return FILTER_NONE;
  plain = compress_rows (pixels, layout, FILTER_NONE, TRUE);
  predicted = compress_rows (pixels, layout, FILTER_PAETH, TRUE);
  return plain && predicted &&
          g_bytes_get_size (predicted) < g_bytes_get_size (plain)
      ? FILTER_PAETH
      : FILTER_NONE;
}

GBytes *
mng_png_compress (const MngPixels *pixels, const MngPngLayout *layout)
{
  return compress_rows (pixels, layout, choose_filter (pixels, layout), FALSE);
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
  g_autofree guint8 *out = length <= MAX_STREAM ? g_try_malloc (length) : NULL;

  if (!out)
    return NULL;
  length =
      gather_data (&(MngChunkIter){ chunks, length, 0 }, out, size, layout);
  if (length < 2)
    return NULL;
  mng_png_mend_window (out,
      &(MngFormat){ .width = size.width,
          .height = size.height,
          .depth = layout->depth,
          .color_type = layout->color_type });
  return g_bytes_new_take (g_steal_pointer (&out), length);
}

static void
write_palette (GByteArray *out, const MngPalette *palette)
{
  guint start = mng_write_begin (out, MNG_PLTE);

  for (guint i = 0; i < palette->n_colors; i++)
    g_byte_array_append (out, (const guint8 *) &palette->colors[i], 3);
  mng_write_end (out, start);
  start = mng_write_begin (out, MNG_tRNS);
  for (guint i = 0; i < palette->n_colors; i++)
    mng_write_u8 (out, ((const guint8 *) &palette->colors[i])[3]);
  mng_write_end (out, start);
}

void
mng_png_write_header (GByteArray *out, MngSize size, const MngPngLayout *layout)
{
  const guint8 kinds[] = { layout->depth, layout->color_type, 0, 0, 0 };
  guint start = mng_write_begin (out, MNG_IHDR);

  mng_write_u32 (out, size.width);
  mng_write_u32 (out, size.height);
  g_byte_array_append (out, kinds, sizeof kinds);
  mng_write_end (out, start);
  if (layout->color_type == MNG_INDEXED)
    write_palette (out, layout->palette);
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

GBytes *
mng_png_make_file (const GByteArray *head, GBytes *stream)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (stream, &size);
  const guint32 before[] = { GUINT32_TO_BE ((guint32) size),
    GUINT32_TO_BE (MNG_IDAT) };
  g_autoptr (GByteArray) tail = g_byte_array_new ();
  guint8 *file, *at;

  mng_write_u32 (
      tail, mng_crc (mng_crc (0, (const guint8 *) &before[1], 4), data, size));
  mng_write_empty (tail, MNG_IEND);

  /* A byte array would abort if it could not grow to the image's size. */
  if (!(file = g_try_malloc (
            MNG_SIGNATURE_SIZE + head->len + sizeof before + size + tail->len)))
    return NULL;
  at = append (
      file, mng_signature_get_bytes (MNG_SIGNATURE_PNG), MNG_SIGNATURE_SIZE);
  at = append (at, head->data, head->len);
  at = append (at, before, sizeof before);
  at = append (at, data, size);
  at = append (at, tail->data, tail->len);
  return g_bytes_new_take (file, (gsize) (at - file));
}
