/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What libFuzzer calls. */

#include "mutator.h"
#include "targets.h"

#include <string.h>

#ifndef FUZZ_TARGET
#define FUZZ_TARGET fuzz_play
#endif

#pragma GCC visibility push(default)

size_t LLVMFuzzerMutate (guint8 *data, size_t size, size_t most);
int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);
size_t LLVMFuzzerCustomMutator (
    guint8 *data, size_t size, size_t most, guint seed);
size_t LLVMFuzzerCustomCrossOver (const guint8 *data, size_t size,
    const guint8 *other, size_t other_size, guint8 *out, size_t most,
    guint seed);

/* GLib's own fatal messages raise SIGTRAP, on which libFuzzer saves no input.
 */
static void
abort_on_warning (const gchar *domain, GLogLevelFlags level,
    const gchar *message, gpointer data)
{
  g_log_default_handler (domain, level, message, data);
  if (level & (G_LOG_LEVEL_ERROR | G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING))
    g_abort ();
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_log_set_default_handler (abort_on_warning, NULL);
  FUZZ_TARGET (data, size);
  return 0;
}

size_t
LLVMFuzzerCustomMutator (guint8 *data, size_t size, size_t most, guint seed)
{
  return fuzz_mutate (data, size, most, seed, LLVMFuzzerMutate);
}

size_t
LLVMFuzzerCustomCrossOver (const guint8 *data, size_t size, const guint8 *other,
    size_t other_size, guint8 *out, size_t most, guint seed)
{
  size = MIN (size, most);
  memcpy (out, data, size);
  return fuzz_cross (out, size, most, seed, other, other_size);
}
