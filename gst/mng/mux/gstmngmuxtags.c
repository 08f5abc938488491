/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/gstmngmuxtags.h"

#include "common/gstmngtagnames.h"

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

  for (MngTextKind kind = 0; kind < MNG_N_TAG_KINDS; kind++) {
    const gchar *tag = gst_mng_get_tag_name (kind);

    if (!tag)
      continue;
    /* The source's own chunks count as upstream's tags. */
    if (mode == GST_TAG_MERGE_KEEP_ALL ||
        (mode == GST_TAG_MERGE_KEEP && count_values (application, tag) > 0))
      mng_muxer_override_texts (muxer, kind);
    for (guint n = 0; n < count_values (tags, tag); n++) {
      g_autofree gchar *text =
          make_text (gst_tag_list_get_value_index (tags, tag, n));

      if (text)
        mng_muxer_add_text (muxer, kind, text);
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
