/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/cpu.h"

#include <string.h>

guint
mng_cpu_detect (void)
{
  guint features = 0;

#if defined(__x86_64__) || defined(__i386__)
  if (__builtin_cpu_supports ("ssse3") && __builtin_cpu_supports ("sse4.1"))
    features |= MNG_CPU_SSE41;
  if (__builtin_cpu_supports ("avx2"))
    features |= MNG_CPU_AVX2;
#elif defined(__aarch64__)
  features |= MNG_CPU_NEON;
#endif
  return features;
}

static guint
find_feature (const char *name, gsize length)
{
  static const struct
  {
    const char *name;
    guint features;
  } names[] = {
    { "sse4.1", MNG_CPU_SSE41 },
    { "avx2", MNG_CPU_AVX2 },
    { "neon", MNG_CPU_NEON },
    { "all", MNG_CPU_ALL },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    if (strlen (names[i].name) == length &&
        strncmp (names[i].name, name, length) == 0)
      return names[i].features;
  }
  return 0;
}

guint
mng_cpu_parse (const char *list)
{
  guint features = 0;

  while (list && *list) {
    const gsize length = strcspn (list, ", ");

    features |= find_feature (list, length);
    list += MAX (length, 1);
  }
  return features;
}
