/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "seeds.h"

#include <string.h>
#ifdef HAVE_WEBP
#include <webp/encode.h>
#endif

#include "support/parts.h"

/* Patches have this size, and lie on a canvas of twice that. */
#define SIDE 4
#define N_FRAMES 3

#define APPEND(file, text) \
  g_byte_array_append (file, (const guint8 *) (text), sizeof (text) - 1)

static void
append_bytes (GByteArray *file, GBytes *bytes, gsize from)
{
  g_byte_array_append (file,
      (const guint8 *) g_bytes_get_data (bytes, NULL) + from,
      (guint) (g_bytes_get_size (bytes) - from));
}

static GByteArray *
new_apng (guint color_type, guint depth)
{
  static const guint16 samples[SIDE * SIDE * 4] = { 1, 0, 1, 1, 0, 1, 0, 1 };
  TestImage image = { SIDE, SIDE, depth, color_type, samples, .row_filter = 5 };
  g_autoptr (GBytes) data = test_image_data (&image);
  GByteArray *file = test_file_new ("PNG");

  test_chunk (
      file, "IHDR", "wwbbbbb", 2 * SIDE, 2 * SIDE, depth, color_type, 0, 0, 0);
  test_chunk (file, "acTL", "ww", N_FRAMES, 2);
  if (color_type == 3) {
    test_chunk (file, "gAMA", "w", 70000);
    test_chunk (file, "PLTE", "hhh", 0x1020, 0x3040, 0x5060);
    test_chunk (file, "tRNS", "b", 0x80);
  }
  /* The image for other programs is never decoded. */
  test_chunk (file, "IDAT", "");
  for (guint n = 0; n < N_FRAMES; n++) {
    test_chunk (
        file, "fcTL", "wwwwwhhbb", 2 * n, SIDE, SIDE, n, 2 * n, n, 7, n, n % 2);
    test_chunk (file, "fdAT", "wB", 2 * n + 1, data);
  }
  test_chunk (file, "IEND", "");
  return file;
}

/* It is to be turned, and has the start of a profile in two pieces. */
static GByteArray *
new_jpeg (void)
{
  g_autoptr (GBytes) jpeg = part_jpeg (2 * SIDE, SIDE, 1, FALSE);
  GByteArray *file = g_byte_array_new ();

  APPEND (file,
      "\xff\xd8\xff\xe1\0\036Exif\0\0MM\0*\0\0\0\10\0\1"
      "\1\22\0\3\0\0\0\1\0\6\0\0"
      "\xff\xe2\0\024ICC_PROFILE\0\2\2GRAY"
      "\xff\xe2\0\040ICC_PROFILE\0\1\2\0\0\0\24none\2\0\0\0mntr");
  append_bytes (file, jpeg, 2);
  return file;
}

#if defined(HAVE_GIF) || defined(HAVE_WEBP)
static void
append_number (GByteArray *file, guint32 value, guint size)
{
  guint32 little = GUINT32_TO_LE (value);

  g_byte_array_append (file, (const guint8 *) &little, size);
}
#endif

#ifdef HAVE_GIF
/* With codes of 8 bits, the indices can stand as they are. */
static GByteArray *
new_gif (void)
{
  GByteArray *file = g_byte_array_new ();

  APPEND (file, "GIF89a\10\0\10\0\x80\0\0rgbRGB!\xff\013NETSCAPE2.0\3\1\2\0\0");
  for (guint n = 0; n < N_FRAMES; n++) {
    APPEND (file, "!\xf9\4");
    append_number (file, (n + 1) << 2 | n % 2, 1);
    APPEND (file, "\5\0\1\0,");
    append_number (file, n << 16 | 2 * n, 4);
    append_number (file, SIDE << 16 | SIDE, 4);
    /* Interlaced, with a palette of its own. */
    if (n == 1)
      APPEND (file, "\300xyzXYZ");
    else
      APPEND (file, "\0");
    APPEND (file, "\7\22\x80\0\1\1\0\1\0\0\1\1\1\0\0\0\1\0\1\x81\0");
  }
  return APPEND (file, ";");
}
#endif

#ifdef HAVE_WEBP
#define RIFF_HEAD 12
#define VP8X_SIZE 18

static GBytes *
encode_webp (gboolean is_lossless)
{
  guint8 pixels[SIDE * SIDE * 4], *data;
  gsize size;

  for (gsize i = 0; i < sizeof pixels; i++)
    pixels[i] = (guint8) (i * 37);
  size = is_lossless
      ? WebPEncodeLosslessRGBA (pixels, SIDE, SIDE, SIDE * 4, &data)
      : WebPEncodeRGBA (pixels, SIDE, SIDE, SIDE * 4, 50, &data);
  return g_bytes_new_with_free_func (data, size, WebPFree, data);
}

static GByteArray *
new_animated_webp (void)
{
  GByteArray *file = g_byte_array_new ();
  guint32 size;

  APPEND (file,
      "RIFF\0\0\0\0WEBPVP8X\12\0\0\0\x32\0\0\0\7\0\0\7\0\0"
      "ICCP\4\0\0\0noneANIM\6\0\0\0\0\0\0\0\2\0");
  for (guint n = 0; n < N_FRAMES; n++) {
    g_autoptr (GBytes) still = encode_webp (n != 1);
    /* A lossy one has a VP8X, for its alpha. */
    gsize head = RIFF_HEAD + (n == 1 ? VP8X_SIZE : 0);
    const guint32 fields[] = { n, n / 2, SIDE - 1, SIDE - 1, 40 * n };

    APPEND (file, "ANMF");
    append_number (file, (guint32) (16 + g_bytes_get_size (still) - head), 4);
    for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
      append_number (file, fields[i], 3);
    append_number (file, n, 1);
    append_bytes (file, still, head);
  }
  size = GUINT32_TO_LE (file->len - 8);
  memcpy (file->data + 4, &size, sizeof size);
  return file;
}
#endif

GPtrArray *
fuzz_footage_seeds (void)
{
  GPtrArray *seeds =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_byte_array_unref);

  g_ptr_array_add (seeds, new_apng (3, 1));
  g_ptr_array_add (seeds, new_apng (6, 16));
  g_ptr_array_add (seeds, new_jpeg ());
#ifdef HAVE_GIF
  g_ptr_array_add (seeds, new_gif ());
#endif
#ifdef HAVE_WEBP
  g_ptr_array_add (seeds, new_animated_webp ());
  g_ptr_array_add (seeds, g_bytes_unref_to_array (encode_webp (TRUE)));
#endif
  return seeds;
}
