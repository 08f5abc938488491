/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "guard.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "read/footage/numbered.h"
#include "report.h"

/* A file can have many names, so it is known by these. */
typedef struct
{
  guint64 device, inode;
} FileId;

struct Guard
{
  const Options *options;
  GHashTable *inputs, *outputs; /* sets of FileId */
  GTree *old_names; /* NULL until the folder is read */
};

static guint
hash_id (gconstpointer id)
{
  return g_int64_hash (&((const FileId *) id)->inode);
}

static gboolean
ids_are_equal (gconstpointer a, gconstpointer b)
{
  return memcmp (a, b, sizeof (FileId)) == 0;
}

static void
add_file (GHashTable *set, const GStatBuf *status)
{
  FileId id = { status->st_dev, status->st_ino };

  g_hash_table_add (set, g_memdup2 (&id, sizeof id));
}

static gboolean
has_file (GHashTable *set, const GStatBuf *status)
{
  return g_hash_table_contains (
      set, &(FileId){ status->st_dev, status->st_ino });
}

static void
add_input (Guard *self, const gchar *path)
{
  GStatBuf status;

  if ((is_standard_stream (path) ? fstat (STDIN_FILENO, &status)
                                 : g_stat (path, &status)) == 0)
    add_file (self->inputs, &status);
}

static void
add_numbered_inputs (Guard *self, const gchar *pattern)
{
  g_autoptr (GArray) files = numbered_find (pattern);

  for (guint i = 0; i < files->len; i++)
    add_input (self, g_array_index (files, NumberedFile, i).path);
}

Guard *
guard_new (const Options *options)
{
  Guard *self = g_new0 (Guard, 1);

  self->options = options;
  self->inputs = g_hash_table_new_full (hash_id, ids_are_equal, g_free, NULL);
  self->outputs = g_hash_table_new_full (hash_id, ids_are_equal, g_free, NULL);
  for (gchar **input = options->inputs; *input; input++) {
    if (numbered_is_pattern (*input))
      add_numbered_inputs (self, *input);
    else
      add_input (self, *input);
  }
  for (gchar **sound = options->audio; sound && *sound; sound++)
    add_input (self, *sound);
  return self;
}

void
guard_free (Guard *self)
{
  g_hash_table_unref (self->inputs);
  g_hash_table_unref (self->outputs);
  g_clear_pointer (&self->old_names, g_tree_unref);
  g_free (self);
}

static gboolean
check_is_no_input (const Guard *self, const GStatBuf *status, const gchar *name)
{
  return !has_file (self->inputs, status) ||
      report_error ("%s: an input is never overwritten", name);
}

gboolean
guard_check_path (const Guard *self, const gchar *path)
{
  GStatBuf status;

  if (g_lstat (path, &status) != 0)
    return errno == ENOENT || report_error ("%s: %s", path, g_strerror (errno));
  if (has_file (self->outputs, &status))
    return report_error ("%s: it was just written from another input", path);
  if (g_stat (path, &status) == 0) {
    if (!check_is_no_input (self, &status, path))
      return FALSE;
    if (!S_ISREG (status.st_mode))
      return report_error ("%s: not a regular file", path);
  }
  return self->options->force ||
      report_error ("%s: it exists; use --force to overwrite it", path);
}

gboolean
guard_check_stream (const Guard *self, const gchar *name)
{
  GStatBuf status;

  return fstat (STDOUT_FILENO, &status) != 0 || !S_ISREG (status.st_mode) ||
      check_is_no_input (self, &status, name);
}

void
guard_add_output (Guard *self, const gchar *path)
{
  GStatBuf status;

  if (options_is_batch (self->options) && g_lstat (path, &status) == 0)
    add_file (self->outputs, &status);
}

gboolean
guard_is_output (const Guard *self, const gchar *path)
{
  GStatBuf status;

  return g_lstat (path, &status) == 0 && has_file (self->outputs, &status);
}

static gint
compare_names (gconstpointer a, gconstpointer b, gpointer data)
{
  return strcmp (a, b);
}

static GTree *
read_folder (const gchar *folder)
{
  GTree *names = g_tree_new_full (compare_names, NULL, g_free, NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;

  while (dir && (name = g_dir_read_name (dir)))
    g_tree_insert (names, g_strdup (name), NULL);
  return names;
}

GPtrArray *
guard_find_old_names (Guard *self, const gchar *folder, const gchar *prefix)
{
  GPtrArray *names = g_ptr_array_new ();

  if (!self->old_names)
    self->old_names = read_folder (folder);
  for (GTreeNode *node = g_tree_lower_bound (self->old_names, prefix);
       node && g_str_has_prefix (g_tree_node_key (node), prefix);
       node = g_tree_node_next (node))
    g_ptr_array_add (names, g_tree_node_key (node));
  return names;
}
