/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: write-seeds FOLDER */

#include "seeds.h"

int
main (int argc, char **argv)
{
  g_autoptr (GPtrArray) seeds = fuzz_seeds ();
  g_autoptr (GError) error = NULL;

  if (argc != 2) {
    g_printerr ("Usage: write-seeds FOLDER\n");
    return 2;
  }
  for (guint n = 0; n < seeds->len; n++) {
    const GByteArray *seed = seeds->pdata[n];
    g_autofree char *path = g_strdup_printf ("%s/seed-%u", argv[1], n);

    if (!g_file_set_contents_full (path, (const char *) seed->data, seed->len,
            G_FILE_SET_CONTENTS_NONE, 0666, &error)) {
      g_printerr ("%s\n", error->message);
      return 1;
    }
  }
  return 0;
}
