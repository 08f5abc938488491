/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngtags.h"

#include "chunk/date.h"
#include "play/chapters.h"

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

static GstDateTime *
parse_date (const gchar *text)
{
  gboolean has_time;
  g_autoptr (GDateTime) date = mng_date_parse (text, &has_time);

  if (!date)
    return NULL;
  return has_time
      ? gst_date_time_new_from_g_date_time (g_steal_pointer (&date))
      : gst_date_time_new_ymd (g_date_time_get_year (date),
            g_date_time_get_month (date), g_date_time_get_day_of_month (date));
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
  GstMapInfo map;

  if (!gst_buffer_map (frame, &map, GST_MAP_READ))
    return NULL;
  mng_metadata_foreach_in_images (map.data, map.size, add_tag, &tags);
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

/* A subframe goes below the named segment before it, if there is one. */
GstToc *
gst_mng_make_toc (const MngFile *file)
{
  g_autoptr (GArray) chapters = mng_file_get_chapters (file);
  GstToc *toc = chapters->len > 0 ? gst_toc_new (GST_TOC_SCOPE_GLOBAL) : NULL;
  GstTocEntry *segment = NULL;
  guint n_segments = 0;

  for (guint i = 0; i < chapters->len; i++) {
    const MngChapter *chapter = &g_array_index (chapters, MngChapter, i);
    g_autofree gchar *uid = chapter->is_segment
        ? g_strdup_printf ("chapter-%u", ++n_segments)
        : g_strdup_printf ("subframe-%u", i + 1 - n_segments);
    GstTocEntry *entry = gst_toc_entry_new (GST_TOC_ENTRY_TYPE_CHAPTER, uid);

    gst_toc_entry_set_start_stop_times (
        entry, (gint64) chapter->start, (gint64) chapter->end);
    gst_toc_entry_set_tags (
        entry, gst_tag_list_new (GST_TAG_TITLE, chapter->name, NULL));
    if (segment && !chapter->is_segment)
      gst_toc_entry_append_sub_entry (segment, entry);
    else
      gst_toc_append_entry (toc, entry);
    if (chapter->is_segment)
      segment = entry;
  }
  return toc;
}
