/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mistakes and oddities of real writers, which play as their authors meant. */

#include "outcome.h"
#include "support/parts.h"

#define TWO_FRAMES "0@0+100 1@100+100"
#define IHDR_SIZE 25

static const Film film = { 0 };

static GByteArray *
begin (guint ticks, guint counts, guint profile)
{
  GByteArray *file = test_file_new ("MNG");

  test_chunk (
      file, "MHDR", "wwwwwww", 5, 3, ticks, counts, counts, counts, profile);
  return file;
}

static GByteArray *
add_frame (GByteArray *file, guint n)
{
  film_add (file, &film, n);
  return file;
}

/* The frame's IDAT alone. */
static void
add_data (GByteArray *file, guint n)
{
  g_autoptr (GByteArray) image = add_frame (g_byte_array_new (), n);

  g_byte_array_append (
      file, image->data + IHDR_SIZE, image->len - IHDR_SIZE - 12);
}

static void
add_header (GByteArray *file, guint color_type)
{
  test_ihdr (file, &(TestImage){ 5, 3, 8, .color_type = color_type });
}

/* The second and last frame. */
static GByteArray *
end (GByteArray *file)
{
  return film_end (add_frame (file, 1));
}

static GByteArray *
end_image (GByteArray *file)
{
  test_chunk (file, "IEND", "");
  return file;
}

static GByteArray *
advmng_calls_rgb_indexed (void)
{
  GByteArray *file = add_frame (begin (10, 0, 0x43), 0);

  add_header (file, 3);
  add_data (file, 1);
  return film_end (end_image (file));
}

static GByteArray *
advmng_leaves_headers_out_of_deltas (void)
{
  GByteArray *file = begin (10, 0, 0x267);

  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  add_frame (file, 0);
  test_chunk (file, "DHDR", "hbbww", 1, 1, 0, 5, 3);
  add_data (file, 1);
  test_chunk (end_image (file), "DHDR", "hbb", 1, 1, 7);
  return film_end (end_image (file));
}

static GByteArray *
mame_puts_text_after_the_data (void)
{
  GByteArray *file = begin (10, 0, 0x41);

  add_header (file, 2);
  add_data (file, 0);
  test_chunk (file, "tEXt", "zs", "Software", "MAME");
  return end (end_image (file));
}

static GByteArray *
advancemame_has_a_huge_tick_rate (void)
{
  GByteArray *file = begin (2000000000, 0, 0x43);

  test_fram (file, 1, 200000000);
  return end (add_frame (file, 0));
}

static GByteArray *
imagemagick_states_no_rate (void)
{
  GByteArray *file = begin (0, 0, 1);

  test_chunk (file, "TERM", "bbww", 3, 0, 0, 0x7fffffff);
  return end (add_frame (file, 0));
}

static GByteArray *
imagemagick_disposes_of_the_last_frame (void)
{
  GByteArray *file = add_frame (add_frame (begin (10, 0, 11), 0), 1);

  test_chunk (file, "FRAM", "bbbbbbwbwwww", 4, 0, 1, 0, 1, 0, 0, 0, 0, 5, 0, 3);
  test_chunk (file, "FRAM", "b", 1);
  return film_end (file);
}

static GByteArray *
imagemagick_adds_private_chunks (void)
{
  GByteArray *file = begin (10, 0, 9);

  test_chunk (file, "bKGD", "hhh", 1, 2, 3);
  add_header (file, 2);
  test_chunk (file, "caNv", "wwww", 5, 3, 0, 0);
  add_data (file, 0);
  return end (end_image (file));
}

static GByteArray *
counts_and_profile_are_false (void)
{
  return end (add_frame (begin (10, 1, 0x1ff), 0));
}

static GByteArray *
jasc_misplaces_term (void)
{
  GByteArray *file = add_frame (begin (10, 0, 1), 0);

  test_chunk (file, "TERM", "bbww", 3, 0, 1, 0x7fffffff);
  return end (file);
}

static GByteArray *
photoshop_writes_bad_profiles (void)
{
  g_autoptr (GByteArray) nothing = g_byte_array_new ();
  GByteArray *file = begin (10, 0, 1);

  test_chunk (file, "iCCP", "zbs", "Photoshop ICC profile", 0, "no zlib");
  add_header (add_frame (file, 0), 2);
  part_iccp (file, "RGB ", "rTRC", nothing);
  add_data (file, 1);
  return film_end (end_image (file));
}

static GByteArray *
ancillary_chunks_are_broken (void)
{
  GByteArray *file = begin (10, 0, 1);

  test_chunk (file, "gAMA", "w", 100000);
  file->data[file->len - 1] ^= 1;
  test_chunk (file, "zTXt", "zbs", "Title", 0, "no zlib");
  test_chunk (file, "pHYg", "b", 1);
  return end (add_frame (file, 0));
}

static GByteArray *
bytes_follow_mend (void)
{
  return g_byte_array_append (end (add_frame (begin (10, 0, 1), 0)),
      (const guint8 *) "\032\032\032", 3);
}

static const struct
{
  GByteArray *(*make) (void);
  const gchar *shots;
} oddities[] = {
  { advmng_calls_rgb_indexed, TWO_FRAMES },
  { advmng_leaves_headers_out_of_deltas, TWO_FRAMES " 1@200+100" },
  { mame_puts_text_after_the_data, TWO_FRAMES },

  { advancemame_has_a_huge_tick_rate, TWO_FRAMES },
  { imagemagick_states_no_rate, TWO_FRAMES },
  { imagemagick_disposes_of_the_last_frame, TWO_FRAMES },
  { imagemagick_adds_private_chunks, TWO_FRAMES },
  { counts_and_profile_are_false, TWO_FRAMES },
  { jasc_misplaces_term, TWO_FRAMES },
  { photoshop_writes_bad_profiles, TWO_FRAMES },
  { ancillary_chunks_are_broken, TWO_FRAMES },
  { bytes_follow_mend, TWO_FRAMES },
};

GST_START_TEST (test_plays_without_complaint)
{
  g_autoptr (Rig) rig = rig_new (oddities[__i__ / 2].make (),
      __i__ % 2 ? FEED_STREAM : FEED_PULL, RIG_DECODE);

  rig_play (rig);
  rig_expect (rig, oddities[__i__ / 2].shots);
}
GST_END_TEST

/* Only data of the size of RGB rows is taken for them. */
GST_START_TEST (test_true_indices_need_a_palette)
{
  GByteArray *file = add_frame (begin (10, 0, 0x43), 0);
  g_autoptr (Rig) rig = NULL;

  test_png (file, &(TestImage){ 5, 3, 8, 3, .samples = (guint16[5 * 3]){ 0 } });
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  outcome_expect_eos (rig, 1);
  outcome_expect_warning (rig, "no palette");
  rig_expect (rig, "0@0+100 0@100+100");
}
GST_END_TEST

static Suite *
writers_suite (void)
{
  Suite *suite = suite_create ("writers");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (
      tcase, test_plays_without_complaint, 0, 2 * G_N_ELEMENTS (oddities));
  tcase_add_test (tcase, test_true_indices_need_a_palette);
  return suite;
}

GST_CHECK_MAIN (writers)
