/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "inspect/info.h"

#include "inspect/facts.h"
#include "report.h"

#define LABEL_WIDTH 13
#define MAX_LISTED_RUNS 6

typedef struct
{
  GString *list;
  guint64 n_runs;
  gdouble shortest, longest;
} Delays;

static void G_GNUC_PRINTF (2, 3)
    print_field (const gchar *label, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  g_auto (GStrv) lines = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  /* Indented, so that a file's text cannot pass for another field. */
  lines = g_strsplit (text, "\n", -1);
  for (guint i = 0; lines[i]; i++)
    g_print ("%-*s%s\n", LABEL_WIDTH, i == 0 ? label : "", lines[i]);
}

static void
print_sizes (const Survey *survey)
{
  const MngSummary *summary = &survey->summary;
  const MngSizes *sizes = &summary->sizes;

  print_field ("Size:", "%ux%u", survey->size.width, survey->size.height);
  for (guint i = 0; sizes->count > 1 && i < sizes->count; i++) {
    const MngSizeCount *size = &sizes->entries[i];

    print_field (i == 0 ? "Sizes:" : "",
        "%ux%u for %" G_GUINT64_FORMAT " frame%s, %.3f s", size->width,
        size->height, size->frames, size->frames == 1 ? "" : "s",
        (gdouble) mng_rate_time (summary->rate, size->ticks) / GST_SECOND);
  }
  if (sizes->overflowed)
    print_field ("", "and rarer ones");
}

static void
print_timing (const Survey *survey)
{
  const gchar *bound = survey->has_totals ? "" : "more than ";
  MngRate rate, grid;

  print_field ("Frames:", "%s%" G_GUINT64_FORMAT, bound, survey->frames);
  if (survey->schedule.still) {
    print_field ("Duration:", "none (a still)");
    return;
  }
  print_field (
      "Duration:", "%s%.3f s", bound, (gdouble) survey->duration / GST_SECOND);
  mng_schedule_get_rates (&survey->schedule, &rate, &grid);
  if (rate.num > 0)
    print_field ("Frame rate:", "%g", (gdouble) rate.num / rate.den);
  else
    print_field ("Frame rate:", "variable");
}

static void
add_delay (guint64 count, gdouble seconds, gpointer data)
{
  Delays *delays = data;

  delays->shortest = MIN (delays->shortest, seconds);
  delays->longest = MAX (delays->longest, seconds);
  if (++delays->n_runs <= MAX_LISTED_RUNS)
    g_string_append_printf (delays->list, "%s%" G_GUINT64_FORMAT " x %.6g s",
        delays->n_runs > 1 ? ", " : "", count, seconds);
}

static void
print_delays (Survey *survey)
{
  g_autoptr (GString) list = g_string_new (NULL);
  Delays delays = { .list = list, .shortest = G_MAXDOUBLE };

  facts_foreach_delay (survey, add_delay, &delays);
  if (delays.n_runs > MAX_LISTED_RUNS)
    print_field (
        "Delays:", "from %.6g to %.6g s", delays.shortest, delays.longest);
  else if (delays.n_runs > 0)
    print_field ("Delays:", "%s", list->str);
}

static void
print_repeat (const Survey *survey)
{
  guint plays = survey_count_plays (survey);

  if (plays > 1)
    print_field ("Repeat:", "%u times", plays);
  else
    print_field ("Repeat:", "%s", plays == 1 ? "once" : "for ever");
}

static void
print_features (const MngSummary *summary)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (const Feature *feature = facts_features; feature->flag; feature++) {
    if (summary->features & feature->flag)
      g_string_append_printf (
          list, "%s%s", list->len ? ", " : "", feature->words);
  }
  if (summary->term.repeats)
    g_string_append_printf (
        list, "%sasks to be repeated", list->len ? ", " : "");
  print_field ("Features:", "%s", list->len ? list->str : "plain images only");
}

static void
print_note (const MngMetadataEntry *note, gpointer survey)
{
  static const gchar *const labels[] = {
    [MNG_TEXT_TITLE] = "Title:",
    [MNG_TEXT_AUTHOR] = "Author:",
    [MNG_TEXT_DESCRIPTION] = "Description:",
    [MNG_TEXT_COPYRIGHT] = "Copyright:",
    [MNG_TEXT_SOFTWARE] = "Software:",
    [MNG_TEXT_COMMENT] = "Comment:",
    [MNG_TEXT_CREATED] = "Created:",
    [MNG_TEXT_MODIFIED] = "Modified:",
    [MNG_TEXT_OTHER] = "Text:",
    [MNG_TEXT_CHAPTER] = "Chapter:",
    [MNG_TEXT_SUBFRAME] = "Subframe:",
    [MNG_TEXT_SNAPSHOT] = "Snapshot:",
  };

  if (mng_text_is_name (note->kind))
    print_field (labels[note->kind], "%.3f s, %s",
        facts_get_seconds (survey, note), note->text);
  else
    print_field (labels[note->kind], "%s", note->text);
}

void
info_print (Survey *survey)
{
  const MngSummary *summary = &survey->summary;

  print_field ("Format:", "%s", mng_signature_get_name (summary->signature));
  print_sizes (survey);
  print_timing (survey);
  print_delays (survey);
  print_repeat (survey);
  if (survey->inventory.depth > 0)
    print_field ("Depth:", "%u bit%s a sample", survey->inventory.depth,
        survey->inventory.depth == 1 ? "" : "s");
  print_field ("Alpha:", "%s", survey->inventory.has_alpha ? "yes" : "no");
  print_features (summary);
  if (summary->writer != MNG_WRITER_UNKNOWN)
    print_field ("Writer:", "%s", mng_writer_get_name (summary->writer));
  if (summary->clearing != MNG_CLEARING_NONE)
    print_field ("Disposal:", "%s", mng_clearing_describe (summary->clearing));
  mng_metadata_foreach (mng_index_metadata (survey->index), print_note, survey);
  if (summary->problem.kind != MNG_PROBLEM_NONE)
    print_field ("Problem:", "%s (at byte %" G_GUINT64_FORMAT ")",
        summary->problem.text, summary->problem.offset);
}

void
info_print_name (const gchar *name, gboolean is_first)
{
  g_autofree gchar *safe = report_make_safe (name);

  if (!is_first)
    g_print ("\n");
  print_field ("File:", "%s", safe);
}

void
info_print_further_file (const Survey *survey, gboolean is_playable)
{
  g_autofree gchar *facts = is_playable
      ? g_strdup_printf ("%s, %ux%u, %" G_GUINT64_FORMAT " frame%s",
            mng_signature_get_name (survey->summary.signature),
            survey->size.width, survey->size.height, survey->frames,
            survey->frames == 1 ? "" : "s")
      : g_strdup ("a file that cannot be played");

  print_field ("Followed by:", "at byte %" G_GUINT64_FORMAT ": %s",
      survey->input.base, facts);
}
