/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>
#include <zlib.h>

static void
append_integer (GByteArray *out, guint32 value, guint size)
{
  while (size-- > 0)
    g_byte_array_append (out, &(guint8){ (guint8) (value >> 8 * size) }, 1);
}

GByteArray *
test_file_new (const char *kind)
{
  GByteArray *file = g_byte_array_new ();

  append_integer (file,
      kind[0] == 'J'                  ? 0x8b
          : strcmp (kind, "PNG") == 0 ? 0x89
                                      : 0x8a,
      1);
  g_byte_array_append (file, (const guint8 *) kind, 3);
  append_integer (file, 0x0d0a1a0a, 4);
  return file;
}

GByteArray *
test_mng_new (guint width, guint height, guint ticks_per_second)
{
  GByteArray *file = test_file_new ("MNG");

  test_chunk (
      file, "MHDR", "wwwwwww", width, height, ticks_per_second, 0, 0, 0, 0);
  return file;
}

void
test_chunk_data (
    GByteArray *file, const char *type, const void *data, gsize size)
{
  guint start = file->len + 4;

  append_integer (file, (guint32) size, 4);
  g_byte_array_append (file, (const guint8 *) type, 4);
  g_byte_array_append (file, data, (guint) size);
  append_integer (
      file, (guint32) crc32 (0, file->data + start, file->len - start), 4);
}

void
test_chunk (GByteArray *file, const char *type, const char *layout, ...)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();
  va_list args;

  va_start (args, layout);
  for (const char *field = layout; *field; field++) {
    if (*field == 's' || *field == 'z') {
      const char *text = va_arg (args, const char *);

      g_byte_array_append (
          data, (const guint8 *) text, (guint) strlen (text) + (*field == 'z'));
    } else if (*field == 'B') {
      GBytes *bytes = va_arg (args, GBytes *);

      g_byte_array_append (data, g_bytes_get_data (bytes, NULL),
          (guint) g_bytes_get_size (bytes));
    } else {
      g_assert_nonnull (strchr ("bhw", *field));
      append_integer (data, va_arg (args, guint32),
          *field == 'b'       ? 1
              : *field == 'h' ? 2
                              : 4);
    }
  }
  va_end (args);
  test_chunk_data (file, type, data->data, data->len);
}

GBytes *
test_deflate (const void *data, gsize size)
{
  uLongf capacity = compressBound (size);
  guint8 *out = g_malloc (capacity);
  int code = compress (out, &capacity, data, size);

  g_assert_cmpint (code, ==, Z_OK);
  return g_bytes_new_take (out, capacity);
}

static guint
count_channels (const TestImage *image)
{
  static const guint channels[] = { 1, 0, 3, 1, 2, 0, 4 };

  return channels[image->color_type];
}

static void
pack_row (
    const TestImage *image, guint y, guint first, guint step, GByteArray *row)
{
  guint channels = count_channels (image), bits = 0, n_bits = 0;

  g_byte_array_set_size (row, 0);
  for (guint x = first; x < image->width; x += step) {
    const guint16 *pixel =
        image->samples + ((gsize) y * image->width + x) * channels;

    for (guint c = 0; c < channels; c++) {
      guint value = pixel[c] -
          (image->filter_method == 64 && channels >= 3 && c % 2 == 0 ? pixel[1]
                                                                     : 0);

      bits = bits << image->depth | (value & ((1u << image->depth) - 1));
      if ((n_bits += image->depth) >= 8) {
        append_integer (row, bits, n_bits / 8);
        bits = n_bits = 0;
      }
    }
  }
  if (n_bits > 0)
    append_integer (row, bits << (8 - n_bits), 1);
}

static int
predict (guint filter, int left, int above, int corner)
{
  int to_left = abs (above - corner), to_above = abs (left - corner),
      to_corner = abs (left + above - 2 * corner);
  int paeth = to_left <= MIN (to_above, to_corner) ? left
      : to_above <= to_corner                      ? above
                                                   : corner;

  return (int[]){ 0, left, above, (left + above) / 2, paeth }[filter];
}

static void
add_pass (const TestImage *image, const guint *grid, GByteArray *out)
{
  g_autoptr (GByteArray) row = g_byte_array_new (), above = g_byte_array_new ();
  guint bpp = (count_channels (image) * image->depth + 7) / 8;

  for (guint y = grid[1], n = 0; y < image->height && grid[0] < image->width;
       y += grid[3], n++) {
    guint filter = image->row_filter < 5 ? image->row_filter : (n + 4) % 5;

    pack_row (image, y, grid[0], grid[2], row);
    append_integer (out, filter, 1);
    for (guint i = 0; i < row->len; i++)
      append_integer (out,
          row->data[i] -
              predict (filter, i >= bpp ? row->data[i - bpp] : 0,
                  n ? above->data[i] : 0,
                  n && i >= bpp ? above->data[i - bpp] : 0),
          1);
    g_byte_array_append (g_byte_array_set_size (above, 0), row->data, row->len);
  }
}

GBytes *
test_image_data (const TestImage *image)
{
  static const guint grids[][4] = { { 0, 0, 1, 1 }, { 0, 0, 8, 8 },
    { 4, 0, 8, 8 }, { 0, 4, 4, 8 }, { 2, 0, 4, 4 }, { 0, 2, 2, 4 },
    { 1, 0, 2, 2 }, { 0, 1, 1, 2 } };
  g_autoptr (GByteArray) rows = g_byte_array_new ();

  for (guint n = image->interlaced ? 1 : 0; n <= (image->interlaced ? 7 : 0);
       n++)
    add_pass (image, grids[n], rows);
  return test_deflate (rows->data, rows->len);
}

static void
write_jpeg_row (j_compress_ptr info, const TestJpeg *jpeg, gsize y)
{
  gsize at = y * jpeg->width * jpeg->channels;

#if LIBJPEG_TURBO_VERSION_NUMBER >= 3000000
  if (jpeg->samples_12) {
    jpeg12_write_scanlines (
        info, &(J12SAMPROW){ (J12SAMPLE *) jpeg->samples_12 + at }, 1);
    return;
  }
#endif
  jpeg_write_scanlines (info, &(JSAMPROW){ (guint8 *) jpeg->samples + at }, 1);
}

GBytes *
test_jpeg_encode (const TestJpeg *jpeg)
{
  static const jpeg_scan_info per_component[] = { { 1, { 0 }, 0, 63, 0, 0 },
    { 1, { 1 }, 0, 63, 0, 0 }, { 1, { 2 }, 0, 63, 0, 0 } };
  struct jpeg_compress_struct info;
  struct jpeg_error_mgr errors;
  unsigned char *out = NULL;
  unsigned long size = 0;

  info.err = jpeg_std_error (&errors);
  jpeg_create_compress (&info);
  jpeg_mem_dest (&info, &out, &size);
  info.image_width = jpeg->width;
  info.image_height = jpeg->height;
  info.input_components = (int) jpeg->channels;
  info.in_color_space = jpeg->channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
  info.data_precision = jpeg->samples_12 ? 12 : 8;
  jpeg_set_defaults (&info);
  jpeg_set_quality (&info, 100, TRUE);
  info.comp_info[0].h_samp_factor = info.comp_info[0].v_samp_factor = 1;
  info.restart_in_rows = (int) jpeg->restart_rows;
  info.arith_code = jpeg->arithmetic;
  if (jpeg->scans == TEST_JPEG_PROGRESSIVE) {
    jpeg_simple_progression (&info);
  } else if (jpeg->scans == TEST_JPEG_SCAN_PER_COMPONENT) {
    info.scan_info = per_component;
    info.num_scans = (int) jpeg->channels;
  }
  jpeg_start_compress (&info, TRUE);
  for (gsize y = 0; y < jpeg->height; y++)
    write_jpeg_row (&info, jpeg, y);
  jpeg_finish_compress (&info);
  jpeg_destroy_compress (&info);
  return g_bytes_new_with_free_func (out, size, free, out);
}

GBytes *
test_jpeg_data (const guint8 *samples, guint width, guint height,
    guint channels, gboolean progressive)
{
  return test_jpeg_encode (&(TestJpeg){ width, height, channels, samples,
      .scans = progressive ? TEST_JPEG_PROGRESSIVE : TEST_JPEG_SEQUENTIAL });
}

void
test_ihdr (GByteArray *file, const TestImage *image)
{
  test_chunk (file, "IHDR", "wwbbbbb", image->width, image->height,
      image->depth, image->color_type, 0, image->filter_method,
      image->interlaced);
}

void
test_idat (GByteArray *file, const TestImage *image)
{
  g_autoptr (GBytes) data = test_image_data (image);

  test_chunk (file, "IDAT", "B", data);
}

void
test_png (GByteArray *file, const TestImage *image)
{
  test_ihdr (file, image);
  test_idat (file, image);
  test_chunk (file, "IEND", "");
}

void
test_solid (GByteArray *file, guint width, guint height, guint32 rgba)
{
  gsize channels = (rgba & 0xff) == 0xff ? 3 : 4, n = channels * width * height;
  g_autofree guint16 *samples = g_new0 (guint16, n);

  for (gsize i = 0; i < n; i++)
    samples[i] = rgba >> (24 - 8 * (i % channels)) & 0xff;
  test_png (file,
      &(TestImage){ .width = width,
          .height = height,
          .depth = 8,
          .color_type = channels == 3 ? 2 : 6,
          .samples = samples });
}

void
test_fram (GByteArray *file, guint mode, guint delay)
{
  test_chunk (file, "FRAM", "bbbbbbw", mode, 0, 2, 0, 0, 0, delay);
}
