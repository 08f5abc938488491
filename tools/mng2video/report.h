/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that is said on the standard error stream. For the main thread only. */
#pragma once

#include <gst/gst.h>

#include "module/shared.h"

/* Leaves only the errors. */
void report_set_quiet (gboolean quiet);
/* Prints warnings even if it is quiet, since they explain a failure. */
void report_set_strict (gboolean strict);
/* Until this is called with NULL, no error is printed, and the first is kept in
 * @error, for the caller to free. */
void report_divert_errors (gchar **error);

/* @raw as UTF-8 with no control codes, to be freed. */
gchar *report_make_safe (const gchar *raw);

/* Returns FALSE, for a caller to return. */
gboolean report_error (const gchar *format, ...) SHARED (report_error)
    G_GNUC_PRINTF (1, 2);
void report_warning (const gchar *format, ...) SHARED (report_warning)
    G_GNUC_PRINTF (1, 2);
/* How many there have been, even if they were not printed. */
guint64 report_count_warnings (void);
/* With --strict, fails @name if there have been more than @n_before. */
gboolean report_check_strict (const gchar *name, guint64 n_before);
/* Names an option that may give a better result. */
void report_hint (const gchar *format, ...) SHARED (report_hint)
    G_GNUC_PRINTF (1, 2);
/* This one goes to the standard output. */
void report_result (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* The same, even if it is quiet. */
void report_line (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* Reports it if anything printed on the standard output did not get there. */
gboolean report_check_printed (void);

/* Shown on a terminal only, a few times a second. @total may be
 * GST_CLOCK_TIME_NONE, and @elapsed is the time that the work has taken so far.
 */
void report_progress (GstClockTime done, GstClockTime total,
    GstClockTime elapsed) SHARED (report_progress);
void report_end_progress (void);
