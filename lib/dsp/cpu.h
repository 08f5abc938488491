/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* CPU features that the kernels can use. */
#pragma once

#include <glib.h>

enum
{
  MNG_CPU_SSE41 = 1 << 0, /* with SSSE3 */
  MNG_CPU_AVX2 = 1 << 1,
  MNG_CPU_NEON = 1 << 2,
  MNG_CPU_ALL = MNG_CPU_SSE41 | MNG_CPU_AVX2 | MNG_CPU_NEON,
};

guint mng_cpu_detect (void);

/* The features named in the comma-separated @list, which may be NULL. Unknown
 * names are ignored. */
guint mng_cpu_parse (const char *list);
