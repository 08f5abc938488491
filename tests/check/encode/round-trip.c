/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decoding an encoding gives the input, with any settings. */

#include "compare.h"
#include "support/play.h"

/* Of each file of the corpus; -m slow takes all its frames. */
#define MAX_PIXELS 400000

static void
round_trip (TestClip *clip)
{
  GArray *packets = test_round_trip (clip);

  if (packets)
    g_array_unref (packets);
}

static void
test_random (void)
{
  test_for_random_clips (500, round_trip);
}

static void
test_corpus (void)
{
  g_autoptr (GPtrArray) paths = test_corpus_files ();

  if (!paths) {
    g_test_skip ("MNG_CORPUS is not set");
    return;
  }
  for (guint i = 0; i < paths->len; i++) {
    g_autoptr (GByteArray) file = NULL;
    g_autoptr (TestClip) clip = NULL;

    if (!g_str_has_suffix (paths->pdata[i], ".mng"))
      continue;
    g_test_message ("%s", (char *) paths->pdata[i]);
    file = test_read_file (paths->pdata[i]);
    clip = test_decode_start (file, g_test_slow () ? G_MAXSIZE : MAX_PIXELS);
    clip->settings.effort = 3;
    round_trip (clip);
    clip->settings.profile = MNG_ENCODE_FULL;
    round_trip (clip);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/round-trip/random", test_random);
  g_test_add_func ("/round-trip/corpus", test_corpus);
  return g_test_run ();
}
