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
