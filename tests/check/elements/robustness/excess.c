/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "excess.h"

#include "config.h"

#include "chunk/chunk.h"
#include "support/parts.h"

#include <string.h>

#define MIB (1u << 20)
#define MANY 0x7ffffffe /* the largest count that is not endless */
#define LARGE 8192

static GByteArray *
begin (void)
{
  return test_mng_new (16, 16, 10);
}

static GByteArray *
begin_loop (GByteArray *file, guint level, guint count)
{
  test_chunk (file, "LOOP", "bw", level, count);
  return file;
}

static GByteArray *
end_loop (GByteArray *file, guint level)
{
  test_chunk (file, "ENDL", "b", level);
  return file;
}

/* A loop all of whose layers belong to one frame. */
static GByteArray *
begin_instant_loop (GByteArray *file)
{
  test_fram (file, 1, 0);
  return begin_loop (file, 0, MANY);
}

static GBytes *
make_zeros (gsize size)
{
  return g_bytes_new_take (g_malloc0 (size), size);
}

static GBytes *
deflate_zeros (gsize size)
{
  g_autoptr (GBytes) zeros = make_zeros (size);

  return test_deflate (g_bytes_get_data (zeros, NULL), size);
}

static void
add_padding (GByteArray *file, const char *type, gsize size)
{
  g_autoptr (GBytes) zeros = make_zeros (size);

  test_chunk_data (file, type, g_bytes_get_data (zeros, NULL), size);
}

static void
add_black (GByteArray *file, TestImage image, gsize row_bytes)
{
  g_autoptr (GBytes) data = deflate_zeros ((row_bytes + 1) * image.height);

  test_ihdr (file, &image);
  test_chunk (file, "IDAT", "B", data);
  test_chunk (file, "IEND", "");
}

static void
add_past (GByteArray *file, guint id, guint source, guint mode,
    guint orientation, guint side)
{
  test_chunk (file, "PAST", "hbwwhbbbwwbwwww", id, 0, 0, 0, source, mode,
      orientation, 0, 0, 0, 0, 0, side, 0, side);
}

/* Sizes. */

static GByteArray *
canvas_side (void)
{
  return test_mng_new (65536, 1, 10);
}

static GByteArray *
canvas_size (void)
{
  return test_mng_new (65535, 65535, 10);
}

static GByteArray *
jng_size (void)
{
  GByteArray *file = test_file_new ("JNG");

  part_jhdr (file, 65000, 65000, 10, 0);
  return file;
}

static GByteArray *
image_side (void)
{
  GByteArray *file = begin ();

  part_basis (file, 1, 1, 50000000, TRUE);
  return file;
}

static GByteArray *
image_size (void)
{
  GByteArray *file = begin ();

  test_ihdr (
      file, &(TestImage){ G_MAXUINT32, G_MAXUINT32, 16, .color_type = 6 });
  test_chunk (file, "IEND", "");
  return file;
}

static GByteArray *
delta_size (void)
{
  GByteArray *file = begin ();

  test_chunk (file, "DEFI", "hbb", 1, 0, 1);
  test_solid (file, 1, 1, 0xff);
  test_chunk (file, "DHDR", "hbbww", 1, 1, 0, 60000, 60000);
  test_chunk (file, "IEND", "");
  return file;
}

static GByteArray *
magn_at_once (void)
{
  GByteArray *file = begin ();

  test_chunk (file, "MAGN", "hhbh", 0, 0, 1, 65535);
  test_solid (file, 2, 2, 0xff);
  return file;
}

static GByteArray *
magn_growth (void)
{
  GByteArray *file = begin ();

  part_basis (file, 1, 1, 1, FALSE);
  test_chunk (begin_loop (file, 0, 100), "MAGN", "hhbh", 1, 1, 1, 2);
  return end_loop (file, 0);
}

/* Memory. */

static GByteArray *
objects (void)
{
  GByteArray *file = begin ();

  for (guint id = 1; id < 100; id++)
    part_basis (file, id, 4096, 4096, TRUE);
  return file;
}

/* The largest canvas, with the sink holding on to an earlier frame. */
static GByteArray *
objects_beside_a_canvas (void)
{
  GByteArray *file = test_mng_new (10000, 10000, 10);

  for (guint id = 1; id < 100; id++)
    part_basis (file, id, 2048, 2048, TRUE);
  return file;
}

/* A clone costs nothing until it is changed. */
static GByteArray *
clones (void)
{
  GByteArray *file = begin ();

  part_basis (file, 1, 4096, 4096, FALSE);
  for (guint id = 2; id < 1000; id++) {
    test_chunk (file, "CLON", "hh", 1, id);
    add_past (file, id, 1, 0, 0, 1);
  }
  return file;
}

/* Each round moves all objects up by one id, and makes a new first one. */
static GByteArray *
profile_copies (void)
{
  const guint count = 1000;
  GByteArray *file = begin ();

  part_basis (file, 1, 1, 1, FALSE);
  for (guint id = 2; id <= count; id++)
    test_chunk (file, "CLON", "hh", 1, id);
  test_chunk (begin_loop (file, 0, count), "DISC", "h", count);
  for (guint id = count - 1; id > 0; id--)
    test_chunk (file, "CLON", "hhb", id, id + 1, 2);
  test_chunk (file, "DEFI", "hb", 1, 1);
  test_chunk (file, "BASI", "wwbbbbb", 1, 1, 8, 6, 0, 0, 0);
  add_padding (file, "iCCP", (gsize) 2 * MIB);
  test_chunk (file, "IEND", "");
  test_chunk (file, "FRAM", "b", 4);
  test_chunk (file, "FRAM", "b", 1);
  return end_loop (file, 0);
}

/* Input. */

static GByteArray *
chunk_length (void)
{
  GByteArray *file = begin ();

  part_words (file, 2, 0x7fffffff, MNG_PAST);
  return file;
}

static GByteArray *
text (void)
{
  g_autoptr (GBytes) packed = deflate_zeros ((gsize) 9 * MIB);
  GByteArray *file = begin ();

  test_chunk (file, "zTXt", "zbB", "Comment", 0, packed);
  return file;
}

static GByteArray *
frame_data (void)
{
  GByteArray *file = begin ();

  for (guint n = 0; n < 385; n++)
    add_padding (file, "paDd", MIB);
  return file;
}

static GByteArray *
loop_body (void)
{
  GByteArray *file = begin_loop (begin (), 0, 2);

  for (guint n = 0; n < 420; n++) {
    add_padding (file, "paDd", MIB);
    test_solid (file, 1, 1, 0xff);
  }
  return end_loop (file, 0);
}

static GByteArray *
play_time (void)
{
  GByteArray *file = test_mng_new (1, 1, 1);

  test_fram (file, 1, MANY);
  test_solid (begin_loop (file, 0, 100), 1, 1, 0xff);
  return end_loop (file, 0);
}

/* Loops. */

static GByteArray *
loop_nesting (void)
{
  GByteArray *file = begin ();

  for (guint n = 0; n < 1000; n++)
    begin_loop (file, n, 2);
  return file;
}

static GByteArray *
empty_loops (void)
{
  return end_loop (
      end_loop (begin_loop (begin_loop (begin (), 0, MANY), 1, MANY), 1), 0);
}

static GByteArray *
repeated_data (void)
{
  GByteArray *file = begin_instant_loop (begin ());

  add_padding (file, "paDd", 100000);
  return end_loop (file, 0);
}

static GByteArray *
tiny_images (void)
{
  GByteArray *file = begin_instant_loop (begin ());

  test_solid (file, 1, 1, 0x80);
  return end_loop (file, 0);
}

static GByteArray *
many_objects (void)
{
  GByteArray *file = begin ();

  part_basis (file, 1, 1, 1, FALSE);
  for (guint id = 2; id <= G_MAXUINT16; id++)
    test_chunk (file, "CLON", "hh", 1, id);
  test_chunk (begin_instant_loop (file), "SHOW", "hh", 1, G_MAXUINT16);
  return end_loop (file, 0);
}

/* Painting. */

static GByteArray *
show_often (guint width, guint height)
{
  GByteArray *file = test_mng_new (width, height, 10);

  part_basis (file, 1, width, height, FALSE);
  test_fram (file, 1, 0);
  test_chunk (begin_loop (file, 0, 100000), "SHOW", "h", 1);
  return end_loop (file, 0);
}

static GByteArray *
blending (void)
{
  return show_often (4096, 4096);
}

static GByteArray *
narrow_rows (void)
{
  return show_often (1, 65535);
}

static GByteArray *
tiling (void)
{
  GByteArray *file = begin ();

  part_basis (file, 1, 4096, 4096, FALSE);
  part_basis (file, 2, 1, 1, FALSE);
  add_past (begin_loop (file, 0, 10000), 1, 2, 2, 8, 4096);
  return end_loop (file, 0);
}

static GByteArray *
interpolation (void)
{
  GByteArray *file = begin_loop (begin (), 0, 1000);

  part_basis (file, 1, 2048, 2048, FALSE);
  test_chunk (file, "MAGN", "hhbhh", 1, 1, 2, 1, 4);
  return end_loop (file, 0);
}

static GByteArray *
inflating (void)
{
  GByteArray *file = begin ();

  test_fram (file, 1, 0);
  add_black (begin_loop (file, 0, 1000),
      (TestImage){ LARGE, LARGE, .depth = 1 }, LARGE / 8);
  return end_loop (file, 0);
}

static GByteArray *
promotion (void)
{
  GByteArray *file = begin_loop (begin (), 0, 1000);

  test_chunk (file, "DEFI", "hbb", 1, 1, 1);
  test_chunk (file, "BASI", "wwbbbbb", 4096, 4096, 1, 0, 0, 0, 0);
  test_chunk (file, "IEND", "");
  test_chunk (file, "DHDR", "hbb", 1, 1, 7);
  test_chunk (file, "PROM", "bbb", 6, 16, 0);
  test_chunk (file, "IEND", "");
  return end_loop (file, 0);
}

/* Colour. */

#ifdef HAVE_LCMS2

/* More spaces than the cache holds. */
static GByteArray *
color_spaces (void)
{
  GByteArray *file = begin ();

  test_fram (file, 1, 0);
  begin_loop (file, 0, 1000);
  for (guint n = 0; n < 40; n++) {
    test_chunk (file, "cHRM", "wwwwwwww", 31270, 32900, 64000, 33000, 21000 + n,
        71000, 15000, 6000);
    test_chunk (
        file, "BASI", "wwbbbbbhhhhb", 1, 1, 16, 2, 0, 0, 0, 1, 2, 3, 65535, 1);
    test_chunk (file, "IEND", "");
  }
  return end_loop (file, 0);
}

static GByteArray *
use_profile (const char *tag, const GByteArray *data)
{
  GByteArray *file = begin ();

  part_iccp (file, "RGB ", tag, data);
  test_solid (file, 16, 16, 0x808080ff);
  return file;
}

static GByteArray *
profile (void)
{
  g_autoptr (GByteArray) data =
      g_bytes_unref_to_array (make_zeros ((gsize) 17 * MIB));

  return use_profile ("A2B0", data);
}

/* A chain of processing elements, all of which are the same large table. */
static GByteArray *
profile_elements (void)
{
  const guint count = 10000, grid = 40, table = 12 * grid * grid * grid;
  g_autoptr (GByteArray) data = g_byte_array_new ();

  part_words (data, 4, MNG_TYPE ('m', 'p', 'e', 't'), 0, 0x00030003, count);
  for (guint n = 0; n < count; n++)
    part_words (data, 2, 16 + 8 * count, 28 + table);
  part_words (data, 7, MNG_TYPE ('c', 'l', 'u', 't'), 0, 0x00030003,
      grid * 0x01010100, 0, 0, 0);
  for (guint n = 0; n < table / 4; n++)
    part_words (data, 1, 0);
  return use_profile ("D2B0", data);
}

#endif

/* JPEG. */

static void
add_scan (GByteArray *jpeg, guint first, guint last, guint bits, gsize n_bits)
{
  const guint8 header[] = { 0xff, 0xda, 0, 8, 1, 1, 0, first, last, bits };
  guint size = (n_bits + 7) / 8;

  g_byte_array_append (jpeg, header, sizeof header);
  g_byte_array_set_size (jpeg, jpeg->len + size);
  memset (jpeg->data + jpeg->len - size, 0, size);
}

/* Grey and progressive. Each Huffman table has one code, a zero bit, which
 * stands for no change in DC, and for a run of 16384 blocks with no AC. */
static GByteArray *
scans (guint side, guint n_scans)
{
  const guint8 frame[] = { 0xff, 0xc2, 0, 11, 8, side >> 8, side & 0xff,
    side >> 8, side & 0xff, 1, 1, 0x11, 0 };
  static const guint8 start[2 + 69] = { 0xff, 0xd8, 0xff, 0xdb, 0, 67, 0, 1 };
  static const guint8 tables[2][22] = { { 0xff, 0xc4, 0, 20, 0x00, 1 },
    { 0xff, 0xc4, 0, 20, 0x10, 1, [21] = 0xe0 } };
  g_autoptr (GByteArray) jpeg = g_byte_array_new ();
  gsize blocks = (gsize) side * side / 64;
  GByteArray *file = begin ();

  g_byte_array_append (jpeg, start, sizeof start);
  g_byte_array_append (jpeg, frame, sizeof frame);
  g_byte_array_append (jpeg, (const guint8 *) tables, sizeof tables);
  add_scan (jpeg, 0, 0, 0, blocks);
  /* Refining scans, which cost the most, from bit 9 down; and again. */
  for (guint n = 0; n < n_scans; n++)
    add_scan (jpeg, 1, 63, n % 10 ? (10 - n % 10) << 4 | (9 - n % 10) : 9,
        (blocks + 16383) / 16384 * 15);
  g_byte_array_append (jpeg, (const guint8 *) "\xff\xd9", 2);
  part_jhdr (file, side, side, 8, 0);
  test_chunk_data (file, "JDAT", jpeg->data, jpeg->len);
  test_chunk (file, "IEND", "");
  return file;
}

static GByteArray *
many_scans (void)
{
  return scans (64, 10000);
}

static GByteArray *
large_scans (void)
{
  return scans (LARGE, 250);
}

#ifdef HAVE_PNF

/* Within a composite frame. */
static GByteArray *
begin_pnf (guint width, guint height)
{
  GByteArray *file = test_file_new ("PNF");

  test_chunk (file, "FHDR", "wwwwwwwwbbhhhb", width, height, 0, 0, 10, 1, 0, 0,
      0, 2, 0, 0, 0, 0);
  test_chunk (file, "CHDR", "wwwwb", 0, 0, 0, 0, 0);
  return file;
}

static GByteArray *
pnf_subimages (void)
{
  GByteArray *file = begin_pnf (1, 1);

  for (guint id = 0; id <= G_MAXUINT16; id++) {
    test_chunk (file, "SODE", "bbh", 0, 2, id);
    test_chunk (file, "PHDR", "ww", 1, 1);
    test_chunk (file, "PEND", "");
  }
  return file;
}

static GByteArray *
fade_often (guint n_deltas, guint n_fades)
{
  GByteArray *file = begin_pnf (16, 16);

  add_black (
      file, (TestImage){ 4096, 2048, 8, .color_type = 6 }, (gsize) 4 * 4096);
  for (guint delta = 0; delta < n_deltas; delta++) {
    test_chunk (file, "DHDR", "bbb", 1, 3, 0);
    for (guint n = 0; n < n_fades; n++)
      test_chunk (file, "fADE", "bh", 1, 1);
    test_chunk (file, "DEND", "");
  }
  return file;
}

static GByteArray *
pnf_fades (void)
{
  return fade_often (1, 1000);
}

static GByteArray *
pnf_corrections (void)
{
  return fade_often (1000, 1);
}

/* A stretched subimage is shown row by row. */
static GByteArray *
pnf_stretching (void)
{
  TestImage image = { 1, 1, 8, .samples = &(guint16){ 0 } };
  GByteArray *file = begin_pnf (1, 65535);

  for (guint n = 0; n < 1000; n++) {
    test_ihdr (file, &image);
    test_chunk (file, "pHYs", "wwb", 65535, 1, 0);
    test_idat (file, &image);
    test_chunk (file, "IEND", "");
  }
  return file;
}
#endif

/* clang-format off */
const Excess excesses[] = {
  { "canvas-side", MNG_LIMIT_CANVAS_SIDE, 0, canvas_side },
  { "canvas-size", MNG_LIMIT_CANVAS_PIXELS, 0, canvas_size },
  { "jng-size", MNG_LIMIT_IMAGE_PIXELS, 0, jng_size },
  { "image-side", MNG_LIMIT_IMAGE_SIDE, 0, image_side },
  { "image-size", MNG_LIMIT_IMAGE_PIXELS, 0, image_size },
  { "delta-size", MNG_LIMIT_IMAGE_PIXELS, 0, delta_size },
  { "magn-at-once", MNG_LIMIT_MAGN_PIXELS, 0, magn_at_once },
  { "magn-growth", MNG_LIMIT_MAGN_PIXELS, 0, magn_growth },
  { "objects", EXCESS_MEMORY, EXCESS_HEAVY, objects },
  { "objects-beside-a-canvas", EXCESS_MEMORY, EXCESS_HEAVY, objects_beside_a_canvas },
  { "clones", EXCESS_MEMORY, EXCESS_HEAVY, clones },
  { "profile-copies", EXCESS_MEMORY, EXCESS_HEAVY, profile_copies },
  { "chunk-length", MNG_LIMIT_CHUNK_LENGTH, 0, chunk_length },
  { "text", MNG_LIMIT_TEXT, 0, text },
  { "frame-data", MNG_LIMIT_FRAME_BYTES, EXCESS_HEAVY, frame_data },
  { "loop-body", MNG_LIMIT_HELD_INPUT, EXCESS_HEAVY | EXCESS_PUSHED, loop_body },
  { "play-time", MNG_LIMIT_PLAY_TIME, 0, play_time },
  { "loop-nesting", MNG_LIMIT_LOOP_DEPTH, 0, loop_nesting },
  { "empty-loops", MNG_LIMIT_FRAME_STEPS, 0, empty_loops },
  { "repeated-data", MNG_LIMIT_FRAME_REPEATS, 0, repeated_data },
  { "tiny-images", MNG_LIMIT_FRAME_REPEATS, 0, tiny_images },
  { "many-objects", MNG_LIMIT_FRAME_STEPS, 0, many_objects },
  { "blending", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, blending },
  { "narrow-rows", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, narrow_rows },
  { "tiling", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, tiling },
  { "interpolation", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, interpolation },
  { "inflating", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, inflating },
  { "promotion", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, promotion },
#ifdef HAVE_LCMS2
  { "color-spaces", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, color_spaces },
  { "profile", MNG_LIMIT_PROFILE, 0, profile },
  { "profile-elements", MNG_LIMIT_PROFILE, EXCESS_HEAVY | EXCESS_IGNORED, profile_elements },
#endif
  { "many-scans", MNG_LIMIT_JPEG_SCANS, 0, many_scans },
  { "large-scans", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, large_scans },
#ifdef HAVE_PNF
  { "pnf-subimages", MNG_LIMIT_PNF_SUBIMAGES, 0, pnf_subimages },
  { "pnf-fades", MNG_LIMIT_FRAME_WORK, EXCESS_HEAVY, pnf_fades },
  { "pnf-corrections", MNG_LIMIT_PNF_PIXELS, EXCESS_HEAVY, pnf_corrections },
  { "pnf-stretching", MNG_LIMIT_FRAME_STEPS, EXCESS_HEAVY, pnf_stretching },
#endif
};
/* clang-format on */

const guint n_excesses = G_N_ELEMENTS (excesses);

GByteArray *
excess_make (const Excess *excess)
{
  GByteArray *file = excess->make ();

  test_chunk (file, "MEND", "");
  return file;
}

char *
excess_words (const Excess *excess)
{
  const MngLimitInfo *info;

  if (excess->limit == EXCESS_MEMORY)
    return g_strdup ("(max-memory, ");
  info = &mng_limits[excess->limit];
  return g_strdup_printf ("limit on %s (%" G_GUINT64_FORMAT " %s)", info->name,
      info->most, info->unit);
}

GByteArray *
excess_make_largest_animation (void)
{
  GByteArray *file = test_mng_new (LARGE, LARGE, 10);

  add_black (
      file, (TestImage){ LARGE, LARGE, 8, .color_type = 2 }, (gsize) 3 * LARGE);
  test_solid (file, 1, 1, 0xff0000ff);
  test_chunk (file, "BASI", "wwbbbbbhhhhb", LARGE, LARGE, 8, 6, 0, 0, 0, 255,
      255, 255, 255, 1);
  test_chunk (file, "IEND", "");
  test_chunk (file, "MEND", "");
  return file;
}
