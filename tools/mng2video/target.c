/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "target.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#include "report.h"

#define DEFAULT_DIGITS 4

/* Any other % is part of the name, as in "100%done.png". */
#define PLACEHOLDER "%0([1-9])d|%d(?![[:alpha:]])"

static void
split_name (Target *target, const gchar *name, const Plan *plan)
{
  g_autoptr (GRegex) regex = g_regex_new (PLACEHOLDER, G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  gboolean in_files =
      !plan->options->format->muxer.factory && !plan->options->thumbnail;
  gint start, end;

  if (in_files && g_regex_match (regex, name, 0, &match) &&
      g_match_info_fetch_pos (match, 0, &start, &end)) {
    target->prefix = g_strndup (name, (gsize) start);
    target->suffix = g_strdup (name + end);
    target->digits = name[start + 1] == '0' ? name[start + 2] - '0' : 1;
  } else if (in_files && !plan->one_picture) {
    target->suffix = g_strdup (strrchr (name, '.'));
    target->prefix = g_strdup_printf (
        "%.*s-", (gint) (strlen (name) - strlen (target->suffix)), name);
    target->digits = DEFAULT_DIGITS;
  }
  target->numbered = target->prefix != NULL;
}

static gchar *
get_name (const Target *target, guint64 number)
{
  return g_strdup_printf ("%s%0*" G_GUINT64_FORMAT "%s", target->prefix,
      target->digits, number, target->suffix);
}

gchar *
target_get_path (const Target *target, guint64 number)
{
  const gchar *output = target->options->output, *slash = strrchr (output, '/');
  g_autofree gchar *name = NULL;

  if (!target->numbered)
    return g_strdup (output);
  name = get_name (target, number);
  return g_strdup_printf (
      "%.*s%s", slash ? (gint) (slash + 1 - output) : 0, output, name);
}

/* 0 if @name is not one of the sequence. */
static guint64
get_number (const Target *target, const gchar *name)
{
  gsize before = strlen (target->prefix), after = strlen (target->suffix);
  g_autofree gchar *digits = NULL, *expected = NULL;
  guint64 number;

  if (strlen (name) <= before + after)
    return 0;
  digits = g_strndup (name + before, strlen (name) - before - after);
  number = g_ascii_strtoull (digits, NULL, 10);
  expected = get_name (target, number);
  return g_str_equal (name, expected) ? number : 0;
}

static gboolean
is_same_file (const GStatBuf *status, const gchar *path)
{
  GStatBuf other;

  return path && g_stat (path, &other) == 0 && other.st_dev == status->st_dev &&
      other.st_ino == status->st_ino;
}

static gboolean
check_file (const Target *target, guint64 number)
{
  const Options *options = target->options;
  g_autofree gchar *path = target_get_path (target, number);
  GStatBuf status;

  if (g_lstat (path, &status) != 0)
    return errno == ENOENT || report_error ("%s: %s", path, g_strerror (errno));
  if (g_stat (path, &status) == 0) {
    if (is_same_file (&status, options->input) ||
        is_same_file (&status, options->audio))
      return report_error ("%s: an input is never overwritten", path);
    if (!S_ISREG (status.st_mode))
      return report_error ("%s: not a regular file", path);
  }
  return options->force ||
      report_error ("%s: it exists; use --force to overwrite it", path);
}

/* Any file of the sequence is in the way, since old and new would mix. */
static gboolean
check_files (const Target *target)
{
  g_autoptr (GDir) dir =
      target->numbered ? g_dir_open (target->folder, 0, NULL) : NULL;
  gboolean ok = check_file (target, 1);
  const gchar *name;

  while (ok && dir && (name = g_dir_read_name (dir))) {
    guint64 number = get_number (target, name);

    ok = number == 0 || check_file (target, number);
  }
  return ok;
}

gboolean
target_init (Target *target, const Plan *plan)
{
  g_autofree gchar *name = g_path_get_basename (plan->options->output);

  target->options = plan->options;
  target->folder = g_path_get_dirname (plan->options->output);
  split_name (target, name, plan);
  return check_files (target);
}

gboolean
target_open (Target *target)
{
  g_autofree gchar *stage =
      g_build_filename (target->folder, ".mng2video-XXXXXX", NULL);

  if (!g_mkdtemp (stage))
    return report_error (
        "%s: cannot write there: %s", target->folder, g_strerror (errno));
  target->stage = g_steal_pointer (&stage);
  return TRUE;
}

gchar *
target_get_location (const Target *target)
{
  GString *location = g_string_new (target->stage);

  if (target->numbered)
    g_string_replace (location, "%", "%%", 0);
  g_string_append (location, target->numbered ? "/%d" : "/0");
  return g_string_free (location, FALSE);
}

gboolean
target_commit (Target *target, guint64 n_files)
{
  g_autofree gchar *next = target_get_path (target, n_files + 1);

  /* Again, since a conversion can take hours. */
  if (!check_files (target))
    return FALSE;
  for (guint64 i = 0; i < n_files; i++) {
    g_autofree gchar *from =
        g_strdup_printf ("%s/%" G_GUINT64_FORMAT, target->stage, i);
    g_autofree gchar *to = target_get_path (target, i + 1);

    if (g_rename (from, to) != 0)
      return report_error ("%s: %s", to, g_strerror (errno));
  }
  if (target->numbered && g_file_test (next, G_FILE_TEST_EXISTS))
    report_warning ("%s and any later files are left from before", next);
  return TRUE;
}

static void
remove_stage (const gchar *stage)
{
  g_autoptr (GDir) dir = g_dir_open (stage, 0, NULL);
  const gchar *name;

  while (dir && (name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (stage, name, NULL);

    g_remove (path);
  }
  g_rmdir (stage);
}

void
target_clear (Target *target)
{
  if (target->stage)
    remove_stage (target->stage);
  g_free (target->stage);
  g_free (target->folder);
  g_free (target->prefix);
  g_free (target->suffix);
}
