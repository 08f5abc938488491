/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "film.h"

#include <string.h>

guint32
film_pixel (guint frame, guint x, guint y)
{
  return (frame * 37 & 0xff) << 24 | (frame >> 8) << 16 |
      ((x * 7 + y * 13) & 0xff) << 8 | 0xff;
}

guint
film_number (guint32 pixel)
{
  /* 37 times 173 is 1, modulo 256. */
  return ((pixel >> 24) * 173 & 0xff) | (pixel >> 16 & 0xff) << 8;
}

guint
film_delay (const Film *film, guint frame)
{
  gchar digit[2] = { film->delays[frame % strlen (film->delays)] };

  return (guint) g_ascii_strtoull (digit, NULL, 36);
}

static TestImage
get_format (const Film *film)
{
  return (TestImage){ .width = film->width ? film->width : 5,
    .height = film->height ? film->height : 3,
    .depth = 8,
    .color_type = 2 };
}

static void
add_data (GByteArray *file, TestImage image, guint frame, gboolean delta)
{
  gsize n = (gsize) image.width * image.height * 3;
  g_autofree guint16 *samples = g_new (guint16, n);

  for (guint i = 0; i < n; i++) {
    guint x = i / 3 % image.width, y = i / 3 / image.width;
    guint shift = 24 - i % 3 * 8;

    samples[i] = ((film_pixel (frame, x, y) >> shift) -
                     (delta ? film_pixel (frame - 1, x, y) >> shift : 0)) &
        0xff;
  }
  image.samples = samples;
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
}

GByteArray *
film_begin (const Film *film)
{
  TestImage image = get_format (film);
  GByteArray *file =
      test_mng_new (image.width, image.height, film->ticks ? film->ticks : 10);

  if (film->segment)
    test_chunk (file, "SAVE", "");
  return file;
}

void
film_add (GByteArray *file, const Film *film, guint frame)
{
  gboolean delta = film->segment && frame % film->segment != 0;
  TestImage image = get_format (film);

  if (film->segment && !delta) {
    test_chunk (file, "SEEK", "sb", "Part ", '1' + frame / film->segment);
    test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  }
  if (film->padding) {
    guint8 *padding = g_malloc0 (film->padding);

    test_chunk_data (file, "paDd", padding, film->padding);
    g_free (padding);
  }
  if (film->delays)
    test_fram (file, 1, film_delay (film, frame));
  if (delta)
    test_chunk (
        file, "DHDR", "hbbwwww", 1, 1, 1, image.width, image.height, 0, 0);
  else
    test_ihdr (file, &image);
  add_data (file, image, frame, delta);
}

GByteArray *
film_end (GByteArray *file)
{
  test_chunk (file, "MEND", "");
  return file;
}

GByteArray *
film_new (const Film *film)
{
  GByteArray *file = film_begin (film);

  for (guint n = 0; n < film->n_frames; n++)
    film_add (file, film, n);
  return film_end (file);
}

GByteArray *
film_new_uneven (guint width, guint height)
{
  return film_new (&(Film){ 4, width, height, .delays = "151k" });
}

GByteArray *
film_new_still (const gchar *kind)
{
  gboolean mng = g_str_equal (kind, "MNG");
  GByteArray *file = mng ? test_mng_new (5, 3, 0) : test_file_new (kind);

  film_add (file, &(Film){ 0 }, 0);
  return mng ? film_end (file) : file;
}

GByteArray *
film_new_jng (void)
{
  GByteArray *file = test_file_new ("JNG");
  g_autoptr (GBytes) jpeg = NULL;
  guint8 samples[16 * 8];

  memset (samples, 0x80, sizeof samples);
  jpeg = test_jpeg_data (samples, 16, 8, 1, FALSE);
  test_chunk (file, "JHDR", "wwbbbbw", 16, 8, 8, 8, 8, 0, 0);
  test_chunk (file, "JDAT", "B", jpeg);
  test_chunk (file, "IEND", "");
  return file;
}
