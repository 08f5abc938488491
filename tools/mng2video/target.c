/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "target.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "fileio.h"
#include "read/footage/numbered.h"
#include "report.h"

#define DEFAULT_DIGITS 4
/* A sheet is two files, of which this one lists the frames. */
#define SHEET_LIST 2

static void
split_name (Target *target, const gchar *name, const Plan *plan)
{
  gboolean in_files =
      format_has (plan->format, FORMAT_SEQUENCE) && !plan->options->thumbnail;
  const gchar *extension = strrchr (name, '.');
  gint start, end;

  /* A name that was made from the input's places no number. */
  if (in_files && plan->options->output &&
      numbered_split (name, &start, &end, &target->digits)) {
    target->prefix = g_strndup (name, (gsize) start);
    target->suffix = g_strdup (name + end);
  } else if (in_files && !plan->one_picture) {
    target->suffix = g_strdup (extension ? extension : "");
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

static gchar *
get_list_path (const gchar *sheet)
{
  const gchar *dot = strrchr (sheet, '.');
  gsize length = dot && g_ascii_strcasecmp (dot, ".png") == 0
      ? (gsize) (dot - sheet)
      : strlen (sheet);

  return g_strdup_printf ("%.*s.json", (gint) length, sheet);
}

gchar *
target_get_path (const Target *target, guint64 number)
{
  const gchar *output = target->path, *slash = strrchr (output, '/');
  g_autofree gchar *name = NULL;

  if (target->options->sheet && number == SHEET_LIST)
    return get_list_path (output);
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
check_file (const Target *target, guint64 number)
{
  g_autofree gchar *path = target_get_path (target, number);

  return guard_check_path (target->guard, path);
}

/* Any file of the sequence is in the way, since old and new would mix. */
static gboolean
check_sequence (const Target *target)
{
  g_autoptr (GPtrArray) names =
      guard_find_old_names (target->guard, target->folder, target->prefix);

  for (guint i = 0; i < names->len; i++) {
    guint64 number = get_number (target, names->pdata[i]);

    if (number > 0 && !check_file (target, number))
      return FALSE;
  }
  return TRUE;
}

gboolean
target_init (Target *target, const Plan *plan, Guard *guard, const gchar *path)
{
  g_autofree gchar *name = g_path_get_basename (path);

  target->options = plan->options;
  target->guard = guard;
  target->name = target->path = path;
  target->is_stream = is_standard_stream (path);
  if (target->is_stream) {
    target->name = "standard output";
    target->folder = g_strdup (g_get_tmp_dir ());
    return guard_check_stream (guard, target->name);
  }
  target->folder = g_path_get_dirname (path);
  split_name (target, name, plan);
  return check_file (target, 1) &&
      (!plan->options->sheet || check_file (target, SHEET_LIST)) &&
      (!target->numbered || check_sequence (target));
}

gchar *
target_get_staged_path (const Target *target, guint64 number)
{
  return g_strdup_printf ("%s/%" G_GUINT64_FORMAT, target->stage, number);
}

gchar *
target_stage_file (Target *target)
{
  if (!target->stage) {
    g_autofree gchar *stage =
        g_build_filename (target->folder, ".mng2video-XXXXXX", NULL);

    if (!g_mkdtemp (stage)) {
      report_error (
          "%s: cannot write there: %s", target->folder, g_strerror (errno));
      return NULL;
    }
    target->stage = g_steal_pointer (&stage);
  }
  return target_get_staged_path (target, ++target->n_files);
}

static gboolean
send_file (const gchar *from, gint to, const gchar *name)
{
  gint fd = open (from, O_RDONLY | O_CLOEXEC);
  gboolean ok;

  if (fd < 0)
    return report_error ("%s: %s", from, g_strerror (errno));
  ok = copy_all (fd, from, to, name);
  close (fd);
  return ok;
}

/* The new file is open to no one who could not read the old one. */
static gboolean
inherit_permissions (const gchar *from, const gchar *to)
{
  GStatBuf old;

  if (g_stat (to, &old) != 0)
    return TRUE;
  if (chown (from, old.st_uid, old.st_gid) != 0 &&
      chown (from, (uid_t) -1, old.st_gid) != 0)
    old.st_mode &= ~(mode_t) S_IRWXG;
  /* File systems that have no permissions refuse to change them. */
  return g_chmod (from, old.st_mode & 0777) == 0 || errno == EPERM ||
      errno == ENOTSUP || report_error ("%s: %s", to, g_strerror (errno));
}

gboolean
target_move_file (const gchar *from, const gchar *to)
{
  return inherit_permissions (from, to) &&
      (g_rename (from, to) == 0 ||
          report_error ("%s: %s", to, g_strerror (errno)));
}

static gboolean
place_file (const Target *target, const gchar *from, const gchar *to)
{
  /* tumbler holds the thumbnail open, and would not see a new file. */
  gint fd = target->options->thumbnail
      ? open (to, O_WRONLY | O_TRUNC | O_NOFOLLOW | O_CLOEXEC)
      : -1;

  if (fd >= 0) {
    gboolean ok = send_file (from, fd, to);

    return close (fd) == 0 ? ok
                           : report_error ("%s: %s", to, g_strerror (errno));
  }
  return target_move_file (from, to);
}

gboolean
target_commit (Target *target)
{
  g_autofree gchar *next = target_get_path (target, target->n_files + 1);

  /* Again, since a conversion can take hours. */
  for (guint64 number = 1; number <= target->n_files; number++) {
    if (!target->is_stream && !check_file (target, number))
      return FALSE;
  }
  for (guint64 number = 1; number <= target->n_files; number++) {
    g_autofree gchar *from = target_get_staged_path (target, number);
    g_autofree gchar *to = target_get_path (target, number);

    if (!(target->is_stream ? send_file (from, STDOUT_FILENO, target->name)
                            : place_file (target, from, to)))
      return FALSE;
    guard_add_output (target->guard, to);
  }
  if (target->numbered && g_file_test (next, G_FILE_TEST_EXISTS) &&
      !guard_is_output (target->guard, next))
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
