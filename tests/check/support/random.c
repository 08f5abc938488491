/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/random.h"

#include "support/writer.h"

/* Objects 1 and 2 may be frozen; 3 is concrete, 4 abstract and 5 a clone. */
enum
{
  CONCRETE = 3,
  ABSTRACT,
  CLONE,
};

typedef struct
{
  GRand *rand;
  TestRandomFlags flags;
  gint width, height;
  gboolean has_objects;
  TestImage concrete;
} Maker;

static gint
pick (Maker *maker, gint least, gint most)
{
  return g_rand_int_range (maker->rand, least, most + 1);
}

static TestImage
pick_format (Maker *maker, gboolean full)
{
  static const guint types[][2] = { { 2, 8 }, { 2, 8 }, { 6, 8 }, { 6, 8 },
    { 3, 8 }, { 3, 2 }, { 0, 1 }, { 0, 4 }, { 0, 16 }, { 4, 8 }, { 2, 16 },
    { 6, 16 } };
  const guint *type = types[pick (maker, 0, G_N_ELEMENTS (types) - 1)];
  TestImage image = {
    .color_type = type[0], .depth = type[1], .row_filter = 5
  };

  image.width = full ? maker->width : pick (maker, 1, maker->width);
  image.height = full ? maker->height : pick (maker, 1, maker->height);
  image.interlaced = pick (maker, 0, 5) == 0;
  return image;
}

static void
add_noise (Maker *maker, GByteArray *out, const char *type, guint size)
{
  guint8 data[768];

  for (guint i = 0; i < size; i++)
    data[i] = (guint8) pick (maker, 0, 255);
  test_chunk_data (out, type, data, size);
}

static void
add_data (Maker *maker, GByteArray *out, TestImage image)
{
  gsize n = (gsize) image.width * image.height * 4;
  g_autofree guint16 *samples = g_new (guint16, n);

  for (gsize i = 0; i < n; i++)
    samples[i] = i % 5 == 0 ? G_MAXUINT16 : (guint16) g_rand_int (maker->rand);
  image.samples = samples;
  test_idat (out, &image);
  test_chunk (out, "IEND", "");
}

static void
add_image (
    Maker *maker, GByteArray *out, guint id, gboolean full, TestImage image)
{
  gint x = full ? 0 : pick (maker, -2, maker->width - 1),
       y = full ? 0 : pick (maker, -2, maker->height - 1);

  test_chunk (out, "DEFI", "hbbww", id, id ? pick (maker, 0, 1) : 0,
      id == CONCRETE, x, y);
  test_ihdr (out, &image);
  if (image.color_type == 3)
    add_noise (maker, out, "PLTE", pick (maker, 0, 1) ? 3u << image.depth : 0);
  if (image.color_type == 3 && pick (maker, 0, 1))
    add_noise (maker, out, "tRNS", 3);
  add_data (maker, out, image);
  if (id != 0)
    test_chunk (out, "DEFI", "h", 0);
}

static void
add_fram (Maker *maker, GByteArray *out)
{
  gint mode = pick (maker, 0, 4), change = pick (maker, 1, 2),
       delay = pick (maker, 0, 3);
  gint left = pick (maker, -1, 3), bottom = maker->height - pick (maker, -1, 3);

  if (pick (maker, 0, 3) == 0)
    test_chunk (out, "FRAM", "bbbbbbwbwwww", mode, 0, change, 0,
        pick (maker, 1, 2), 0, delay, 0, left, maker->width, 0, bottom);
  else
    test_chunk (out, "FRAM", "bbbbbbw", mode, 0, change, 0, 0, 0, delay);
}

static void
add_setting (Maker *maker, GByteArray *out)
{
  gint a = pick (maker, 0, 65535), b = pick (maker, 0, 3),
       c = pick (maker, 0, 1);

  switch (pick (maker, 0, 4)) {
    case 0:
      test_chunk (out, "BACK", c ? "hhhb" : "hhhbhb", a, 0x8080, 65535 - a, b,
          1 + a % 4, a / 4 % 2);
      break;
    case 1:
      test_chunk (out, "gAMA", c ? "w" : "", 30000 + a);
      break;
    case 2:
      add_noise (maker, out, c ? "PLTE" : "tRNS", c ? 768 : 4);
      break;
    case 3:
      test_chunk (out, "MAGN", c ? "hhbh" : "", 0, 0, 1 + a % 5, 1 + b % 2);
      break;
    default:
      test_chunk (out, "sRGB", "b", 0);
  }
}

static void
add_delta (Maker *maker, GByteArray *out)
{
  TestImage block = maker->concrete;
  gint x = pick (maker, 0, (gint) block.width - 1),
       y = pick (maker, 0, (gint) block.height - 1);

  block.width = pick (maker, 1, (gint) block.width - x);
  block.height = pick (maker, 1, (gint) block.height - y);
  test_chunk (out, "DHDR", "hbbwwww", CONCRETE, 1, pick (maker, 0, 1) ? 1 : 4,
      block.width, block.height, x, y);
  add_data (maker, out, block);
}

static void
add_object_chunk (Maker *maker, GByteArray *out)
{
  gint a = pick (maker, 1, CLONE), b = pick (maker, 1, CLONE),
       x = pick (maker, -2, 3), y = pick (maker, -2, 3),
       mode = pick (maker, 0, 7);

  switch (pick (maker, 0, 7)) {
    case 0:
      test_chunk (out, "MOVE", "hhbww", MIN (a, b), MAX (a, b), mode % 2, x, y);
      break;
    case 1:
      test_chunk (out, "CLIP", "hhbwwww", a, a, 0, x, maker->width - y, y,
          maker->height - x);
      break;
    case 2:
      test_chunk (out, "DISC", "h", CLONE);
      test_chunk (
          out, "CLON", "hhbb", MIN (a, ABSTRACT), CLONE, mode % 2, mode / 4);
      break;
    case 3:
      test_chunk (out, "PAST", "hbwwhbbbwwbwwww", ABSTRACT, mode % 3, x, y, a,
          b % 3, mode % 5 * 2, 1, y, x, 0, 0, maker->width, 0, maker->height);
      break;
    case 4:
    case 5:
      add_delta (maker, out);
      break;
    default:
      test_chunk (out, "SHOW", "hhb", a, b, mode);
  }
}

static void
add_item (Maker *maker, GByteArray *out)
{
  gint kind = pick (maker, 0, maker->has_objects ? 13 : 5);

  if (kind <= 2)
    add_image (maker, out, 0, kind == 0, pick_format (maker, kind == 0));
  else if (kind <= 4)
    add_fram (maker, out);
  else if (kind == 5)
    add_setting (maker, out);
  else
    add_object_chunk (maker, out);
}

/* Takes @body. */
static void
add_loop (
    Maker *maker, GByteArray *out, guint level, gint count, GByteArray *body)
{
  gboolean unrolled = (maker->flags & TEST_RANDOM_UNROLLED) != 0;

  if (!unrolled)
    test_chunk (out, "LOOP", "bw", level, count);
  for (gint n = unrolled ? count : 1; n > 0; n--)
    g_byte_array_append (out, body->data, body->len);
  if (!unrolled)
    test_chunk (out, "ENDL", "b", level);
  g_byte_array_unref (body);
}

static GByteArray *
add_items (Maker *maker, GByteArray *out, gint most)
{
  for (gint n = pick (maker, 1, most); n > 0; n--)
    add_item (maker, out);
  return out;
}

static void
add_segment (Maker *maker, GByteArray *out, gboolean has_frozen)
{
  maker->has_objects = pick (maker, 0, 2) > 0;
  for (guint id = has_frozen ? CONCRETE : 1;
       maker->has_objects && id <= ABSTRACT; id++) {
    gboolean full = pick (maker, 0, 1);
    TestImage image = pick_format (maker, full);

    if (id == CONCRETE)
      maker->concrete = image;
    add_image (maker, out, id, full, image);
  }
  for (gint n = pick (maker, 1, 3); n > 0; n--) {
    GByteArray *body = add_items (maker, g_byte_array_new (), 4);
    GByteArray *inner = add_items (maker, g_byte_array_new (), 3);

    add_loop (maker, body, 2, pick (maker, 0, 2), inner);
    add_loop (maker, out, 1,
        pick (maker, 0, maker->flags & TEST_RANDOM_LONG ? 100 : 3), body);
    add_items (maker, out, 6);
  }
  if (maker->has_objects && pick (maker, 0, 1))
    test_chunk (out, "MAGN", "hhbh", ABSTRACT, ABSTRACT, pick (maker, 1, 5), 2);
}

GByteArray *
test_random_mng (guint32 seed, TestRandomFlags flags)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  Maker maker = { .rand = rand, .flags = flags };
  gint least = flags & TEST_RANDOM_LARGE ? 70 : 3,
       n_segments = pick (&maker, 1, 3);
  gboolean has_frozen = n_segments > 1 && pick (&maker, 0, 1);
  GByteArray *file;

  maker.width = pick (&maker, least, least * 2 + 8);
  maker.height = pick (&maker, least, least + 8);
  file = test_mng_new (maker.width, maker.height, pick (&maker, 5, 60));
  add_noise (&maker, file, "PLTE", 768);
  add_items (&maker, file, 3);
  for (guint id = 1; has_frozen && id < CONCRETE; id++)
    add_image (&maker, file, id, FALSE, pick_format (&maker, FALSE));
  if (n_segments > 1)
    test_chunk (file, "SAVE", "");
  for (gint n = 0; n < n_segments; n++) {
    if (n_segments > 1)
      test_chunk (file, "SEEK", "sb", "Part ", '1' + n);
    add_segment (&maker, file, has_frozen);
  }
  test_chunk (file, "MEND", "");
  return file;
}
