/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/log.h"

void
mng_log (const MngLogger *logger, MngLogLevel level, const char *file,
    const char *function, int line, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  logger->write (logger->data, level, file, function, line, format, args);
  va_end (args);
}
