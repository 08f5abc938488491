/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "info.h"

#define LABEL_WIDTH 13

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
print_features (const MngSummary *summary)
{
  const struct
  {
    guint present;
    const gchar *name;
  } features[] = {
    { summary->features & MNG_FEATURE_JNG, "JNG images" },
    { summary->features & MNG_FEATURE_DELTA, "Delta-PNG" },
    { summary->features & MNG_FEATURE_OBJECTS, "stored objects" },
    { summary->features & MNG_FEATURE_LOOPS, "loops" },
    { summary->features & MNG_FEATURE_MAGN, "magnification" },
    { summary->features & MNG_FEATURE_SEGMENTS, "segments" },
    { summary->term.repeats, "asks to be repeated" },
  };
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (features); i++) {
    if (features[i].present)
      g_string_append_printf (
          list, "%s%s", list->len ? ", " : "", features[i].name);
  }
  print_field ("Features:", "%s", list->len ? list->str : "plain images only");
}

static void
print_note (const MngMetadataEntry *note, gpointer data)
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
  const MngRate *rate = data;

  if (mng_text_is_name (note->kind))
    print_field (labels[note->kind], "%.3f s, %s",
        (gdouble) mng_rate_time (*rate, note->position.ticks) / GST_SECOND,
        note->text);
  else
    print_field (labels[note->kind], "%s", note->text);
}

void
info_print (const Survey *survey)
{
  static const gchar *const names[] = {
    [MNG_SIGNATURE_MNG] = "MNG",
    [MNG_SIGNATURE_JNG] = "JNG",
    [MNG_SIGNATURE_PNG] = "PNG",
    [MNG_SIGNATURE_PNF] = "PNF",
  };
  const MngSummary *summary = &survey->summary;
  MngRate rate = summary->rate;

  print_field ("Format:", "%s", names[summary->signature]);
  print_sizes (survey);
  print_timing (survey);
  print_features (summary);
  if (summary->clearing == MNG_CLEARING_BY_WRITER)
    print_field ("Writer:", "%s", mng_writer_get_name (summary->writer));
  if (summary->clearing != MNG_CLEARING_NONE)
    print_field ("Disposal:", "%s", mng_clearing_describe (summary->clearing));
  mng_metadata_foreach (mng_index_metadata (survey->index), print_note, &rate);
  if (summary->problem.kind != MNG_PROBLEM_NONE)
    print_field ("Problem:", "%s (at byte %" G_GUINT64_FORMAT ")",
        summary->problem.text, summary->problem.offset);
}
