/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One conversion, from the survey of the input to the finished output. */
#pragma once

#include "guard.h"

/* Reports the result or the failure. */
gboolean convert (const Options *options, Guard *guard, const gchar *input,
    const gchar *output);
