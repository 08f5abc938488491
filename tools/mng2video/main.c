/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mng2video: converts an MNG or JNG file to a video. */

#include <locale.h>
#include <stdlib.h>

#include "config.h"
#include "convert.h"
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

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  g_auto (Survey) survey = { 0 };
  gboolean ok;
  Plan plan;

  /* Only the character set: numbers are read and printed with a point. */
  setlocale (LC_CTYPE, "");
  if (!options_parse (&options, argc, argv))
    return EXIT_USAGE;
  if (options.version) {
    g_print ("mng2video %s\n", VERSION);
    return EXIT_SUCCESS;
  }
  report_set_quiet (options.quiet);
  if (!survey_take (&survey, &options))
    return EXIT_FAILURE;
  if (options.info) {
    info_print (&survey);
    return EXIT_SUCCESS;
  }

  start_gstreamer ();
  ok = plan_make (&plan, &options, &survey) && convert (&plan);
  if (signals_get_first ())
    return EXIT_SIGNAL + signals_get_first ();
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
