/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/survey.h"

#include "report.h"

/* A format with a repeat count holds the animation once. */
static gint
count_passes (const Options *options)
{
  return options->format && format_has (options->format, FORMAT_REPEATS)
      ? 1
      : MAX (options->loop, 1);
}

/* The demuxer would go on to it, but one plan cannot serve two files. */
static void
warn_of_next_file (Survey *survey)
{
  guint64 offset = survey->summary.file_size;

  if (offset > 0 &&
      mng_source_find_next_file (
          &survey->input.source, &offset, survey->summary.signature) == MNG_OK)
    report_warning ("%s: another file follows at byte %" G_GUINT64_FORMAT
                    "; only the first is read",
        survey->input.name, offset);
}

gboolean
survey_take (Survey *survey, const Options *options, const gchar *path)
{
  const MngSummary *summary = &survey->summary;
  MngPlaySettings settings = mng_play_settings_default ();
  MngSource *source = &survey->input.source;
  const MngSizeCount *main_size;

  settings.loop_count = count_passes (options);
  settings.dispose = options->dispose;
  survey->index = mng_index_new (&settings);
  if (!input_open (&survey->input, path))
    return FALSE;
  if (options->thumbnail)
    mng_index_probe (survey->index, source);
  else
    mng_index_scan (survey->index, source);
  mng_index_get_summary (survey->index, &survey->summary);
  mng_index_get_schedule (survey->index, &survey->schedule);
  if (!options->thumbnail && !options->info)
    inventory_take (&survey->inventory, source, summary);
  if (!input_check (&survey->input))
    return FALSE;
  if (summary->end.frame == 0)
    return report_error ("%s: cannot be played: %s", survey->input.name,
        summary->problem.kind == MNG_PROBLEM_NONE ? "it has no frame"
                                                  : summary->problem.text);

  if (!options->thumbnail)
    warn_of_next_file (survey);

  main_size = mng_sizes_get_main (&summary->sizes);
  survey->size = main_size ? (MngSize){ main_size->width, main_size->height }
                           : (MngSize){ summary->width, summary->height };
  survey->has_totals = mng_schedule_get_totals (
      &survey->schedule, &survey->duration, &survey->frames);
  if (!survey->has_totals) {
    survey->duration = mng_rate_time (summary->rate, summary->end.ticks);
    survey->frames = summary->end.frame;
  }
  return TRUE;
}

void
survey_clear (Survey *survey)
{
  if (survey->index)
    mng_index_unref (survey->index);
  input_clear (&survey->input);
}
