/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngtagger.h"

#include "base/lock.h"
#include "demux/gstmngtags.h"
#include "timeline/stored.h"

/* What the file has given, and how much of it has been sent. */
typedef struct
{
  gboolean has_sought_preview;
  GstSample *preview;
  GstTagList *frame_tags; /* from the last frame's images, or NULL */
  gboolean is_sent[2]; /* by GstTagScope */
  gboolean was_complete;
  guint n_tags, n_chapters;
} FileTags;

struct _GstMngTagger
{
  GstElement *element;
  GstPad *srcpad;
  FileTags file;

  GMutex lock; /* for all below */
  GstTagList *upstream[2]; /* by GstTagScope */
  gboolean upstream_is_new;
  GstToc *toc;
};

GstMngTagger *
gst_mng_tagger_new (GstElement *element, GstPad *srcpad)
{
  GstMngTagger *self = g_new0 (GstMngTagger, 1);

  self->element = element;
  self->srcpad = srcpad;
  g_mutex_init (&self->lock);
  return self;
}

void
gst_mng_tagger_free (GstMngTagger *self)
{
  gst_mng_tagger_forget_upstream (self);
  gst_mng_tagger_forget_file (self);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_mng_tagger_take_upstream (GstMngTagger *self, GstTagList *tags)
{
  MNG_HOLD (&self->lock);

  gst_tag_list_replace (&self->upstream[gst_tag_list_get_scope (tags)], tags);
  self->upstream_is_new = TRUE;
}

void
gst_mng_tagger_forget_upstream (GstMngTagger *self)
{
  MNG_HOLD (&self->lock);

  gst_clear_tag_list (&self->upstream[GST_TAG_SCOPE_STREAM]);
  gst_clear_tag_list (&self->upstream[GST_TAG_SCOPE_GLOBAL]);
}

gboolean
gst_mng_tagger_find_chapter (
    GstMngTagger *self, const gchar *uid, gint64 *start)
{
  MNG_HOLD (&self->lock);
  GstTocEntry *entry = self->toc ? gst_toc_find_entry (self->toc, uid) : NULL;

  return entry && gst_toc_entry_get_start_stop_times (entry, start, NULL);
}

/* Gives whether there was one before. */
static gboolean
replace_toc (GstMngTagger *self, GstToc *toc)
{
  MNG_HOLD (&self->lock);
  gboolean had_toc = self->toc != NULL;

  gst_mini_object_replace (
      (GstMiniObject **) &self->toc, GST_MINI_OBJECT_CAST (toc));
  return had_toc;
}

void
gst_mng_tagger_forget_file (GstMngTagger *self)
{
  g_clear_pointer (&self->file.preview, gst_sample_unref);
  gst_clear_tag_list (&self->file.frame_tags);
  self->file = (FileTags){ 0 };
  replace_toc (self, NULL);
}

void
gst_mng_tagger_resend (GstMngTagger *self)
{
  self->file.is_sent[GST_TAG_SCOPE_STREAM] = FALSE;
  self->file.is_sent[GST_TAG_SCOPE_GLOBAL] = FALSE;
}

void
gst_mng_tagger_note_frame (GstMngTagger *self, GstBuffer *buffer)
{
  FileTags *file = &self->file;
  g_autoptr (GstTagList) tags =
      buffer ? gst_mng_make_frame_tags (buffer) : NULL;

  if (tags && file->frame_tags ? gst_tag_list_is_equal (tags, file->frame_tags)
                               : tags == file->frame_tags)
    return;
  gst_tag_list_replace (&file->frame_tags, tags);
  file->is_sent[GST_TAG_SCOPE_STREAM] = FALSE;
}

/* Takes @tags. */
static void
push_tags (GstMngTagger *self, GstTagList *tags)
{
  GstTagScope scope = gst_tag_list_get_scope (tags);

  g_mutex_lock (&self->lock);
  if (self->upstream[scope])
    gst_tag_list_insert (tags, self->upstream[scope], GST_TAG_MERGE_REPLACE);
  g_mutex_unlock (&self->lock);
  self->file.is_sent[scope] = TRUE;
  gst_pad_push_event (self->srcpad, gst_event_new_tag (tags));
}

static void
push_toc (GstMngTagger *self, const MngFile *file)
{
  g_autoptr (GstToc) toc = NULL;
  gboolean updated;

  if (mng_file_has_fragment (file) || !(toc = gst_mng_make_toc (file)))
    return;
  updated = replace_toc (self, toc);
  gst_pad_push_event (self->srcpad, gst_event_new_toc (toc, updated));
  gst_element_post_message (self->element,
      gst_message_new_toc (GST_OBJECT (self->element), toc, updated));
}

/* In push mode this succeeds only while the store still holds the data. */
static void
find_preview (GstMngTagger *self, MngMetadata *metadata, MngFileSource source)
{
  g_autoptr (GBytes) image = NULL;
  MngMetadataEntry entry;
  MngSignature signature;

  if (!mng_metadata_find_thumbnail (metadata, &entry))
    return;
  source.keep = NULL;
  source.has_stopped = FALSE;
  image = mng_stored_read_snapshot (&source.source, entry.offset, &signature);
  self->file.has_sought_preview = image || !source.has_stopped;
  if (!image)
    return;
  self->file.preview = gst_mng_make_image_sample (image, signature);
  gst_mng_tagger_resend (self);
}

void
gst_mng_tagger_push (GstMngTagger *self, const MngFile *file,
    const MngSummary *summary, const MngSchedule *schedule,
    const MngFileSource *source)
{
  FileTags *sent = &self->file;
  MngMetadata *metadata = mng_index_metadata (file->index);
  gboolean has_just_ended = schedule->complete && !sent->was_complete;
  guint n_tags, n_chapters;

  g_mutex_lock (&self->lock);
  if (self->upstream_is_new)
    gst_mng_tagger_resend (self);
  self->upstream_is_new = FALSE;
  g_mutex_unlock (&self->lock);
  sent->was_complete = schedule->complete;
  mng_metadata_count (metadata, &n_tags, &n_chapters);
  if (n_chapters > 0 && !sent->has_sought_preview)
    find_preview (self, metadata, *source);

  if (!sent->is_sent[GST_TAG_SCOPE_STREAM]) {
    GstTagList *tags = gst_mng_make_stream_tags (summary);

    if (sent->frame_tags)
      gst_tag_list_insert (tags, sent->frame_tags, GST_TAG_MERGE_KEEP);
    push_tags (self, tags);
  }
  /* Each list has all tags or chapters so far. Sending one only when they have
   * grown by a part keeps the time linear. */
  if (!sent->is_sent[GST_TAG_SCOPE_GLOBAL] ||
      n_tags > sent->n_tags + sent->n_tags / 4 ||
      (n_tags != sent->n_tags && schedule->complete)) {
    sent->n_tags = n_tags;
    push_tags (
        self, gst_mng_make_global_tags (summary, metadata, sent->preview));
  }
  if (n_chapters > 2 * sent->n_chapters || (n_chapters > 0 && has_just_ended)) {
    sent->n_chapters = n_chapters;
    push_toc (self, file);
  }
}
