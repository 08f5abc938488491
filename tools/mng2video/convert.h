/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One conversion, from the survey of the input to the finished output. */
#pragma once

#include "guard.h"

/* @inputs has one path, unless they are joined. Reports the result or the
 * failure. */
gboolean convert (const Options *options, Guard *guard,
    const gchar *const *inputs, const gchar *output);
