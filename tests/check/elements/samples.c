/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes the files that the Python tests play into the current folder. */

#include "film.h"

static const Film recording = { 90, 67, 49, .ticks = 60 };

/* Takes @file. */
static void
save (const gchar *name, GByteArray *file)
{
  g_assert_true (g_file_set_contents_full (name, (const gchar *) file->data,
      file->len, G_FILE_SET_CONTENTS_NONE, 0644, NULL));
  g_byte_array_unref (file);
}

static GByteArray *
new_raw_rgb (const Film *film)
{
  GByteArray *raw = g_byte_array_new ();
  guint area = film->width * film->height;

  for (guint i = 0; i < film->n_frames * area; i++) {
    guint32 pixel = GUINT32_TO_BE (
        film_pixel (i / area, i % film->width, i % area / film->width));

    g_byte_array_append (raw, (const guint8 *) &pixel, 3);
  }
  return raw;
}

static GByteArray *
new_tagged (void)
{
  Film film = { 6, 65, 49, .delays = "1", .segment = 3 };
  GByteArray *file = film_begin (&film);

  for (guint n = 0; n < film.n_frames; n++)
    film_add (file, &film, n);
  test_chunk (file, "tEXt", "zs", "Title", "Six frames");
  return film_end (file);
}

/* 12000 frames of 0.01 s, and one of 0.3 s. */
static GByteArray *
new_late_delay (void)
{
  g_autoptr (GByteArray) frame = g_byte_array_new ();
  Film film = { .width = 16, .height = 16, .ticks = 100, .delays = "u" };
  GByteArray *file = film_begin (&film);

  test_solid (frame, 16, 16, 0xffffffff);
  for (guint n = 0; n < 12000; n++)
    g_byte_array_append (file, frame->data, frame->len);
  film_add (file, &film, 0);
  return film_end (file);
}

/* Red of 20%. */
static GByteArray *
new_translucent (void)
{
  GByteArray *file = test_mng_new (32, 32, 10);

  test_solid (file, 32, 32, 0xff000033);
  return film_end (file);
}

/* A red square in the middle of green pixels that are fully transparent. */
static void
add_square (GByteArray *file, guint width, guint height, guint red)
{
  g_autofree guint16 *samples = g_new0 (guint16, (gsize) width * height * 4);

  for (gsize i = 0; i < (gsize) width * height; i++) {
    gsize column = i % width * 4 / width, row = i / width * 4 / height;

    if (column % 3 != 0 && row % 3 != 0) {
      samples[4 * i] = (guint16) red;
      samples[4 * i + 3] = 0xff;
    } else {
      samples[4 * i + 1] = 0xff;
    }
  }
  test_png (file, &(TestImage){ width, height, 8, 6, .samples = samples });
}

/* The square on an advisory blue background. Without delays it is a still. */
static GByteArray *
new_square (const Film *film, guint n_loops)
{
  GByteArray *file =
      test_mng_new (film->width, film->height, film->delays ? 10 : 0);

  test_chunk (file, "BACK", "hhh", 0, 0, 0xffff);
  test_chunk (file, "LOOP", "bw", 0, n_loops);
  for (guint n = 0; n < film->n_frames; n++) {
    if (film->delays)
      test_fram (file, 3, film_delay (film, n));
    add_square (file, film->width, film->height, 0xff - 8 * n);
  }
  test_chunk (file, "ENDL", "b", 0);
  return film_end (file);
}

/* Three frames of 250 s. */
static GByteArray *
new_slow_slides (void)
{
  Film film = { 3, 64, 48, .ticks = 1 };
  GByteArray *file = film_begin (&film);

  test_fram (file, 1, 250);
  for (guint n = 0; n < film.n_frames; n++)
    film_add (file, &film, n);
  return film_end (file);
}

/* 20 frames, whose pixels become twice as wide after the tenth. */
static GByteArray *
new_aspect_change (void)
{
  Film film = { 20, 64, 48, .ticks = 10 };
  GByteArray *file = film_begin (&film);

  for (guint n = 0; n < film.n_frames; n++) {
    if (n == 10)
      test_chunk (file, "pHYg", "wwb", 1, 2, 0);
    film_add (file, &film, n);
  }
  return film_end (file);
}

/* To be repeated after the recording's header. */
static GByteArray *
new_stream_frame (void)
{
  GByteArray *frame = g_byte_array_new ();

  film_add (frame, &(Film){ .width = 67, .height = 49, .padding = 100000 }, 0);
  return frame;
}

int
main (void)
{
  save ("uneven.mng", film_new_uneven (64, 48));
  save ("even.mng", film_new (&(Film){ 6, 64, 48, .ticks = 10 }));
  save ("odd.mng", film_new_uneven (65, 49));
  save ("slow.mng", new_slow_slides ());
  save ("alpha.mng", new_square (&(Film){ 3, 64, 48, .delays = "312" }, 1));
  save ("still.mng", new_square (&(Film){ 1, 64, 48, .ticks = 0 }, 1));
  save ("square.mng", new_square (&(Film){ 2, 320, 240, .delays = "1" }, 600));
  save ("aspect.mng", new_aspect_change ());
  save ("recording.mng", film_new (&recording));
  save ("recording.rgb", new_raw_rgb (&recording));
  save ("late.mng", new_late_delay ());
  save ("tagged.mng", new_tagged ());
  save ("translucent.mng", new_translucent ());
  save ("still.jng", film_new_jng ());
  save ("stream.head", film_begin (&recording));
  save ("stream.frame", new_stream_frame ());
  return 0;
}
