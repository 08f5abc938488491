/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "files.h"

static const Film film = { 3, .delays = "132" };

static GByteArray *
add_frames (GByteArray *file)
{
  for (guint n = 0; n < film.n_frames; n++)
    film_add (file, &film, n);
  return file;
}

GByteArray *
file_new_film (void)
{
  return film_new (&film);
}

GByteArray *
file_new_repeated (guint32 count)
{
  GByteArray *file = test_mng_new (5, 3, 10);

  test_chunk (file, "TERM", "bbww", 3, 0, 5, count);
  return film_end (add_frames (file));
}

GByteArray *
file_new_looped (void)
{
  GByteArray *file = test_mng_new (5, 3, 10);

  test_chunk (file, "LOOP", "bw", 0, FOR_EVER);
  test_chunk (add_frames (file), "ENDL", "b", 0);
  return film_end (file);
}

GByteArray *
file_new_restless (void)
{
  GByteArray *file = test_mng_new (64, 64, 1000);

  test_chunk (file, "DEFI", "hbb", 1, 0, 0);
  test_solid (file, 8, 8, 0xff0000ff);
  test_chunk (file, "LOOP", "bw", 0, FOR_EVER);
  test_chunk (file, "MOVE", "hhbww", 1, 1, 1, 0, 0);
  test_chunk (file, "SHOW", "h", 1);
  test_chunk (file, "ENDL", "b", 0);
  return film_end (file);
}

static GByteArray *
new_jng (GBytes *jpeg)
{
  GByteArray *file = test_file_new ("JNG");
  guint16 alpha[16 * 8];

  for (guint i = 0; i < G_N_ELEMENTS (alpha); i++)
    alpha[i] = 0x40;
  test_chunk (file, "JHDR", "wwbbbbbbbb", 16, 8, 12, 8, 8, 0, 8, 0, 0, 0);
  test_chunk (file, "JDAT", "B", jpeg);
  test_idat (file, &(TestImage){ 16, 8, 8, .samples = alpha });
  test_chunk (file, "IEND", "");
  g_bytes_unref (jpeg);
  return file;
}

GByteArray *
file_new_jng (void)
{
  guint8 grey[16 * 8];

  for (guint i = 0; i < G_N_ELEMENTS (grey); i++)
    grey[i] = 0x80;
  return new_jng (test_jpeg_data (grey, 16, 8, 1, FALSE));
}

GByteArray *
file_new_damaged_jng (void)
{
  return new_jng (g_bytes_new_static ("no JPEG", 7));
}

GByteArray *
file_new_huge (void)
{
  GByteArray *file = test_mng_new (10000, 10000, 10);

  test_solid (file, 1, 1, 0xff0000ff);
  return film_end (file);
}
