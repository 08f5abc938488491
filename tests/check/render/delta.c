/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every delta type and promotion on PNG parents of every format (MNG 6.1). */

#include <string.h>

#include "support/samples.h"

enum
{
  WIDTH = 11,
  HEIGHT = 6,
};

typedef enum
{
  ALL,
  ALPHA,
  COLOR,
} Channels;

/* The parent is shown first, so that a picture kept from then would tell. */
static GByteArray *
begin_file (const Samples *parent)
{
  GByteArray *file = test_mng_new (WIDTH, HEIGHT, 1);

  test_fram (file, 3, 1);
  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  samples_write (file, parent);
  return file;
}

static guint
rescale (guint value, guint from, guint to, gboolean zero_fill)
{
  if (to < from)
    return value >> (from - to);
  return zero_fill ? value << (to - from)
                   : value * ((1u << to) - 1) / ((1u << from) - 1);
}

static void
add_block (GRand *rand, GByteArray *file, Samples *object, guint type,
    SampleFormat format, gboolean with_ihdr)
{
  guint x = g_rand_int_range (rand, 0, 4), y = g_rand_int_range (rand, 0, 3),
        depth = object->format.depth;
  g_autofree Samples *block = samples_new (rand, format, 7, 3, FALSE);
  guint first = (type - 1) % 3 == ALPHA
      ? samples_channels (object->format.color_type) - 1
      : 0;
  TestImage image = samples_image (block);
  gboolean adds = type <= 3;

  test_chunk (
      file, "DHDR", "hbbwwww", 1, 1, type, block->width, block->height, x, y);
  if (with_ihdr)
    test_ihdr (file, &image);
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
  for (guint i = 0; i < block->width * block->height; i++) {
    guint16 *pixel =
        samples_at (object, x + i % block->width, y + i / block->width) + first;

    for (guint c = 0; c < samples_channels (format.color_type); c++)
      pixel[c] =
          (rescale (samples_at (block, i, 0)[c], format.depth, depth, adds) +
              (adds ? pixel[c] : 0)) %
          (1u << depth);
  }
}

static gboolean
fits (SampleFormat parent, Channels channels, SampleFormat delta)
{
  if (channels == ALL)
    return samples_channels (parent.color_type) ==
        samples_channels (delta.color_type);
  return parent.color_type >= 4 &&
      delta.color_type == (channels == ALPHA ? 0 : parent.color_type - 4);
}

static void
test_blocks (gconstpointer data)
{
  const SampleFormat *parent = data;
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);

  for (guint n = 0; n < 6 * G_N_ELEMENTS (sample_formats); n++) {
    SampleFormat format = sample_formats[n / 6];
    g_autofree Samples *object =
        samples_new (rand, *parent, WIDTH, HEIGHT, g_rand_boolean (rand));
    g_autoptr (GByteArray) file = begin_file (object);
    guint type = 1 + n % 6;

    if (!fits (*parent, n % 3, format))
      continue;
    /* The second inherits the depth of the first. */
    add_block (rand, file, object, type, format,
        format.depth != parent->depth || format.color_type == 3);
    add_block (rand, file, object, type, format, FALSE);
    samples_check (object, file, "delta type %u, colour type %u, depth %u",
        type, format.color_type, format.depth);
  }
}

static void
test_replacement (gconstpointer data)
{
  const SampleFormat *parent = data;
  g_autoptr (GRand) rand = g_rand_new_with_seed (4);

  for (guint n = 0; n < G_N_ELEMENTS (sample_formats); n++) {
    SampleFormat format = sample_formats[n];
    g_autofree Samples *object = samples_new (rand, *parent, 3, 2, FALSE);
    g_autofree Samples *child =
        samples_new (rand, format, WIDTH, HEIGHT, FALSE);
    g_autoptr (GByteArray) file = begin_file (object);
    TestImage image = samples_image (child);

    test_chunk (file, "DHDR", "hbbww", 1, 1, 0, WIDTH, HEIGHT);
    if (&sample_formats[n] == parent)
      memcpy (child->colors, object->colors, sizeof child->colors);
    else
      samples_write_head (file, child, &image);
    test_idat (file, &image);
    test_chunk (file, "IEND", "");
    add_block (rand, file, child, 1, format, FALSE);
    test_chunk (file, "DHDR", "hbb", 1, 1, 7);
    test_chunk (file, "IEND", "");
    samples_check (child, file, "colour type %u, depth %u", format.color_type,
        format.depth);
  }
}

static gboolean
is_promotion (SampleFormat from, SampleFormat to)
{
  if (to.depth < from.depth ||
      (to.color_type == from.color_type && to.depth == from.depth))
    return FALSE;
  if (to.color_type == 3)
    return from.color_type == 3;
  return (from.color_type & 6 & ~to.color_type) == 0;
}

static void
promote_pixel (Samples *from, guint i, Samples *to, gboolean zero_fill)
{
  guint type = from->format.color_type,
        depth = type == 3 ? 8 : from->format.depth,
        new_depth = to->format.depth;
  guint n_colors = to->format.color_type & 2 ? 3 : 1,
        alpha = (1u << new_depth) - 1;
  const guint16 *in = samples_at (from, i, 0);
  guint16 *out = samples_at (to, i, 0);

  if (to->format.color_type == 3) {
    *out = *in;
    return;
  }
  for (guint c = 0; c < n_colors; c++)
    out[c] = rescale (type == 3 ? from->colors[*in][c] : in[type & 2 ? c : 0],
        depth, new_depth, zero_fill);
  if (type >= 4)
    alpha =
        rescale (in[samples_channels (type) - 1], depth, new_depth, zero_fill);
  else if (type == 3 && from->alphas[*in] != 255)
    alpha = rescale (from->alphas[*in], depth, new_depth, zero_fill);
  else if (type != 3 && from->has_trns &&
      memcmp (in, from->key, samples_channels (type) * sizeof *in) == 0)
    alpha = 0;
  if (to->format.color_type >= 4)
    out[n_colors] = alpha;
}

static Samples *
promote (Samples *from, SampleFormat format, gboolean zero_fill)
{
  Samples *to = g_memdup2 (from, sizeof *from);

  to->format = format;
  to->has_trns &= format.color_type < 4 && from->format.color_type != 3;
  for (guint c = 0; c < 3; c++)
    to->key[c] =
        rescale (from->key[c], from->format.depth, format.depth, zero_fill);
  for (guint i = 0; i < WIDTH * HEIGHT; i++)
    promote_pixel (from, i, to, zero_fill);
  /* The palette stays as short as it was. */
  for (guint i = 1u << MIN (from->format.depth, 8); i < 256; i++)
    memset (to->colors[i], 0, 3);
  return to;
}

static void
test_promotions (gconstpointer data)
{
  const SampleFormat *parent = data;
  g_autoptr (GRand) rand = g_rand_new_with_seed (5);

  for (guint n = 0; n < 4 * G_N_ELEMENTS (sample_formats); n++) {
    SampleFormat format = sample_formats[n / 4];
    g_autofree Samples *object = samples_new (
                           rand, *parent, WIDTH, HEIGHT, n / 2 % 2 != 0),
                       *child = NULL;
    g_autoptr (GByteArray) file = begin_file (object);

    if (!is_promotion (*parent, format))
      continue;
    child = promote (object, format, n % 2 != 0);
    test_chunk (file, "DHDR", "hbb", 1, 1, 7);
    test_chunk (file, "PROM", "bbb", format.color_type, format.depth, n % 2);
    test_chunk (file, "IEND", "");
    add_block (rand, file, child, 1, format, FALSE);
    samples_check (child, file, "to colour type %u, depth %u, fill %u, tRNS %u",
        format.color_type, format.depth, n % 2, n / 2 % 2);
  }
}

static void
add_test (const char *kind, const SampleFormat *parent, GTestDataFunc func)
{
  g_autofree char *path = g_strdup_printf (
      "/deltas/%s/type-%u-depth-%u", kind, parent->color_type, parent->depth);

  g_test_add_data_func (path, parent, func);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (sample_formats); i++) {
    add_test ("blocks", &sample_formats[i], test_blocks);
    add_test ("replacement", &sample_formats[i], test_replacement);
    /* The last format cannot be promoted. */
    if (i + 1 < G_N_ELEMENTS (sample_formats))
      add_test ("promotions", &sample_formats[i], test_promotions);
  }
  return g_test_run ();
}
