/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "dialect/samples.h"

#include "dialect/cases.h"
#include "dialect/script.h"

const TestCase *
test_case (guint n)
{
  const TestCase *tables[] = {
    test_mng_cases,
#ifdef HAVE_PNF
    test_pnf_cases,
    test_pnf_examples,
#endif
  };

  for (guint i = 0; i < G_N_ELEMENTS (tables); i++) {
    for (const TestCase *at = tables[i]; at->name; at++) {
      if (n-- == 0)
        return at;
    }
  }
  return NULL;
}

GPtrArray *
test_dialect_samples (void)
{
  GPtrArray *files =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_byte_array_unref);

  for (guint n = 0; test_case (n); n++)
    g_ptr_array_add (files, test_script_build (test_case (n)->script));
  return files;
}
