/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What holds for random valid files, and for the corpus. `-m slow` tries twenty
 * times as many seeds. */

#include "support/checks.h"
#include "support/random.h"

typedef struct
{
  guint32 seed;
  TestRandomFlags flags;
  const GByteArray *file;
  const TestPlay *play;
  TestOptions options;
  const char *what;
} Subject;

typedef struct
{
  const char *name;
  void (*check) (const Subject *subject);
  TestRandomFlags flags;
  guint n_seeds;
  gint loop_count;
} Property;

static void
joins (const Subject *subject)
{
  check_joined (subject->play, &subject->options, subject->what);
}

static void
unrolls (const Subject *subject)
{
  g_autoptr (GByteArray) file =
      test_random_mng (subject->seed, subject->flags | TEST_RANDOM_UNROLLED);
  g_autoptr (TestPlay) unrolled = test_play_clean (file, &subject->options);

  check_same_frames (subject->play, unrolled, subject->what);
}

static void
threads_agree (const Subject *subject)
{
  static const guint counts[] = { 2, 3, 8 };
  TestOptions options = subject->options;

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++) {
    g_autoptr (TestPlay) threaded = NULL;

    options.n_threads = counts[i];
    threaded = test_play_clean (subject->file, &options);
    check_same_frames (subject->play, threaded, subject->what);
  }
}

static void
seeks (const Subject *subject)
{
  check_seeks (subject->file, subject->play, &subject->options,
      subject->flags & TEST_RANDOM_LONG ? subject->play->frames->len / 8 + 1
                                        : 1,
      subject->what);
}

static void
passes_agree (const Subject *subject)
{
  guint n = subject->play->frames->len / 2;

  g_assert_cmpuint (subject->play->frames->len, ==, (guint64) 2 * n);
  for (guint i = 0; i < n && !g_test_failed (); i++) {
    if (!g_bytes_equal (test_frame (subject->play, i)->pixels,
            test_frame (subject->play, n + i)->pixels))
      check_failed (
          "%s: frame %u differs in the second pass", subject->what, i);
  }
}

static void
test_property (gconstpointer data)
{
  const Property *property = data;

  for (guint32 seed = 0; seed < property->n_seeds * (g_test_slow () ? 20 : 1) &&
       !g_test_failed ();
       seed++) {
    g_autoptr (GByteArray) file = test_random_mng (seed, property->flags);
    g_autofree char *what = g_strdup_printf ("seed %u", seed);
    Subject subject = { seed, property->flags, file, NULL,
      test_default_options (), what };
    g_autoptr (TestPlay) play = NULL;

    subject.options.play.loop_count = property->loop_count;
    subject.options.render.follows_advice = subject.options.render.flatten =
        seed % 3 == 1;
    subject.options.render.layout =
        seed % 16 == 2 ? MNG_LAYOUT_RGBA64 : MNG_LAYOUT_RGBA;
    subject.options.render.to_yuv = seed % 2 == 1;
    play = test_play_clean (file, &subject.options);
    subject.play = play;
    property->check (&subject);
  }
}

static void
test_corpus (void)
{
  g_autoptr (GPtrArray) paths = test_corpus_files ();
  TestOptions options = test_default_options ();

  if (!paths) {
    g_test_skip ("MNG_CORPUS is not set");
    return;
  }
  for (guint i = 0; i < paths->len; i++) {
    const char *path = paths->pdata[i];
    g_autoptr (GByteArray) file = test_read_file (path);
    g_autoptr (TestPlay) play = test_play (file, &options);

    if (play->error.kind != MNG_PROBLEM_NONE || play->frames->len == 0)
      check_failed ("%s fails: %s", path, play->error.text);
    else if (play->warnings->len > 0)
      check_failed ("%s warns: %s", path,
          g_array_index (play->warnings, MngProblem, 0).text);
    else if (check_joined (play, &options, path))
      check_seeks (file, play, &options, play->frames->len / 3 + 1, path);
  }
}

int
main (int argc, char **argv)
{
  static const Property properties[] = {
    { "/properties/joined-buffers", joins, 0, 600, 1 },
    { "/properties/unrolled-loops", unrolls, 0, 300, 1 },
    { "/properties/thread-counts", threads_agree, TEST_RANDOM_LARGE, 16, 1 },
    { "/properties/second-pass", passes_agree, 0, 100, 2 },
    { "/properties/seeks", seeks, 0, 60, 1 },
    { "/properties/seeks-across-passes", seeks, 0, 15, 2 },
    { "/properties/seeks-in-long-files", seeks, TEST_RANDOM_LONG, 6, 1 },
  };

  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++)
    g_test_add_data_func (properties[i].name, &properties[i], test_property);
  g_test_add_func ("/corpus/plays", test_corpus);
  return g_test_run ();
}
