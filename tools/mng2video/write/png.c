/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/png.h"

#include <stdlib.h>
#include <string.h>

#include "chunk/source.h"
#include "chunk/writer.h"
#include "config.h"
#include "image/image.h"
#include "write/texts.h"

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

typedef enum
{
  FILTER_NONE = 0,
  FILTER_PAETH = 4,
} Filter;

PngLayout
png_get_layout (const Plan *plan)
{
  return (PngLayout){ .color_type = plan->alpha ? MNG_RGBA : MNG_RGB,
    .depth = plan->deep ? 16 : 8 };
}

static gsize
get_pixel_size (const PngLayout *layout)
{
  return mng_color_type_channels (layout->color_type) * layout->depth / 8;
}

static void
pack_row (guint8 *out, const Patch *patch, guint y, const PngLayout *layout)
{
  const guint8 *in = patch->data + y * patch->stride;
  gsize width = patch->size.width;

  if (layout->color_type == MNG_INDEXED) {
    palette_map (layout->palette, (const guint32 *) in, out, width);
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

/* A trial takes only some of the rows, and less trouble. */
static GBytes *
compress_rows (
    const Patch *patch, const PngLayout *layout, Filter filter, gboolean trial)
{
  gsize step = get_pixel_size (layout), size = patch->size.width * step;
  /* Two more rows, for the unfiltered one and the one above it. */
  guint8 *pair = g_try_malloc_n ((gsize) patch->size.height + 2, size + 1);
  guint8 *rows, *out;
  GBytes *stream;

  if (!pair)
    return NULL;
  memset (pair, 0, 2 * size);
  out = rows = pair + 2 * size;
  for (guint y = 0; y < patch->size.height; y++) {
    guint8 *row = pair + y % 2 * size, *above = pair + (y + 1) % 2 * size;

    if (trial && y % TRIAL_PERIOD >= TRIAL_BAND) {
      if (y % TRIAL_PERIOD == TRIAL_PERIOD - 1)
        pack_row (row, patch, y, layout);
      continue;
    }
    *out++ = filter;
    pack_row (filter == FILTER_NONE ? out : row, patch, y, layout);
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
choose_filter (const Patch *patch, const PngLayout *layout)
{
  g_autoptr (GBytes) plain = NULL, predicted = NULL;

  if (layout->color_type == MNG_INDEXED)
    return FILTER_NONE;
  plain = compress_rows (patch, layout, FILTER_NONE, TRUE);
  predicted = compress_rows (patch, layout, FILTER_PAETH, TRUE);
  return plain && predicted &&
          g_bytes_get_size (predicted) < g_bytes_get_size (plain)
      ? FILTER_PAETH
      : FILTER_NONE;
}

GBytes *
png_compress (const Patch *patch, const PngLayout *layout)
{
  return compress_rows (patch, layout, choose_filter (patch, layout), FALSE);
}

void
png_mend_window (guint8 header[2], const MngFormat *format)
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
has_layout (const MngChunk *header, MngSize size, const PngLayout *layout)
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
    MngChunkIter *chunks, guint8 *out, MngSize size, const PngLayout *layout)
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
png_copy (const Frame *frame, const PngLayout *layout)
{
  MngSize size = picture_get_size (frame->picture);
  guint8 *out = NULL;
  gsize length = 0;
  GstMapInfo map;

  if (!frame->chunks || !gst_buffer_map (frame->chunks, &map, GST_MAP_READ))
    return NULL;
  if (map.size <= MAX_STREAM && (out = g_try_malloc (map.size)))
    length = gather_data (
        &(MngChunkIter){ map.data, map.size, 0 }, out, size, layout);
  gst_buffer_unmap (frame->chunks, &map);
  if (length >= 2) {
    png_mend_window (out,
        &(MngFormat){ .width = size.width,
            .height = size.height,
            .depth = layout->depth,
            .color_type = layout->color_type });
    return g_bytes_new_take (out, length);
  }
  g_free (out);
  return NULL;
}

static void
write_palette (GByteArray *out, const Palette *palette)
{
  guint start = mng_write_begin (out, MNG_PLTE);

  for (guint i = 0; i < palette->n_colors; i++)
    g_byte_array_append (out, (const guint8 *) &palette->colors[i], 3);
  mng_write_end (out, start);
  start = mng_write_begin (out, MNG_tRNS);
  for (guint i = 0; i < palette->n_colors; i++)
    mng_write_u8 (out, pixel_get_alpha (palette->colors[i]));
  mng_write_end (out, start);
}

void
png_write_header (
    GByteArray *out, MngSize size, const PngLayout *layout, const Shape *shape)
{
  const guint8 kinds[] = { layout->depth, layout->color_type, 0, 0, 0 };
  guint start;

  g_byte_array_append (
      out, mng_signature_get_bytes (MNG_SIGNATURE_PNG), MNG_SIGNATURE_SIZE);
  start = mng_write_begin (out, MNG_IHDR);
  mng_write_u32 (out, size.width);
  mng_write_u32 (out, size.height);
  g_byte_array_append (out, kinds, sizeof kinds);
  mng_write_end (out, start);
  if (layout->color_type == MNG_INDEXED)
    write_palette (out, layout->palette);
  if (shape->own_scale > 0 && shape->par_n != shape->par_d) {
    /* Pixels for each unit across and down, with no unit. */
    start = mng_write_begin (out, MNG_pHYs);
    mng_write_u32 (out, (guint32) shape->par_d);
    mng_write_u32 (out, (guint32) shape->par_n);
    mng_write_u8 (out, 0);
    mng_write_end (out, start);
  }
}

/* PNG takes only printable Latin-1, with single spaces between the words. */
static void
write_keyword (GByteArray *out, const gchar *keyword)
{
  static const gchar nameless[] = "Comment";
  guint start = out->len;
  gboolean after_space = FALSE;

  for (; *keyword; keyword = g_utf8_next_char (keyword)) {
    gunichar c = g_utf8_get_char (keyword);

    if (g_unichar_isspace (c)) {
      after_space = out->len > start;
      continue;
    }
    if (after_space)
      mng_write_u8 (out, ' ');
    mng_write_u8 (out, (guint8) c);
    after_space = FALSE;
  }
  if (out->len == start)
    g_byte_array_append (out, (const guint8 *) nameless, sizeof nameless - 1);
  mng_write_u8 (out, 0);
}

/* More programs read tEXt than iTXt, but it holds only Latin-1. */
static void
write_text (
    MngTextKind kind, const gchar *keyword, const gchar *text, gpointer out)
{
  g_autofree gchar *latin =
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

GByteArray *
png_make_texts (const Survey *survey)
{
  GByteArray *out = g_byte_array_new ();

  texts_foreach (survey, write_text, out);
  return out;
}

static guint8 *
append (guint8 *at, gconstpointer data, gsize size)
{
  return (guint8 *) memcpy (at, data, size) + size;
}

GBytes *
png_make_file (const Frame *frame, const Plan *plan, const GByteArray *texts)
{
  PngLayout layout = png_get_layout (plan);
  Patch patch =
      patch_borrow (frame->picture, picture_get_rect (frame->picture));
  g_autoptr (GBytes) stream = png_copy (frame, &layout);
  g_autoptr (GByteArray) head = g_byte_array_new (), tail = g_byte_array_new ();
  const guint8 *data;
  guint8 *file, *at;
  gsize size;

  if (!stream && !(stream = png_compress (&patch, &layout)))
    return NULL;
  data = g_bytes_get_data (stream, &size);
  png_write_header (head, patch.size, &layout, &plan->shape);
  if (texts)
    g_byte_array_append (head, texts->data, texts->len);
  mng_write_u32 (head, (guint32) size);
  mng_write_u32 (head, MNG_IDAT);
  mng_write_u32 (
      tail, mng_crc (mng_crc (0, head->data + head->len - 4, 4), data, size));
  mng_write_empty (tail, MNG_IEND);

  /* A byte array would abort if it could not grow to the image's size. */
  if (!(file = g_try_malloc (head->len + size + tail->len)))
    return NULL;
  at = append (file, head->data, head->len);
  at = append (at, data, size);
  at = append (at, tail->data, tail->len);
  return g_bytes_new_take (file, (gsize) (at - file));
}
