/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "subject.h"

#include "chunk/chunk.h"
#include "elements/film.h"
#include "support/random.h"

typedef GByteArray *(*Writer) (GRand *rand, GString *description);

#define PICK(rand, list) (list)[g_rand_int_range (rand, 0, G_N_ELEMENTS (list))]

/* Some are longer than a window of reverse play, and some have images large
 * enough for the threads. */
static Film
draw_film (GRand *rand, GString *description, const gchar *kind)
{
  static const guint lengths[] = { 4, 5, 7, 9, 12, 30, 80, 150 };
  static const guint widths[] = { 5, 5, 5, 6, 8, 96 };
  static const guint ticks[] = { 10, 10, 25, 100 };
  static const gchar *const delays[] = { "1", "2", "131", "2115" };
  Film film = { 0 };

  film.n_frames = PICK (rand, lengths);
  film.width = PICK (rand, widths);
  film.height = film.width / 2 + 1;
  if (film.width > 8)
    film.n_frames = MIN (film.n_frames, 9);
  film.ticks = PICK (rand, ticks);
  film.delays = PICK (rand, delays);
  g_string_append_printf (description, "[%u %s, %ux%u, delays %s/%u]",
      film.n_frames, kind, film.width, film.height, film.delays, film.ticks);
  return film;
}

static GByteArray *
write_whole_frames (GRand *rand, GString *description)
{
  Film film = draw_film (rand, description, "whole frames");
  GByteArray *file = film_begin (&film);

  if (g_rand_boolean (rand))
    test_chunk (file, "TERM", "bbww", 3, 0, 1, 2);
  for (guint n = 0; n < film.n_frames; n++)
    film_add (file, &film, n);
  return film_end (file);
}

static GByteArray *
write_deltas (GRand *rand, GString *description)
{
  Film film = draw_film (rand, description, "deltas");

  film.segment = g_rand_boolean (rand) ? film.n_frames : 3;
  return film_new (&film);
}

static void
maybe_advise_background (GRand *rand, GByteArray *file)
{
  if (g_rand_boolean (rand))
    test_chunk (file, "BACK", "hhhb", 0x2020, 0x8080, 0xc0c0, 0);
}

/* The background and the colour management show in these. */
static GByteArray *
write_translucent_frames (GRand *rand, GString *description)
{
  Film film = draw_film (rand, description, "translucent frames");
  GByteArray *file = film_begin (&film);

  maybe_advise_background (rand, file);
  test_chunk (file, "gAMA", "w", 70000);
  for (guint n = 0; n < film.n_frames; n++) {
    test_fram (file, 3, film_delay (&film, n));
    test_solid (file, film.width - 1, film.height, film_pixel (n, n, 1) - 0x70);
  }
  return film_end (file);
}

/* Each frame adds a pixel to those before it. */
static GByteArray *
write_trail (GRand *rand, GString *description)
{
  Film film = draw_film (rand, description, "frames of a trail");
  GByteArray *file = film_begin (&film);

  maybe_advise_background (rand, file);
  for (guint n = 0; n < film.n_frames; n++) {
    test_fram (file, 1, film_delay (&film, n));
    test_chunk (file, "DEFI", "hbbww", 0, 0, 0, n % film.width,
        n / film.width % film.height);
    test_solid (file, 1, 1, film_pixel (n, n, 1));
  }
  return film_end (file);
}

static GByteArray *
write_changing_shapes (GRand *rand, GString *description)
{
  Film film = draw_film (rand, description, "frames that change shape");
  GByteArray *file = film_begin (&film);

  for (guint n = 0; n < film.n_frames; n++) {
    if (n == 2)
      film.width--;
    if (n == 3)
      test_chunk (file, "pHYg", "wwb", 1, 2, 0);
    film_add (file, &film, n);
  }
  return film_end (file);
}

static GByteArray *
write_loop (GRand *rand, GString *description)
{
  static const guint counts[] = { 2, 5, 30, G_MAXINT32 };
  guint count = PICK (rand, counts);
  GByteArray *file = test_mng_new (12, 3, 10);

  g_string_append_printf (description, "[a dot in a loop of %u]", count);
  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  test_solid (file, 2, 2, 0xc04020ff);
  test_chunk (file, "LOOP", "bw", 0, count);
  test_fram (file, g_rand_boolean (rand) ? 1 : 3, 2);
  test_chunk (file, "MOVE", "hhbww", 1, 1, 1, 1, 0);
  test_chunk (file, "SHOW", "hhb", 1, 1, 0);
  test_chunk (file, "ENDL", "b", 0);
  return film_end (file);
}

static GByteArray *
write_still (GRand *rand, GString *description)
{
  gboolean jng = g_rand_boolean (rand);

  g_string_append_printf (description, "[%s still]", jng ? "a JNG" : "an MNG");
  return jng ? film_new_jng () : film_new_still ("MNG");
}

static GByteArray *
write_random (GRand *rand, GString *description)
{
  guint32 seed = g_rand_int (rand);

  g_string_append_printf (description, "[random chunks, seed %u]", seed);
  return test_random_mng (seed, 0);
}

static gboolean
has_drawn_advice (const GByteArray *file)
{
  guint n_colors = 0;

  for (gsize at = 8, size; at + 12 <= file->len; at += 12 + size) {
    size = mng_read_u32 (file->data + at);
    if (memcmp (file->data + at + 4, "BACK", 4) == 0 &&
        (size > 7 || ++n_colors > 1))
      return TRUE;
  }
  return FALSE;
}

void
subject_draw (Subject *subject, GRand *rand)
{
  static const Writer films[] = { write_whole_frames, write_deltas,
    write_deltas, write_translucent_frames, write_trail,
    write_changing_shapes };
  static const Writer others[] = { write_loop, write_still, write_random };
  gint n_files =
      g_rand_int_range (rand, 0, 4) ? 1 : g_rand_int_range (rand, 2, 4);

  *subject = (Subject){ .file = g_byte_array_new (),
    .description = g_string_new (NULL),
    .is_series = n_files > 1 };
  for (gint n = 0; n < n_files; n++) {
    gboolean is_film = g_rand_boolean (rand);
    Writer write = is_film ? PICK (rand, films) : PICK (rand, others);
    g_autoptr (GByteArray) file = NULL;

    if (subject->is_series && g_rand_int_range (rand, 0, 4) == 0)
      write = write_still;
    file = write (rand, subject->description);
    g_byte_array_append (subject->file, file->data, file->len);
    subject->has_layers |= write == write_random;
    subject->has_drawn_advice |= has_drawn_advice (file);
    subject->is_film = is_film && !subject->is_series;
  }
}

void
subject_clear (Subject *subject)
{
  g_byte_array_unref (subject->file);
  g_string_free (subject->description, TRUE);
}
