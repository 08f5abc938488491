/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* JNG images with 12-bit JPEG data, which only libjpeg-turbo 3 reads. The
 * expected pixels are those that were encoded. */

#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include "support/checks.h"
#include "support/writer.h"

enum
{
  SIDE = 16,
  PIXELS = SIDE * SIDE,
  /* JPEG's loss at quality 100, on a scale of 16 bits. Rounding to 8 bits is
   * off by up to 128. */
  TOLERANCE = 4 * 16,
  LEVEL_OF_8_BIT_VERSION = 0x40,
};

static const gboolean reads_12_bit = LIBJPEG_TURBO_VERSION_NUMBER >= 3000000;

static gboolean
skip_without_12_bit (void)
{
  if (!reads_12_bit)
    g_test_skip ("this libjpeg has no 12-bit JPEG");
  return !reads_12_bit;
}

/* A gradient of 12 bits. */
static guint
get_level (guint pixel, guint channel)
{
  return pixel * (4095 - 700 * channel) / (PIXELS - 1) + 300 * channel;
}

static guint
get_alpha (guint pixel, guint depth)
{
  return (pixel * 40503 >> 3) & ((1u << depth) - 1);
}

static GBytes *
make_12_bit_data (guint channels, TestJpegScans scans)
{
  guint16 samples[3 * PIXELS];

  for (guint i = 0; i < channels * PIXELS; i++)
    samples[i] = (guint16) get_level (i / channels, i % channels);
  return test_jpeg_encode (&(TestJpeg){
      SIDE, SIDE, channels, .samples_12 = samples, .scans = scans });
}

static GBytes *
make_8_bit_data (void)
{
  guint8 samples[PIXELS];

  memset (samples, LEVEL_OF_8_BIT_VERSION, sizeof samples);
  return test_jpeg_data (samples, SIDE, SIDE, 1, FALSE);
}

static void
write_jhdr (GByteArray *file, guint channels, guint depth, guint alpha_depth)
{
  test_chunk (file, "JHDR", "wwbbbbbbbb", SIDE, SIDE,
      8 + (channels == 3 ? 2 : 0) + (alpha_depth ? 4 : 0), depth, 8, 0,
      alpha_depth, 0, 0, 0);
}

static void
write_alpha (GByteArray *file, guint depth)
{
  guint16 samples[PIXELS];

  for (guint i = 0; i < PIXELS; i++)
    samples[i] = (guint16) get_alpha (i, depth);
  if (depth > 0)
    test_idat (file, &(TestImage){ SIDE, SIDE, depth, .samples = samples });
}

static TestPlay *
play_as (const GByteArray *file, MngLayout layout, guint n_warnings)
{
  TestOptions options = test_default_options ();
  TestPlay *play;

  options.render.layout = layout;
  play = test_play (file, &options);
  g_assert_cmpint (play->error.kind, ==, MNG_PROBLEM_NONE);
  g_assert_cmpuint (play->warnings->len, ==, n_warnings);
  return play;
}

/* A sample of a frame of either depth, on a scale of 16 bits. */
static gint
get_sample (const TestPlay *play, guint frame, gsize index)
{
  gsize size;
  const guint8 *data =
      g_bytes_get_data (test_frame (play, frame)->pixels, &size);

  return size == (gsize) 4 * PIXELS ? data[index] * 257
                                    : ((const guint16 *) data)[index];
}

/* @slack is what the depth of the output adds to the tolerance. */
static void
check_12_bit_frame (const TestPlay *play, guint frame, guint channels,
    guint alpha_depth, gint slack)
{
  for (guint i = 0; i < 4 * PIXELS; i++) {
    guint pixel = i / 4, c = i % 4;
    guint alpha = alpha_depth
        ? get_alpha (pixel, alpha_depth) * (65535 / ((1u << alpha_depth) - 1))
        : 65535;
    gint expected = (gint) (c == 3
            ? alpha
            : get_level (pixel, channels == 3 ? c : 0) * 65535 / 4095);
    gint found = get_sample (play, frame, i);

    if ((c == 3 || alpha > 0) &&
        ABS (found - expected) > slack + (c == 3 ? 0 : TOLERANCE)) {
      check_failed ("frame %u, %u channels, alpha %u: sample %u is %d, not %d",
          frame, channels, alpha_depth, i, found, expected);
      return;
    }
  }
}

static void
test_only_12_bit (void)
{
  static const guint alpha_depths[] = { 0, 2, 8, 16 };

  if (skip_without_12_bit ())
    return;
  for (guint n = 0; n < 4 * G_N_ELEMENTS (alpha_depths); n++) {
    guint channels = n & 1 ? 3 : 1, alpha_depth = alpha_depths[n / 4];
    g_autoptr (GBytes) data = make_12_bit_data (
        channels, n & 2 ? TEST_JPEG_PROGRESSIVE : TEST_JPEG_SEQUENTIAL);
    g_autoptr (GByteArray) file = test_file_new ("JNG");
    g_autoptr (TestPlay) deep = NULL, plain = NULL;

    write_jhdr (file, channels, 12, alpha_depth);
    write_alpha (file, alpha_depth);
    test_chunk (file, "JDAT", "B", data);
    test_chunk (file, "IEND", "");
    deep = play_as (file, MNG_LAYOUT_RGBA64, 0);
    check_12_bit_frame (deep, 0, channels, alpha_depth, 0);
    plain = play_as (file, MNG_LAYOUT_RGBA, 0);
    check_12_bit_frame (plain, 0, channels, alpha_depth, 128);
  }
}

static GByteArray *
make_both_versions (GBytes *second)
{
  g_autoptr (GBytes) first = make_8_bit_data ();
  GByteArray *file = test_file_new ("JNG");

  write_jhdr (file, 1, 20, 8);
  test_chunk (file, "JDAT", "B", first);
  write_alpha (file, 8);
  test_chunk (file, "JSEP", "");
  test_chunk (file, "JDAT", "B", second);
  test_chunk (file, "IEND", "");
  return file;
}

static void
check_8_bit_version (const GByteArray *file, MngLayout layout, guint n_warnings)
{
  g_autoptr (TestPlay) play = play_as (file, layout, n_warnings);

  g_assert_cmpint (get_sample (play, 0, 4), ==, LEVEL_OF_8_BIT_VERSION * 257L);
  g_assert_cmpint (get_sample (play, 0, 7), ==, get_alpha (1, 8) * 257L);
}

static void
test_both_versions (void)
{
  g_autoptr (GBytes) data = NULL, cut = NULL;
  g_autoptr (GByteArray) file = NULL, damaged = NULL;
  g_autoptr (TestPlay) deep = NULL;

  if (skip_without_12_bit ())
    return;
  data = make_12_bit_data (1, TEST_JPEG_SEQUENTIAL);
  file = make_both_versions (data);
  deep = play_as (file, MNG_LAYOUT_RGBA64, 0);
  check_12_bit_frame (deep, 0, 1, 8, 0);
  check_8_bit_version (file, MNG_LAYOUT_RGBA, 0);

  cut = g_bytes_new_from_bytes (data, 0, g_bytes_get_size (data) - 10);
  damaged = make_both_versions (cut);
  check_8_bit_version (damaged, MNG_LAYOUT_RGBA64, 1);
  check_8_bit_version (damaged, MNG_LAYOUT_RGBA, 0);
}

/* The colour keeps its depth while PROM and deltas change the alpha, and a
 * delta with no JHDR can bring 12-bit data. */
static void
test_deltas (void)
{
  g_autoptr (GByteArray) file = test_mng_new (SIDE, SIDE, 1);
  g_autoptr (GBytes) gray = NULL, color = NULL;
  g_autoptr (TestPlay) play = NULL;
  TestOptions options = test_default_options ();

  if (skip_without_12_bit ())
    return;
  gray = make_12_bit_data (1, TEST_JPEG_SEQUENTIAL);
  color = make_12_bit_data (3, TEST_JPEG_SEQUENTIAL);
  test_fram (file, 3, 1);
  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  write_jhdr (file, 1, 12, 0);
  test_chunk (file, "JDAT", "B", gray);
  test_chunk (file, "IEND", "");

  for (guint depth = 2; depth <= 8; depth *= 4) {
    test_chunk (file, "DHDR", "hbbwwww", 1, 2, 5, SIDE, SIDE, 0, 0);
    test_chunk (file, "PROM", "bbb", 14, depth, 0);
    write_alpha (file, depth);
    test_chunk (file, "IEND", "");
  }

  test_chunk (file, "DHDR", "hbbww", 1, 2, 0, SIDE, SIDE);
  test_chunk (file, "JDAT", "B", color);
  write_alpha (file, 8);
  test_chunk (file, "IEND", "");
  test_chunk (file, "MEND", "");

  options.render.layout = MNG_LAYOUT_RGBA64;
  play = test_play_clean (file, &options);
  g_assert_cmpuint (play->frames->len, ==, 4);
  check_12_bit_frame (play, 0, 1, 0, 0);
  check_12_bit_frame (play, 1, 1, 2, 0);
  check_12_bit_frame (play, 2, 1, 8, 0);
  check_12_bit_frame (play, 3, 3, 8, 0);
  check_seeks (file, play, &options, 1, "12-bit deltas");
}

/* Any libjpeg can make this: 8-bit data stays valid if its SOF0 becomes a SOF1
 * of 12 bits. Only the level shift changes, from 128 to 2048. */
static GBytes *
make_relabelled_data (void)
{
  GByteArray *jpeg = g_bytes_unref_to_array (make_8_bit_data ());
  guint8 *at = jpeg->data;

  while (at[0] != 0xff || at[1] != 0xc0)
    at++;
  at[1] = 0xc1;
  at[4] = 12;
  return g_byte_array_free_to_bytes (jpeg);
}

/* A 12-bit image on a red one hides it, or else is transparent and gets a
 * warning. Either way, a seek gives the same frame. */
static void
test_any_libjpeg (void)
{
  g_autoptr (GBytes) data = make_relabelled_data ();
  g_autoptr (GByteArray) file = test_mng_new (SIDE, SIDE, 1);
  g_autoptr (GByteArray) both = make_both_versions (data);
  g_autoptr (TestPlay) play = NULL;
  TestOptions options = test_default_options ();

  test_solid (file, SIDE, SIDE, 0xff0000ff);
  write_jhdr (file, 1, 12, 0);
  test_chunk (file, "JDAT", "B", data);
  test_chunk (file, "IEND", "");
  test_chunk (file, "MEND", "");
  play = play_as (file, MNG_LAYOUT_RGBA, reads_12_bit ? 0 : 1);
  if (reads_12_bit) {
    /* (2048 + 0x40 - 128) * 255 / 4095 */
    g_assert_cmphex (test_pixel (play, 1, 0, 0), ==, 0x7c7c7cff);
    g_assert_true (test_frame (play, 1)->sync);
    check_seeks (file, play, &options, 1, "12-bit image");
    return;
  }
  g_assert_cmphex (test_pixel (play, 1, 0, 0), ==, 0xff0000ff);
  g_assert_false (test_frame (play, 1)->sync);
  g_assert_nonnull (strstr (
      g_array_index (play->warnings, MngProblem, 0).text, "libjpeg-turbo 3"));
  check_8_bit_version (both, MNG_LAYOUT_RGBA64, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  g_test_add_func ("/jpeg/12-bit/only", test_only_12_bit);
  g_test_add_func ("/jpeg/12-bit/both-versions", test_both_versions);
  g_test_add_func ("/jpeg/12-bit/deltas", test_deltas);
  g_test_add_func ("/jpeg/12-bit/any-libjpeg", test_any_libjpeg);
  return g_test_run ();
}
