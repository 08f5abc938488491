/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/check.h"
#include "knobs.h"
#include "targets.h"

/* The bytes of a read last only until the next, as those of a file do. */
typedef struct
{
  MngSource source;
  MngMemorySource memory;
  guint8 *copy;
} Fleeting;

static MngStatus
read_copy (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Fleeting *self = (Fleeting *) source;
  MngStatus status =
      self->memory.source.read (&self->memory.source, offset, size, data);

  g_clear_pointer (&self->copy, g_free);
  if (status == MNG_OK && size > 0)
    *data = self->copy = g_memdup2 (*data, size);
  return status;
}

static void
check_plays_cleanly (const guint8 *data, gsize size)
{
  g_autoptr (GByteArray) file =
      g_byte_array_new_take (g_memdup2 (data, size), size);
  TestOptions options = test_default_options ();
  g_autoptr (TestPlay) play = NULL;

  options.max_frames = FUZZ_MAX_FRAMES;
  play = test_play (file, &options);
  /* Colour management takes work, which the check does not do. */
  if (play->error.kind == MNG_PROBLEM_LIMIT)
    return;
  g_assert_cmpstr (play->error.text, ==, "");
  g_assert_cmpuint (play->warnings->len, ==, 0);
}

void
fuzz_check (const guint8 *data, gsize size)
{
  g_autoptr (MngFindings) findings = NULL;
  Fleeting input = { .source.read = read_copy };

  g_rand_free (fuzz_begin (data, size));
  mng_memory_source_init (&input.memory, data, size);
  findings = mng_check (&input.source, size);
  g_free (input.copy);
  for (guint i = 0; i < mng_findings_get_length (findings); i++) {
    const MngFinding *finding = mng_findings_get (findings, i);

    g_assert_cmpuint (finding->offset, <=, size);
    for (const char *c = finding->text; *c; c++)
      g_assert_true (g_ascii_isprint (*c));
  }
  if (mng_findings_count (findings, MNG_SEVERITY_DAMAGE) == 0 &&
      mng_findings_count (findings, MNG_SEVERITY_NOTE) == 0)
    check_plays_cleanly (data, size);
}
