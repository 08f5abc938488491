/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sticky events that go before a buffer, each when it has changed. */

#include <string.h>

#include "demux/gstmngdemux.h"
#include "demux/gstmngtags.h"
#include "timeline/stored.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

void
gst_mng_demux_push_event (GstMngDemux *self, GstEvent *event)
{
  gst_event_set_seqnum (event, self->play.seqnum);
  gst_pad_push_event (self->srcpad, event);
}

static void
push_stream_start (GstMngDemux *self)
{
  g_autofree gchar *id =
      gst_pad_create_stream_id (self->srcpad, GST_ELEMENT (self), NULL);
  g_autoptr (GstEvent) upstream =
      gst_pad_get_sticky_event (self->sinkpad, GST_EVENT_STREAM_START, 0);
  GstEvent *event = gst_event_new_stream_start (id);
  guint group;

  if (!upstream || !gst_event_parse_group_id (upstream, &group))
    group = gst_util_group_id_next ();
  gst_event_set_group_id (event, group);
  gst_pad_push_event (self->srcpad, event);
}

/* The pixel aspect that gives a picture of @size the shape @display. */
static MngAspect
get_pixel_aspect (MngSize size, MngAspect display)
{
  gint num, den;

  if (!gst_util_fraction_multiply ((gint) display.num, (gint) display.den,
          (gint) size.height, (gint) size.width, &num, &den))
    gst_util_double_to_fraction (
        CLAMP ((gdouble) display.num / display.den * size.height / size.width,
            1e-6, 1e6),
        &num, &den);
  return (MngAspect){ (guint32) num, (guint32) den };
}

static GstMngFormat
get_format (GstMngDemux *self, const MngSummary *summary,
    const MngSchedule *schedule, const MngFrame *frame)
{
  GstMngPlay *play = &self->play;
  GstMngFormat format = { .size = { summary->width, summary->height },
    .is_jng = summary->signature == MNG_SIGNATURE_JNG,
    .scaled = play->file.scaled_size.width > 0 };

  mng_schedule_get_rates (schedule, &format.rate, &format.max_rate);
  if (schedule->still && schedule->final_hold == 0)
    format.rate = gst_mng_demux_get_upstream_rate (self);
  if (format.scaled)
    format.size = play->file.scaled_size;
  else if (frame && frame->canvas.width > 0)
    format.size = frame->canvas;
  if (frame && frame->aspect.num > 0)
    play->file.aspect = frame->aspect;
  format.aspect = play->display_aspect.num > 0
      ? get_pixel_aspect (format.size, play->display_aspect)
      : play->file.aspect;
  return format;
}

/* PNF is turned into MNG. But GstDiscoverer, which looks into a decodebin,
 * would take that change of type for a second stream. */
static const gchar *
get_media_type (GstMngDemux *self, MngSignature signature)
{
  g_autoptr (GstObject) parent = gst_object_get_parent (GST_OBJECT (self));
  GstElementFactory *factory =
      parent ? gst_element_get_factory (GST_ELEMENT (parent)) : NULL;

  if (signature == MNG_SIGNATURE_PNF && factory &&
      g_str_equal (GST_OBJECT_NAME (factory), "decodebin"))
    return "video/x-pnf";
  return signature == MNG_SIGNATURE_JNG ? "image/x-jng" : "video/x-mng";
}

static void
push_caps (GstMngDemux *self, const MngSummary *summary,
    const MngSchedule *schedule, const MngFrame *frame)
{
  GstMngFormat format = get_format (self, summary, schedule, frame);
  g_autoptr (GstCaps) caps = NULL;

  if (memcmp (&format, &self->play.format, sizeof format) == 0)
    return;
  self->play.format = format;
  caps = gst_caps_new_simple (get_media_type (self, summary->signature),
      "parsed", G_TYPE_BOOLEAN, TRUE, "width", G_TYPE_INT, format.size.width,
      "height", G_TYPE_INT, format.size.height, "framerate", GST_TYPE_FRACTION,
      format.rate.num, format.rate.den, "pixel-aspect-ratio", GST_TYPE_FRACTION,
      format.aspect.num, format.aspect.den, NULL);
  if (format.rate.num == 0 && format.max_rate.num > 0)
    gst_caps_set_simple (caps, "max-framerate", GST_TYPE_FRACTION,
        format.max_rate.num, format.max_rate.den, NULL);
  if (format.scaled)
    gst_caps_set_simple (caps, "scaled", G_TYPE_BOOLEAN, TRUE, NULL);
  GST_DEBUG_OBJECT (self,
      "caps %" GST_PTR_FORMAT ": after %" G_GUINT64_FORMAT
      " frames, %s, it has %s",
      caps, summary->end.frame,
      summary->complete ? "the whole file" : "with more to come",
      schedule->still        ? "one still"
          : schedule->uneven ? "delays that differ or may yet"
                             : "equal delays");
  gst_pad_set_caps (self->srcpad, caps);
}

/* Its stop is the file's end if that is certain, since some elements need it to
 * give the last frame its full time. Should a file follow after all, it gets a
 * segment that goes on from there. */
static void
push_segment (
    GstMngDemux *self, const MngSummary *summary, const MngSchedule *schedule)
{
  GstClockTime start = self->start.time;
  GstSegment segment = self->segment;
  guint64 duration, frames;

  if (segment.rate > 0 && start > segment.start && start <= segment.stop) {
    segment.base =
        gst_segment_to_running_time (&segment, GST_FORMAT_TIME, start);
    segment.start = segment.time = segment.position = start;
  }
  if (mng_schedule_get_totals (schedule, &duration, &frames) && duration > 0) {
    segment.duration = start + duration;
    if (segment.rate > 0 && gst_mng_demux_is_last_file (self, summary))
      segment.stop = MIN (segment.stop, MAX (segment.duration, segment.start));
  }
  self->play.segment_ends_with_file = segment.stop != self->segment.stop;
  GST_DEBUG_OBJECT (self, "segment %" GST_SEGMENT_FORMAT, &segment);
  gst_mng_demux_push_event (self, gst_event_new_segment (&segment));
}

/* Takes ownership of @tags. Upstream's tags override the file's. */
static void
push_tags (GstMngDemux *self, GstTagList *tags)
{
  const GstTagList *upstream;

  GST_OBJECT_LOCK (self);
  if ((upstream = self->upstream_tags[gst_tag_list_get_scope (tags)]))
    gst_tag_list_insert (tags, upstream, GST_TAG_MERGE_REPLACE);
  GST_OBJECT_UNLOCK (self);
  gst_pad_push_event (self->srcpad, gst_event_new_tag (tags));
}

static void
push_toc (GstMngDemux *self, const MngSchedule *schedule)
{
  g_autoptr (GstToc) toc = NULL;
  gboolean updated;

  if (mng_index_settings (self->index)->fragment.kind != MNG_FRAGMENT_NONE ||
      !(toc = gst_mng_make_toc (
            schedule, mng_index_metadata (self->index), self->start.time)))
    return;
  GST_OBJECT_LOCK (self);
  updated = self->toc != NULL;
  if (updated)
    gst_toc_unref (self->toc);
  self->toc = gst_toc_ref (toc);
  GST_OBJECT_UNLOCK (self);
  gst_pad_push_event (self->srcpad, gst_event_new_toc (toc, updated));
  gst_element_post_message (GST_ELEMENT (self),
      gst_message_new_toc (GST_OBJECT (self), toc, updated));
}

void
gst_mng_demux_take_frame_tags (
    GstMngDemux *self, const MngFrame *frame, GstBuffer *buffer)
{
  GstMngFile *file = &self->play.file;
  g_autoptr (GstTagList) tags =
      frame->has_text ? gst_mng_make_frame_tags (buffer) : NULL;

  if (tags && file->frame_tags ? gst_tag_list_is_equal (tags, file->frame_tags)
                               : tags == file->frame_tags)
    return;
  gst_tag_list_replace (&file->frame_tags, tags);
  file->has_frame_tags = FALSE;
}

/* In push mode this succeeds only while the store still holds the data. */
static void
find_preview (GstMngDemux *self)
{
  GstMngFile *file = &self->play.file;
  g_auto (GstMngReader) reader = { 0 };
  g_autoptr (GBytes) image = NULL;
  MngMetadataEntry entry;
  MngSignature signature;

  if (file->has_sought_preview ||
      !mng_metadata_find_thumbnail (mng_index_metadata (self->index), &entry))
    return;
  gst_mng_reader_init (
      &reader, self->sinkpad, self->play.reader.store, &self->interrupted);
  reader.base = self->start.offset;
  image = mng_stored_read_snapshot (&reader.source, entry.offset, &signature);
  file->has_sought_preview = image || reader.flow != GST_FLOW_FLUSHING;
  if (!image)
    return;
  file->preview = gst_mng_make_image_sample (image, signature);
  file->has_tags = FALSE;
}

static void
push_stream_tags (GstMngDemux *self, const MngSummary *summary)
{
  GstMngFile *file = &self->play.file;
  GstTagList *tags = gst_mng_make_stream_tags (summary);

  if (file->frame_tags)
    gst_tag_list_insert (tags, file->frame_tags, GST_TAG_MERGE_KEEP);
  push_tags (self, tags);
  file->has_frame_tags = TRUE;
}

static void
push_metadata (
    GstMngDemux *self, const MngSummary *summary, const MngSchedule *schedule)
{
  GstMngPlay *play = &self->play;
  MngMetadata *metadata = mng_index_metadata (self->index);
  gboolean just_completed = schedule->complete && !play->file.has_duration;
  guint n_tags, n_chapters;

  if (g_atomic_int_compare_and_exchange (&self->has_new_tags, TRUE, FALSE))
    play->file.has_tags = FALSE;
  mng_metadata_count (metadata, &n_tags, &n_chapters);
  if (n_chapters > 0)
    find_preview (self);
  if (!play->file.has_tags || !play->file.has_frame_tags)
    push_stream_tags (self, summary);
  /* Each list has all tags or chapters so far. Sending one only when they have
   * grown by a part keeps the time linear. */
  if (!play->file.has_tags ||
      n_tags > play->file.n_tags + play->file.n_tags / 4 ||
      (n_tags != play->file.n_tags && schedule->complete)) {
    push_tags (
        self, gst_mng_make_global_tags (summary, metadata, play->file.preview));
    play->file.n_tags = n_tags;
  }
  if (n_chapters > 2 * play->file.n_chapters ||
      (n_chapters > 0 && just_completed)) {
    push_toc (self, schedule);
    play->file.n_chapters = n_chapters;
  }
  if (just_completed && play->has_buffer)
    gst_element_post_message (GST_ELEMENT (self),
        gst_message_new_duration_changed (GST_OBJECT (self)));
  play->file.has_tags = TRUE;
  play->file.has_duration = schedule->complete;
}

void
gst_mng_demux_push_headers (GstMngDemux *self, const MngFrame *frame)
{
  GstMngPlay *play = &self->play;
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (self->index, &summary);
  mng_schedule_init (&schedule, mng_index_settings (self->index), &summary);
  gst_mng_demux_update_estimate (self, &summary);
  if (!play->has_stream_start)
    push_stream_start (self);
  if (summary.width > 0 && (frame || !play->has_buffer))
    push_caps (self, &summary, &schedule, frame);
  if (!play->has_segment)
    push_segment (self, &summary, &schedule);
  if (summary.width > 0)
    push_metadata (self, &summary, &schedule);
  play->has_stream_start = play->has_segment = TRUE;
}
