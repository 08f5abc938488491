/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sticky events that go before a buffer, each when it has changed. */

#include <string.h>

#include "demux/gstmngdemux.h"
#include "demux/gstmngtags.h"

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
get_format (GstMngPlay *play, const MngSummary *summary,
    const MngSchedule *schedule, const MngFrame *frame)
{
  GstMngFormat format = { .size = { summary->width, summary->height } };

  mng_schedule_get_rates (schedule, &format.rate, &format.grid);
  if (play->scaled_size.width > 0)
    format.size = play->scaled_size;
  else if (frame && frame->canvas.width > 0)
    format.size = frame->canvas;
  if (frame && frame->aspect.num > 0)
    play->file_aspect = frame->aspect;
  format.aspect = play->display_aspect.num > 0
      ? get_pixel_aspect (format.size, play->display_aspect)
      : play->file_aspect;
  return format;
}

static void
push_caps (GstMngDemux *self, const MngSummary *summary,
    const MngSchedule *schedule, const MngFrame *frame)
{
  GstMngFormat format = get_format (&self->play, summary, schedule, frame);
  g_autoptr (GstCaps) caps = NULL;

  if (memcmp (&format, &self->play.format, sizeof format) == 0)
    return;
  self->play.format = format;
  caps = gst_caps_new_simple (
      summary->signature == MNG_SIGNATURE_JNG ? "image/x-jng" : "video/x-mng",
      "parsed", G_TYPE_BOOLEAN, TRUE, "width", G_TYPE_INT, format.size.width,
      "height", G_TYPE_INT, format.size.height, "framerate", GST_TYPE_FRACTION,
      format.rate.num, format.rate.den, "pixel-aspect-ratio", GST_TYPE_FRACTION,
      format.aspect.num, format.aspect.den, NULL);
  if (format.rate.num == 0 && format.grid.num > 0)
    gst_caps_set_simple (caps, "max-framerate", GST_TYPE_FRACTION,
        format.grid.num, format.grid.den, NULL);
  if (self->play.scaled_size.width > 0)
    gst_caps_set_simple (caps, "scaled", G_TYPE_BOOLEAN, TRUE, NULL);
  gst_pad_set_caps (self->srcpad, caps);
}

static void
push_segment (GstMngDemux *self, const MngSchedule *schedule)
{
  GstSegment segment = self->segment;
  guint64 duration, frames;

  if (mng_schedule_get_totals (schedule, &duration, &frames) && duration > 0) {
    segment.duration = duration;
    segment.stop = MIN (segment.stop, MAX (duration, segment.start));
  }
  gst_mng_demux_push_event (self, gst_event_new_segment (&segment));
}

static void
push_toc (GstMngDemux *self, const MngSchedule *schedule)
{
  g_autoptr (GstToc) toc =
      gst_mng_make_toc (schedule, mng_index_metadata (self->index));
  gboolean updated;

  if (!toc)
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

static void
push_metadata (
    GstMngDemux *self, const MngSummary *summary, const MngSchedule *schedule)
{
  GstMngPlay *play = &self->play;
  MngMetadata *metadata = mng_index_metadata (self->index);
  gboolean just_completed = schedule->complete && !play->has_duration;
  guint n_tags, n_chapters;

  mng_metadata_count (metadata, &n_tags, &n_chapters);
  if (!play->has_tags)
    gst_pad_push_event (
        self->srcpad, gst_event_new_tag (gst_mng_make_stream_tags (summary)));
  if (!play->has_tags || n_tags != play->n_tags)
    gst_pad_push_event (self->srcpad,
        gst_event_new_tag (gst_mng_make_global_tags (summary, metadata)));
  /* Thousands of chapters that come one by one are sent in growing batches. */
  if (n_chapters > play->n_chapters + play->n_chapters / 16 ||
      (n_chapters > 0 && just_completed)) {
    push_toc (self, schedule);
    play->n_chapters = n_chapters;
  }
  if (just_completed && play->has_buffer)
    gst_element_post_message (GST_ELEMENT (self),
        gst_message_new_duration_changed (GST_OBJECT (self)));
  play->has_tags = TRUE;
  play->has_duration = schedule->complete;
  play->n_tags = n_tags;
}

void
gst_mng_demux_push_headers (GstMngDemux *self, const MngFrame *frame)
{
  GstMngPlay *play = &self->play;
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (self->index, &summary);
  mng_schedule_init (&schedule, mng_index_settings (self->index), &summary);
  if (!play->has_stream_start)
    push_stream_start (self);
  if (summary.width > 0 && (frame || !play->has_buffer))
    push_caps (self, &summary, &schedule, frame);
  if (!play->has_segment)
    push_segment (self, &schedule);
  if (summary.width > 0)
    push_metadata (self, &summary, &schedule);
  play->has_stream_start = play->has_segment = TRUE;
}
