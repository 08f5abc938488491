/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the cases in the folder of that name, whose README.md has the notation.
 */

#include "config.h"

#include <string.h>

#include "support/checks.h"
#include "support/picture.h"
#include "support/script.h"
#include "support/writer.h"

#define MILLISECOND (MNG_SECOND / 1000)

#ifdef HAVE_LCMS2
#define BUILD "lcms2"
#else
#define BUILD "no-lcms2"
#endif

typedef struct
{
  GByteArray *file;
  gboolean is_mng;
  guint rate; /* 0 if the file states none */
  TestOptions options;
  guint tolerance;
  char *warning, *error;
} Case;

static void
clear_case (Case *c)
{
  g_clear_pointer (&c->file, g_byte_array_unref);
  g_free (c->warning);
  g_free (c->error);
  *c = (Case){ .options = test_default_options () };
}

static void
begin_mng (Case *c, char **args)
{
  clear_case (c);
  c->is_mng = TRUE;
  c->rate = args[2] ? script_number (args[2]) : 10;
  c->file =
      test_mng_new (script_number (args[0]), script_number (args[1]), c->rate);
}

static void
begin_other (Case *c, char **args)
{
  clear_case (c);
  c->file = test_file_new (args[0]);
}

static void
set (Case *c, char **args)
{
  gint64 value = script_number (args[1]);

  if (g_str_equal (args[0], "tolerance"))
    c->tolerance = value;
  else if (g_str_equal (args[0], "loop-count"))
    c->options.play.loop_count = (gint) value;
  else if (g_str_equal (args[0], "endless-ms"))
    c->options.play.endless_time = value * MILLISECOND;
  else if (g_str_equal (args[0], "final-hold-ms"))
    c->options.play.final_hold = value * MILLISECOND;
  else if (g_str_equal (args[0], "fallback-rate"))
    c->options.play.fallback_num = (gint) value;
  else if (g_str_equal (args[0], "frame-size"))
    c->options.play.frame_size = value;
  else if (g_str_equal (args[0], "dispose"))
    c->options.play.dispose = value;
  else if (g_str_equal (args[0], "max-frames"))
    c->options.max_frames = value;
  else if (g_str_equal (args[0], "depth"))
    c->options.render.layout =
        value == 16 ? MNG_LAYOUT_RGBA64 : MNG_LAYOUT_RGBA;
  else if (g_str_equal (args[0], "advice"))
    c->options.render.follows_advice = value != 0;
  else if (g_str_equal (args[0], "flatten"))
    c->options.render.flatten = value != 0;
  else if (g_str_equal (args[0], "background"))
    c->options.render.background = value;
  else if (g_str_equal (args[0], "color-management"))
    c->options.render.manages_color = value != 0;
  else
    g_error ("there is no setting %s", args[0]);
}

static void
set_fragment (Case *c, char **args)
{
  c->options.play.fragment = mng_fragment_parse (args[0]);
}

static void
expect (Case *c, char **args)
{
  char **text = g_str_equal (args[0], "error") ? &c->error : &c->warning;

  g_free (*text);
  *text = g_strjoinv (" ", args + 1);
}

static gboolean
check_problem (const char *text, const char *wanted, const char *kind)
{
  return (wanted ? strstr (text, wanted) != NULL : !*text) ||
      check_failed (
          "the %s is \"%s\", not \"%s\"", kind, text, wanted ? wanted : "");
}

/* A time may be rounded either way. */
static gboolean
is_at (const Case *c, guint64 time, guint64 ticks)
{
  guint64 rate = c->rate ? c->rate : (guint) c->options.play.fallback_num;

  return time - ticks * MNG_SECOND / rate <= (ticks * MNG_SECOND % rate != 0);
}

static gboolean
check_frame (const Case *c, const TestPlay *play, guint n, const char *word,
    guint64 *ticks)
{
  g_auto (GStrv) parts = g_strsplit (word, ":", 2);
  g_autoptr (Picture) picture = picture_parse (parts[0]);
  g_autofree char *what = g_strdup_printf ("frame %u (%s)", n, word);
  const TestFrame *frame = test_frame (play, n);
  gboolean still = g_strcmp0 (parts[1], "still") == 0,
           ok = is_at (c, frame->time, *ticks);

  *ticks += parts[1] && !still ? script_number (parts[1]) : 1;
  if (!ok ||
      !(still ? frame->duration == MNG_TIME_NONE
              : is_at (c, frame->time + frame->duration, *ticks)))
    return check_failed ("%s starts at %" G_GUINT64_FORMAT
                         " and lasts %" G_GUINT64_FORMAT " ns",
        what, frame->time, frame->duration);
  g_assert_cmpuint (frame->width, ==, picture->width);
  return picture_check (picture, frame->pixels, c->tolerance, what);
}

static GByteArray *
finish_file (const Case *c)
{
  GByteArray *file =
      g_byte_array_append (g_byte_array_new (), c->file->data, c->file->len);

  if (c->is_mng)
    test_chunk (file, "MEND", "");
  return file;
}

static void
check_frames (Case *c, char **args)
{
  g_autoptr (GByteArray) file = finish_file (c);
  g_autoptr (TestPlay) play = test_play (file, &c->options);
  guint64 ticks = 0;
  gboolean ok;

  ok = check_problem (play->error.text, c->error, "error") &&
      check_problem (play->warnings->len
              ? g_array_index (play->warnings, MngProblem, 0).text
              : "",
          c->warning, "warning");
  if (ok && play->frames->len != g_strv_length (args))
    ok = check_failed (
        "%u frames, not %u", play->frames->len, g_strv_length (args));
  for (guint n = 0; ok && args[n]; n++)
    ok = check_frame (c, play, n, args[n], &ticks);
  if (!ok || c->error || c->warning)
    return;
  check_seeks (file, play, &c->options, 1, args[0]);
  check_remuxed (file, play, &c->options, args[0]);
  if (c->options.play.loop_count == 1 &&
      c->options.play.fragment.kind == MNG_FRAGMENT_NONE)
    check_joined (play, &c->options, args[0]);
}

/* Compares which frames are sync points with a word of S and -. */
static void
check_sync_points (Case *c, char **args)
{
  g_autoptr (GByteArray) file = finish_file (c);
  g_autoptr (TestPlay) play = test_play (file, &c->options);
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint n = 0; n < play->frames->len; n++)
    g_string_append_c (found, test_frame (play, n)->sync ? 'S' : '-');
  g_assert_cmpstr (found->str, ==, args[0]);
}

static void
run_statement (Case *c, char **words)
{
  static const struct
  {
    const char *name;
    void (*run) (Case *c, char **args);
  } commands[] = { { "mng", begin_mng }, { "signature", begin_other },
    { "set", set }, { "fragment", set_fragment }, { "expect", expect },
    { "frames", check_frames }, { "sync", check_sync_points } };

  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    if (g_str_equal (words[0], commands[i].name)) {
      commands[i].run (c, words + 1);
      return;
    }
  }
  script_write (c->file, words);
}

static void
run_case (gconstpointer text)
{
  g_auto (GStrv) statements = g_regex_split_simple (";|\n(?! )", text, 0, 0);
  Case c = { 0 };

  g_assert_nonnull (strstr (text, "frames"));
  for (char **statement = statements; *statement; statement++) {
    g_auto (GStrv) words = NULL;

    if (!g_shell_parse_argv (*statement, NULL, &words, NULL))
      g_assert_cmpstr (g_strstrip (*statement), ==, "");
    else if (!g_str_equal (words[0], "only"))
      run_statement (&c, words);
    else if (!g_str_equal (words[1], BUILD)) {
      g_test_skip ("not for this build");
      break;
    }
  }
  clear_case (&c);
}

static void
add_file (const char *folder, const char *name)
{
  g_autoptr (GRegex) ignored = g_regex_new ("#.*|\\\\\n *", 0, 0, NULL);
  g_autofree char *location = g_build_filename (folder, name, NULL);
  g_autoptr (GByteArray) file = test_read_file (location);
  g_autofree char *text = g_regex_replace_literal (
      ignored, (const char *) file->data, file->len, 0, "", 0, NULL);
  g_auto (GStrv) parts =
      g_regex_split_simple ("^case (\\S+)", text, G_REGEX_MULTILINE, 0);

  for (char **part = parts + 1; *part; part += 2) {
    g_autofree char *path = g_strdup_printf (
        "/cases/%.*s/%s", (int) strcspn (name, "."), name, part[0]);

    g_test_add_data_func (path, g_intern_string (part[1]), run_case);
  }
}

int
main (int argc, char **argv)
{
  g_autofree char *folder = NULL;
  g_autoptr (GDir) dir = NULL;

  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  folder = g_test_build_filename (G_TEST_DIST, "cases", NULL);
  dir = g_dir_open (folder, 0, NULL);
  if (!dir)
    g_error ("%s is missing: set G_TEST_SRCDIR", folder);
  for (const char *name; (name = g_dir_read_name (dir));) {
    if (g_str_has_suffix (name, ".txt"))
      add_file (folder, name);
  }
  return g_test_run ();
}
