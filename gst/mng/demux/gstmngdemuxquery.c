/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's answers to queries. They come from any thread, and read the
 * file by readers and parsers of their own, so the play is not disturbed. */

#include "demux/gstmngdemux.h"

/* A scan of one file has a limit on loops. This one is for a series of files.
 */
#define MAX_LOOP_SCAN_TIME (2 * G_TIME_SPAN_SECOND)

typedef struct
{
  MngIndex *index; /* NULL if there is no file */
  GstMngFileStart start;
  GstMngReader reader;
  guint64 estimated_duration, estimated_frames;
} QueryContext;

static void
clear_query_context (QueryContext *context)
{
  gst_mng_reader_clear (&context->reader);
  g_clear_pointer (&context->index, mng_index_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (QueryContext, clear_query_context)

static QueryContext
get_query_context (GstMngDemux *self)
{
  QueryContext context;

  GST_OBJECT_LOCK (self);
  context.index = self->index ? mng_index_ref (self->index) : NULL;
  gst_mng_reader_init (&context.reader, self->sinkpad,
      self->pull_mode ? NULL : self->store, &self->interrupted);
  context.start = self->start;
  context.estimated_duration = self->estimated_duration;
  context.estimated_frames = self->estimated_frames;
  context.reader.base = self->start.offset;
  GST_OBJECT_UNLOCK (self);
  return context;
}

static gboolean
is_known_format (GstFormat format)
{
  return format == GST_FORMAT_TIME || format == GST_FORMAT_DEFAULT;
}

/* A still has no duration: discoverer tells an image by that. */
static gboolean
get_totals (QueryContext *context, GstFormat format, gint64 *value)
{
  guint64 duration, frames;
  MngSchedule schedule;

  mng_index_get_schedule (context->index, &schedule);
  if (!schedule.complete) {
    *value =
        (gint64) MIN (format == GST_FORMAT_TIME ? context->estimated_duration
                                                : context->estimated_frames,
            G_MAXINT64);
    if (*value > 0)
      return TRUE;
    *value = -1;
    return FALSE;
  }
  if (!mng_schedule_get_totals (&schedule, &duration, &frames) ||
      (format == GST_FORMAT_TIME && duration == 0))
    return FALSE;
  *value =
      (gint64) MIN (format == GST_FORMAT_TIME ? context->start.time + duration
                                              : context->start.number + frames,
          G_MAXINT64);
  return TRUE;
}

/* Moves @context on to the file after its own, which ends at @end, and scans
 * that. */
static MngStatus
scan_next_file (QueryContext *context, const GstMngFileStart *end)
{
  MngPlaySettings settings = *mng_index_settings (context->index);
  MngSummary summary;
  MngStatus status;

  mng_index_get_summary (context->index, &summary);
  if (summary.file_size == 0 || settings.fragment.kind != MNG_FRAGMENT_NONE)
    return MNG_END;
  if ((status = mng_source_find_next_file (&context->reader.source,
           &summary.file_size, summary.signature)) != MNG_OK)
    return status;
  context->start = *end;
  context->start.offset = context->reader.base += summary.file_size;
  mng_index_unref (context->index);
  context->index = mng_index_new (&settings);
  return mng_index_scan (context->index, &context->reader.source) ? MNG_OK
                                                                  : MNG_STOPPED;
}

/* The end of the last file in the stream. FALSE if the stream has only one, or
 * reading has failed. */
static gboolean
find_end_of_series (
    GstMngDemux *self, QueryContext *context, GstMngFileStart *end)
{
  MngStatus status = MNG_OK;
  gint64 looping = 0;
  gboolean known;

  GST_OBJECT_LOCK (self);
  known = self->has_total;
  *end = self->total;
  GST_OBJECT_UNLOCK (self);
  if (known)
    return TRUE;
  while (status == MNG_OK && looping < MAX_LOOP_SCAN_TIME &&
      gst_mng_demux_get_file_end (self, context->index, &context->start, end)) {
    gint64 before = g_get_monotonic_time ();
    MngSummary summary;

    status = scan_next_file (context, end);
    mng_index_get_summary (context->index, &summary);
    if (summary.features & MNG_FEATURE_LOOPS)
      looping += g_get_monotonic_time () - before;
  }
  if (context->start.number == 0 || context->reader.flow < GST_FLOW_OK)
    return FALSE;
  if (status != MNG_END)
    end->time = GST_CLOCK_TIME_NONE;
  GST_OBJECT_LOCK (self);
  self->has_total = TRUE;
  self->total = *end;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

gboolean
gst_mng_demux_get_duration (
    GstMngDemux *self, GstFormat format, gint64 *duration)
{
  g_auto (QueryContext) context = get_query_context (self);
  GstMngFileStart end;

  if (!context.index || !is_known_format (format) ||
      mng_index_settings (context.index)->loop_count == MNG_LOOP_FOREVER)
    return FALSE;
  gst_mng_demux_check_growth (self);
  if (!mng_index_scan (context.index, &context.reader.source) &&
      !context.reader.store)
    return FALSE;
  /* In push mode, later files count once they have been reached. */
  if (context.reader.store || !find_end_of_series (self, &context, &end))
    return get_totals (&context, format, duration);
  if (!GST_CLOCK_TIME_IS_VALID (end.time))
    return FALSE;
  *duration = (gint64) (format == GST_FORMAT_TIME ? end.time : end.number);
  return TRUE;
}

gboolean
gst_mng_demux_convert (GstMngDemux *self, GstFormat from, gint64 value,
    GstFormat to, gint64 *result)
{
  g_auto (QueryContext) context = get_query_context (self);
  MngLocator locator = { 0 };
  guint64 first;
  MngStatus status;

  if (from == to || value == -1) {
    *result = value;
    return TRUE;
  }
  if (!context.index || !is_known_format (from) || !is_known_format (to) ||
      value < 0)
    return FALSE;
  first = from == GST_FORMAT_TIME ? context.start.time : context.start.number;
  if ((guint64) value < first)
    return FALSE;
  mng_locator_start (&locator,
      &(MngSeekTarget){ .by_frame = from == GST_FORMAT_DEFAULT,
          .value = (guint64) value - first,
          .bounded = TRUE });
  status = mng_locator_run (&locator, context.index, &context.reader.source);
  mng_locator_clear (&locator);
  *result = (gint64) (to == GST_FORMAT_TIME
          ? context.start.time + locator.location.time
          : context.start.number + locator.location.number);
  return status == MNG_OK && *result >= 0;
}

gboolean
gst_mng_demux_can_seek (GstMngDemux *self)
{
  g_auto (QueryContext) context = get_query_context (self);

  /* A source of timed images may claim to seek, but not in bytes. */
  return context.index &&
      (!context.reader.store ||
          (gst_mng_store_can_seek (self->store) &&
              (gst_mng_demux_get_upstream_rate (self).num == 0 ||
                  gst_mng_pad_query_size (self->sinkpad) > 0)));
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

/* Does not scan for the duration, because elements send this query before the
 * first frame. */
static gboolean
answer_seeking (GstMngDemux *self, GstQuery *query)
{
  g_auto (QueryContext) context = get_query_context (self);
  gboolean seekable;
  GstFormat format;
  gint64 end = -1;

  gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
  seekable = context.index && is_known_format (format) &&
      gst_mng_demux_can_seek (self);
  if (seekable)
    get_totals (&context, format, &end);
  gst_query_set_seeking (query, format, seekable, seekable ? 0 : -1, end);
  return TRUE;
}

static gboolean
answer_segment (GstMngDemux *self, GstQuery *query)
{
  g_auto (QueryContext) context = get_query_context (self);
  GstSegment segment;
  gint64 stop;

  GST_OBJECT_LOCK (self);
  segment = self->segment;
  GST_OBJECT_UNLOCK (self);
  stop = (gint64) segment.stop;
  if (stop == -1 && context.index)
    get_totals (&context, GST_FORMAT_TIME, &stop);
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
