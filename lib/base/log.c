/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/log.h"

static const guint nothing = 0;

MngLogHook mng_log_hook = { .threshold = &nothing };

void
mng_log (MngLogLevel level, const char *file, const char *function, int line,
    const char *format, ...)
{
  va_list args;

  va_start (args, format);
  mng_log_hook.func (level, file, function, line, format, args);
  va_end (args);
}
