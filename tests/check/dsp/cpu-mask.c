/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GST_MNG_CPU_DISABLE. It is read once, so each value gets a process. */

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "dsp/cpu.h"
#include "harness.h"

static gboolean
leaves (const char *value, guint allowed)
{
  const pid_t child = fork ();
  int status;

  if (child == 0) {
    MngDsp expected;

    if (value)
      setenv ("GST_MNG_CPU_DISABLE", value, TRUE);
    else
      unsetenv ("GST_MNG_CPU_DISABLE");
    mng_dsp_init (&expected, mng_cpu_detect () & allowed);
    _exit (memcmp (mng_dsp_get (), &expected, sizeof expected) != 0);
  }
  return child > 0 && waitpid (child, &status, 0) == child && status == 0;
}

int
main (void)
{
  static const struct
  {
    const char *value;
    guint allowed;
  } cases[] = {
    { NULL, MNG_CPU_ALL },
    { "all", 0 },
    { "avx2", MNG_CPU_SSE41 | MNG_CPU_NEON },
    { "sse4.1", MNG_CPU_NEON }, /* AVX2 builds on it */
    { "neon", MNG_CPU_SSE41 | MNG_CPU_AVX2 },
    { ",neon, avx2,", MNG_CPU_SSE41 },
    { "avx,avx22,al", MNG_CPU_ALL },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    tap_report (leaves (cases[i].value, cases[i].allowed),
        "GST_MNG_CPU_DISABLE", cases[i].value ? cases[i].value : "unset");
  }
  return tap_finish ();
}
