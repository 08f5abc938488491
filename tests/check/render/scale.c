/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Both scalers against their definitions, at random sizes. */

#include "render/canvas/scale.h"

#define N_ROUNDS 300

static MngRaster
make_noise (GRand *rand, guint32 width, guint32 height, guint8 channels)
{
  MngRaster raster = { .stride = (gsize) width * channels + 3,
    .width = width,
    .height = height,
    .channels = channels,
    .bytes = 1 };

  raster.data = g_malloc (raster.stride * height);
  for (gsize i = 0; i < raster.stride * height; i++)
    raster.data[i] = (guint8) g_rand_int (rand);
  return raster;
}

static void
test_nearest (void)
{
  static const guint8 sizes[] = { 1, 3, 4, 8 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint round = 0; round < N_ROUNDS; round++) {
    guint8 size = sizes[round % 4];
    guint factor = round % 5;
    MngRaster src = make_noise (rand, 1 + round % 41, 1 + round % 7, size);
    MngRaster dst = make_noise (rand,
        factor ? factor * src.width : 1 + g_rand_int (rand) % 60,
        1 + g_rand_int (rand) % 12, size);

    mng_scale_nearest (&src, &dst);
    for (gsize y = 0; y < dst.height; y++) {
      for (gsize x = 0; x < dst.width; x++)
        g_assert_cmpmem (mng_raster_at (&dst, x, y), size,
            mng_raster_at (&src, (x * src.width + src.width / 2) / dst.width,
                (y * src.height + src.height / 2) / dst.height),
            size);
    }
    g_free (src.data);
    g_free (dst.data);
  }
}

/* Both rasters are laid on a grid that is fine enough for either. Colours are
 * compared as they show over black. */
static void
check_mean (const MngRaster *src, const MngRaster *dst, gsize x, gsize y)
{
  const guint8 *pixel = mng_raster_at (dst, x, y);

  for (guint c = 0; c < 4; c++) {
    gdouble sum = 0;

    for (gsize v = y * src->height; v < (y + 1) * src->height; v++) {
      for (gsize u = x * src->width; u < (x + 1) * src->width; u++) {
        const guint8 *part =
            mng_raster_at (src, u / dst->width, v / dst->height);

        sum += part[c] * (c < 3 ? part[3] / 255.0 : 1);
      }
    }
    g_assert_cmpfloat_with_epsilon (pixel[c] * (c < 3 ? pixel[3] / 255.0 : 1),
        sum / src->width / src->height, 2);
  }
}

static void
test_evenly (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (guint round = 0; round < N_ROUNDS; round++) {
    MngRaster src = make_noise (rand, 1 + round % 37, 1 + round % 5, 4);
    MngRaster dst = make_noise (rand, src.width + g_rand_int (rand) % 12,
        src.height + g_rand_int (rand) % 9, 4);

    /* Runs of equal alpha are mixed in blocks. */
    for (guint32 i = 0; round % 2 && i < src.width * src.height; i++) {
      if (g_rand_int (rand) % 40 != 0)
        mng_raster_at (&src, i % src.width, i / src.width)[3] =
            round % 3 ? 255 : 90;
    }
    mng_scale_evenly (&src, &dst);
    for (guint32 i = 0; i < dst.width * dst.height; i++)
      check_mean (&src, &dst, i % dst.width, i / dst.width);
    g_free (src.data);
    g_free (dst.data);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/scale/nearest", test_nearest);
  g_test_add_func ("/scale/evenly", test_evenly);
  return g_test_run ();
}
