/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "seeds.h"

#include "chunk/chunk.h"
#include "dialect/samples.h"
#include "support/parts.h"
#include "support/random.h"

#define N_RANDOM 40
#define SIDE 4

static const guint16 samples[SIDE * SIDE * 4] = { 1, 2, 3, 0xffff, 5, 0x8001, 7,
  0, 9 };

static TestImage
small_image (guint color_type, guint depth)
{
  return (TestImage){ SIDE, SIDE, depth, color_type, samples, .row_filter = 5 };
}

static void
end_with_idat (GByteArray *file, guint color_type, guint depth)
{
  TestImage image = small_image (color_type, depth);

  test_idat (file, &image);
  test_chunk (file, "IEND", "");
}

static void
begin_delta (GByteArray *file, guint type)
{
  test_chunk (file, "DHDR", "hbbwwww", 1, 0, type, SIDE, SIDE, 0, 0);
}

static void
add_jng (GByteArray *file)
{
  g_autoptr (GBytes) color = part_jpeg (SIDE, SIDE, 3, TRUE);

  part_jhdr (file, SIDE, SIDE, 14, 4);
  test_chunk (file, "JDAT", "B", color);
  end_with_idat (file, 0, 4);
}

static void
add_jng_deltas (GByteArray *file)
{
  g_autoptr (GBytes) gray = part_jpeg (SIDE, SIDE, 1, FALSE);

  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  add_jng (file);
  begin_delta (file, 2);
  test_chunk (file, "PROM", "bbb", 14, 16, 1);
  end_with_idat (file, 0, 16);
  begin_delta (file, 5);
  test_chunk (file, "JDAA", "B", gray);
  test_chunk (file, "IEND", "");
  begin_delta (file, 0);
  part_jhdr (file, SIDE, SIDE, 12, 8);
  test_chunk (file, "JDAT", "B", gray);
  test_chunk (file, "JDAA", "B", gray);
  test_chunk (file, "JSEP", "");
  test_chunk (file, "IEND", "");
}

static void
add_png_deltas (GByteArray *file)
{
  /* The colour type of each delta's data, once the object is RGBA. */
  static const guint color_types[] = { 6, 6, 0, 2, 6, 0, 2 };
  TestImage image = small_image (3, 4);

  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  test_ihdr (file, &image);
  test_chunk (file, "PLTE", "www", 0x01020304, 0x05060708, 0xf0e0d0c0);
  test_chunk (file, "tRNS", "h", 0x80);
  end_with_idat (file, 3, 4);
  test_chunk (file, "CLON", "hhb", 1, 2, 1);
  begin_delta (file, 1);
  test_chunk (file, "PPLT", "bbbww", 5, 1, 2, 0x10203040, 0x50607080);
  test_chunk (file, "DROP", "s", "tRNSgAMA");
  end_with_idat (file, 3, 4);
  for (guint type = 0; type < G_N_ELEMENTS (color_types); type++) {
    begin_delta (file, type);
    if (type == 0)
      test_chunk (file, "PROM", "bbb", 6, 16, 0);
    end_with_idat (file, color_types[type], 16);
  }
  test_chunk (file, "MAGN", "hhbh", 1, 2, 4, 2);
}

static void
add_colors (GByteArray *file)
{
  g_autoptr (GByteArray) curve = g_byte_array_new ();
  TestImage image = small_image (4, 8);

  part_words (curve, 4, MNG_TYPE ('c', 'u', 'r', 'v'), 0, 1, 0x01000000);
  test_chunk (file, "cHRM", "wwwwwwww", 31270, 32900, 64000, 33000, 21000,
      71000, 15000, 6000);
  test_chunk (file, "BACK", "hhhb", 100, 20000, 40000, 1);
  test_solid (file, SIDE, SIDE, 0x204060ff);
  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  test_ihdr (file, &image);
  part_iccp (file, "GRAY", "kTRC", curve);
  end_with_idat (file, 4, 8);
  test_chunk (file, "DHDR", "hbb", 1, 0, 7);
  test_chunk (file, "DBYK", "sbs", "iCCP", 0, "profile");
  test_chunk (file, "IEND", "");
}

static void
add_text (GByteArray *file)
{
  g_autoptr (GBytes) packed = test_deflate ("caf\xc3\xa9\t\xe2\x80\xae", 9);

  test_chunk (file, "nEED", "zzs", "MNG-1.0", "PAST", "draft 64");
  test_chunk (file, "tEXt", "zs", "Title", "Caf\xe9");
  test_chunk (file, "zTXt", "zbB", "Note", 0, packed);
  test_chunk (file, "iTXt", "zbbzzB", "Author", 1, 0, "fr", "Auteur", packed);
  test_chunk (file, "tIME", "hbbbbb", 2001, 1, 31, 12, 0, 60);
  test_chunk (file, "pHYg", "wwb", 2, 3, 0);
  test_solid (file, SIDE, SIDE, 0x10203040);
}

static void
add_endless_sprite (GByteArray *file)
{
  part_basis (file, 1, 2, 2, FALSE);
  test_chunk (file, "SAVE", "");
  test_chunk (file, "TERM", "bbww", 3, 2, 5, 2);
  test_chunk (file, "SEEK", "s", "Again");
  test_chunk (file, "LOOP", "bw", 0, 0x7fffffff);
  test_chunk (file, "MOVE", "hhbww", 1, 1, 1, 1, 0);
  test_chunk (file, "SHOW", "h", 1);
  test_chunk (file, "ENDL", "b", 0);
  test_chunk (file, "PAST", "hbwwhbbbwwbwwww", 0, 0, 0, 0, 1, 0, 8, 0, 0, 0, 0,
      0, 9, 0, 9);
}

/* Large enough for the threads, in few bytes. */
static void
add_recording (GByteArray *file)
{
  test_chunk (file, "TERM", "bbww", 3, 1, 0, 2);
  for (guint n = 0; n < 6; n++)
    test_solid (file, 64, 64, n % 2 ? 0x112233ff * n | 0xff : 0x44556677);
}

/* Images that mng2video copies. */
static void
add_plain_images (GByteArray *file)
{
  TestImage image = small_image (2, 8);

  for (guint n = 0; n < 4; n++) {
    image.row_filter = n;
    image.samples = samples + n;
    test_ihdr (file, &image);
    test_idat (file, &image);
    test_chunk (file, "IEND", "");
  }
}

static void
add_translucent_images (GByteArray *file)
{
  test_chunk (file, "FRAM", "b", 3);
  for (guint n = 0; n < 4; n++)
    test_solid (file, SIDE, SIDE, 0x11223344 * n);
}

/* A menu: its first segment waits for a signal, and the second for a key. */
static void
add_menu (GByteArray *file)
{
  test_chunk (file, "evNT", "bbzbbwwwws", 4, 0, "a", 2, 1, 0, 3, 0, 3, "b");
  test_chunk (file, "SAVE", "");
  test_chunk (file, "SEEK", "s", "a");
  test_chunk (file, "FRAM", "bbbbbbwww", 1, 0, 1, 7, 0, 1, 1, 9, 2);
  test_solid (file, SIDE, SIDE, 0x102030ff);
  test_chunk (file, "SEEK", "s", "b");
  test_chunk (file, "LOOP", "bwbww", 0, 9, 2, 1, 20);
  test_solid (file, SIDE, SIDE, 0x405060ff);
  test_chunk (file, "ENDL", "b", 0);
}

/* Layers are waiting for a delay where TERM's repeats begin. */
static void
add_late_term (GByteArray *file)
{
  test_solid (file, SIDE, SIDE, 0x102030ff);
  test_chunk (file, "FRAM", "bbbbbbw", 1, 0, 2, 0, 0, 0, 0);
  test_solid (file, 2, 2, 0x40506070);
  test_chunk (file, "SAVE", "");
  test_chunk (file, "TERM", "bbww", 3, 2, 0, 2);
  test_chunk (file, "SEEK", "s", "a");
  test_solid (file, 1, 1, 0x708090ff);
}

GPtrArray *
fuzz_seeds (void)
{
  static void (*const bodies[]) (GByteArray *) = { add_jng_deltas,
    add_png_deltas, add_colors, add_text, add_endless_sprite, add_recording,
    add_plain_images, add_translucent_images, add_menu, add_late_term };
  GPtrArray *seeds =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_byte_array_unref);
  GByteArray *file;

  for (guint seed = 0; seed < N_RANDOM; seed++)
    g_ptr_array_add (seeds, test_random_mng (seed, 0));
  /* The rate and the knobs vary. */
  for (guint n = 0; n < 4 * G_N_ELEMENTS (bodies); n++) {
    g_ptr_array_add (seeds, file = test_file_new ("MNG"));
    test_chunk (file, "MHDR", "wwwwwww", SIDE, SIDE, n % 4 * 5, n, 0, 0, 0);
    bodies[n / 4](file);
    test_chunk (file, "MEND", "");
  }
  g_ptr_array_add (seeds, file = test_file_new ("JNG"));
  add_jng (file);
  g_ptr_array_add (seeds, file = test_file_new ("PNG"));
  test_solid (file, SIDE, SIDE, 0x10203040);
  g_ptr_array_extend_and_steal (seeds, test_dialect_samples ());
  return seeds;
}
