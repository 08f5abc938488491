/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/palette.h"

/* Colours that differ in only one byte, for each of the bytes. */
static void
test_holds_256_colors (void)
{
  for (guint shift = 0; shift < 32; shift += 8) {
    MngPalette palette = { 0 };

    g_assert_cmpint (mng_palette_find (&palette, 0), ==, -1);
    for (guint i = 0; i < 2 * MNG_PALETTE_SIZE; i++)
      g_assert_cmpint (
          mng_palette_add (&palette, (i % 256) << shift), ==, i % 256);
    g_assert_cmpint (mng_palette_add (&palette, 0x01010101), ==, -1);
    g_assert_cmpint (mng_palette_find (&palette, 0x01010101), ==, -1);
    g_assert_cmpint (mng_palette_find (&palette, 200u << shift), ==, 200);
    g_assert_cmpuint (palette.n_colors, ==, MNG_PALETTE_SIZE);
  }
}

static void
test_maps_pixels (void)
{
  static const guint32 pixels[] = { 7, 7, 0, 9, 7, 9, 9 };
  static const guint8 expected[] = { 0, 0, 1, 2, 0, 2, 2 };
  guint8 indices[G_N_ELEMENTS (pixels)];
  MngPalette palette = { 0 };

  g_assert_true (mng_palette_add_all (&palette, pixels, sizeof indices));
  mng_palette_map (&palette, pixels, indices, sizeof indices);
  g_assert_cmpmem (indices, sizeof indices, expected, sizeof expected);
}

static void
test_refuses_too_many (void)
{
  guint32 pixels[MNG_PALETTE_SIZE + 1];
  MngPalette palette = { 0 };

  for (guint i = 0; i < G_N_ELEMENTS (pixels); i++)
    pixels[i] = i;
  g_assert_true (mng_palette_add_all (&palette, pixels, MNG_PALETTE_SIZE));
  g_assert_false (
      mng_palette_add_all (&palette, pixels, G_N_ELEMENTS (pixels)));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/palette/holds-256-colors", test_holds_256_colors);
  g_test_add_func ("/palette/maps-pixels", test_maps_pixels);
  g_test_add_func ("/palette/refuses-too-many", test_refuses_too_many);
  return g_test_run ();
}
