/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngtags.h"

#include <string.h>

#include "image/image.h"

/* Of text in one frame that becomes tags. */
#define MAX_FRAME_TEXTS 32
#define MAX_FRAME_TEXT_BYTES 65536

static const gchar *
get_format_name (const MngSummary *summary)
{
  static const gchar *const names[] = {
    [MNG_SIGNATURE_MNG] = "Multiple-image Network Graphics (MNG)",
    [MNG_SIGNATURE_JNG] = "JPEG Network Graphics (JNG)",
    [MNG_SIGNATURE_PNG] = "Portable Network Graphics (PNG)",
    [MNG_SIGNATURE_PNF] = "Portable Network Frame (PNF)",
  };

  return names[summary->signature];
}

GstTagList *
gst_mng_make_stream_tags (const MngSummary *summary)
{
  return gst_tag_list_new (
      GST_TAG_VIDEO_CODEC, get_format_name (summary), NULL);
}

/* PNG recommends RFC 1123: "Mon, 21 Dec 2026 15:04:05 +0100". */
static GstDateTime *
parse_mail_date (const gchar *text)
{
  static const gchar months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
  const gchar *comma = strstr (text, ", "), *month;
  g_auto (GStrv) words = g_strsplit (comma ? comma + 2 : text, " ", 5);
  g_autofree gchar *iso = NULL;
  GDateTime *time;

  if (g_strv_length (words) != 5 || strlen (words[1]) != 3 ||
      !(month = strstr (months, words[1])))
    return NULL;
  iso = g_strdup_printf ("%s-%02d-%s%sT%s%s", words[2],
      (gint) (month - months) / 3 + 1, strlen (words[0]) == 1 ? "0" : "",
      words[0], words[3],
      words[4][0] == '+' || words[4][0] == '-' ? words[4] : "Z");
  time = g_date_time_new_from_iso8601 (iso, NULL);
  return time ? gst_date_time_new_from_g_date_time (time) : NULL;
}

static GstDateTime *
parse_date (const gchar *text)
{
  g_autoptr (GTimeZone) utc = g_time_zone_new_utc ();
  g_autofree gchar *midnight = g_strconcat (text, "T00:00:00", NULL);
  g_autoptr (GDateTime) day = g_date_time_new_from_iso8601 (midnight, utc);
  GDateTime *time = g_date_time_new_from_iso8601 (text, utc);

  if (time)
    return gst_date_time_new_from_g_date_time (time);
  if (day)
    return gst_date_time_new_ymd (g_date_time_get_year (day),
        g_date_time_get_month (day), g_date_time_get_day_of_month (day));
  return parse_mail_date (text);
}

/* The values of a tag are gathered and then set at once, since
 * gst_tag_list_add() copies and compares all earlier values each time. */
typedef struct
{
  GstTagList *list;
  GHashTable *values; /* a Values for each tag that can have several */
} Tags;

typedef struct
{
  GValue list;
  GHashTable *seen; /* the strings that `list` owns */
} Values;

static void
free_values (gpointer data)
{
  Values *values = data;

  g_hash_table_unref (values->seen);
  g_value_unset (&values->list);
  g_free (values);
}

static void
add_text (Tags *tags, const gchar *tag, const gchar *text)
{
  Values *values = g_hash_table_lookup (tags->values, tag);
  GValue value = G_VALUE_INIT;

  if (!values) {
    gst_tag_list_add (tags->list, GST_TAG_MERGE_KEEP, tag, text, NULL);
    if (gst_tag_is_fixed (tag))
      return;
    values = g_new0 (Values, 1);
    g_value_init (&values->list, GST_TYPE_LIST);
    values->seen = g_hash_table_new (g_str_hash, g_str_equal);
    g_hash_table_insert (tags->values, (gpointer) tag, values);
  }
  if (g_hash_table_contains (values->seen, text))
    return;
  g_value_set_string (g_value_init (&value, G_TYPE_STRING), text);
  g_hash_table_add (values->seen, (gpointer) g_value_get_string (&value));
  gst_value_list_append_and_take_value (&values->list, &value);
}

static void
set_values (gpointer tag, gpointer data, gpointer list)
{
  const Values *values = data;

  if (gst_value_list_get_size (&values->list) > 1)
    gst_tag_list_add_value (list, GST_TAG_MERGE_REPLACE, tag, &values->list);
}

static void
add_tag (const MngMetadataEntry *entry, gpointer data)
{
  static const gchar *const names[MNG_TEXT_SNAPSHOT + 1] = {
    [MNG_TEXT_TITLE] = GST_TAG_TITLE,
    [MNG_TEXT_AUTHOR] = GST_TAG_ARTIST,
    [MNG_TEXT_DESCRIPTION] = GST_TAG_DESCRIPTION,
    [MNG_TEXT_COPYRIGHT] = GST_TAG_COPYRIGHT,
    [MNG_TEXT_SOFTWARE] = GST_TAG_APPLICATION_NAME,
    [MNG_TEXT_COMMENT] = GST_TAG_COMMENT,
    [MNG_TEXT_OTHER] = GST_TAG_EXTENDED_COMMENT,
  };
  Tags *tags = data;
  g_autoptr (GstDateTime) date = NULL;
  g_autofree gchar *other = NULL;

  if (entry->kind == MNG_TEXT_SOFTWARE)
    add_text (tags, GST_TAG_ENCODER, entry->text);
  if (names[entry->kind]) {
    add_text (tags, names[entry->kind], entry->text);
  } else if (!mng_text_is_name (entry->kind) &&
      (date = parse_date (entry->text))) {
    gst_tag_list_add (tags->list,
        entry->kind == MNG_TEXT_CREATED ? GST_TAG_MERGE_REPLACE
                                        : GST_TAG_MERGE_KEEP,
        GST_TAG_DATE_TIME, date, NULL);
  } else if (entry->kind == MNG_TEXT_CREATED) {
    other = g_strconcat ("Creation Time=", entry->text, NULL);
    add_text (tags, GST_TAG_EXTENDED_COMMENT, other);
  }
}

GstTagList *
gst_mng_make_global_tags (
    const MngSummary *summary, MngMetadata *metadata, GstSample *preview)
{
  g_autoptr (GHashTable) values =
      g_hash_table_new_full (g_str_hash, g_str_equal, NULL, free_values);
  Tags tags = { gst_tag_list_new (
                    GST_TAG_CONTAINER_FORMAT, get_format_name (summary), NULL),
    values };

  gst_tag_list_set_scope (tags.list, GST_TAG_SCOPE_GLOBAL);
  mng_metadata_foreach (metadata, add_tag, &tags);
  g_hash_table_foreach (values, set_values, tags.list);
  if (preview)
    gst_tag_list_add (
        tags.list, GST_TAG_MERGE_REPLACE, GST_TAG_PREVIEW_IMAGE, preview, NULL);
  return tags.list;
}

GstTagList *
gst_mng_make_frame_tags (GstBuffer *frame)
{
  g_autoptr (GHashTable) values =
      g_hash_table_new_full (g_str_hash, g_str_equal, NULL, free_values);
  g_autoptr (GstTagList) list = gst_tag_list_new_empty ();
  Tags tags = { list, values };
  /* Starting near the limit for a file leaves a frame only its share. */
  guint64 spent = mng_limit (MNG_LIMIT_TEXT) - MAX_FRAME_TEXT_BYTES;
  gboolean in_image = FALSE;
  MngProblem problem = { 0 };
  guint n_texts = 0;
  MngChunkIter iter;
  MngChunk chunk;
  GstMapInfo map;

  if (!gst_buffer_map (frame, &map, GST_MAP_READ))
    return NULL;
  iter = (MngChunkIter){ .at = map.data, .left = map.size };
  while (n_texts < MAX_FRAME_TEXTS && spent < mng_limit (MNG_LIMIT_TEXT) &&
      problem.kind == MNG_PROBLEM_NONE && mng_chunk_iter_next (&iter, &chunk)) {
    MngMetadataEntry entry = { 0 };

    in_image = chunk.type != MNG_IEND &&
        (in_image || mng_chunk_begins_image (chunk.type));
    if (!in_image || !mng_chunk_is_text (chunk.type))
      continue;
    n_texts++;
    if ((entry.text = mng_text_parse (&chunk, &entry.kind, &spent, &problem)))
      add_tag (&entry, &tags);
    g_free (entry.text);
  }
  gst_buffer_unmap (frame, &map);
  g_hash_table_foreach (values, set_values, list);
  return gst_tag_list_is_empty (list) ? NULL : g_steal_pointer (&list);
}

GstSample *
gst_mng_make_image_sample (GBytes *file, MngSignature signature)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped_bytes (file);
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (
      signature == MNG_SIGNATURE_JNG ? "image/x-jng" : "image/png");

  return gst_sample_new (buffer, caps, NULL, NULL);
}

typedef struct
{
  const MngSchedule *schedule;
  GstToc *toc;
  GstClockTime offset;
  GstTocEntry *last;
  GstTocEntry *last_subframe; /* while its end is not set */
  guint count, n_subframes;
} Chapters;

static void
end_chapter (GstTocEntry *entry, guint64 time)
{
  gint64 start;

  if (entry && gst_toc_entry_get_start_stop_times (entry, &start, NULL))
    gst_toc_entry_set_start_stop_times (entry, start, (gint64) time);
}

/* A subframe goes below the named segment before it, if there is one. */
static void
add_chapter (const MngMetadataEntry *entry, gpointer data)
{
  Chapters *chapters = data;
  const MngSchedule *schedule = chapters->schedule;
  guint64 ticks = entry->position.ticks;
  guint64 start = chapters->offset + mng_rate_time (schedule->rate, ticks);
  gboolean is_segment = entry->kind == MNG_TEXT_CHAPTER;
  g_autofree gchar *uid = NULL;
  GstTocEntry *chapter;

  if ((!is_segment && entry->kind != MNG_TEXT_SUBFRAME) ||
      (schedule->complete &&
          (schedule->still ||
              ticks + schedule->last_delay > schedule->end.ticks)))
    return;
  uid = is_segment ? g_strdup_printf ("chapter-%u", ++chapters->count)
                   : g_strdup_printf ("subframe-%u", ++chapters->n_subframes);
  chapter = gst_toc_entry_new (GST_TOC_ENTRY_TYPE_CHAPTER, uid);
  gst_toc_entry_set_start_stop_times (chapter, (gint64) start, -1);
  gst_toc_entry_set_tags (
      chapter, gst_tag_list_new (GST_TAG_TITLE, entry->text, NULL));
  end_chapter (chapters->last_subframe, start);
  chapters->last_subframe = is_segment ? NULL : chapter;
  if (!is_segment && chapters->last)
    gst_toc_entry_append_sub_entry (chapters->last, chapter);
  else
    gst_toc_append_entry (chapters->toc, chapter);
  if (is_segment) {
    end_chapter (chapters->last, start);
    chapters->last = chapter;
  }
}

GstToc *
gst_mng_make_toc (
    const MngSchedule *schedule, MngMetadata *metadata, GstClockTime offset)
{
  Chapters chapters = { .schedule = schedule,
    .offset = offset,
    .toc = gst_toc_new (GST_TOC_SCOPE_GLOBAL) };

  mng_metadata_foreach (metadata, add_chapter, &chapters);
  if (schedule->complete) {
    guint64 end = offset + mng_rate_time (schedule->rate, schedule->end.ticks);

    end_chapter (chapters.last, end);
    end_chapter (chapters.last_subframe, end);
  }
  if (chapters.count + chapters.n_subframes > 0)
    return chapters.toc;
  gst_toc_unref (chapters.toc);
  return NULL;
}
