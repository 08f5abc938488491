/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/difference.h"

#define WIDTH 9
#define HEIGHT 7
#define OPAQUE GUINT32_TO_BE (0x102030ff)
#define TRANSLUCENT GUINT32_TO_BE (0xfffffffe)

/* With room for 16 bits, and a gap after each row. */
typedef guint32 Rows[HEIGHT][2 * WIDTH + 1];

static MngPixels
view (Rows rows, guint8 pixel_size)
{
  return (MngPixels){ .data = (const guint8 *) rows,
    .stride = sizeof rows[0],
    .size = { WIDTH, HEIGHT },
    .pixel_size = pixel_size };
}

static void
test_finds_the_smallest_rectangle (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint round = 0; round < 400; round++) {
    guint8 size = round % 2 ? 8 : 4;
    Rows old = { 0 }, new = { 0 };
    MngPixels before = view (old, size), after = view (new, size);
    MngRect expected = { 0 }, found;

    new[3][(gsize) 2 * WIDTH] = 1;
    for (guint i = 0; i < round / 2 % 5; i++) {
      gint x = g_rand_int_range (rand, 0, WIDTH);
      gint y = g_rand_int_range (rand, 0, HEIGHT);

      ((guint8 *) new[y])[x * size + g_rand_int_range (rand, 0, size)] = 1;
      expected = mng_rect_union (expected, mng_rect_at (x, y, 1, 1));
    }
    if (mng_rect_is_empty (expected))
      expected = mng_rect_at (0, 0, 1, 1);
    found = mng_difference_find (&before, &after);
    g_assert_cmpmem (&found, sizeof found, &expected, sizeof expected);
  }
}

static void
test_unchanged_pixels_become_holes (void)
{
  static const guint32 expected[] = { 5, 0, 0, 0, 0, 6 };
  Rows old = { [2][4] = 4, [3][5] = 7 };
  Rows new = { [2][3] = 5, [2][4] = 4, [3][5] = 6 };
  MngPixels before = view (old, 4), after = view (new, 4);
  g_auto (MngPixels) patch = { 0 };

  g_assert_true (mng_difference_cut_out (
      &patch, &before, &after, mng_rect_at (3, 2, 3, 2)));
  g_assert_true (mng_size_equal (patch.size, (MngSize){ 3, 2 }));
  g_assert_cmpmem (patch.data, 2 * patch.stride, expected, sizeof expected);
}

static void
test_only_sparse_opaque_changes_blend (void)
{
  Rows old = { [1][1] = TRANSLUCENT }, new = { [1][1] = TRANSLUCENT };
  MngPixels before = view (old, 4), after = view (new, 4);
  MngRect whole = mng_rect_at (0, 0, WIDTH, HEIGHT);

  g_assert_false (mng_difference_is_worth_blending (&before, &after, whole));
  new[0][0] = new[6][8] = OPAQUE;
  g_assert_true (mng_difference_is_worth_blending (&before, &after, whole));
  g_assert_false (mng_difference_is_worth_blending (
      &before, &after, mng_rect_at (0, 0, 2, 1)));
  new[4][4] = TRANSLUCENT;
  g_assert_false (mng_difference_is_worth_blending (&before, &after, whole));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/difference/rectangle", test_finds_the_smallest_rectangle);
  g_test_add_func ("/difference/holes", test_unchanged_pixels_become_holes);
  g_test_add_func ("/difference/blend", test_only_sparse_opaque_changes_blend);
  return g_test_run ();
}
