/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A list with a time for each frame. The input chooses its length, and a GArray
 * would abort if it could not grow. */
#pragma once

#include "module/shared.h"
#include "read/input.h"

/* It starts zeroed, and g_free() frees @at. */
typedef struct
{
  gint64 *at;
  guint len;
} Times;

/* FALSE after a report that names @input. */
gboolean times_append (Times *times, gint64 time, const Input *input)
    SHARED (times_append);
