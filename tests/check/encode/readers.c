/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Other programs read what the encoder and the muxer write. */

#include <glib/gstdio.h>

#include "compare.h"
#include "peer.h"
#include "support/play.h"
#include "support/remux.h"

static guint
get_id (const GArray *packets, guint index)
{
  return (guint) g_array_index (packets, MngPacket, index).id;
}

static guint64
get_duration (const TestClip *play, guint index)
{
  return test_clip_get (play, index)->end - test_clip_get (play, index)->start;
}

static void
read_with_libmng (TestClip *clip)
{
  MngProblem problem;
  g_autoptr (GArray) packets = test_clip_encode (clip, &problem);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestClip) ours = NULL, theirs = NULL;

  if (!packets)
    return;
  file = test_mux_packets (clip, packets);
  ours = test_decode (file);
  theirs = test_decode_with_libmng (file);
  g_assert_cmpuint (theirs->shots->len, ==, packets->len);
  for (guint i = 0; i < packets->len; i++) {
    test_assert_picture (
        test_clip_get (theirs, i)->pixels, clip, get_id (packets, i), TRUE);
    if (i + 1 < packets->len)
      g_assert_cmpuint (get_duration (theirs, i) / 1000000, ==,
          (get_duration (ours, i) + 1) / 1000000);
  }
}

/* Noise does not shrink, so the data of these images passes 32 KiB in steps. */
static void
test_libmng_buffer (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint height = 100; height < 112; height++) {
    g_autoptr (TestClip) clip = test_clip_new (50, height);

    for (guint n = 0; n < 3; n++) {
      guint16 *pixels = test_clip_add (clip, 100000000)->pixels;

      for (gsize i = 0; i < 4 * test_clip_get_area (clip); i++)
        pixels[i] = i % 4 == 3 ? 0xffff : (guint16) g_rand_int (rand);
    }
    read_with_libmng (clip);
  }
}

/* Runs a shell command in which $0 is @file. It must succeed. */
static GByteArray *
run_on (const GByteArray *file, const char *name, const char *command)
{
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *output = g_build_filename (folder, "output", NULL);
  g_autofree char *line =
      g_strconcat (command, " >output || { cat output >&2; false; }", NULL);
  const char *argv[] = { "sh", "-c", line, name, NULL };
  GByteArray *result;
  gint status;

  g_assert_true (g_file_set_contents_full (path, (const char *) file->data,
      file->len, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  g_assert_true (g_spawn_sync (folder, (char **) argv, NULL,
      G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, &status, NULL));
  g_assert_cmpint (status, ==, 0);
  result = test_read_file (output);
  g_remove (output);
  g_remove (path);
  g_rmdir (folder);
  return result;
}

#define TO_RGBA "convert $0 -set colorspace sRGB -depth 16 rgba:-"

/* ImageMagick knows neither Delta-PNG nor pHYg, and never clears its canvas. */
static void
read_with_imagemagick (TestClip *clip)
{
  const gsize size = test_clip_get_area (clip) * 8;
  g_autoptr (GByteArray) file = NULL, pixels = NULL, delays = NULL;
  g_autoptr (GArray) packets = NULL;
  g_autoptr (TestClip) ours = NULL;
  MngProblem problem;
  char *at;

  clip->settings.aspect = (MngAspect){ 1, 1 };
  if (clip->settings.profile == MNG_ENCODE_FULL)
    clip->settings.profile = MNG_ENCODE_LC;
  for (guint n = 0; n < clip->shots->len; n++) {
    for (gsize i = 3; i < size / 2; i += 4)
      test_clip_get (clip, n)->pixels[i] = 0xffff;
  }
  packets = test_clip_encode (clip, &problem);
  file = test_mux_packets (clip, packets);
  ours = test_decode (file);
  pixels = run_on (file, "a.mng", TO_RGBA);
  delays = run_on (file, "a.mng", "identify -format '%T ' $0");
  g_byte_array_append (delays, (const guint8 *) "", 1);
  g_assert_cmpuint (pixels->len, ==, packets->len * size);
  for (guint i = 0; i < packets->len; i++)
    test_assert_picture ((const guint16 *) (pixels->data + i * size), clip,
        get_id (packets, i), FALSE);
  /* It counts in hundredths, and takes the last delay from TERM. */
  at = (char *) delays->data;
  for (guint i = 0; i + 1 < packets->len; i++)
    g_assert_cmpuint (g_ascii_strtoull (at, &at, 10), ==,
        (get_duration (ours, i) + 1) / 10000000);
}

/* Whoever has written the file, pngcheck measures the rows of a delta by those
 * of its parent, and can inflate only one JNG's alpha, of 8 bits. */
static gboolean
suits_pngcheck (const GByteArray *file)
{
  const guint8 *jhdr = test_find_chunk (file, "JHDR", 0).data;

  if (jhdr)
    return jhdr[12] <= 8 && test_count_chunks (file, "IDAT") <= (jhdr[12] > 0);
  return test_count_chunks (file, "DHDR") == 0;
}

static void
read_with_pngcheck (TestClip *clip)
{
  MngProblem problem;
  g_autoptr (GArray) packets = test_clip_encode (clip, &problem);
  g_autoptr (GByteArray) file =
      packets ? test_mux_packets (clip, packets) : NULL;

  if (file && suits_pngcheck (file))
    g_byte_array_unref (run_on (file, "a.mng", "pngcheck $0"));
}

static void
read_jng (TestClip *clip)
{
  const MngJngSettings settings = { .quality = 99,
    .alpha_quality = MNG_LOSSLESS,
    .effort = clip->settings.effort };
  g_autoptr (GByteArray) file = test_clip_make_jng (clip, &settings);
  g_autoptr (GByteArray) pixels = run_on (file, "a.jng", TO_RGBA);
  g_autoptr (TestClip) play = test_decode_with_libmng (file);

  if (suits_pngcheck (file))
    g_byte_array_unref (run_on (file, "a.jng", "pngcheck $0"));
  clip->settings.quality = settings.quality;
  g_assert_cmpuint (pixels->len, ==, test_clip_get_area (clip) * 8);
  test_assert_picture ((const guint16 *) pixels->data, clip, 0, TRUE);
  test_assert_picture (test_clip_get (play, 0)->pixels, clip, 0, TRUE);
}

typedef struct
{
  const char *path;
  gboolean needs_programs;
  guint count;
  void (*read) (TestClip *clip);
} Reader;

static void
test_reader (gconstpointer data)
{
  const Reader *reader = data;
  g_autofree char *convert = g_find_program_in_path ("convert");
  g_autofree char *pngcheck = g_find_program_in_path ("pngcheck");

  if (reader->needs_programs && !(convert && pngcheck))
    g_test_skip ("ImageMagick or pngcheck is not installed");
  else
    test_for_random_clips (reader->count, reader->read);
}

int
main (int argc, char **argv)
{
  static const Reader readers[] = {
    { "/readers/libmng", FALSE, 2000, read_with_libmng },
    { "/readers/imagemagick", TRUE, 25, read_with_imagemagick },
    { "/readers/pngcheck", TRUE, 60, read_with_pngcheck },
    { "/readers/jng", TRUE, 15, read_jng },
  };

  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (readers); i++)
    g_test_add_data_func (readers[i].path, &readers[i], test_reader);
  g_test_add_func ("/readers/libmng-buffer", test_libmng_buffer);
  return g_test_run ();
}
