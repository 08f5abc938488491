/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: write-excess FOLDER
 *
 * Writes the files for scripts/check-limits, and prints a line for each: its
 * name, "pull" or "push", and what its error must say, if it has one. */

#include "excess.h"

static gboolean
save (const char *folder, const char *name, GByteArray *file)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GError) error = NULL;

  if (!g_file_set_contents_full (path, (const char *) file->data, file->len,
          G_FILE_SET_CONTENTS_NONE, 0666, &error))
    g_printerr ("%s\n", error->message);
  g_byte_array_unref (file);
  return !error;
}

int
main (int argc, char **argv)
{
  if (argc != 2) {
    g_printerr ("Usage: write-excess FOLDER\n");
    return 2;
  }
  for (const Excess *excess = excesses; excess < excesses + n_excesses;
       excess++) {
    g_autofree char *words = excess_words (excess);

    if (!save (argv[1], excess->name, excess_make (excess)))
      return 1;
    g_print ("%s %s %s\n", excess->name,
        excess->flags & EXCESS_PUSHED ? "push" : "pull",
        excess->flags & EXCESS_IGNORED ? "" : words);
  }
  g_print ("8192x8192 pull\n");
  return !save (argv[1], "8192x8192", excess_make_largest_animation ());
}
