/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "inspect/inspect.h"

#include <string.h>

#include "check/check.h"
#include "inspect/info.h"
#include "inspect/json.h"
#include "read/filetype.h"
#include "report.h"

/* @error is a message, which may begin with the input's name. */
static void
add_error (MngFindings *findings, const Input *input, const gchar *error)
{
  g_autofree gchar *prefix = g_strconcat (input->name, ": ", NULL);

  mng_findings_add (findings, MNG_CODE_UNREADABLE, &(MngChunk){ 0 }, NULL, "%s",
      error + (g_str_has_prefix (error, prefix) ? strlen (prefix) : 0));
}

static gboolean
has_signature (MngSource *source)
{
  MngSignature signature;
  MngProblem ignored;

  return mng_source_read_signature (source, &signature, &ignored) != MNG_END;
}

/* Says what an input is that has no signature of ours. */
static void
add_file_type (MngFindings *findings, MngSource *source)
{
  g_autofree gchar *description = filetype_describe (source);
  MngSignature signature;
  MngProblem problem;

  if (description)
    mng_findings_add (
        findings, MNG_CODE_NOT_MNG, &(MngChunk){ 0 }, NULL, "%s", description);
  else if (mng_source_read_signature (source, &signature, &problem) == MNG_END)
    mng_findings_add_problem (findings, &problem);
}

/* Notes what the survey of one file has found wrong. */
static void
note_survey (MngFindings *findings, Survey *survey, const gchar *error)
{
  Input *input = &survey->input;

  mng_findings_set_base (findings, input->base);
  if (input->source.read && !has_signature (&input->source))
    add_file_type (findings, &input->source);
  else if (survey->summary.problem.kind != MNG_PROBLEM_NONE)
    mng_findings_add_problem (findings, &survey->summary.problem);
  else if (error)
    add_error (findings, input, error);
}

/* Each is described in turn, since an input may hold any number. */
static void
describe_further_files (
    const Options *options, const Survey *first, MngFindings *findings)
{
  Survey before = *first;

  for (guint i = 0; before.next_file > 0; i++) {
    g_auto (Survey) survey = { 0 };
    g_autofree gchar *error = NULL;
    gboolean is_known;

    report_divert_errors (&error);
    is_known = survey_take_next (&survey, options, &before);
    report_divert_errors (NULL);
    note_survey (findings, &survey, error);
    if (options->json)
      json_add_further_file (i, survey.input.base, is_known ? &survey : NULL);
    else
      info_print_further_file (&survey, is_known);
    before.next_file =
        survey.next_file > 0 ? before.next_file + survey.next_file : 0;
  }
}

static Verdict
inspect_one (const Options *options, const gchar *path)
{
  g_autoptr (MngFindings) findings = mng_findings_new ();
  gboolean needs_facts = options->info || options->json, is_known;
  g_auto (Survey) survey = { 0 };
  g_autofree gchar *error = NULL;
  Input *input = &survey.input;

  report_divert_errors (options->check || options->json ? &error : NULL);
  is_known = needs_facts ? survey_take (&survey, options, path)
                         : input_open (input, path);
  report_divert_errors (NULL);
  note_survey (findings, &survey, error);
  if (options->json) {
    json_begin (path, is_known ? &survey : NULL);
  } else if (options->info && is_known) {
    if (options_is_batch (options))
      info_print_name (input->name, path == options->inputs[0]);
    info_print (&survey);
  }
  describe_further_files (options, &survey, findings);
  if (options->check && input->source.read && has_signature (&input->source)) {
    mng_findings_free (findings);
    findings = mng_check (&input->source, input->size);
  }
  if (options->json)
    json_end (findings);
  else if (options->check)
    verdict_print (input->name, findings);
  if (options->check)
    return verdict_of (findings);
  return is_known ? VERDICT_SOUND : VERDICT_DAMAGED;
}

Verdict
inspect (const Options *options)
{
  guint counts[N_VERDICTS] = { 0 };
  Verdict worst = VERDICT_SOUND;

  for (gchar **path = options->inputs; *path; path++) {
    Verdict verdict = inspect_one (options, *path);

    counts[verdict]++;
    worst = MAX (worst, verdict);
    if (!report_check_printed ())
      return VERDICT_DAMAGED;
  }
  if (options->check && !options->json && options_is_batch (options))
    report_result ("%u sound, %u break a rule, %u damaged or unreadable",
        counts[VERDICT_SOUND], counts[VERDICT_BREAKS_RULES],
        counts[VERDICT_DAMAGED]);
  return report_check_printed () ? worst : VERDICT_DAMAGED;
}
