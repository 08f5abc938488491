/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The core's threaded decoding, without GStreamer. */

#include "support/parts.h"
#include "support/play.h"
#include "support/random.h"

#define N_SEEDS 8
#define SIDE 96

static void
expect_same_with_threads (const GByteArray *file, guint64 max_memory)
{
  TestOptions options = test_default_options ();
  g_autoptr (TestPlay) alone = NULL;

  options.render.max_memory = max_memory;
  alone = test_play (file, &options);
  g_assert_cmpstr (alone->error.text, ==, "");
  for (options.n_threads = 2; options.n_threads <= 8; options.n_threads *= 4) {
    g_autoptr (TestPlay) play = test_play (file, &options);

    g_assert_cmpuint (play->frames->len, ==, alone->frames->len);
    g_assert_cmpuint (play->warnings->len, ==, alone->warnings->len);
    for (guint n = 0; n < play->frames->len; n++)
      g_assert_true (g_bytes_equal (
          test_frame (play, n)->pixels, test_frame (alone, n)->pixels));
  }
}

static void
test_random_files (void)
{
  for (guint seed = 0; seed < N_SEEDS; seed++) {
    g_autoptr (GByteArray) file = test_random_mng (seed, TEST_RANDOM_LARGE);

    expect_same_with_threads (file, 1 << 30);
  }
}

/* The threads share the colour cache, which twelve spaces overflow. */
static GByteArray *
make_jngs (void)
{
  g_autoptr (GBytes) jpeg = part_jpeg (SIDE, SIDE, 3, TRUE);
  GByteArray *file = test_mng_new (SIDE, SIDE, 10);

  for (guint n = 0; n < 40; n++) {
    test_chunk (file, "cHRM", "wwwwwwww", 31270, 32900, 64000, 33000,
        21000 + n / 2 % 12, 71000, 15000, 6000);
    part_jhdr (file, SIDE - (n % 7 == 0), SIDE, 10, 0);
    test_chunk (file, "JDAT", "B", jpeg);
    test_chunk (file, "IEND", "");
  }
  test_chunk (file, "MEND", "");
  return file;
}

static void
test_colors_and_damage (void)
{
  g_autoptr (GByteArray) file = make_jngs ();

  expect_same_with_threads (file, 1 << 30);
}

/* Objects fill nearly all of the memory, so work done ahead has to give way. */
static void
test_little_memory (void)
{
  g_autoptr (GByteArray) file = test_mng_new (SIDE, SIDE, 10);

  for (guint n = 0; n < 100; n++) {
    test_chunk (file, "DEFI", "h", 1 + n % 50);
    test_solid (file, SIDE, SIDE, n << 16 | 0x80);
  }
  test_chunk (file, "MEND", "");
  expect_same_with_threads (file, (guint64) 107 * 4 * SIDE * SIDE);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/threads/random-files", test_random_files);
  g_test_add_func ("/threads/colors-and-damage", test_colors_and_damage);
  g_test_add_func ("/threads/little-memory", test_little_memory);
  return g_test_run ();
}
