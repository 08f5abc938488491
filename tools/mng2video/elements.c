/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements.h"

#include <errno.h>
#include <gst/gst.h>
#include <unistd.h>

#include "report.h"

#define RESTARTED "MNG2VIDEO_RESTARTED"
#define CORE_ELEMENTS SYSTEM_PLUGINS "/libgstcoreelements.so"
#define NO_REGISTRY "GST_REGISTRY_DISABLE"
#define WHITELIST "GST_PLUGIN_LOADING_WHITELIST"
#define GSTREAMERS_OWN                                           \
  "gstreamer:gst-plugins-base:gst-plugins-good:gst-plugins-bad:" \
  "gst-plugins-ugly:gst-libav"

GST_PLUGIN_STATIC_DECLARE (mng);

/* The next start uses the registry, and finds it up to date. If it could not be
 * written, the start after that keeps our plugin out. */
static gboolean
restart (gchar **argv)
{
  if (!g_getenv (RESTARTED))
    g_setenv (RESTARTED, "1", TRUE);
  else if (g_strcmp0 (g_getenv (WHITELIST), GSTREAMERS_OWN) != 0)
    g_setenv (WHITELIST, GSTREAMERS_OWN, TRUE);
  else
    return report_error ("GStreamer has loaded another copy of the MNG plugin");
  execvp (argv[0], argv);
  return report_error ("cannot start again: %s", g_strerror (errno));
}

/* Whoever names other plugins, or a tracer, needs the registry to find them. */
static gboolean
may_skip_registry (void)
{
  return !g_getenv (RESTARTED) && !g_getenv ("GST_PLUGIN_SYSTEM_PATH_1_0") &&
      !g_getenv ("GST_PLUGIN_SYSTEM_PATH") && !g_getenv ("GST_TRACERS");
}

/* Reading the registry takes as long as the rest of a short job, and filling it
 * many times that. Pictures need only filesrc, whose plugin is loaded from
 * where it was at the time of the build. FALSE if it is no longer there. */
static gboolean
start_without_registry (void)
{
  g_autoptr (GstPlugin) plugin = NULL;

  g_setenv (NO_REGISTRY, "yes", TRUE);
  gst_init (NULL, NULL);
  plugin = gst_plugin_load_file (CORE_ELEMENTS, NULL);
  if (!plugin)
    g_unsetenv (NO_REGISTRY);
  return plugin != NULL;
}

/* Without its scanner, GStreamer updates its registry by loading the plugins
 * into this process. FALSE if one was an installed copy of ours, whose types
 * cannot be removed again. */
static gboolean
start_with_registry (void)
{
  gst_init (NULL, NULL);
  return !g_type_from_name ("GstMngDemux");
}

gboolean
elements_register (gchar **argv, gboolean has_sound)
{
  gboolean has_started = !has_sound && may_skip_registry ()
      ? start_without_registry ()
      : start_with_registry ();

  if (!has_started)
    return restart (argv);
  GST_PLUGIN_STATIC_REGISTER (mng);
  return TRUE;
}
