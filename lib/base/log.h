/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Debug output of the core, which knows no logging library. Its user passes in
 * a logger. A statement that is not wanted does not evaluate its arguments. */
#pragma once

#include <glib.h>

/* The values are GStreamer's. */
typedef enum
{
  MNG_LOG_LEVEL_DEBUG = 5, /* what happens once or rarely in a play */
  MNG_LOG_LEVEL_LOG = 6, /* each frame */
  MNG_LOG_LEVEL_TRACE = 7, /* each chunk */
} MngLogLevel;

/* Any thread may call either function, with @data. */
typedef struct
{
  gboolean (*wants) (gpointer data, MngLogLevel level);
  void (*write) (gpointer data, MngLogLevel level, const char *file,
      const char *function, int line, const char *format, va_list args);
  gpointer data;
} MngLogger;

static inline gboolean
mng_logger_wants (const MngLogger *logger, MngLogLevel level)
{
  return logger && logger->wants (logger->data, level);
}

void mng_log (const MngLogger *logger, MngLogLevel level, const char *file,
    const char *function, int line, const char *format, ...)
    G_GNUC_PRINTF (6, 7);

/* @logger may be NULL. */
#define MNG_LOG_AT(logger, level, ...)                                     \
  G_STMT_START                                                             \
  {                                                                        \
    if (G_UNLIKELY (mng_logger_wants (logger, level)))                     \
      mng_log (logger, level, __FILE__, G_STRFUNC, __LINE__, __VA_ARGS__); \
  }                                                                        \
  G_STMT_END

#define MNG_DEBUG(logger, ...) \
  MNG_LOG_AT (logger, MNG_LOG_LEVEL_DEBUG, __VA_ARGS__)
#define MNG_LOG(logger, ...) MNG_LOG_AT (logger, MNG_LOG_LEVEL_LOG, __VA_ARGS__)
#define MNG_TRACE(logger, ...) \
  MNG_LOG_AT (logger, MNG_LOG_LEVEL_TRACE, __VA_ARGS__)
