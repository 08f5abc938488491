/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/findings.h"

struct _MngFindings
{
  GArray *list; /* MngFinding */
  GHashTable *damaged; /* a set of offsets */
  guint64 counts[MNG_N_CODES];
  guint64 base;
};

const char *
mng_code_get_name (MngCode code)
{
  static const char *const names[MNG_N_CODES] = {
    [MNG_CODE_NOT_MNG] = "not-mng",
    [MNG_CODE_TRUNCATED] = "truncated",
    [MNG_CODE_BAD_CRC] = "bad-crc",
    [MNG_CODE_BAD_STRUCTURE] = "bad-structure",
    [MNG_CODE_CANNOT_DECODE] = "cannot-decode",
    [MNG_CODE_UNSUPPORTED] = "unsupported",
    [MNG_CODE_LIMIT] = "limit",
    [MNG_CODE_UNREADABLE] = "unreadable",
    [MNG_CODE_BAD_LENGTH] = "bad-length",
    [MNG_CODE_BAD_VALUE] = "bad-value",
    [MNG_CODE_BAD_TEXT] = "bad-text",
    [MNG_CODE_BAD_ORDER] = "bad-order",
    [MNG_CODE_MISPLACED_CHUNK] = "misplaced-chunk",
    [MNG_CODE_DUPLICATE_CHUNK] = "duplicate-chunk",
    [MNG_CODE_MISSING_CHUNK] = "missing-chunk",
    [MNG_CODE_UNKNOWN_CHUNK] = "unknown-chunk",
    [MNG_CODE_BAD_IMAGE_DATA] = "bad-image-data",
    [MNG_CODE_BAD_OBJECT] = "bad-object",
    [MNG_CODE_FALSE_PROFILE] = "false-profile",
    [MNG_CODE_FALSE_COUNT] = "false-count",
    [MNG_CODE_FALSE_INDEX] = "false-index",
    [MNG_CODE_TRAILING_DATA] = "trailing-data",
    [MNG_CODE_DRAFT] = "draft",
    [MNG_CODE_WRITER_MISTAKE] = "writer-mistake",
    [MNG_CODE_UNCHECKED] = "unchecked",
  };

  return names[code];
}

MngSeverity
mng_code_get_severity (MngCode code)
{
  if (code <= MNG_CODE_UNREADABLE)
    return MNG_SEVERITY_DAMAGE;
  return code < MNG_CODE_UNCHECKED ? MNG_SEVERITY_RULE : MNG_SEVERITY_NOTE;
}

const char *
mng_severity_get_name (MngSeverity severity)
{
  static const char *const names[] = { "note", "rule", "damage" };

  return names[severity];
}

static void
clear_finding (gpointer data)
{
  g_free (((MngFinding *) data)->text);
}

MngFindings *
mng_findings_new (void)
{
  MngFindings *findings = g_new0 (MngFindings, 1);

  findings->list = g_array_new (FALSE, FALSE, sizeof (MngFinding));
  g_array_set_clear_func (findings->list, clear_finding);
  findings->damaged =
      g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  return findings;
}

void
mng_findings_free (MngFindings *findings)
{
  g_array_unref (findings->list);
  g_hash_table_unref (findings->damaged);
  g_free (findings);
}

void
mng_findings_set_base (MngFindings *findings, guint64 base)
{
  findings->base = base;
}

void
mng_findings_explain (MngFindings *findings, guint64 offset)
{
  offset += findings->base;
  /* Past this the list is full, and a repeat only raises a count. */
  if (g_hash_table_size (findings->damaged) < MNG_N_CODES * MNG_MAX_FINDINGS)
    g_hash_table_add (findings->damaged, g_memdup2 (&offset, sizeof offset));
}

void
mng_findings_add (MngFindings *findings, MngCode code, const MngChunk *chunk,
    const char *section, const char *format, ...)
{
  MngFinding finding = { code, chunk->type, findings->base + chunk->offset,
    section, NULL };
  va_list args;

  if (mng_code_get_severity (code) == MNG_SEVERITY_DAMAGE) {
    if (g_hash_table_contains (findings->damaged, &finding.offset))
      return;
    mng_findings_explain (findings, chunk->offset);
  }
  if (++findings->counts[code] > MNG_MAX_FINDINGS)
    return;
  va_start (args, format);
  finding.text = g_strdup_vprintf (format, args);
  va_end (args);
  g_array_append_val (findings->list, finding);
}

void
mng_findings_add_problem (MngFindings *findings, const MngProblem *problem)
{
  static const MngCode codes[] = {
    [MNG_PROBLEM_NOT_MNG] = MNG_CODE_NOT_MNG,
    [MNG_PROBLEM_TRUNCATED] = MNG_CODE_TRUNCATED,
    [MNG_PROBLEM_DAMAGED] = MNG_CODE_CANNOT_DECODE,
    [MNG_PROBLEM_UNSUPPORTED] = MNG_CODE_UNSUPPORTED,
    [MNG_PROBLEM_LIMIT] = MNG_CODE_LIMIT,
    [MNG_PROBLEM_MEMORY] = MNG_CODE_LIMIT,
    [MNG_PROBLEM_CANCELLED] = MNG_CODE_UNREADABLE,
  };

  mng_findings_add (findings, codes[problem->kind],
      &(MngChunk){ .type = problem->chunk, .offset = problem->offset }, NULL,
      "%s", problem->text);
}

static gint
compare_offsets (gconstpointer a, gconstpointer b)
{
  const MngFinding *first = a, *second = b;

  return (first->offset > second->offset) - (first->offset < second->offset);
}

void
mng_findings_finish (MngFindings *findings)
{
  guint64 last = 0;

  g_array_sort (findings->list, compare_offsets);
  if (findings->list->len > 0)
    last = mng_findings_get (findings, findings->list->len - 1)->offset;
  for (MngCode code = 0; code < MNG_N_CODES; code++) {
    MngFinding note = { .code = MNG_CODE_UNCHECKED, .offset = last };

    if (findings->counts[code] <= MNG_MAX_FINDINGS)
      continue;
    note.text = g_strdup_printf ("%" G_GUINT64_FORMAT
                                 " more of %s are not listed",
        findings->counts[code] - MNG_MAX_FINDINGS, mng_code_get_name (code));
    g_array_append_val (findings->list, note);
  }
}

guint
mng_findings_get_length (const MngFindings *findings)
{
  return findings->list->len;
}

const MngFinding *
mng_findings_get (const MngFindings *findings, guint index)
{
  return &g_array_index (findings->list, MngFinding, index);
}

guint64
mng_findings_count (const MngFindings *findings, MngSeverity severity)
{
  guint64 count = 0;

  for (MngCode code = 0; code < MNG_N_CODES; code++) {
    if (mng_code_get_severity (code) == severity)
      count += findings->counts[code];
  }
  return count;
}
