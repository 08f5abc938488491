/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/video.h"

#include "common/gstmngcontext.h"
#include "common/gstmngdecodedmeta.h"
#include "report.h"
#include "signals.h"

/* Decoded frames that wait count against the decoder's memory limit. */
#define MAX_WAITING_FRAMES 4
#define MAX_WAITING_PIXELS (8 << 20)

static void
add_demuxer (Video *video)
{
  g_autoptr (GstContext) context =
      gst_mng_index_context_new (video->plan->survey->index, 0);
  Chain *chain = &video->feed.chain;

  chain_add (chain, "mngdemux", "interactive", "never", NULL);
  if (!chain->failed)
    gst_element_set_context (chain->last, context);
}

/* Whether the last picture stays for as long as the output lasts. */
static gboolean
holds_last_frame (const Plan *plan)
{
  return plan->held || plan->survey->schedule.still;
}

static Interval
choose_decoded_part (const Plan *plan)
{
  Interval part = timing_get_needed (&plan->timing);

  if (holds_last_frame (plan))
    part = (Interval){ 0, MAX (plan->survey->duration, 1) };
  /* Without a stop there may be no need to seek. */
  if (plan->reads_to_end || plan->one_picture)
    part.end = GST_CLOCK_TIME_NONE;
  return part;
}

gboolean
video_open (Video *video, const Plan *plan, VideoReports reports)
{
  const gchar *own_background = plan->alpha ? "transparent" : "file";
  MngSize size = plan->survey->size;
  guint64 n_waiting = MAX_WAITING_PIXELS / ((guint64) size.width * size.height);
  Interval part = choose_decoded_part (plan);
  g_autoptr (GstCaps) caps = gst_caps_new_simple ("video/x-raw", "format",
      G_TYPE_STRING, gst_video_format_to_string (plan->decoded_format), NULL);
  Feed *feed = &video->feed;

  video->plan = plan;
  pacer_init (&video->pacer, &plan->timing);
  feed_init (feed, &plan->survey->input);
  feed->hides_warnings = reports != VIDEO_REPORTS_ALL;
  feed->hides_errors = reports == VIDEO_REPORTS_NOTHING;
  add_demuxer (video);
  chain_add (&feed->chain, "mngdec", "background",
      plan->has_background ? "color" : own_background, "repeat-frames", "never",
      NULL);
  chain_set (
      &feed->chain, "background-color", 0xff000000 | plan->background, NULL);
  if (GST_VIDEO_FORMAT_INFO_IS_YUV (
          gst_video_format_get_info (plan->decoded_format)))
    gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING,
        format_get_matrix (plan->format, size.height * plan->options->scale) ==
                GST_VIDEO_COLOR_MATRIX_BT709
            ? GST_VIDEO_COLORIMETRY_BT709
            : GST_VIDEO_COLORIMETRY_BT601,
        NULL);
  return feed_preroll (feed, caps, CLAMP (n_waiting, 1, MAX_WAITING_FRAMES)) &&
      feed_play (feed, part.start, part.end);
}

void
video_clear (Video *video)
{
  g_clear_pointer (&video->latest, frame_free);
  feed_clear (&video->feed);
}

static Interval
get_interval (const Plan *plan, const GstBuffer *buffer)
{
  Interval frame = { GST_BUFFER_PTS (buffer), GST_BUFFER_PTS (buffer) };

  if (GST_BUFFER_DURATION_IS_VALID (buffer))
    frame.end += GST_BUFFER_DURATION (buffer);
  if (holds_last_frame (plan) && frame.end >= plan->survey->duration)
    frame.end = GST_CLOCK_TIME_NONE;
  return frame;
}

/* A repeat gets the very picture of the frame @before, which tells the later
 * steps that their work on it is done. */
static Picture *
get_picture (GstSample *sample, MngRect changed, const Frame *before)
{
  g_autoptr (Picture) picture = picture_from_sample (sample);

  if (picture && before && mng_rect_is_empty (changed) &&
      gst_video_info_is_equal (&picture->info, &before->picture->info))
    return picture_ref (before->picture);
  return g_steal_pointer (&picture);
}

/* Leaves the latest frame NULL at the end. */
static gboolean
decode_next (Video *video)
{
  const Plan *plan = video->plan;
  g_autoptr (Frame) before = g_steal_pointer (&video->latest);
  g_autoptr (GstSample) sample = NULL;
  const GstMngDecodedMeta *meta;
  Interval interval;
  Picture *picture;

  if (pacer_is_done (&video->pacer) && !plan->reads_to_end)
    return TRUE;
  video->feed.ends_on_signal = video->has_output;
  if (!feed_pull (&video->feed, &sample))
    return FALSE;
  if (!sample)
    return TRUE;
  meta = gst_buffer_get_mng_decoded_meta (gst_sample_get_buffer (sample));
  interval = get_interval (plan, meta->source);
  /* A file that is still being recorded has grown since the survey. */
  if (interval.start >= plan->stop)
    return TRUE;
  if (!(picture = get_picture (sample, meta->changed, before)))
    return FALSE;
  video->latest = g_new0 (Frame, 1);
  video->latest->picture = picture;
  /* At a sync point nothing shows through from earlier frames. */
  if (plan->copies && meta->n_damaged == 0 &&
      !GST_BUFFER_FLAG_IS_SET (meta->source, GST_BUFFER_FLAG_DELTA_UNIT))
    video->latest->chunks = gst_buffer_ref (meta->source);
  video->n_images += meta->n_decoded;
  video->n_damaged_images += meta->n_damaged;
  video->n_decoded++;
  pacer_add (&video->pacer, interval);
  return TRUE;
}

gboolean
video_read (Video *video, Frame **result)
{
  Interval due;

  *result = NULL;
  if (video->has_output && (video->plan->one_picture || signals_get_first ()))
    return TRUE;
  while (!pacer_take (&video->pacer, &due)) {
    if (!decode_next (video))
      return FALSE;
    if (!video->latest)
      return TRUE;
  }
  *result = g_new (Frame, 1);
  **result = (Frame){ .picture = picture_ref (video->latest->picture),
    .start = due.start,
    .end = due.end };
  gst_buffer_replace (&(*result)->chunks, video->latest->chunks);
  video->reached = due.end;
  video->has_output = TRUE;
  return TRUE;
}

gboolean
video_check_images (const Video *video)
{
  return video->n_images > 0 || video->n_damaged_images == 0 ||
      report_error ("%s: no picture could be decoded", video->feed.input->name);
}
