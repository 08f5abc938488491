/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngtagger.h"

#include "common/gstmngtagnames.h"
#include "play/chapters.h"

static const gchar *const format_names[] = {
  [MNG_SIGNATURE_MNG] = "Multiple-image Network Graphics (MNG)",
  [MNG_SIGNATURE_JNG] = "JPEG Network Graphics (JNG)",
  [MNG_SIGNATURE_PNG] = "Portable Network Graphics (PNG)",
  [MNG_SIGNATURE_PNF] = "Portable Network Frame (PNF)",
};

void
gst_mng_tagger_take_upstream (GstMngTagger *self, GstTagList *tags)
{
  GST_OBJECT_LOCK (self->element);
  gst_tag_list_replace (&self->upstream[gst_tag_list_get_scope (tags)], tags);
  self->upstream_is_new = TRUE;
  GST_OBJECT_UNLOCK (self->element);
}

void
gst_mng_tagger_forget_upstream (GstMngTagger *self)
{
  GST_OBJECT_LOCK (self->element);
  gst_clear_tag_list (&self->upstream[GST_TAG_SCOPE_STREAM]);
  gst_clear_tag_list (&self->upstream[GST_TAG_SCOPE_GLOBAL]);
  GST_OBJECT_UNLOCK (self->element);
}

gboolean
gst_mng_tagger_check_upstream (GstMngTagger *self)
{
  gboolean is_new;

  GST_OBJECT_LOCK (self->element);
  is_new = self->upstream_is_new;
  self->upstream_is_new = FALSE;
  GST_OBJECT_UNLOCK (self->element);
  return is_new;
}

/* Several values are set at once, since gst_tag_list_add() copies and compares
 * all earlier values each time. */
static void
add_texts (GstTagList *list, const gchar *tag, const GPtrArray *texts)
{
  g_auto (GValue) values = G_VALUE_INIT;

  if (texts && (texts->len == 1 || gst_tag_is_fixed (tag))) {
    gst_tag_list_add (list, GST_TAG_MERGE_KEEP, tag, texts->pdata[0], NULL);
  } else if (texts) {
    gst_value_list_init (&values, texts->len);
    for (guint i = 0; i < texts->len; i++) {
      GValue text = G_VALUE_INIT;

      g_value_set_string (g_value_init (&text, G_TYPE_STRING), texts->pdata[i]);
      gst_value_list_append_and_take_value (&values, &text);
    }
    gst_tag_list_add_value (list, GST_TAG_MERGE_REPLACE, tag, &values);
  }
}

static void
add_date (GstTagList *list, GDateTime *time, gboolean has_time)
{
  g_autoptr (GstDateTime) date = has_time
      ? gst_date_time_new_from_g_date_time (g_date_time_ref (time))
      : gst_date_time_new_ymd (g_date_time_get_year (time),
            g_date_time_get_month (time), g_date_time_get_day_of_month (time));

  gst_tag_list_add (list, GST_TAG_MERGE_KEEP, GST_TAG_DATE_TIME, date, NULL);
}

static void
add_preview (GstTagList *list, const MngHeaders *headers)
{
  g_autoptr (GstBuffer) image = gst_buffer_new_wrapped_bytes (headers->preview);
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (
      headers->preview_is_jng ? "image/x-jng" : "image/png");
  g_autoptr (GstSample) sample = gst_sample_new (image, caps, NULL, NULL);

  gst_tag_list_add (
      list, GST_TAG_MERGE_KEEP, GST_TAG_PREVIEW_IMAGE, sample, NULL);
}

static GstEvent *
make_tag_event (
    GstMngTagger *self, const MngHeaders *headers, GstTagScope scope)
{
  gboolean is_global = scope == GST_TAG_SCOPE_GLOBAL;
  const MngTags *tags = is_global ? headers->file_tags : headers->frame_tags;
  GstTagList *list = gst_tag_list_new (
      is_global ? GST_TAG_CONTAINER_FORMAT : GST_TAG_VIDEO_CODEC,
      format_names[headers->signature], NULL);

  gst_tag_list_set_scope (list, scope);
  add_texts (list, GST_TAG_ENCODER, tags->texts[MNG_TEXT_SOFTWARE]);
  for (guint kind = 0; kind < MNG_N_TAG_KINDS; kind++)
    add_texts (list, gst_mng_get_tag_name (kind), tags->texts[kind]);
  if (tags->date)
    add_date (list, tags->date, tags->has_time);
  if (is_global && headers->preview)
    add_preview (list, headers);
  GST_OBJECT_LOCK (self->element);
  if (self->upstream[scope])
    gst_tag_list_insert (list, self->upstream[scope], GST_TAG_MERGE_REPLACE);
  GST_OBJECT_UNLOCK (self->element);
  return gst_event_new_tag (list);
}

/* A subframe goes below the named segment before it, if there is one. */
static GstToc *
make_toc (const GArray *chapters)
{
  GstToc *toc = gst_toc_new (GST_TOC_SCOPE_GLOBAL);
  GstTocEntry *segment = NULL;

  for (guint i = 0; i < chapters->len; i++) {
    const MngChapter *chapter = &g_array_index (chapters, MngChapter, i);
    GstTocEntry *entry =
        gst_toc_entry_new (GST_TOC_ENTRY_TYPE_CHAPTER, chapter->id);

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

void
gst_mng_tagger_push (
    GstMngTagger *self, GstPad *srcpad, const MngHeaders *headers)
{
  g_autoptr (GstToc) toc =
      headers->chapters ? make_toc (headers->chapters) : NULL;

  if (headers->frame_tags)
    gst_pad_push_event (
        srcpad, make_tag_event (self, headers, GST_TAG_SCOPE_STREAM));
  if (headers->file_tags)
    gst_pad_push_event (
        srcpad, make_tag_event (self, headers, GST_TAG_SCOPE_GLOBAL));
  if (!toc)
    return;
  gst_pad_push_event (
      srcpad, gst_event_new_toc (toc, headers->replaces_chapters));
  gst_element_post_message (self->element,
      gst_message_new_toc (
          GST_OBJECT (self->element), toc, headers->replaces_chapters));
}
