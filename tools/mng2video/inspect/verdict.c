/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "inspect/verdict.h"

#include "report.h"

Verdict
verdict_of (const MngFindings *findings)
{
  if (mng_findings_count (findings, MNG_SEVERITY_DAMAGE) > 0)
    return VERDICT_DAMAGED;
  return mng_findings_count (findings, MNG_SEVERITY_RULE) > 0
      ? VERDICT_BREAKS_RULES
      : VERDICT_SOUND;
}

static guint
hash_finding (gconstpointer finding)
{
  return g_str_hash (((const MngFinding *) finding)->text);
}

/* A writer makes the same mistake in every frame. Damage is never folded, since
 * its place matters. */
static gboolean
is_same_mistake (gconstpointer a, gconstpointer b)
{
  const MngFinding *first = a, *second = b;

  return first == second ||
      (mng_code_get_severity (first->code) != MNG_SEVERITY_DAMAGE &&
          first->code == second->code && first->chunk == second->chunk &&
          g_str_equal (first->text, second->text));
}

static void
print_finding (const gchar *name, const MngFinding *finding, guint count)
{
  g_autoptr (GString) line = g_string_new (NULL);

  g_string_printf (line, "%s: byte %" G_GUINT64_FORMAT, name, finding->offset);
  if (finding->chunk)
    g_string_append_printf (line, ", %s", mng_chunk_name (finding->chunk).text);
  g_string_append_printf (line, ": %s: %s",
      mng_severity_get_name (mng_code_get_severity (finding->code)),
      finding->text);
  if (count > 1)
    g_string_append_printf (line, " (%u times)", count);
  g_string_append_printf (line, " [%s", mng_code_get_name (finding->code));
  if (finding->section)
    g_string_append_printf (line, "; %s", finding->section);
  report_line ("%s]", line->str);
}

void
verdict_print (const gchar *name, const MngFindings *findings)
{
  static const gchar *const words[] = { [VERDICT_SOUND] = "sound",
    [VERDICT_BREAKS_RULES] = "plays, but breaks a rule",
    [VERDICT_DAMAGED] = "damaged or unreadable" };
  g_autoptr (GHashTable) counts =
      g_hash_table_new (hash_finding, is_same_mistake);
  guint length = mng_findings_get_length (findings);

  for (guint i = 0; i < length; i++) {
    gpointer finding = (gpointer) mng_findings_get (findings, i);
    guint count = GPOINTER_TO_UINT (g_hash_table_lookup (counts, finding));

    g_hash_table_insert (counts, finding, GUINT_TO_POINTER (count + 1));
  }
  for (guint i = 0; i < length; i++) {
    const MngFinding *finding = mng_findings_get (findings, i);
    gpointer count;

    if (g_hash_table_steal_extended (counts, finding, NULL, &count))
      print_finding (name, finding, GPOINTER_TO_UINT (count));
  }
  report_result ("%s: %s%s", name, words[verdict_of (findings)],
      length > 0 && verdict_of (findings) == VERDICT_SOUND
          ? ", as far as it was checked"
          : "");
}
