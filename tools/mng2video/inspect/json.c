/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "inspect/json.h"

#include <stdio.h>
#include <string.h>

#include "inspect/facts.h"

/* The state of an array. */
typedef struct
{
  const Survey *survey;
  guint length;
} List;

/* Only ASCII is printed, so the locale does not matter, and no text of a file
 * can be a terminal's code. */
static void
print_string (const gchar *text, gssize length)
{
  g_autofree gchar *valid = text ? g_utf8_make_valid (text, length) : NULL;

  if (!valid) {
    printf ("null");
    return;
  }
  putchar ('"');
  for (const gchar *at = valid; *at; at = g_utf8_next_char (at)) {
    gunichar c = g_utf8_get_char (at);

    if (c == '"' || c == '\\')
      printf ("\\%c", c);
    else if (c >= ' ' && c <= '~')
      putchar ((int) c);
    else if (c <= G_MAXUINT16)
      printf ("\\u%04x", c);
    else
      printf ("\\u%04x\\u%04x", 0xd7c0 + (c >> 10), 0xdc00 + (c & 0x3ff));
  }
  putchar ('"');
}

static void
begin_item (List *list)
{
  if (list->length++ > 0)
    printf (", ");
}

static void
print_delay (guint64 count, gdouble seconds, gpointer list)
{
  begin_item (list);
  printf ("[%" G_GUINT64_FORMAT ", %.9g]", count, seconds);
}

static void
print_tag (const MngMetadataEntry *entry, gpointer list)
{
  const gchar *keyword = mng_text_get_keyword (entry->kind);
  const gchar *separator = strchr (entry->text, '=');

  if (mng_text_is_name (entry->kind))
    return;
  begin_item (list);
  printf ("{\"keyword\": ");
  if (entry->kind == MNG_TEXT_OTHER && separator) {
    print_string (entry->text, separator - entry->text);
  } else {
    print_string (keyword ? keyword : "tIME", -1);
    separator = NULL;
  }
  printf (", \"text\": ");
  print_string (separator ? separator + 1 : entry->text, -1);
  putchar ('}');
}

static void
print_chapter (const MngMetadataEntry *entry, gpointer data)
{
  static const gchar *const kinds[] = { [MNG_TEXT_CHAPTER] = "segment",
    [MNG_TEXT_SUBFRAME] = "subframe",
    [MNG_TEXT_SNAPSHOT] = "snapshot" };
  List *list = data;

  if (!mng_text_is_name (entry->kind))
    return;
  begin_item (list);
  printf ("{\"time\": %.12g, \"kind\": \"%s\", \"name\": ",
      facts_get_seconds (list->survey, entry), kinds[entry->kind]);
  print_string (entry->text, -1);
  putchar ('}');
}

static void
print_timing (Survey *survey)
{
  if (survey->has_totals)
    printf (", \"frames\": %" G_GUINT64_FORMAT, survey->frames);
  else
    printf (", \"frames\": null");
  if (survey->has_totals && !survey->schedule.still)
    printf (", \"duration\": %.12g", (gdouble) survey->duration / GST_SECOND);
  else
    printf (", \"duration\": null");
  printf (", \"delays\": [");
  facts_foreach_delay (survey, print_delay, &(List){ 0 });
  printf ("], \"repeat\": %u", survey_count_plays (survey));
}

static void
print_facts (Survey *survey)
{
  const MngSummary *summary;
  List features = { 0 };

  if (!survey) {
    printf (", \"format\": null, \"width\": null, \"height\": null, "
            "\"frames\": null, \"duration\": null, \"delays\": [], "
            "\"repeat\": null, \"depth\": null, \"alpha\": null, "
            "\"writer\": null, \"features\": [], \"tags\": [], "
            "\"chapters\": []");
    return;
  }
  summary = &survey->summary;
  printf (", \"format\": \"%s\", \"width\": %u, \"height\": %u",
      mng_signature_get_name (summary->signature), survey->size.width,
      survey->size.height);
  print_timing (survey);
  printf (", \"depth\": %u, \"alpha\": %s, \"writer\": ",
      survey->inventory.depth, survey->inventory.has_alpha ? "true" : "false");
  print_string (summary->writer == MNG_WRITER_UNKNOWN
          ? NULL
          : mng_writer_get_name (summary->writer),
      -1);
  printf (", \"features\": [");
  for (const Feature *feature = facts_features; feature->flag; feature++) {
    if (summary->features & feature->flag) {
      begin_item (&features);
      print_string (feature->key, -1);
    }
  }
  printf ("], \"tags\": [");
  mng_metadata_foreach (
      mng_index_metadata (survey->index), print_tag, &(List){ 0 });
  printf ("], \"chapters\": [");
  mng_metadata_foreach (
      mng_index_metadata (survey->index), print_chapter, &(List){ survey, 0 });
  putchar (']');
}

void
json_begin (const gchar *path, Survey *survey)
{
  printf ("{\"file\": ");
  print_string (path, -1);
  print_facts (survey);
  printf (", \"further_files\": [");
}

void
json_add_further_file (guint index, guint64 offset, Survey *survey)
{
  printf ("%s{\"offset\": %" G_GUINT64_FORMAT, index > 0 ? ", " : "", offset);
  print_facts (survey);
  putchar ('}');
}

void
json_end (const MngFindings *findings)
{
  List problems = { 0 };

  printf ("], \"problems\": [");
  for (guint i = 0; i < mng_findings_get_length (findings); i++) {
    const MngFinding *finding = mng_findings_get (findings, i);
    MngChunkName chunk = mng_chunk_name (finding->chunk);

    begin_item (&problems);
    printf ("{\"code\": \"%s\", \"severity\": \"%s\", \"chunk\": ",
        mng_code_get_name (finding->code),
        mng_severity_get_name (mng_code_get_severity (finding->code)));
    print_string (finding->chunk ? chunk.text : NULL, -1);
    printf (
        ", \"offset\": %" G_GUINT64_FORMAT ", \"section\": ", finding->offset);
    print_string (finding->section, -1);
    printf (", \"text\": ");
    print_string (finding->text, -1);
    putchar ('}');
  }
  printf ("]}\n");
}
