/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mng2video: converts an MNG or JNG file to a video, an animation or images. */

#include <errno.h>
#include <locale.h>
#include <stdlib.h>

#include "config.h"
#include "convert.h"
#include "extract.h"
#include "info.h"
#include "report.h"
#include "signals.h"

#define EXIT_USAGE 2
#define EXIT_SIGNAL 128

static void
start_gstreamer (void)
{
  gst_init (NULL, NULL);
  /* Under a prefix of the user's own, GStreamer does not find the plugin. */
  if (!gst_registry_check_feature_version (
          gst_registry_get (), "mngdec", 0, 0, 0))
    gst_registry_scan_path (gst_registry_get (), PLUGINS_DIR);
}

static gboolean
print_text (const Options *options)
{
  g_auto (Survey) survey = { 0 };

  if (options->help)
    g_print ("%s", options->help);
  else if (options->version)
    g_print ("mng2video %s\n", VERSION);
  else if (survey_take (&survey, options, options->inputs[0]))
    info_print (&survey);
  else
    return FALSE;
  return report_check_printed ();
}

/* An input that fails does not stop the others, but a signal does. */
static gboolean
convert_all (const Options *options)
{
  g_autoptr (GHashTable) written =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  gboolean all_ok = TRUE;

  if (!options->format->writer)
    return report_error ("this build cannot write .%s: install %s, and build "
                         "it again",
        options->format->name, options->format->packages);
  if (options->output_dir &&
      g_mkdir_with_parents (options->output_dir, 0777) != 0)
    return report_error ("%s: %s", options->output_dir, g_strerror (errno));

  start_gstreamer ();
  for (gchar **input = options->inputs; *input && !signals_get_first ();
       input++) {
    g_autofree gchar *output = options_get_output (options, *input);

    if (g_hash_table_contains (written, output))
      all_ok = report_error (
          "%s: %s was just written from another input", *input, output);
    else if (convert (options, *input, output))
      g_hash_table_add (written, g_steal_pointer (&output));
    else
      all_ok = FALSE;
  }
  return all_ok;
}

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  gboolean ok;

  /* Only the character set: numbers are read and printed with a point. */
  setlocale (LC_CTYPE, "");
  if (!options_parse (&options, argc, argv))
    return EXIT_USAGE;
  report_set_quiet (options.quiet);
  signals_ignore_write_errors ();
  if (options.help || options.version || options.info)
    ok = print_text (&options);
  else
    ok = options.extract ? extract (&options) : convert_all (&options);
  if (signals_get_first ())
    return EXIT_SIGNAL + signals_get_first ();
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
