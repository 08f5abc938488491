/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/times.h"

#include "report.h"

gboolean
times_append (Times *times, gint64 time, const Input *input)
{
  /* Its room is a power of two. */
  if ((times->len & (times->len - 1)) == 0) {
    gint64 *at = g_try_renew (gint64, times->at, MAX (2 * times->len, 1));

    if (!at)
      return report_error (
          "%s: not enough memory to list its frames", input->name);
    times->at = at;
  }
  times->at[times->len++] = time;
  return TRUE;
}
