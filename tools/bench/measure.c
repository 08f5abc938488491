/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a command, and prints its wall seconds, CPU seconds and peak resident
 * KiB: measure [-k] COMMAND [ARGUMENT...]. Without -k, the command's output is
 * discarded.
 *
 * Linux starts a child's peak at the size of its parent, so the parent has to
 * be a small program, not Python. */

#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double
now (void)
{
  struct timespec t;

  clock_gettime (CLOCK_MONOTONIC, &t);
  return (double) t.tv_sec + (double) t.tv_nsec / 1e9;
}

static double
seconds (struct timeval t)
{
  return (double) t.tv_sec + (double) t.tv_usec / 1e6;
}

int
main (int argc, char **argv)
{
  const int keep = argc > 1 && strcmp (argv[1], "-k") == 0;
  struct rusage usage;
  int status;

  argv += keep;
  if (argc - keep < 2) {
    fputs ("usage: measure [-k] COMMAND [ARGUMENT...]\n", stderr);
    return 2;
  }

  const double start = now ();
  const pid_t child = fork ();

  if (child == 0) {
    if (keep || freopen ("/dev/null", "w", stdout))
      execvp (argv[1], argv + 1);
    perror (argv[1]);
    _exit (127);
  }
  if (child < 0 || wait4 (child, &status, 0, &usage) < 0) {
    perror ("measure");
    return 1;
  }
  if (WIFSIGNALED (status)) {
    fprintf (stderr, "%s: killed by signal %d\n", argv[1], WTERMSIG (status));
    return 1;
  }
  printf ("%f %f %ld\n", now () - start,
      seconds (usage.ru_utime) + seconds (usage.ru_stime), usage.ru_maxrss);
  return WEXITSTATUS (status);
}
