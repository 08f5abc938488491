/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scratch.h"

#include <glib/gstdio.h>
#include <gst/gst.h>

GST_PLUGIN_STATIC_DECLARE (mng);

gchar *
fuzz_scratch_new (const guint8 *data, gsize size)
{
  gchar *folder = g_dir_make_tmp ("mng-fuzz-XXXXXX", NULL);
  g_autofree gchar *path = g_build_filename (folder, "in", NULL);

  if (!gst_is_initialized ()) {
    gst_init (NULL, NULL);
    GST_PLUGIN_STATIC_REGISTER (mng);
  }
  g_assert_true (g_file_set_contents_full (path, (const gchar *) data,
      (gssize) size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return folder;
}

void
fuzz_scratch_free (gchar *folder)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);

  for (const gchar *name; (name = g_dir_read_name (dir));) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);

    g_assert_cmpint (g_remove (path), ==, 0);
  }
  g_assert_cmpint (g_rmdir (folder), ==, 0);
  g_free (folder);
}
