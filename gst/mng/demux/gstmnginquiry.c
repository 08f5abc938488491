/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmnginquiry.h"

void
gst_mng_inquiry_clear (GstMngInquiry *self)
{
  gst_mng_reader_clear (&self->reader);
  g_clear_pointer (&self->series, mng_series_unref);
}

static gboolean
is_known_format (GstFormat format)
{
  return format == GST_FORMAT_TIME || format == GST_FORMAT_DEFAULT;
}

/* -1 if it is not known. */
static gint64
get_value (MngPoint point, GstFormat format)
{
  guint64 value = format == GST_FORMAT_TIME ? point.time : point.number;

  return value <= G_MAXINT64 ? (gint64) value : -1;
}

gboolean
gst_mng_inquiry_can_seek (GstMngInquiry *self)
{
  return self->series &&
      (!self->reader.store || gst_mng_store_can_seek (self->reader.store));
}

gboolean
gst_mng_inquiry_get_duration (
    GstMngInquiry *self, GstFormat format, gint64 *duration)
{
  if (!self->series || !is_known_format (format))
    return FALSE;
  *duration = get_value (
      mng_series_measure (self->series, &self->reader.input), format);
  return *duration >= 0;
}

gboolean
gst_mng_inquiry_convert (GstMngInquiry *self, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  MngSeekTarget target = { .by_frame = from == GST_FORMAT_DEFAULT,
    .value = (guint64) value };
  MngPoint point;

  if (from == to || value == -1) {
    *result = value;
    return TRUE;
  }
  if (!self->series || !is_known_format (from) || !is_known_format (to) ||
      value < 0 ||
      !mng_series_find (self->series, &self->reader.input, &target, &point))
    return FALSE;
  *result = get_value (point, to);
  return *result >= 0;
}

static gboolean
answer_position (GstMngInquiry *self, GstQuery *query)
{
  MngPoint point = { self->position.segment.position, self->position.number };
  GstFormat format;

  gst_query_parse_position (query, &format, NULL);
  if (is_known_format (format))
    gst_query_set_position (query, format, get_value (point, format));
  return is_known_format (format);
}

static gboolean
answer_duration (GstMngInquiry *self, GstQuery *query)
{
  GstFormat format;
  gint64 duration;

  gst_query_parse_duration (query, &format, NULL);
  if (!gst_mng_inquiry_get_duration (self, format, &duration))
    return FALSE;
  gst_query_set_duration (query, format, duration);
  return TRUE;
}

static gboolean
answer_convert (GstMngInquiry *self, GstQuery *query)
{
  GstFormat from, to;
  gint64 value, result;

  gst_query_parse_convert (query, &from, &value, &to, NULL);
  if (!gst_mng_inquiry_convert (self, from, value, to, &result))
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
        get_value (mng_series_get_known_length (self->series), format));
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
    stop =
        get_value (mng_series_get_known_length (self->series), GST_FORMAT_TIME);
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
