/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "signals.h"

#include <signal.h>

/* timeout and other wrappers deliver one signal twice. */
#define ECHO_TIME (G_USEC_PER_SEC / 2)

static gint first, count;

static void
note_signal (int number)
{
  g_atomic_int_compare_and_exchange (&first, 0, number);
  g_atomic_int_inc (&count);
}

void
signals_catch (void)
{
  struct sigaction action = { .sa_handler = note_signal,
    .sa_flags = SA_RESTART };
  struct sigaction hangup;

  sigaction (SIGINT, &action, NULL);
  sigaction (SIGTERM, &action, NULL);
  /* nohup has it ignored. */
  if (sigaction (SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
    sigaction (SIGHUP, &action, NULL);
  /* The write fails instead, and the output is cleared away. */
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
}

gint
signals_get_first (void)
{
  return g_atomic_int_get (&first);
}

gboolean
signals_insist (void)
{
  static gint64 deadline;
  static gint echoes;
  gint now = g_atomic_int_get (&count);

  if (now == 0)
    return FALSE;
  if (deadline == 0)
    deadline = g_get_monotonic_time () + ECHO_TIME;
  if (g_get_monotonic_time () < deadline)
    echoes = now;
  return now > echoes;
}
