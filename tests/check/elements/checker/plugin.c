/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Brings the checker into programs such as gst-launch. */

#include "checker.h"

#define PACKAGE "gst-mng"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_tracer_register (plugin, CHECKER_NAME, checker_get_type ());
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, mngchecker,
    "Checks what the MNG elements send", plugin_init, "0", "LGPL", PACKAGE,
    "Unknown package origin")
