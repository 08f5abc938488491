/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/numbered.h"

#include <string.h>

/* Any other % is part of the name, as in "100%done.png". */
#define PLACEHOLDER "%0([1-9])d|%d(?![[:alpha:]])"

gboolean
numbered_split (const gchar *name, gint *start, gint *end, gint *digits)
{
  g_autoptr (GRegex) regex = g_regex_new (PLACEHOLDER, G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  if (!g_regex_match (regex, name, 0, &match) ||
      !g_match_info_fetch_pos (match, 0, start, end))
    return FALSE;
  *digits = name[*start + 1] == '0' ? name[*start + 2] - '0' : 1;
  return TRUE;
}

static const gchar *
get_name (const gchar *path)
{
  const gchar *slash = strrchr (path, '/');

  return slash ? slash + 1 : path;
}

gboolean
numbered_is_pattern (const gchar *path)
{
  gint start, end, digits;

  return strchr (path, '%') &&
      numbered_split (get_name (path), &start, &end, &digits) &&
      !g_file_test (path, G_FILE_TEST_EXISTS);
}

static void
clear_file (gpointer file)
{
  g_free (((NumberedFile *) file)->path);
}

static gint
compare_files (gconstpointer a, gconstpointer b)
{
  const NumberedFile *x = a, *y = b;

  return (x->number > y->number) - (x->number < y->number);
}

GArray *
numbered_find (const gchar *pattern)
{
  GArray *files = g_array_new (FALSE, FALSE, sizeof (NumberedFile));
  const gchar *model = get_name (pattern), *name;
  g_autofree gchar *folder = g_strndup (pattern, (gsize) (model - pattern));
  g_autoptr (GDir) dir = g_dir_open (*folder ? folder : ".", 0, NULL);
  gint start, end, digits;

  g_array_set_clear_func (files, clear_file);
  if (!dir || !numbered_split (model, &start, &end, &digits))
    return files;
  while ((name = g_dir_read_name (dir))) {
    g_autofree gchar *due = NULL;
    NumberedFile file;

    if (strncmp (name, model, (gsize) start) != 0)
      continue;
    file.number = g_ascii_strtoull (name + start, NULL, 10);
    due = g_strdup_printf (
        "%0*" G_GUINT64_FORMAT "%s", digits, file.number, model + end);
    if (g_str_equal (name + start, due)) {
      file.path = g_strconcat (folder, name, NULL);
      g_array_append_val (files, file);
    }
  }
  g_array_sort (files, compare_files);
  return files;
}
