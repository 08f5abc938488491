/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dictionary.h"

#include "knobs.h"
#include "support/parts.h"

/* The sides of an image. */
#define LARGE 64
#define SPREAD 4
/* Samples after these are 0, to keep files small. */
#define N_NOISY 64

/* A letter stands for a field, as in test_chunk(); a digit for a byte of at
 * most that value; n for a name that a fragment may ask for; and a bar for a
 * place where the chunk may end. */
static const char *const layouts[] = {
  "BACK hhh|3|h|1",
  "CLIP hh1wwww",
  "CLON hh|2|1|1|1ww",
  "DEFI h|1|1|ww|wwww",
  "DISC |h|h",
  "ENDL 2",
  "FRAM |4|02020w|1wwww",
  "FRAM 402000w",
  "FRAM 4n|02802ww|w",
  "IEND ",
  "IJNG ",
  "IPNG ",
  "JSEP ",
  "LOOP 2w|7ww|w",
  "MAGN |hh|5|h|h|hhhh|5",
  "MEND ",
  "MOVE hh1ww",
  "ORDR w4",
  "PAST h2wwh281ww1wwww|h201ww0wwww",
  "PLTE |bbb|bbbbbbbbb",
  "PPLT 500b|bb|b",
  "PROM 6b1",
  "SAVE ",
  "SEEK |n",
  "SHOW |h|h|7",
  "TERM 3|2ww",
  "cHRM |wwwwwwww",
  "cvAS |ww",
  "drFT ",
  "eXPI hn",
  "evNT 51n|05hn|053hbn|055wwwwhbn",
  "fPRI 1b",
  "gAMA |w",
  "pHYg |ww1",
  "pHYs |ww1",
  "bKGD |h|hh",
  "sRGB |3",
  "tIME hbbbbb",
  "tRNS |b|b|hh",
};

guint32
fuzz_pick_value (GRand *rand, guint size)
{
  static const guint32 edges[] = { 8, 16, 64, 70, 127, 255, 256, 65535, 65536,
    0x7ffffffe, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff };
  guint32 value = fuzz_pick (rand, 6)
      ? fuzz_pick (rand, 6)
      : edges[fuzz_pick (rand, G_N_ELEMENTS (edges))];

  return value & G_MAXUINT32 >> (32 - 8 * size);
}

static void
invent_chunk (GByteArray *out, GRand *rand)
{
  const char *layout = layouts[fuzz_pick (rand, G_N_ELEMENTS (layouts))];
  g_autoptr (GByteArray) data = g_byte_array_new ();

  for (const char *field = layout + 5; *field; field++) {
    guint size = *field == 'w' ? 4 : *field == 'h' ? 2 : 1;
    guint32 value;

    if (*field == '|' && fuzz_pick (rand, 4) == 0)
      break;
    if (*field == '|')
      continue;
    if (*field == 'n') {
      g_byte_array_append (
          data, (const guint8 *) (fuzz_pick (rand, 4) ? "a" : "b"), 1);
      continue;
    }
    value =
        g_htonl (g_ascii_isdigit (*field) ? fuzz_pick (rand, *field - '0' + 1)
                                          : fuzz_pick_value (rand, size));
    g_byte_array_append (data, (const guint8 *) &value + 4 - size, size);
  }
  test_chunk_data (out, layout, data->data, data->len);
}

static TestImage
pick_image (GRand *rand)
{
  static const guint8 types[][2] = { { 0, 1 }, { 0, 2 }, { 0, 4 }, { 0, 8 },
    { 0, 16 }, { 2, 8 }, { 2, 16 }, { 3, 1 }, { 3, 4 }, { 3, 8 }, { 4, 8 },
    { 4, 16 }, { 6, 8 }, { 6, 16 } };
  const guint8 *type = types[fuzz_pick (rand, G_N_ELEMENTS (types))];
  /* Only the larger size is handed to threads. */
  guint least = fuzz_pick (rand, 16) ? 1 : LARGE;
  TestImage image = { .color_type = type[0], .depth = type[1] };

  image.width = least + fuzz_pick (rand, SPREAD);
  image.height = least + fuzz_pick (rand, SPREAD);
  image.interlaced = fuzz_pick (rand, 4) == 0;
  image.filter_method = fuzz_pick (rand, 8) ? 0 : 64;
  image.row_filter = fuzz_pick (rand, 6);
  return image;
}

static void
begin_delta (GByteArray *out, const TestImage *image, GRand *rand)
{
  guint id = 1 + fuzz_pick (rand, 3), type = fuzz_pick (rand, 8),
        at = fuzz_pick (rand, 2);
  TestImage promoted = pick_image (rand);

  test_chunk (
      out, "DHDR", "hbbwwww", id, 0, type, image->width, image->height, at, at);
  if (fuzz_pick (rand, 3) == 0)
    test_chunk (out, "PROM", "bbb",
        promoted.color_type | (fuzz_pick (rand, 4) ? 0 : 8), promoted.depth,
        fuzz_pick (rand, 2));
}

static void
invent_image (GByteArray *out, GRand *rand)
{
  TestImage image = pick_image (rand);
  guint16 samples[4 * (LARGE + SPREAD) * (LARGE + SPREAD)] = { 0 };
  gboolean delta = fuzz_pick (rand, 2) > 0,
           header = !delta || fuzz_pick (rand, 2);

  for (gsize i = 0; i < N_NOISY; i++)
    samples[i] = (guint16) g_rand_int (rand);
  image.samples = samples;
  if (delta)
    begin_delta (out, &image, rand);
  else
    test_chunk (
        out, "DEFI", "hbb", fuzz_pick (rand, 4), 0, fuzz_pick (rand, 4) > 0);

  if (image.color_type == 0 && fuzz_pick (rand, 2)) {
    g_autoptr (GBytes) jpeg = part_jpeg (image.width, image.height, 1, FALSE);

    if (header)
      part_jhdr (out, image.width, image.height, 8 + 2 * fuzz_pick (rand, 4),
          image.depth);
    test_chunk (out, fuzz_pick (rand, 4) ? "JDAT" : "JDAA", "B", jpeg);
  } else if (header) {
    test_ihdr (out, &image);
  }
  if (image.color_type == 3)
    test_chunk (out, "PLTE", "www", g_rand_int (rand), 0, G_MAXUINT32);
  if (fuzz_pick (rand, 8) > 0)
    test_idat (out, &image);
  test_chunk (out, "IEND", "");
}

void
fuzz_invent (GByteArray *out, GRand *rand)
{
  if (fuzz_pick (rand, 3) == 0)
    invent_image (out, rand);
  else
    invent_chunk (out, rand);
}
