/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialects/samples.h"

#include "support/writer.h"

GPtrArray *
test_dialect_samples (void)
{
  GPtrArray *files =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_byte_array_unref);
  GByteArray *file = test_mng_new (4, 4, 10);

  test_chunk (file, "nEED", "s", "draft 56");
  test_chunk (file, "DEFI", "hbbww", 0, 0, 0, 2, 2);
  test_solid (file, 2, 2, 0xff0000ff);
  test_solid (file, 2, 2, 0x00ff00ff);
  test_chunk (file, "MEND", "");
  g_ptr_array_add (files, file);
  return files;
}
