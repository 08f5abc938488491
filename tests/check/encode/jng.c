/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* JNG stills. */

#include "compare.h"
#include "support/remux.h"

#define SIDE 32

/* A ramp across, with the alpha a ramp of @n_levels down. */
static TestClip *
new_ramp (gboolean has_color, guint n_levels)
{
  TestClip *clip = test_clip_new (SIDE, SIDE);
  guint16 *pixel = test_clip_add (clip, 1)->pixels;

  clip->settings.quality = 99;
  for (guint i = 0; i < SIDE * SIDE; i++, pixel += 4) {
    pixel[0] = pixel[1] = (guint16) (i % SIDE * 4 * 257);
    pixel[2] = has_color ? 0xffff : pixel[0];
    pixel[3] = (guint16) (0xffff -
        i / SIDE % n_levels * (0xffff / MAX (n_levels - 1, 1)));
  }
  return clip;
}

/* The colour types are those of JNG 1.0, 5.1.1. */
static void
test_least_layout (void)
{
  static const struct
  {
    gboolean has_color;
    guint n_levels;
    guint8 color_type, alpha_depth;
  } cases[] = { { FALSE, 1, 8, 0 }, { TRUE, 1, 10, 0 }, { FALSE, 2, 12, 8 },
    { TRUE, 256, 14, 8 }, { FALSE, 65536, 12, 16 } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestClip) clip =
        new_ramp (cases[i].has_color, cases[i].n_levels);
    g_autoptr (GByteArray) file = test_clip_make_jng (
        clip, &(MngJngSettings){ .quality = 99, .alpha_quality = 100 });
    g_autoptr (TestClip) play = test_decode (file);
    const guint8 *jhdr = test_find_chunk (file, "JHDR", 0).data;

    g_assert_cmpuint (jhdr[8], ==, cases[i].color_type);
    g_assert_cmpuint (jhdr[12], ==, cases[i].alpha_depth);
    test_assert_picture (test_clip_get (play, 0)->pixels, clip, 0, FALSE);
    test_assert_standard (file);
  }
}

static void
test_jpeg_alpha (void)
{
  g_autoptr (TestClip) clip = new_ramp (TRUE, 32);
  g_autoptr (GByteArray) file = test_clip_make_jng (clip,
      &(MngJngSettings){
          .quality = 50, .alpha_quality = 95, .aspect = { 3, 2 } });
  g_autoptr (TestClip) play = test_decode (file);

  g_assert_cmpuint (test_count_chunks (file, "JDAA"), ==, 1);
  g_assert_cmpuint (test_count_chunks (file, "IDAT"), ==, 0);
  for (guint i = 3; i < 4 * SIDE * SIDE; i += 4)
    g_assert_cmpint (ABS (test_clip_get (play, 0)->pixels[i] -
                         test_clip_get (clip, 0)->pixels[i]),
        <=, 0x0303);
  g_assert_cmpuint (play->settings.aspect.num, ==, 3);
  g_assert_cmpuint (play->settings.aspect.den, ==, 2);
  test_assert_standard (file);
}

static void
test_too_wide (void)
{
  static const guint32 row[65501];
  const MngPixels pixels = { .data = (const guint8 *) row,
    .size = { G_N_ELEMENTS (row), 1 },
    .pixel_size = 4 };
  MngProblem problem;

  g_assert_null (mng_jng_make_file (&pixels, &(MngJngSettings){ 0 }, &problem));
  g_assert_cmpstr (
      problem.text, ==, "JPEG cannot hold a side of more than 65500 pixels");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/jng/least-layout", test_least_layout);
  g_test_add_func ("/jng/jpeg-alpha", test_jpeg_alpha);
  g_test_add_func ("/jng/too-wide", test_too_wide);
  return g_test_run ();
}
