/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "report.h"

#include <stdio.h>
#include <unistd.h>

#define PROGRESS_WIDTH 48
#define PROGRESS_INTERVAL (100 * GST_MSECOND)

static gboolean is_quiet, is_strict, has_progress;
static gchar **diverted_error;
static guint64 n_warnings;

void
report_set_quiet (gboolean quiet)
{
  is_quiet = quiet;
}

void
report_set_strict (gboolean strict)
{
  is_strict = strict;
}

void
report_divert_errors (gchar **error)
{
  diverted_error = error;
}

/* A file name can hold any bytes, terminal codes included. */
gchar *
report_make_safe (const gchar *raw)
{
  g_autofree gchar *valid = g_utf8_make_valid (raw, -1);
  GString *text = g_string_new (NULL);

  for (const gchar *at = valid; *at; at = g_utf8_next_char (at)) {
    gunichar c = g_utf8_get_char (at);

    g_string_append_unichar (text, g_unichar_iscntrl (c) ? '?' : c);
  }
  return g_string_free (text, FALSE);
}

static void G_GNUC_PRINTF (3, 0) say (void (*print) (const gchar *, ...),
    const gchar *prefix, const gchar *format, va_list args)
{
  g_autofree gchar *raw = g_strdup_vprintf (format, args);
  g_autofree gchar *text = report_make_safe (raw);

  report_end_progress ();
  print ("%s%s\n", prefix, text);
}

gboolean
report_error (const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  if (!diverted_error)
    say (g_printerr, "mng2video: ", format, args);
  else if (!*diverted_error)
    *diverted_error = g_strdup_vprintf (format, args);
  va_end (args);
  return FALSE;
}

void
report_warning (const gchar *format, ...)
{
  va_list args;

  n_warnings++;
  va_start (args, format);
  if (!is_quiet || is_strict)
    say (g_printerr, "mng2video: warning: ", format, args);
  va_end (args);
}

guint64
report_count_warnings (void)
{
  return n_warnings;
}

gboolean
report_check_strict (const gchar *name, guint64 n_before)
{
  return !is_strict || n_warnings == n_before ||
      report_error ("%s: --strict allows no warning", name);
}

void
report_hint (const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  if (!is_quiet)
    say (g_printerr, "mng2video: hint: ", format, args);
  va_end (args);
}

void
report_result (const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  if (!is_quiet)
    say (g_print, "", format, args);
  va_end (args);
}

void
report_line (const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  say (g_print, "", format, args);
  va_end (args);
}

gboolean
report_check_printed (void)
{
  return (fflush (stdout) == 0 && !ferror (stdout)) ||
      report_error ("the standard output cannot be written to");
}

static void
append_time (GString *line, gdouble time)
{
  guint seconds = (guint) MIN (time / GST_SECOND + 0.5, G_MAXINT);

  if (seconds >= 3600)
    g_string_append_printf (line, "%u:%02u", seconds / 3600, seconds / 60 % 60);
  else
    g_string_append_printf (line, "%u", seconds / 60);
  g_string_append_printf (line, ":%02u", seconds % 60);
}

void
report_progress (GstClockTime done, GstClockTime total, GstClockTime elapsed)
{
  static GstClockTime next;
  GstClockTime now = gst_util_get_timestamp ();
  g_autoptr (GString) line = NULL;

  if (now < next || elapsed < PROGRESS_INTERVAL)
    return;
  next = now + PROGRESS_INTERVAL;
  if (is_quiet || !isatty (STDERR_FILENO))
    return;
  line = g_string_new (NULL);
  append_time (line, (gdouble) done);
  if (GST_CLOCK_TIME_IS_VALID (total) && total > 0 && done > 0) {
    gdouble part = MIN ((gdouble) done / (gdouble) total, 1);

    g_string_append (line, " of ");
    append_time (line, (gdouble) total);
    g_string_append_printf (line, " (%d%%), ", (gint) (part * 100));
    append_time (line, (gdouble) elapsed * (1 - part) / part);
    g_string_append (line, " left");
  }
  g_printerr ("\r%-*s", PROGRESS_WIDTH, line->str);
  has_progress = TRUE;
}

void
report_end_progress (void)
{
  if (has_progress)
    g_printerr ("\r%*s\r", PROGRESS_WIDTH, "");
  has_progress = FALSE;
}
