/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmnginquiry.h"

#include "play/chapters.h"

G_STATIC_ASSERT ((gint) MNG_BOUND_KEEP == GST_SEEK_TYPE_NONE &&
    (gint) MNG_BOUND_SET == GST_SEEK_TYPE_SET &&
    (gint) MNG_BOUND_FROM_END == GST_SEEK_TYPE_END);

void
gst_mng_inquiry_clear (GstMngInquiry *self)
{
  mng_fetch_input_clear (&self->reader.base);
  g_clear_pointer (&self->series, mng_series_unref);
}

static gboolean
is_known_format (GstFormat format)
{
  return format == GST_FORMAT_TIME || format == GST_FORMAT_DEFAULT;
}

gboolean
gst_mng_inquiry_can_seek (GstMngInquiry *self)
{
  return self->series &&
      (!self->reader.store || gst_mng_store_can_seek (self->reader.store));
}

gboolean
gst_mng_inquiry_parse_seek (
    GstMngInquiry *self, GstEvent *event, GstMngSeek *seek)
{
  MngRequest *request = &seek->request;
  GstSeekType start_type, stop_type;
  GstFormat format;

  *seek = gst_mng_seek_from_time (0, gst_event_get_seqnum (event));
  gst_event_parse_seek (event, &seek->rate, &format, &seek->flags, &start_type,
      &request->start.value, &stop_type, &request->stop.value);
  request->reverse = seek->rate < 0;
  request->start.type = (MngBoundType) start_type;
  request->stop.type = (MngBoundType) stop_type;
  return self->series && seek->rate != 0 && is_known_format (format) &&
      mng_request_resolve (request, format == GST_FORMAT_DEFAULT, self->series,
          &self->reader.base.input);
}

gboolean
gst_mng_inquiry_parse_toc_select (
    GstMngInquiry *self, GstEvent *event, GstMngSeek *seek)
{
  g_auto (MngFile) file =
      self->series ? mng_series_get_file (self->series) : (MngFile){ 0 };
  g_autofree gchar *uid = NULL;
  guint64 start;

  gst_event_parse_toc_select (event, &uid);
  if (!file.index || !mng_file_find_chapter (&file, uid, &start))
    return FALSE;
  *seek = gst_mng_seek_from_time ((gint64) start, gst_event_get_seqnum (event));
  return TRUE;
}

static gboolean
answer_position (GstMngInquiry *self, GstQuery *query)
{
  MngPoint point = { self->position.segment.position, self->position.number };
  GstFormat format;

  gst_query_parse_position (query, &format, NULL);
  if (is_known_format (format))
    gst_query_set_position (
        query, format, mng_point_get (point, format == GST_FORMAT_DEFAULT));
  return is_known_format (format);
}

static gboolean
answer_duration (GstMngInquiry *self, GstQuery *query)
{
  GstFormat format;
  gint64 duration = -1;

  gst_query_parse_duration (query, &format, NULL);
  if (self->series && is_known_format (format))
    duration = mng_point_get (
        mng_series_measure (self->series, &self->reader.base.input),
        format == GST_FORMAT_DEFAULT);
  if (duration >= 0)
    gst_query_set_duration (query, format, duration);
  return duration >= 0;
}

static gboolean
answer_convert (GstMngInquiry *self, GstQuery *query)
{
  GstFormat from, to;
  gint64 value, result;

  gst_query_parse_convert (query, &from, &value, &to, NULL);
  result = value;
  if (from != to && value != -1 &&
      !(self->series && is_known_format (from) && is_known_format (to) &&
          mng_request_convert (self->series, &self->reader.base.input,
              from == GST_FORMAT_DEFAULT, &result)))
    return FALSE;
  gst_query_set_convert (query, from, value, to, result);
  return TRUE;
}

/* Does not scan for the duration, because elements send this query before the
 * first frame. */
static gboolean
answer_seeking (GstMngInquiry *self, GstQuery *query)
{
  GstFormat format;

  gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
  if (is_known_format (format) && gst_mng_inquiry_can_seek (self))
    gst_query_set_seeking (query, format, TRUE, 0,
        mng_point_get (mng_series_get_known_length (self->series),
            format == GST_FORMAT_DEFAULT));
  else
    gst_query_set_seeking (query, format, FALSE, -1, -1);
  return TRUE;
}

static gboolean
answer_segment (GstMngInquiry *self, GstQuery *query)
{
  const GstSegment *segment = &self->position.segment;
  gint64 stop = (gint64) segment->stop;

  if (stop == -1 && self->series)
    stop = mng_point_get (mng_series_get_known_length (self->series), FALSE);
  gst_query_set_segment (
      query, segment->rate, GST_FORMAT_TIME, (gint64) segment->start, stop);
  return TRUE;
}

gboolean
gst_mng_inquiry_answer (
    GstMngInquiry *self, GstPad *pad, GstObject *parent, GstQuery *query)
{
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
