/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* JPEG datastreams that are padded, cut or corrupt. The expected pixels are
 * libjpeg's own, from the datastream before it was changed. */

#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include "support/checks.h"
#include "support/writer.h"

enum
{
  WIDTH = 24,
  HEIGHT = 32,
  PIXELS = WIDTH * HEIGHT,
  RST0 = 0xd0,
  RST7 = 0xd7,
  EOI = 0xd9,
  SOS = 0xda,
};

typedef struct
{
  const char *name;
  TestJpegScans scans;
  gboolean is_alpha; /* the datastream is that of JDAA */
} Kind;

typedef struct
{
  const Kind *kind;
  GByteArray *jpeg;
  guint8 expected[3 * PIXELS];
} Sample;

typedef enum
{
  SHOWN = 1 << 0, /* with exactly the expected pixels */
  WARNED = 1 << 1,
} Outcome;

static void
decode_with_libjpeg (Sample *sample)
{
  struct jpeg_decompress_struct info;
  struct jpeg_error_mgr errors;

  info.err = jpeg_std_error (&errors);
  jpeg_create_decompress (&info);
  jpeg_mem_src (&info, sample->jpeg->data, sample->jpeg->len);
  jpeg_read_header (&info, TRUE);
  jpeg_start_decompress (&info);
  for (gsize y = 0; y < HEIGHT; y++)
    jpeg_read_scanlines (&info,
        &(JSAMPROW){ sample->expected + y * WIDTH * info.output_components },
        1);
  jpeg_finish_decompress (&info);
  g_assert_cmpint (errors.num_warnings, ==, 0);
  jpeg_destroy_decompress (&info);
}

static Sample *
sample_new (const Kind *kind, guint restart_rows, gboolean arithmetic)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);
  Sample *sample = g_new0 (Sample, 1);
  guint8 noise[3 * PIXELS];

  for (gsize i = 0; i < sizeof noise; i++)
    noise[i] = (guint8) g_rand_int_range (rand, 100, 140);
  sample->kind = kind;
  sample->jpeg = g_bytes_unref_to_array (test_jpeg_encode (&(TestJpeg){ WIDTH,
      HEIGHT, kind->is_alpha ? 1 : 3, noise, .scans = kind->scans,
      .restart_rows = restart_rows, .arithmetic = arithmetic }));
  decode_with_libjpeg (sample);
  return sample;
}

static void
sample_free (Sample *sample)
{
  g_byte_array_unref (sample->jpeg);
  g_free (sample);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Sample, sample_free)

static gboolean
has_expected_pixels (const Sample *sample, const TestPlay *play)
{
  const guint8 *rgba = g_bytes_get_data (test_frame (play, 0)->pixels, NULL);

  for (gsize i = 0; i < PIXELS; i++) {
    if (sample->kind->is_alpha
            ? rgba[4 * i + 3] != sample->expected[i]
            : memcmp (rgba + 4 * i, sample->expected + 3 * i, 3) != 0)
      return FALSE;
  }
  return TRUE;
}

/* Plays a JNG with @size bytes of @data in place of the sample's own. */
static Outcome
play_with (const Sample *sample, const guint8 *data, gsize size)
{
  static const guint8 black[PIXELS];
  gboolean is_alpha = sample->kind->is_alpha;
  g_autoptr (GByteArray) file = test_file_new ("JNG");
  g_autoptr (TestPlay) play = NULL;

  test_chunk (file, "JHDR", "wwbbbbbbbb", WIDTH, HEIGHT, is_alpha ? 12 : 10, 8,
      8, sample->kind->scans == TEST_JPEG_PROGRESSIVE ? 8 : 0, is_alpha ? 8 : 0,
      is_alpha ? 8 : 0, 0, 0);
  if (is_alpha) {
    g_autoptr (GBytes) color = test_jpeg_data (black, WIDTH, HEIGHT, 1, FALSE);

    test_chunk (file, "JDAT", "B", color);
  }
  test_chunk_data (file, is_alpha ? "JDAA" : "JDAT", data, size);
  test_chunk (file, "IEND", "");
  play = test_play (file, NULL);
  g_assert_cmpint (play->error.kind, ==, MNG_PROBLEM_NONE);
  g_assert_cmpuint (play->frames->len, ==, 1);
  return (has_expected_pixels (sample, play) ? SHOWN : 0) |
      (play->warnings->len > 0 ? WARNED : 0);
}

/* Puts @size bytes before every marker from @first to @last. */
static Outcome
play_with_insertion (const Sample *sample, guint first, guint last,
    const guint8 *bytes, guint size)
{
  const GByteArray *jpeg = sample->jpeg;
  g_autoptr (GByteArray) changed = g_byte_array_new ();

  for (guint at = 0; at < jpeg->len; at++) {
    if (jpeg->data[at] == 0xff && jpeg->data[at + 1] >= first &&
        jpeg->data[at + 1] <= last)
      g_byte_array_append (changed, bytes, size);
    g_byte_array_append (changed, jpeg->data + at, 1);
  }
  g_assert_cmpuint (changed->len, >, jpeg->len);
  return play_with (sample, changed->data, changed->len);
}

static void
test_no_eoi (gconstpointer kind)
{
  static const guint8 zeros[40];

  for (guint restart_rows = 0; restart_rows <= 1; restart_rows++) {
    g_autoptr (Sample) sample = sample_new (kind, restart_rows, FALSE);
    GByteArray *jpeg = sample->jpeg;

    for (guint lost = 0; lost <= 2; lost++)
      g_assert_cmpint (
          play_with (sample, jpeg->data, jpeg->len - lost), ==, SHOWN);
    g_byte_array_set_size (jpeg, jpeg->len - 2);
    g_byte_array_append (jpeg, zeros, sizeof zeros);
    g_assert_cmpint (play_with (sample, jpeg->data, jpeg->len), ==, SHOWN);
  }
}

/* The short runs fit in libjpeg's bit buffer, and are reported late. */
static void
test_padding (gconstpointer kind)
{
  static const guint8 values[] = { 0x00, 0x12, 0xff };
  static const guint sizes[] = { 1, 2, 3, 5, 7, 8, 9, 30, 700 };
  g_autoptr (Sample) sample = sample_new (kind, 1, FALSE);
  guint8 padding[700];

  for (gsize v = 0; v < G_N_ELEMENTS (values); v++) {
    memset (padding, values[v], sizeof padding);
    for (gsize s = 0; s < G_N_ELEMENTS (sizes); s++) {
      /* One byte that is not zero cannot be told from scan data. */
      Outcome allowed = sizes[s] == 1 && values[v] == 0x12 ? WARNED : 0;

      g_assert_cmpint (
          play_with_insertion (sample, EOI, EOI, padding, sizes[s]), ==, SHOWN);
      g_assert_cmpint (
          play_with_insertion (sample, RST0, RST7, padding, sizes[s]) &
              ~allowed,
          ==, SHOWN);
    }
  }
}

/* It might be the end of a scan that damage has cut short. */
static void
test_junk (gconstpointer kind)
{
  static const guint8 junk[] = "bytes that are no padding";
  g_autoptr (Sample) sample = sample_new (kind, 1, FALSE);

  g_assert_cmpint (play_with_insertion (sample, RST0, RST0, junk, sizeof junk),
      ==, SHOWN | WARNED);
  g_assert_cmpint (play_with_insertion (sample, EOI, EOI, junk, sizeof junk),
      ==, SHOWN | WARNED);
}

/* At every byte near a marker, since a cut between two scans leaves a stream
 * that is valid but for its EOI, and at some bytes between. */
static void
test_cuts (gconstpointer kind)
{
  for (guint n = 0; n < 3; n++) {
    g_autoptr (Sample) sample = sample_new (kind, n == 1, n == 2);
    const GByteArray *jpeg = sample->jpeg;
    guint marker = 0;

    for (guint size = 1; size < jpeg->len - 2; size++) {
      if (jpeg->data[size + 1] == 0xff && jpeg->data[size + 2] != 0)
        marker = size;
      if ((size - marker < 16 || size % 29 == 0) &&
          play_with (sample, jpeg->data, size) != WARNED) {
        check_failed ("variant %u, cut to %u of %u", n, size, jpeg->len);
        return;
      }
    }
  }
}

static guint
find_marker (const GByteArray *jpeg, guint code)
{
  guint at = 0;

  while (jpeg->data[at] != 0xff || jpeg->data[at + 1] != code)
    at++;
  return at;
}

static void
test_corrupt (gconstpointer kind)
{
  for (guint restart_rows = 0; restart_rows <= 1; restart_rows++) {
    g_autoptr (Sample) sample = sample_new (kind, restart_rows, FALSE);
    const GByteArray *jpeg = sample->jpeg;
    g_autoptr (GByteArray) changed = g_byte_array_new ();
    guint sos = find_marker (jpeg, SOS), scan = sos + 2 + jpeg->data[sos + 3];

    /* Bytes put in front of a scan make it finish early. These are codes of
     * empty blocks in the standard tables. */
    g_byte_array_append (changed, jpeg->data, scan);
    for (guint i = 0; i < 40; i++)
      g_byte_array_append (changed, (const guint8 *) "\x28\xa0", 2);
    g_byte_array_append (changed, jpeg->data + scan, jpeg->len - scan);
    g_assert_cmpint (
        play_with (sample, changed->data, changed->len), ==, WARNED);

    /* A marker in the middle of a scan. */
    memcpy (jpeg->data + scan + 1, "\xff\xd5", 2);
    g_assert_cmpint (play_with (sample, jpeg->data, jpeg->len), ==, WARNED);
  }
}

int
main (int argc, char **argv)
{
  static const Kind kinds[] = {
    { "sequential", TEST_JPEG_SEQUENTIAL, FALSE },
    { "progressive", TEST_JPEG_PROGRESSIVE, FALSE },
    { "scan-per-component", TEST_JPEG_SCAN_PER_COMPONENT, FALSE },
    { "jdaa-sequential", TEST_JPEG_SEQUENTIAL, TRUE },
    { "jdaa-progressive", TEST_JPEG_PROGRESSIVE, TRUE },
  };
  static const struct
  {
    const char *name;
    GTestDataFunc func;
  } tests[] = { { "no-eoi", test_no_eoi }, { "padding", test_padding },
    { "junk", test_junk }, { "cuts", test_cuts }, { "corrupt", test_corrupt } };

  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (gsize t = 0; t < G_N_ELEMENTS (tests); t++) {
    for (gsize k = 0; k < G_N_ELEMENTS (kinds); k++) {
      g_autofree char *path =
          g_strdup_printf ("/jpeg/%s/%s", tests[t].name, kinds[k].name);

      g_test_add_data_func (path, &kinds[k], tests[t].func);
    }
  }
  return g_test_run ();
}
