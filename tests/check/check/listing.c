/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/listing.h"

#include "dialect/script.h"

MngFindings *
check_bytes (const guint8 *data, gsize size)
{
  MngMemorySource memory;

  mng_memory_source_init (&memory, data, size);
  return mng_check (&memory.source, size);
}

char *
list_findings (const GByteArray *file)
{
  g_autoptr (MngFindings) findings = check_bytes (file->data, file->len);
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < mng_findings_get_length (findings); i++) {
    const MngFinding *finding = mng_findings_get (findings, i);

    g_string_append_printf (
        list, "%s%s", i > 0 ? " " : "", mng_code_get_name (finding->code));
    if (finding->chunk)
      g_string_append_printf (
          list, ":%s", mng_chunk_name (finding->chunk).text);
    if (mng_code_get_severity (finding->code) == MNG_SEVERITY_RULE)
      g_assert_nonnull (finding->section);
  }
  return g_string_free (list, FALSE);
}

void
assert_findings (const char *script, const char *expected)
{
  g_autoptr (GByteArray) file = test_script_build (script);
  g_autofree char *found = list_findings (file);

  if (!g_str_equal (found, expected)) {
    g_test_message ("%s: \"%s\", not \"%s\"", script, found, expected);
    g_test_fail ();
  }
}
