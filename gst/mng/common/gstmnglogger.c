/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmnglogger.h"

#include <gst/gst.h>

#ifdef GST_DISABLE_GST_DEBUG

const MngLogger *
gst_mng_get_core_logger (void)
{
  return NULL;
}

#else

G_STATIC_ASSERT ((gint) MNG_LOG_LEVEL_DEBUG == GST_LEVEL_DEBUG &&
    (gint) MNG_LOG_LEVEL_LOG == GST_LEVEL_LOG &&
    (gint) MNG_LOG_LEVEL_TRACE == GST_LEVEL_TRACE);

static gboolean
wants_level (gpointer category, MngLogLevel level)
{
  return (GstDebugLevel) level <= gst_debug_category_get_threshold (category);
}

static void G_GNUC_PRINTF (6, 0)
    write_line (gpointer category, MngLogLevel level, const char *file,
        const char *function, int line, const char *format, va_list args)
{
  gst_debug_log_valist (category, (GstDebugLevel) level, file, function, line,
      NULL, format, args);
}

const MngLogger *
gst_mng_get_core_logger (void)
{
  static MngLogger logger = { .wants = wants_level, .write = write_line };

  if (g_once_init_enter (&logger.data)) {
    GstDebugCategory *category = NULL;

    GST_DEBUG_CATEGORY_INIT (category, "mngcore", 0, "MNG parser");
    g_once_init_leave (&logger.data, category);
  }
  return &logger;
}

#endif
