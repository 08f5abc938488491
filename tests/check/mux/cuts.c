/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Remuxes, cuts and joins random and real files, and compares the result with
 * the straight play. MNG_SEED and MNG_COUNT choose other and more files. */

#include <string.h>

#include "support/checks.h"
#include "support/random.h"
#include "support/remux.h"

#define MILLISECOND (MNG_SECOND / 1000)

/* A stretch of a play. */
typedef struct
{
  const TestPlay *play;
  guint64 start, stop;
} Part;

static guint
get_setting (const char *name, guint fallback)
{
  const char *text = g_getenv (name);

  return text ? (guint) g_ascii_strtoull (text, NULL, 10) : fallback;
}

static guint64
get_end (const TestPlay *play)
{
  const TestFrame *last = test_frame (play, play->frames->len - 1);

  return last->time + last->duration;
}

static gboolean
check_rules (const GByteArray *file, const char *what)
{
  g_autofree char *findings = test_describe_findings (file);
  g_auto (GStrv) lines = g_strsplit (findings, "\n", -1);

  if (test_count_chunks (file, "cvAS") + test_count_chunks (file, "drFT") > 0)
    return check_failed ("%s: the result has a private chunk", what);
  /* A random file may paste an object that has no image, and so does its copy.
   */
  for (char **line = lines; *line; line++) {
    if (**line && !g_str_has_prefix (*line, "PAST: a source"))
      return check_failed ("%s: %s", what, *line);
  }
  return TRUE;
}

/* Whether @file has the frames of @parts, one after the other. */
static gboolean
check_parts (const GByteArray *file, const Part *parts, guint n_parts,
    guint64 tolerance, const char *what)
{
  g_autoptr (TestPlay) play = test_play (file, NULL);
  TestOptions options = test_default_options ();
  guint64 time = 0;
  guint n = 0;

  if (play->error.kind != MNG_PROBLEM_NONE || play->warnings->len > 0)
    return check_failed ("%s: the result is not sound", what);
  if (!check_rules (file, what))
    return FALSE;
  for (const Part *part = parts; part < parts + n_parts; part++) {
    for (guint i = 0; i < part->play->frames->len; i++) {
      const TestFrame *wanted = test_frame (part->play, i), *got;
      guint64 from = MAX (wanted->time, part->start);
      guint64 to = MIN (wanted->time + wanted->duration, part->stop), end;

      if (from >= to)
        continue;
      if (n == play->frames->len)
        return check_failed ("%s: frame %u is missing", what, n);
      got = test_frame (play, n++);
      time += to - from;
      end = got->time + got->duration;
      if (MAX (end, time) - MIN (end, time) > tolerance)
        return check_failed ("%s: frame %u ends at %" G_GUINT64_FORMAT
                             ", not %" G_GUINT64_FORMAT,
            what, n - 1, end, time);
      if (!check_look_alike (wanted->pixels, got->pixels))
        return check_failed ("%s: frame %u differs", what, n - 1);
    }
  }
  if (n != play->frames->len)
    return check_failed ("%s: there are too many frames", what);
  return check_seeks (file, play, &options, 1 + n / 4, what);
}

/* Plain chunks cannot say these two rare things, as the manual tells. */
static gboolean
check_refusal (const TestMux *mux, const char *what)
{
  return strstr (mux->problem.text, "relies on frozen objects") ||
      strstr (mux->problem.text, "changes the image of the background") ||
      check_failed ("%s: %s", what, mux->problem.text);
}

/* With MNG_KEEP set, the files of the first failure are left to look at. */
static void
keep (const GByteArray *file, const char *name)
{
  if (g_getenv ("MNG_KEEP") && !g_test_failed ())
    g_file_set_contents (name, (const char *) file->data, file->len, NULL);
}

/* All passes that TERM asks for are the same too, and so is the matte. */
static gboolean
check_remux (
    const GByteArray *file, const TestOptions *chosen, const char *what)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  const GByteArray *remuxed = mux->file;
  TestOptions options = *chosen, plain = test_default_options ();
  g_autoptr (TestPlay) play = NULL;
  g_autoptr (TestPlay) again = NULL;

  if (!test_mux_add_file (mux, file, &chosen->play, 0, MNG_TIME_NONE) ||
      !test_mux_finish (mux))
    return chosen->play.dispose == MNG_DISPOSE_BACKGROUND
        ? check_refusal (mux, what)
        : check_failed ("%s: %s", what, mux->problem.text);
  keep (file, "source.mng");
  keep (remuxed, "result.mng");
  if (options.play.loop_count == 1 && !test_count_chunks (file, "LOOP")) {
    options.play.loop_count = plain.play.loop_count = MNG_LOOP_AS_ASKED;
    options.max_frames = plain.max_frames = 150;
  }
  play = test_play (file, &options);
  again = test_play (remuxed, &plain);
  return check_same_frames (play, again, what) &&
      (play->warnings->len > 0 || check_rules (remuxed, what));
}

static Part
choose_part (GRand *rand, const TestPlay *play)
{
  gint32 n = (gint32) play->frames->len, first = g_rand_int_range (rand, 0, n);
  const TestFrame *from = test_frame (play, (guint) first);
  const TestFrame *to =
      test_frame (play, (guint) g_rand_int_range (rand, first, n));
  Part part = { play, from->time, to->time + to->duration };

  /* Half of the cuts fall inside a frame. */
  if (g_rand_boolean (rand) && from->duration > 8 * MILLISECOND)
    part.start += 3 * MILLISECOND;
  if (g_rand_boolean (rand) && to->duration > 8 * MILLISECOND)
    part.stop -= 2 * MILLISECOND;
  return part;
}

static gboolean
is_animation (const TestPlay *play)
{
  return play->frames->len > 0 &&
      test_frame (play, 0)->duration != MNG_TIME_NONE &&
      play->error.kind == MNG_PROBLEM_NONE && play->warnings->len == 0;
}

static gboolean
check_cut (
    const GByteArray *file, const TestPlay *play, GRand *rand, const char *what)
{
  g_autoptr (TestMux) mux =
      test_mux_new (&(MngMuxSettings){ .can_seek = g_rand_boolean (rand) });
  Part part = choose_part (rand, play);
  g_autofree char *where =
      g_strdup_printf ("%s from %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT,
          what, part.start, part.stop);

  mux->source_is_pipe = g_rand_boolean (rand);
  if (!test_mux_add_file (mux, file, NULL, part.start, part.stop) ||
      !test_mux_finish (mux))
    return check_refusal (mux, where);
  keep (file, "source.mng");
  keep (mux->file, "result.mng");
  return check_parts (mux->file, &part, 1, MILLISECOND, where);
}

/* A cut of the file, and then all of it, with the ids and settings of both. */
static gboolean
check_join (const GByteArray *file, const TestPlay *play,
    const GByteArray *other, GRand *rand, const char *what)
{
  g_autoptr (TestMux) mux = test_mux_new (&(MngMuxSettings){ .loop_count = 1,
      .ticks_per_second = 3000000,
      .can_seek = g_rand_boolean (rand) });
  g_autoptr (TestPlay) other_play = test_play (other, NULL);
  Part parts[] = { choose_part (rand, play),
    { other_play, 0, get_end (other_play) }, choose_part (rand, play) };

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++) {
    mux->source_is_pipe = g_rand_boolean (rand);
    mux->chapter = g_rand_boolean (rand) ? "a chapter" : NULL;
    if (!test_mux_add_file (
            mux, i == 1 ? other : file, NULL, parts[i].start, parts[i].stop))
      return check_refusal (mux, what);
  }
  if (!test_mux_finish (mux))
    return check_refusal (mux, what);
  keep (other, "other.mng");
  keep (mux->file, "result.mng");
  return check_parts (mux->file, parts, G_N_ELEMENTS (parts), 1000, what);
}

static void
test_random_files (void)
{
  guint first = get_setting ("MNG_SEED", 1);
  g_autoptr (GHashTable) by_size = g_hash_table_new_full (
      NULL, NULL, NULL, (GDestroyNotify) g_byte_array_unref);

  for (guint seed = first; seed < first + get_setting ("MNG_COUNT", 700);
       seed++) {
    g_autoptr (GByteArray) file = test_random_mng (seed, 0);
    g_autoptr (TestPlay) play = test_play (file, NULL);
    g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
    g_autofree char *what = g_strdup_printf ("seed %u", seed);
    g_autofree char *joined = g_strdup_printf ("seed %u, joined", seed);
    gpointer size = GUINT_TO_POINTER (play->width << 16 | play->height);
    const GByteArray *other = g_hash_table_lookup (by_size, size);
    TestOptions options = test_default_options ();

    if (seed % 4 == 1)
      options.play.dispose = MNG_DISPOSE_BACKGROUND;
    if (!check_remux (file, &options, what) || !is_animation (play))
      continue;
    for (guint i = 0; i < 3; i++)
      check_cut (file, play, rand, what);
    check_join (file, play, other ? other : file, rand, joined);
    g_hash_table_insert (by_size, size, g_byte_array_ref (file));
  }
}

static void
test_corpus (void)
{
  g_autoptr (GPtrArray) paths = test_corpus_files ();
  TestOptions options = test_default_options ();

  if (!paths)
    g_test_skip ("MNG_CORPUS is not set");
  for (guint i = 0; paths && i < paths->len; i++) {
    const char *path = paths->pdata[i];
    g_autoptr (GByteArray) file = NULL;
    g_autoptr (TestPlay) play = NULL;
    g_autoptr (GRand) rand = g_rand_new_with_seed (i);

    if (!g_str_has_suffix (path, ".mng"))
      continue;
    file = test_read_file (path);
    play = test_play (file, NULL);
    if (play->frames->len > 0 && check_remux (file, &options, path) &&
        is_animation (play))
      check_cut (file, play, rand, path);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/mux/cuts/random", test_random_files);
  g_test_add_func ("/mux/cuts/corpus", test_corpus);
  return g_test_run ();
}
