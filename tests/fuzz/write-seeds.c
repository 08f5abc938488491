/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: write-seeds FOLDER FOOTAGE-FOLDER */

#include "seeds.h"

/* Takes @files. */
static gboolean
write_seeds (GPtrArray *files, const char *folder)
{
  g_autoptr (GPtrArray) seeds = files;
  g_autoptr (GError) error = NULL;

  for (guint n = 0; n < seeds->len; n++) {
    const GByteArray *seed = seeds->pdata[n];
    g_autofree char *path = g_strdup_printf ("%s/seed-%u", folder, n);

    if (!g_file_set_contents_full (path, (const char *) seed->data, seed->len,
            G_FILE_SET_CONTENTS_NONE, 0666, &error)) {
      g_printerr ("%s\n", error->message);
      return FALSE;
    }
  }
  return TRUE;
}

int
main (int argc, char **argv)
{
  if (argc != 3) {
    g_printerr ("Usage: write-seeds FOLDER FOOTAGE-FOLDER\n");
    return 2;
  }
  return write_seeds (fuzz_seeds (), argv[1]) &&
          write_seeds (fuzz_footage_seeds (), argv[2])
      ? 0
      : 1;
}
