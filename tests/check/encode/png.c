/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Streams are read back with zlib and the formulas of the PNG specification. */

#include "encode/png.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "chunk/writer.h"
#include "support/play.h"

#define WIDTH 24
#define HEIGHT 70

typedef guint32 Rows[HEIGHT][2 * WIDTH + 1];

static const MngPngLayout rgb = { MNG_RGB, 8, NULL, FALSE };

/* A slope compresses best with prediction, and a few repeated colours without.
 */
static MngPixels
paint (Rows rows, guint depth, gboolean is_smooth)
{
  for (guint y = 0; y < HEIGHT; y++) {
    for (guint x = 0; x < 2 * WIDTH; x++)
      rows[y][x] = is_smooth
          ? x * 0x01020305 + y * 0x03010201
          : (x * x * 7 + y * y * y + x * y) % 13 * 0x9e3779b1;
  }
  return (MngPixels){ .data = (const guint8 *) rows,
    .stride = sizeof rows[0],
    .size = { WIDTH, HEIGHT },
    .pixel_size = (guint8) (depth / 2) };
}

static gint
predict (guint filter, gint left, gint above, gint corner)
{
  gint guess = left + above - corner;

  g_assert_cmpuint (filter, <=, 4);
  if (filter < 4)
    return (const gint[]){ 0, left, above, (left + above) / 2 }[filter];
  if (abs (guess - left) <= MIN (abs (guess - above), abs (guess - corner)))
    return left;
  return abs (guess - above) <= abs (guess - corner) ? above : corner;
}

/* Gives the set of the filters that were used. */
static guint
check_stream (GBytes *stream, const MngPixels *pixels, gsize step)
{
  gsize stride = 1 + WIDTH * step;
  g_autofree guint8 *rows = g_malloc (HEIGHT * stride);
  uLongf size = HEIGHT * stride;
  guint filters = 0;

  g_assert_cmpint (uncompress (rows, &size, g_bytes_get_data (stream, NULL),
                       g_bytes_get_size (stream)),
      ==, Z_OK);
  g_assert_cmpuint (size, ==, HEIGHT * stride);
  for (gsize y = 0; y < HEIGHT; y++) {
    guint8 *row = rows + y * stride + 1;

    filters |= 1u << row[-1];
    for (gsize i = 0; i < WIDTH * step; i++)
      row[i] += predict (row[-1], i >= step ? row[i - step] : 0,
          y > 0 ? *(row + i - stride) : 0,
          y > 0 && i >= step ? *(row + i - stride - step) : 0);
    for (gsize x = 0; x < WIDTH; x++)
      g_assert_cmpmem (
          row + x * step, step, mng_pixels_at (pixels, x, y), step);
  }
  return filters;
}

static void
test_compress (void)
{
  guint filters = 0;

  for (guint i = 0; i < 8; i++) {
    MngPngLayout layout = { i & 1 ? MNG_RGBA : MNG_RGB, i & 2 ? 16 : 8, NULL,
      FALSE };
    Rows rows;
    MngPixels pixels = paint (rows, layout.depth, i >= 4);
    g_autoptr (GBytes) stream =
        mng_png_compress (&pixels, &layout, MNG_DEFAULT_EFFORT);

    filters |= check_stream (stream, &pixels, (3 + (i & 1)) * layout.depth / 8);
  }
  /* Noise is left as it is, and a gradient is filtered. */
  g_assert_true (filters & 1 && filters > 1);
}

static GByteArray *
make_file (const MngPixels *pixels, const MngPngLayout *layout)
{
  g_autoptr (GBytes) stream =
      mng_png_compress (pixels, layout, MNG_DEFAULT_EFFORT);
  g_autoptr (GByteArray) head = g_byte_array_new ();

  mng_png_write_header (head, pixels->size, layout);
  return g_bytes_unref_to_array (mng_png_make_file (head, stream));
}

static void
test_indexed_file_plays (void)
{
  Rows rows;
  MngPixels pixels = paint (rows, 8, FALSE);
  MngPalette palette = { 0 };
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestPlay) play = NULL;

  for (guint y = 0; y < HEIGHT; y++)
    g_assert_true (mng_palette_add_all (&palette, rows[y], WIDTH));
  file =
      make_file (&pixels, &(MngPngLayout){ MNG_INDEXED, 8, &palette, FALSE });
  play = test_play_clean (file, NULL);
  for (guint i = 0; i < WIDTH * HEIGHT; i++)
    g_assert_cmphex (test_pixel (play, 0, i % WIDTH, i / WIDTH), ==,
        GUINT32_FROM_BE (rows[i / WIDTH][i % WIDTH]));
}

static void
test_copy (void)
{
  Rows rows;
  MngPixels pixels = paint (rows, 8, TRUE);
  g_autoptr (GByteArray) file = make_file (&pixels, &rgb);
  g_autoptr (GByteArray) twice = g_byte_array_new ();
  guint8 *chunks = file->data + 8;
  guint length = file->len - 8;
  g_autoptr (GBytes) stream = mng_png_copy (chunks, length, pixels.size, &rgb);

  check_stream (stream, &pixels, 3);
  g_assert_null (mng_png_copy (chunks, length, (MngSize){ WIDTH, 1 }, &rgb));
  g_assert_null (mng_png_copy (chunks, length, pixels.size,
      &(MngPngLayout){ MNG_RGBA, 8, NULL, FALSE }));
  g_byte_array_append (
      g_byte_array_append (twice, chunks, length), chunks, length);
  g_assert_null (mng_png_copy (twice->data, twice->len, pixels.size, &rgb));
  chunks[length - 20] ^= 1;
  g_assert_null (mng_png_copy (chunks, length, pixels.size, &rgb));
}

/* A window of 256 bytes holds 16 rows of five pixels, and not 17. */
static void
test_window (void)
{
  for (guint32 height = 16; height <= 17; height++) {
    guint8 header[] = { 0x08, 0x99 };

    mng_png_mend_window (header,
        &(MngFormat){
            .width = 5, .height = height, .color_type = MNG_RGB, .depth = 8 });
    g_assert_cmphex (mng_read_u16 (header), ==, height == 16 ? 0x0899 : 0x789c);
  }
}

static void
check_text (const char *keyword, const char *text, guint32 type,
    const char *data, gsize length)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  g_autoptr (GByteArray) expected = g_byte_array_new ();

  mng_png_write_text (out, keyword, text);
  mng_write_chunk (expected, type, (const guint8 *) data, length);
  g_assert_cmpmem (out->data, out->len, expected->data, expected->len);
}

static void
test_text (void)
{
  g_autofree char *keyword = g_strnfill (90, 'k'), *cut = g_strnfill (79, 'k');

  check_text ("Café", "Zoë", MNG_tEXt, "Caf\xe9\0Zo\xeb", 8);
  check_text (" a \n€ ", "€", MNG_iTXt, "a ?\0\0\0\0\0€", 11);
  check_text (" ", "x", MNG_tEXt, "Comment\0x", 9);
  check_text (keyword, "", MNG_tEXt, cut, 80);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/png/compress", test_compress);
  g_test_add_func ("/png/indexed-file-plays", test_indexed_file_plays);
  g_test_add_func ("/png/copy", test_copy);
  g_test_add_func ("/png/window", test_window);
  g_test_add_func ("/png/text", test_text);
  return g_test_run ();
}
