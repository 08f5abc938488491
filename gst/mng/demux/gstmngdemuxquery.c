/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's answers to queries. They come from any thread, and read the
 * file by readers and parsers of their own, so the play is not disturbed. */

#include "demux/gstmngdemux.h"

typedef struct
{
  MngIndex *index; /* NULL if there is no file */
  GstMngReader reader;
} Inquiry;

static void
clear_inquiry (Inquiry *inquiry)
{
  gst_mng_reader_clear (&inquiry->reader);
  g_clear_pointer (&inquiry->index, mng_index_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Inquiry, clear_inquiry)

static Inquiry
begin_inquiry (GstMngDemux *self)
{
  Inquiry inquiry;

  GST_OBJECT_LOCK (self);
  inquiry.index = self->index ? mng_index_ref (self->index) : NULL;
  gst_mng_reader_init (&inquiry.reader, self->sinkpad,
      self->pull_mode ? NULL : self->store, &self->interrupted);
  GST_OBJECT_UNLOCK (self);
  return inquiry;
}

static gboolean
is_known_format (GstFormat format)
{
  return format == GST_FORMAT_TIME || format == GST_FORMAT_DEFAULT;
}

/* A still has no duration: discoverer tells an image by that. */
static gboolean
get_totals (Inquiry *inquiry, GstFormat format, gint64 *value)
{
  guint64 duration, frames;
  MngSchedule schedule;

  mng_index_get_schedule (inquiry->index, &schedule);
  if (!mng_schedule_get_totals (&schedule, &duration, &frames) ||
      (format == GST_FORMAT_TIME && duration == 0))
    return FALSE;
  *value =
      (gint64) MIN (format == GST_FORMAT_TIME ? duration : frames, G_MAXINT64);
  return TRUE;
}

gboolean
gst_mng_demux_get_duration (
    GstMngDemux *self, GstFormat format, gint64 *duration)
{
  g_auto (Inquiry) inquiry = begin_inquiry (self);

  return inquiry.index && is_known_format (format) &&
      mng_index_settings (inquiry.index)->loop_count != MNG_LOOP_FOREVER &&
      mng_index_scan (inquiry.index, &inquiry.reader.source) &&
      get_totals (&inquiry, format, duration);
}

gboolean
gst_mng_demux_convert (GstMngDemux *self, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  g_auto (Inquiry) inquiry = begin_inquiry (self);
  MngLocator locator = { 0 };
  MngStatus status;

  if (from == to || value == -1) {
    *result = value;
    return TRUE;
  }
  if (!inquiry.index || !is_known_format (from) || !is_known_format (to) ||
      value < 0)
    return FALSE;
  mng_locator_start (&locator,
      &(MngSeekTarget){ .by_frame = from == GST_FORMAT_DEFAULT,
          .value = (guint64) value,
          .bounded = TRUE });
  status = mng_locator_run (&locator, inquiry.index, &inquiry.reader.source);
  mng_locator_clear (&locator);
  *result = (gint64) (to == GST_FORMAT_TIME ? locator.location.time
                                            : locator.location.number);
  return status == MNG_OK && *result >= 0;
}

gboolean
gst_mng_demux_can_seek (GstMngDemux *self)
{
  g_auto (Inquiry) inquiry = begin_inquiry (self);

  return inquiry.index &&
      (!inquiry.reader.store || gst_mng_pad_can_seek_bytes (self->sinkpad));
}

static gboolean
answer_position (GstMngDemux *self, GstQuery *query)
{
  GstFormat format;

  gst_query_parse_position (query, &format, NULL);
  if (!is_known_format (format))
    return FALSE;
  GST_OBJECT_LOCK (self);
  gst_query_set_position (query, format,
      (gint64) (format == GST_FORMAT_TIME ? self->segment.position
                                          : self->position_number));
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
answer_duration (GstMngDemux *self, GstQuery *query)
{
  GstFormat format;
  gint64 duration;

  gst_query_parse_duration (query, &format, NULL);
  if (!gst_mng_demux_get_duration (self, format, &duration))
    return FALSE;
  gst_query_set_duration (query, format, duration);
  return TRUE;
}

static gboolean
answer_convert (GstMngDemux *self, GstQuery *query)
{
  GstFormat from, to;
  gint64 value, result;

  gst_query_parse_convert (query, &from, &value, &to, NULL);
  if (!gst_mng_demux_convert (self, from, value, to, &result))
    return FALSE;
  gst_query_set_convert (query, from, value, to, result);
  return TRUE;
}

/* It starts no scan: elements ask this before the first frame. */
static gboolean
answer_seeking (GstMngDemux *self, GstQuery *query)
{
  g_auto (Inquiry) inquiry = begin_inquiry (self);
  gboolean seekable;
  GstFormat format;
  gint64 end = -1;

  gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
  seekable = inquiry.index && is_known_format (format) &&
      gst_mng_demux_can_seek (self);
  if (seekable)
    get_totals (&inquiry, format, &end);
  gst_query_set_seeking (query, format, seekable, seekable ? 0 : -1, end);
  return TRUE;
}

static gboolean
answer_segment (GstMngDemux *self, GstQuery *query)
{
  g_auto (Inquiry) inquiry = begin_inquiry (self);
  GstSegment segment;
  gint64 stop;

  GST_OBJECT_LOCK (self);
  segment = self->segment;
  GST_OBJECT_UNLOCK (self);
  stop = (gint64) segment.stop;
  if (stop == -1 && inquiry.index)
    get_totals (&inquiry, GST_FORMAT_TIME, &stop);
  gst_query_set_segment (
      query, segment.rate, GST_FORMAT_TIME, (gint64) segment.start, stop);
  return TRUE;
}

gboolean
gst_mng_demux_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstMngDemux *self = GST_MNG_DEMUX (parent);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_POSITION:
      return answer_position (self, query);
    case GST_QUERY_DURATION:
      return answer_duration (self, query);
    case GST_QUERY_CONVERT:
      return answer_convert (self, query);
    case GST_QUERY_SEEKING:
      return answer_seeking (self, query);
    case GST_QUERY_SEGMENT:
      return answer_segment (self, query);
    case GST_QUERY_FORMATS:
      gst_query_set_formats (query, 2, GST_FORMAT_TIME, GST_FORMAT_DEFAULT);
      return TRUE;
    case GST_QUERY_SCHEDULING:
      gst_query_add_scheduling_mode (query, GST_PAD_MODE_PUSH);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}
