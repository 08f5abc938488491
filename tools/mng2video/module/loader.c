/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the module's file, and loads it. No search path has a say in that. */

#define _GNU_SOURCE /* NOLINT: for memmem() */

#include <gmodule.h>
#include <string.h>

#include "module/module.h"

#define FILE_NAME "mng2video-libav.so"
#define CANNOT_LOAD "%s needs FFmpeg, which cannot be loaded: "
#define INSTALL_AGAIN "; build or install mng2video again"

/* The way from the program's folder holds in a tree that is staged or moved.
 * It does not if that folder is a link, or if the system does not tell it. */
static gchar *
find_file (void)
{
  const gchar *program = gst_get_main_executable_path ();
  g_autofree gchar *folder = program ? g_path_get_dirname (program) : NULL;
  gchar *path = folder
      ? g_build_filename (folder, MODULE_FROM_PROGRAM, FILE_NAME, NULL)
      : NULL;

#ifdef MODULE_FOLDER
  if (!path || !g_file_test (path, G_FILE_TEST_EXISTS)) {
    g_free (path);
    path = g_build_filename (MODULE_FOLDER, FILE_NAME, NULL);
  }
#endif
  return path;
}

/* Another build may lay out the structs that both sides use in another way. The
 * stamp is looked for in the bytes, since loading would already run its code.
 */
static gboolean
check_file (const gchar *path, const gchar *job)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GMappedFile) file = g_mapped_file_new (path, FALSE, &error);
  const gchar *bytes;

  if (!file)
    return report_error (CANNOT_LOAD "%s" INSTALL_AGAIN, job, error->message);
  bytes = g_mapped_file_get_contents (file);
  return (bytes &&
             memmem (bytes, g_mapped_file_get_length (file), module_stamp,
                 strlen (module_stamp) + 1)) ||
      report_error (
          CANNOT_LOAD "%s is not of this build" INSTALL_AGAIN, job, path);
}

static const Module *
open_file (const gchar *path, const gchar *job)
{
  /* Binding all symbols of FFmpeg's libraries would add a sixth to the time. */
  GModule *file =
      g_module_open (path, G_MODULE_BIND_LOCAL | G_MODULE_BIND_LAZY);
  gpointer table;

  if (file && g_module_symbol (file, "mng2video_module", &table))
    return table;
  report_error (CANNOT_LOAD "%s", job, g_module_error ());
  return NULL;
}

const Module *
module_load (const gchar *job)
{
  static const Module *module;
  g_autofree gchar *path = NULL;

  if (module)
    return module;
  if (!(path = find_file ()))
    report_error (CANNOT_LOAD "the program's own folder is not known", job);
  else if (check_file (path, job))
    module = open_file (path, job);
  return module;
}
