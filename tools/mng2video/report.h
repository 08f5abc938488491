/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that is said on the standard error stream. For the main thread only. */
#pragma once

#include <gst/gst.h>

/* Leaves only the errors. */
void report_set_quiet (gboolean quiet);

/* Returns FALSE, for a caller to return. */
gboolean report_error (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void report_warning (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* How many there have been, even if they were not printed. */
guint64 report_count_warnings (void);
/* Names an option that may give a better result. */
void report_hint (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* This one goes to the standard output. */
void report_result (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* Reports it if anything printed on the standard output did not get there. */
gboolean report_check_printed (void);

/* Shown on a terminal only, a few times a second. @total may be
 * GST_CLOCK_TIME_NONE, and @elapsed is the time that the work has taken so far.
 */
void report_progress (
    GstClockTime done, GstClockTime total, GstClockTime elapsed);
void report_end_progress (void);
