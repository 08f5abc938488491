/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/gstmngmuxtags.h"

static const struct
{
  const gchar *tag;
  MngTextKind kind;
} texts[] = {
  { GST_TAG_TITLE, MNG_TEXT_TITLE },
  { GST_TAG_ARTIST, MNG_TEXT_AUTHOR },
  { GST_TAG_DESCRIPTION, MNG_TEXT_DESCRIPTION },
  { GST_TAG_COPYRIGHT, MNG_TEXT_COPYRIGHT },
  { GST_TAG_APPLICATION_NAME, MNG_TEXT_SOFTWARE },
  { GST_TAG_COMMENT, MNG_TEXT_COMMENT },
  { GST_TAG_DATE_TIME, MNG_TEXT_CREATED },
  { GST_TAG_EXTENDED_COMMENT, MNG_TEXT_OTHER },
};

static gchar *
make_text (const GValue *value)
{
  if (G_VALUE_HOLDS_STRING (value))
    return g_value_dup_string (value);
  return gst_date_time_to_iso8601_string (g_value_get_boxed (value));
}

static guint
count_values (const GstTagList *tags, const gchar *tag)
{
  return tags ? gst_tag_list_get_tag_size (tags, tag) : 0;
}

void
gst_mng_mux_add_tags (MngMuxer *muxer, const GstTagList *upstream,
    const GstTagList *application, GstTagMergeMode mode)
{
  g_autoptr (GstTagList) tags =
      gst_tag_list_merge (application, upstream, mode);

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    /* The source's own chunks count as upstream's tags. */
    if (mode == GST_TAG_MERGE_KEEP_ALL ||
        (mode == GST_TAG_MERGE_KEEP &&
            count_values (application, texts[i].tag) > 0))
      mng_muxer_override_texts (muxer, texts[i].kind);
    for (guint n = 0; n < count_values (tags, texts[i].tag); n++) {
      g_autofree gchar *text =
          make_text (gst_tag_list_get_value_index (tags, texts[i].tag, n));

      if (text)
        mng_muxer_add_text (muxer, texts[i].kind, text);
    }
  }
}

static gchar *
make_title (const GstTocEntry *chapter)
{
  const GstTagList *tags = gst_toc_entry_get_tags (chapter);
  gchar *title;

  return tags && gst_tag_list_get_string (tags, GST_TAG_TITLE, &title)
      ? title
      : g_strdup (gst_toc_entry_get_uid (chapter));
}

gchar *
gst_mng_mux_find_chapter (const GstToc *toc, GstClockTime from, GstClockTime to)
{
  GQueue levels = G_QUEUE_INIT;
  const GstTocEntry *found = NULL;
  gint64 start, latest = -1;

  /* Of two that start together, the outer one is found first, and is kept. */
  for (GList *level = toc ? gst_toc_get_entries (toc) : NULL; level;
       level = g_queue_pop_head (&levels)) {
    for (const GList *item = level; item; item = item->next) {
      const GstTocEntry *entry = item->data;

      if (gst_toc_entry_get_sub_entries (entry))
        g_queue_push_tail (&levels, gst_toc_entry_get_sub_entries (entry));
      if (gst_toc_entry_is_sequence (entry) &&
          gst_toc_entry_get_start_stop_times (entry, &start, NULL) &&
          start > latest && (guint64) start >= from && (guint64) start < to) {
        found = entry;
        latest = start;
      }
    }
  }
  return found ? make_title (found) : NULL;
}
