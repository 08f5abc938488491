/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "signals.h"

#include <signal.h>
#include <time.h>

#include "report.h"

/* timeout and other wrappers deliver one signal twice. */
#define DUPLICATE_MSECONDS 500

static const int numbers[] = { SIGINT, SIGTERM, SIGHUP };
static struct sigaction former[G_N_ELEMENTS (numbers)];
static gboolean catching;
static gint first, first_time, has_second;

static void
note_signal (int number)
{
  struct timespec now;
  guint time;

  clock_gettime (CLOCK_MONOTONIC, &now);
  time = (guint) (now.tv_sec * 1000 + now.tv_nsec / 1000000) | 1;
  g_atomic_int_compare_and_exchange (&first_time, 0, (gint) time);
  g_atomic_int_compare_and_exchange (&first, 0, number);
  if ((gint) (time - (guint) g_atomic_int_get (&first_time)) >
      DUPLICATE_MSECONDS)
    g_atomic_int_set (&has_second, TRUE);
}

void
signals_ignore_write_errors (void)
{
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
}

void
signals_catch (void)
{
  const struct sigaction action = { .sa_handler = note_signal };

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    sigaction (numbers[i], NULL, &former[i]);
    /* Under nohup, SIGHUP has to stay ignored. */
    if (numbers[i] != SIGHUP || former[i].sa_handler != SIG_IGN)
      sigaction (numbers[i], &action, NULL);
  }
  catching = TRUE;
}

void
signals_release (void)
{
  /* After a signal the program is ending anyway, and a wrapper may still
   * deliver that signal again. */
  if (!catching || signals_get_first ())
    return;
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    sigaction (numbers[i], &former[i], NULL);
  catching = FALSE;
}

gint
signals_get_first (void)
{
  return g_atomic_int_get (&first);
}

gboolean
signals_have_second (void)
{
  return g_atomic_int_get (&has_second);
}

gboolean
signals_allow_finishing (void)
{
  return !signals_have_second () ||
      report_error ("interrupted again; nothing is kept");
}
