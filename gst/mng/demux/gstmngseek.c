/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngseek.h"

GstMngSeek
gst_mng_seek_from_time (gint64 start, guint32 seqnum)
{
  return (GstMngSeek){ .rate = 1.0,
    .flags = GST_SEEK_FLAG_FLUSH,
    .start_type = GST_SEEK_TYPE_SET,
    .stop_type = GST_SEEK_TYPE_SET,
    .start = start,
    .stop = -1,
    .start_number = MNG_NO_FRAME,
    .stop_number = MNG_NO_FRAME,
    .position = GST_CLOCK_TIME_NONE,
    .seqnum = seqnum };
}

static gboolean
make_absolute (
    GstMngInquiry *inquiry, GstFormat format, GstSeekType *type, gint64 *value)
{
  gint64 end;

  if (*type == GST_SEEK_TYPE_NONE)
    return TRUE;
  if (*type == GST_SEEK_TYPE_END) {
    *type = GST_SEEK_TYPE_SET;
    if (!gst_mng_inquiry_get_duration (inquiry, format, &end))
      return FALSE;
    *value = MAX (end + MIN (*value, 0), 0);
  }
  return *value >= -1;
}

static gboolean
make_time (
    GstMngInquiry *inquiry, GstFormat format, GstSeekType type, gint64 *value)
{
  return type == GST_SEEK_TYPE_NONE ||
      gst_mng_inquiry_convert (inquiry, format, *value, GST_FORMAT_TIME, value);
}

/* Reverse play starts at the stop, so an endless play needs one. */
static gboolean
prepare_reverse (GstMngSeek *seek, GstFormat format, GstMngInquiry *inquiry)
{
  seek->stop_is_guess =
      seek->stop_type != GST_SEEK_TYPE_NONE && seek->stop == -1;
  return make_time (inquiry, format, seek->start_type, &seek->start) &&
      (seek->stop_is_guess
              ? gst_mng_inquiry_get_duration (
                    inquiry, GST_FORMAT_TIME, &seek->stop)
              : make_time (inquiry, format, seek->stop_type, &seek->stop));
}

/* The task finds the frames' times, since in push mode that may need data that
 * has yet to be fetched. */
static gboolean
prepare_frames (GstMngSeek *seek, GstMngInquiry *inquiry)
{
  if (seek->stop_type != GST_SEEK_TYPE_NONE) {
    seek->stop_number = (guint64) seek->stop;
    if (!make_time (inquiry, GST_FORMAT_DEFAULT, seek->stop_type, &seek->stop))
      seek->stop = -1;
  }
  if (seek->start_type == GST_SEEK_TYPE_NONE)
    return TRUE;
  seek->start_number = (guint64) MAX (seek->start, 0);
  seek->start = 0;
  return seek->start_number <= seek->stop_number;
}

gboolean
gst_mng_seek_parse (GstMngSeek *seek, GstEvent *event, GstMngInquiry *inquiry)
{
  GstFormat format;

  *seek = gst_mng_seek_from_time (0, gst_event_get_seqnum (event));
  gst_event_parse_seek (event, &seek->rate, &format, &seek->flags,
      &seek->start_type, &seek->start, &seek->stop_type, &seek->stop);
  if (seek->rate == 0 ||
      (format != GST_FORMAT_TIME && format != GST_FORMAT_DEFAULT))
    return FALSE;
  /* A stop at the very end needs no duration. */
  if (seek->stop_type == GST_SEEK_TYPE_END && seek->stop >= -1) {
    seek->stop_type = GST_SEEK_TYPE_SET;
    seek->stop = -1;
  }
  if (!make_absolute (inquiry, format, &seek->start_type, &seek->start) ||
      !make_absolute (inquiry, format, &seek->stop_type, &seek->stop))
    return FALSE;
  if (seek->rate < 0)
    return prepare_reverse (seek, format, inquiry);
  return format == GST_FORMAT_TIME || prepare_frames (seek, inquiry);
}
