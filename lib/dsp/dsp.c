/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/dsp.h"

#include "dsp/cpu.h"
#include "dsp/kernels.h"

const MngDsp *
mng_dsp_get (void)
{
  static MngDsp dsp;
  static gsize ready;

  /* NOLINTNEXTLINE(performance-no-int-to-ptr): inside GLib's macro */
  if (g_once_init_enter (&ready)) {
    const guint disabled = mng_cpu_parse (g_getenv ("GST_MNG_CPU_DISABLE"));

    mng_dsp_init (&dsp, mng_cpu_detect () & ~disabled);
    g_once_init_leave (&ready, 1);
  }
  return &dsp;
}
