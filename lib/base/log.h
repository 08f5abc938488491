/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Debug output of the core, which knows no logging library. The plugin installs
 * a hook; without one, or below its threshold, a statement costs one comparison
 * and its arguments are not evaluated. */
#pragma once

#include <glib.h>

/* The values are GStreamer's. */
typedef enum
{
  MNG_LOG_LEVEL_DEBUG = 5, /* what happens once or rarely in a play */
  MNG_LOG_LEVEL_LOG = 6, /* each frame */
  MNG_LOG_LEVEL_TRACE = 7, /* each chunk */
} MngLogLevel;

typedef struct
{
  const guint *threshold; /* the highest level that may be wanted */
  void (*func) (MngLogLevel level, const char *file, const char *function,
      int line, const char *format, va_list args);
} MngLogHook;

/* Is set once, before any thread uses the core. */
extern MngLogHook mng_log_hook;

void mng_log (MngLogLevel level, const char *file, const char *function,
    int line, const char *format, ...) G_GNUC_PRINTF (5, 6);

#define MNG_LOG_AT(level, ...)                                     \
  G_STMT_START                                                     \
  {                                                                \
    if (G_UNLIKELY ((level) <= *mng_log_hook.threshold))           \
      mng_log (level, __FILE__, G_STRFUNC, __LINE__, __VA_ARGS__); \
  }                                                                \
  G_STMT_END

#define MNG_DEBUG(...) MNG_LOG_AT (MNG_LOG_LEVEL_DEBUG, __VA_ARGS__)
#define MNG_LOG(...) MNG_LOG_AT (MNG_LOG_LEVEL_LOG, __VA_ARGS__)
#define MNG_TRACE(...) MNG_LOG_AT (MNG_LOG_LEVEL_TRACE, __VA_ARGS__)
