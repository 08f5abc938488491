/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNG and JNG images of every kind. */

#include <string.h>

#include "support/play.h"
#include "support/samples.h"

static gboolean
check_png (GRand *rand, SampleFormat format, const guint *size, guint variant,
    guint row_filter)
{
  g_autofree Samples *samples =
      samples_new (rand, format, size[0], size[1], (variant & 1) != 0);
  g_autoptr (GByteArray) file = test_mng_new (size[0], size[1], 1);
  TestImage image = samples_image (samples);

  image.interlaced = (variant & 2) != 0;
  image.filter_method = variant & 4 ? 64 : 0;
  image.row_filter = row_filter;
  samples_write_head (file, samples, &image);
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
  return samples_check (samples, file, "%ux%u, variant %u, filter %u", size[0],
      size[1], variant, row_filter);
}

/* With and without tRNS, Adam7 and filter method 64, at sizes that leave passes
 * empty and bytes part full. */
static void
test_png_format (gconstpointer data)
{
  static const guint sizes[][2] = { { 1, 1 }, { 2, 5 }, { 5, 2 }, { 9, 9 },
    { 33, 17 } };
  const SampleFormat *format = data;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  guint n_variants = samples_channels (format->color_type) >= 3 ? 8 : 4;

  for (guint n = 0; n < G_N_ELEMENTS (sizes) * n_variants * 6; n++) {
    if (!check_png (rand, *format, sizes[n / 6 / n_variants],
            n / 6 % n_variants, n % 6))
      return;
  }
}

/* Runs that repeat the row above are copied, from memory that the indices are
 * being converted in. */
static void
test_repeated_rows (void)
{
  static const guint sizes[][2] = { { 33, 33 }, { 16, 68 }, { 64, 2 } };
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);

  for (guint n = 0; n < 8 * G_N_ELEMENTS (sizes); n++) {
    const guint width = sizes[n / 8][0], height = sizes[n / 8][1];
    SampleFormat format = { n & 1 ? 3 : 0, n & 2 ? 8 : 4 };
    g_autofree Samples *samples =
        samples_new (rand, format, width, height, (n & 4) != 0);
    g_autoptr (GByteArray) file = test_mng_new (width, height, 1);

    for (guint i = width; i < width * height; i++) {
      if (g_rand_int_range (rand, 0, 40) > 0)
        samples->values[i] = samples->values[i - width];
    }
    samples_write (file, samples);
    samples_check (samples, file, "case %u", n);
  }
}

/* Writes up to @n bytes of @data from @at on. */
static void
write_part (GByteArray *file, const char *type, GBytes *data, gsize at, gsize n)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data (data, &size);

  if (at <= size)
    test_chunk_data (file, type, bytes + at, MIN (n, size - at));
}

static void
test_idat_splits (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);
  g_autofree Samples *samples =
      samples_new (rand, (SampleFormat){ 2, 8 }, 4, 3, FALSE);
  TestImage image = samples_image (samples);
  g_autoptr (GBytes) data = test_image_data (&image);

  for (gsize cut = 0; cut <= g_bytes_get_size (data); cut++) {
    g_autoptr (GByteArray) file = test_mng_new (4, 3, 1);

    test_ihdr (file, &image);
    write_part (file, "IDAT", data, 0, cut);
    test_chunk (file, "IDAT", "");
    write_part (file, "IDAT", data, cut, G_MAXSIZE);
    test_chunk (file, "IEND", "");
    samples_check (samples, file, "cut at %u", (guint) cut);
  }
}

enum
{
  JNG_WIDTH = 19,
  JNG_HEIGHT = 10,
  JNG_PIXELS = JNG_WIDTH * JNG_HEIGHT,
  JDAA = 100, /* in place of an alpha depth */
};

typedef enum
{
  ALPHA_FIRST,
  ALPHA_LAST,
  INTERLEAVED,
  N_ORDERS,
} Order;

/* Paints gradients in @channels of @picture from @first on, and encodes them.
 */
static GBytes *
make_jpeg (Picture *picture, guint first, guint channels, gboolean progressive)
{
  guint8 samples[3 * JNG_PIXELS];

  for (guint i = 0; i < JNG_PIXELS; i++) {
    guint x = i % JNG_WIDTH, y = i / JNG_WIDTH;
    guint8 levels[] = { 20 + 11 * x, 230 - 20 * y, 40 + 5 * x + 9 * y,
      250 - 7 * x - 10 * y };

    for (guint c = first; c < (first ? 4 : 3); c++)
      picture_at (picture, x, y)[c] = 257 * levels[channels == 1 ? first : c];
    memcpy (samples + (gsize) i * channels, levels + first, channels);
  }
  return test_jpeg_data (samples, JNG_WIDTH, JNG_HEIGHT, channels, progressive);
}

static GBytes *
make_alpha (Picture *picture, guint depth)
{
  guint16 samples[JNG_PIXELS];

  if (depth == JDAA)
    return make_jpeg (picture, 3, 1, FALSE);
  for (guint i = 0; i < JNG_PIXELS; i++) {
    guint most = depth ? (1u << depth) - 1 : 1;

    samples[i] = depth ? (i * 40503 >> 3) & most : most;
    picture_at (picture, i, 0)[3] = samples[i] * (65535 / most);
  }
  return depth ? test_image_data (&(TestImage){ .width = JNG_WIDTH,
                     .height = JNG_HEIGHT,
                     .depth = depth,
                     .samples = samples,
                     .row_filter = 5 })
               : g_bytes_new (NULL, 0);
}

static void
check_jng (guint alpha_depth, gboolean color, gboolean progressive,
    gboolean standalone, Order order)
{
  g_autoptr (Picture) picture = picture_new_transparent (JNG_WIDTH, JNG_HEIGHT);
  g_autoptr (GBytes) jpeg = make_jpeg (picture, 0, color ? 3 : 1, progressive);
  g_autoptr (GBytes) alpha = make_alpha (picture, alpha_depth);
  g_autoptr (GByteArray) file = standalone
      ? test_file_new ("JNG")
      : test_mng_new (JNG_WIDTH, JNG_HEIGHT, 1);
  g_autofree char *what =
      g_strdup_printf ("color %d, progressive %d, standalone %d, order %d",
          color, progressive, standalone, order);
  const char *alpha_type = alpha_depth == JDAA ? "JDAA" : "IDAT";
  TestOptions options = test_default_options ();
  g_autoptr (TestPlay) play = NULL;
  gsize step = order == INTERLEAVED ? 23 : 4096;
  const guint16 *pixels;

  test_chunk (file, "JHDR", "wwbbbbbbbb", JNG_WIDTH, JNG_HEIGHT,
      8 + (color ? 2 : 0) + (alpha_depth ? 4 : 0), 8, 8, progressive ? 8 : 0,
      alpha_depth == JDAA ? 8 : alpha_depth, alpha_depth == JDAA ? 8 : 0, 0, 0);
  for (gsize at = 0; at < 4096; at += step) {
    if (alpha_depth && order == ALPHA_FIRST)
      write_part (file, alpha_type, alpha, at, step);
    write_part (file, "JDAT", jpeg, at, step);
    if (alpha_depth && order != ALPHA_FIRST)
      write_part (file, alpha_type, alpha, at, step);
  }
  test_chunk (file, "IEND", "");
  if (!standalone)
    test_chunk (file, "MEND", "");
  options.render.layout = MNG_LAYOUT_RGBA64;
  play = test_play_clean (file, &options);
  g_assert_cmpuint (play->frames->len, ==, 1);
  g_assert_cmpuint (test_frame (play, 0)->duration, ==,
      standalone ? MNG_TIME_NONE : MNG_SECOND);
  picture_check (picture, test_frame (play, 0)->pixels, 3 * 257, what);
  pixels = g_bytes_get_data (test_frame (play, 0)->pixels, NULL);
  for (gsize i = 3; alpha_depth != JDAA && i < (gsize) 4 * JNG_PIXELS; i += 4)
    g_assert_cmpuint (pixels[i], ==, picture->rgba[i]);
}

static void
test_jng (gconstpointer alpha_depth)
{
  for (guint n = 0; n < 8 * N_ORDERS; n++)
    check_jng (*(const guint *) alpha_depth, n % 2 != 0, n / 2 % 2 != 0,
        n / 4 % 2 != 0, n / 8);
}

int
main (int argc, char **argv)
{
  static const guint alpha_depths[] = { 0, 1, 2, 4, 8, 16, JDAA };

  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (sample_formats); i++) {
    g_autofree char *path = g_strdup_printf ("/images/png/type-%u-depth-%u",
        sample_formats[i].color_type, sample_formats[i].depth);

    g_test_add_data_func (path, &sample_formats[i], test_png_format);
  }
  g_test_add_func ("/images/png/repeated-rows", test_repeated_rows);
  g_test_add_func ("/images/png/idat-splits", test_idat_splits);
  for (guint i = 0; i < G_N_ELEMENTS (alpha_depths); i++) {
    g_autofree char *path =
        g_strdup_printf ("/images/jng/alpha-%u", alpha_depths[i]);

    g_test_add_data_func (
        alpha_depths[i] == JDAA ? "/images/jng/alpha-jdaa" : path,
        &alpha_depths[i], test_jng);
  }
  return g_test_run ();
}
