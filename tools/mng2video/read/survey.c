/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/survey.h"

#include "common/gstmnglogger.h"
#include "read/filetype.h"
#include "read/footage/numbered.h"
#include "report.h"
#include "timeline/mainsize.h"

static void
find_next_file (Survey *survey, const Options *options)
{
  guint64 offset = survey->summary.file_size;

  if (offset == 0 ||
      mng_source_find_next_file (
          &survey->input.source, &offset, survey->summary.signature) != MNG_OK)
    return;
  survey->next_file = offset;
  if (!options->join && !options_inspect (options))
    report_warning ("%s: another file follows at byte %" G_GUINT64_FORMAT
                    "; only the first is read without --join",
        survey->input.name, survey->input.base + offset);
}

static void
read_passes (Survey *survey, const Options *options,
    const MngFragment *fragment, gint passes)
{
  MngPlaySettings settings = mng_play_settings_default ();

  settings.loop_count = passes;
  settings.keeps_image_sizes = TRUE;
  settings.logger = gst_is_initialized () ? gst_mng_get_core_logger () : NULL;
  settings.dispose = options->dispose;
  settings.fragment = *fragment;
  g_clear_pointer (&survey->index, mng_index_unref);
  survey->index = mng_index_new (&settings);
  if (options->thumbnail && fragment->kind == MNG_FRAGMENT_NONE)
    mng_index_probe (survey->index, &survey->input.source);
  else
    mng_index_scan (survey->index, &survey->input.source);
  mng_index_get_summary (survey->index, &survey->summary);
  mng_index_get_schedule (survey->index, &survey->schedule);
}

static void
read_index (Survey *survey, const Options *options, const MngFragment *fragment)
{
  gint passes = options->join ? 1 : options_count_passes (options);

  read_passes (survey, options, fragment, passes);
  /* The demuxer would send it again and again, but a still is held. */
  if (passes == MNG_LOOP_FOREVER && survey->schedule.still)
    read_passes (survey, options, fragment, 1);
}

/* Turns to the picture that the author chose to stand for the file, if any. */
static void
choose_thumbnail (Survey *survey, const Options *options)
{
  g_autofree gchar *frame = survey->summary.has_priorities
      ? g_strdup_printf (
            "frame(%" G_GUINT64_FORMAT ")", survey->summary.best_frame)
      : NULL;
  MngMetadataEntry snapshot;
  MngFragment fragment;

  if (mng_metadata_find_thumbnail (
          mng_index_metadata (survey->index), &snapshot)) {
    fragment = mng_fragment_parse (snapshot.text);
    read_index (survey, options, &fragment);
    if (!survey->summary.part.pending)
      return;
  } else if (!frame) {
    return;
  }
  fragment = mng_fragment_parse (frame);
  read_index (survey, options, &fragment);
}

static gboolean
check_frames (Survey *survey)
{
  const MngSummary *summary = &survey->summary;
  g_autofree gchar *detail = NULL;
  const gchar *why = "it has no frame";

  if (summary->end.frame > summary->part.origin.frame)
    return TRUE;
  if (summary->problem.kind != MNG_PROBLEM_NONE)
    why = summary->problem.text;
  if (summary->problem.kind == MNG_PROBLEM_NOT_MNG)
    detail = filetype_describe (&survey->input.source);
  else if (summary->problem.kind == MNG_PROBLEM_NONE && summary->part.pending)
    detail = mng_fragment_describe_missing (
        &mng_index_settings (survey->index)->fragment,
        mng_index_metadata (survey->index));
  if (survey->input.base > 0)
    return report_error ("%s: the file at byte %" G_GUINT64_FORMAT
                         " cannot be played: %s",
        survey->input.name, survey->input.base, why);
  return report_error (
      "%s: cannot be played: %s", survey->input.name, detail ? detail : why);
}

/* The decoder would take it for a still. That will do for a preview. */
static gboolean
check_is_no_apng (Survey *survey, const Options *options)
{
  const gchar *name = survey->input.name;

  if (survey->summary.signature != MNG_SIGNATURE_PNG || options->thumbnail ||
      !filetype_is_apng (&survey->input.source))
    return TRUE;
  return report_error (
      "%s: cannot be played: it is an animated PNG (APNG), not "
      "an MNG, and converts only to .mng or .jng",
      name);
}

static gboolean
scan (Survey *survey, const Options *options)
{
  const MngSummary *summary = &survey->summary;

  read_index (survey, options, &options->fragment);
  if (options->thumbnail && options->start == 0 &&
      options->fragment.kind == MNG_FRAGMENT_NONE)
    choose_thumbnail (survey, options);
  if (!options->thumbnail)
    survey->inventory = mng_inventory_take (summary, &survey->input.source);
  mng_find_main_size (survey->index, &survey->input.source,
      summary->is_recording ? survey->input.size : 0, &survey->size);
  if (!input_check (&survey->input) || !check_frames (survey) ||
      !check_is_no_apng (survey, options))
    return FALSE;
  if (!options->thumbnail)
    find_next_file (survey, options);

  survey->has_totals = mng_schedule_get_totals (
      &survey->schedule, &survey->duration, &survey->frames);
  if (!survey->has_totals) {
    survey->duration = mng_rate_time (
        summary->rate, summary->end.ticks - summary->part.origin.ticks);
    survey->frames = summary->end.frame - summary->part.origin.frame;
  }
  return TRUE;
}

static void
schedule_footage (Survey *survey, const Options *options)
{
  const Footage *footage = survey->footage;
  MngSchedule *schedule = &survey->schedule;
  gint passes = options->join || footage->n_frames == 1
      ? 1
      : options_count_passes (options);
  guint64 ticks;

  *schedule = (MngSchedule){ .rate = footage->rate,
    .passes =
        passes == MNG_LOOP_FOREVER ? MNG_PASSES_ENDLESS : (guint64) passes,
    .complete = TRUE,
    .still = footage->n_frames == 1 };
  for (guint64 i = 0; i < footage->n_frames; i++) {
    guint64 delay =
        footage_get_tick (footage, i + 1) - footage_get_tick (footage, i);

    schedule->uneven |= i > 0 && delay != schedule->common_delay;
    schedule->common_delay = (guint32) mng_gcd (schedule->common_delay, delay);
  }
  survey->has_totals =
      g_uint64_checked_mul (&ticks, footage->n_ticks, schedule->passes) &&
      passes != MNG_LOOP_FOREVER &&
      mng_rate_time (footage->rate, ticks) != MNG_TIME_NONE;
  survey->frames =
      footage->n_frames * (survey->has_totals ? schedule->passes : 1);
  survey->duration = mng_rate_time (
      footage->rate, survey->has_totals ? ticks : footage->n_ticks);
}

static gboolean
describe_footage (Survey *survey, const Options *options)
{
  const Footage *footage = survey->footage;

  read_index (survey, options, &(MngFragment){ 0 });
  survey->summary = (MngSummary){ .rate = footage->rate,
    .last_aspect = footage->aspect,
    .term = { .repeats = footage->plays != 1,
        .count = footage->plays == FOOTAGE_FOREVER ? MNG_INFINITY
                                                   : footage->plays } };
  survey->inventory.deep = footage->deep;
  survey->size = footage->size;
  schedule_footage (survey, options);
  return TRUE;
}

gboolean
survey_take (Survey *survey, const Options *options, const gchar *path)
{
  gboolean imports =
      options->format && format_has (options->format, FORMAT_IMPORTS);

  if (imports && numbered_is_pattern (path))
    return footage_open_numbered (
               &survey->footage, &survey->input, options, path) &&
        describe_footage (survey, options);
  if (!input_open (&survey->input, path) ||
      (imports && !footage_open (&survey->footage, &survey->input, options)))
    return FALSE;
  return survey->footage ? describe_footage (survey, options)
                         : scan (survey, options);
}

gboolean
survey_take_next (Survey *survey, const Options *options, const Survey *before)
{
  input_open_rest (&survey->input, &before->input, before->next_file);
  return scan (survey, options);
}

guint
survey_count_plays (const Survey *survey)
{
  const MngTerm *term = &survey->summary.term;

  if (survey->inventory.endless)
    return PLAYS_FOREVER;
  if (!term->repeats || term->delay >= MNG_INFINITY)
    return 1;
  return term->count >= MNG_INFINITY ? PLAYS_FOREVER : term->count;
}

void
survey_clear (Survey *survey)
{
  if (survey->index)
    mng_index_unref (survey->index);
  input_clear (&survey->input);
  g_clear_pointer (&survey->footage, footage_free);
}
