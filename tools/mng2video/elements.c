/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements.h"

#include <errno.h>
#include <gst/gst.h>
#include <unistd.h>

#include "report.h"

#define RESTARTED "MNG2VIDEO_RESTARTED"
#define WHITELIST "GST_PLUGIN_LOADING_WHITELIST"
#define GSTREAMERS_OWN                                           \
  "gstreamer:gst-plugins-base:gst-plugins-good:gst-plugins-bad:" \
  "gst-plugins-ugly:gst-libav"

GST_PLUGIN_STATIC_DECLARE (mng);

/* Without its scanner, GStreamer updates its registry by loading the plugins
 * into this process, and the types of an installed copy of ours cannot be
 * removed again. The next start finds the registry up to date. If it could not
 * be written, the start after that keeps our plugin out. */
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

gboolean
elements_register (gchar **argv)
{
  gst_init (NULL, NULL);
  if (g_type_from_name ("GstMngDemux"))
    return restart (argv);
  GST_PLUGIN_STATIC_REGISTER (mng);
  return TRUE;
}
