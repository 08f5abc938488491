/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/video.h"

/* Longer than any video; the seek's stop gives a still its length. */
#define STILL_HOLD (10000000 * GST_SECOND)

/* Decoded frames that wait count against the decoder's memory limit. */
#define MAX_WAITING_FRAMES 4
#define MAX_WAITING_PIXELS (8 << 20)

/* At a sync point nothing shows through from earlier frames. */
static GstPadProbeReturn
keep_sync_point (GstPad *pad, GstPadProbeInfo *info, gpointer queue)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);

  if (!GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT) &&
      !GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY))
    g_async_queue_push (queue, gst_buffer_ref (buffer));
  return GST_PAD_PROBE_OK;
}

static void
add_demuxer (Video *video)
{
  const Plan *plan = video->plan;
  const Survey *survey = plan->survey;
  Chain *chain = &video->feed.chain;
  g_autoptr (GstPad) pad = NULL;

  chain_add (chain, "mngdemux", "frame-size",
      survey->summary.is_recording ? "image" : "auto", "dispose",
      options_get_dispose (plan->options), "interactive", "never", NULL);
  chain_set (chain, "fragment",
      mng_index_settings (survey->index)->fragment.text, "loop-count",
      mng_index_settings (survey->index)->loop_count, "final-hold",
      (guint64) (plan->held ? STILL_HOLD : 0), NULL);
  if (chain->failed || !plan->copies)
    return;
  video->undecoded = g_async_queue_new_full ((GDestroyNotify) gst_buffer_unref);
  pad = gst_element_get_static_pad (chain->last, "src");
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, keep_sync_point, video->undecoded, NULL);
}

gboolean
video_open (Video *video, const Plan *plan, gboolean hides_warnings)
{
  const Options *options = plan->options;
  const gchar *own_background = plan->alpha ? "transparent" : "file";
  MngSize size = plan->survey->size;
  guint64 n_waiting = MAX_WAITING_PIXELS / ((guint64) size.width * size.height);
  gboolean stops_early = plan->held || GST_CLOCK_TIME_IS_VALID (options->end);
  g_autoptr (GstCaps) caps = gst_caps_new_simple ("video/x-raw", "format",
      G_TYPE_STRING, gst_video_format_to_string (plan->decoded_format), NULL);
  Feed *feed = &video->feed;

  video->plan = plan;
  feed_init (feed, &plan->survey->input);
  feed->hides_warnings = hides_warnings;
  add_demuxer (video);
  chain_add (&feed->chain, "mngdec", "background",
      options->has_background ? "color" : own_background, "repeat-frames",
      "never", NULL);
  chain_set (
      &feed->chain, "background-color", 0xff000000 | options->background, NULL);
  if (GST_VIDEO_FORMAT_INFO_IS_YUV (
          gst_video_format_get_info (plan->decoded_format)))
    gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING,
        plan->format->matrix == GST_VIDEO_COLOR_MATRIX_BT709
            ? GST_VIDEO_COLORIMETRY_BT709
            : GST_VIDEO_COLORIMETRY_BT601,
        NULL);
  if (plan->fps_n > 0)
    gst_caps_set_simple (
        caps, "framerate", GST_TYPE_FRACTION, plan->fps_n, plan->fps_d, NULL);
  return feed_preroll (feed, caps, CLAMP (n_waiting, 1, MAX_WAITING_FRAMES)) &&
      feed_play (
          feed, plan->start, stops_early ? plan->stop : GST_CLOCK_TIME_NONE);
}

void
video_clear (Video *video)
{
  feed_clear (&video->feed);
  g_clear_pointer (&video->undecoded, g_async_queue_unref);
}

/* The buffer that was decoded to the frame that starts at @time, or NULL. */
static GstBuffer *
take_undecoded (Video *video, GstClockTime time)
{
  GstBuffer *buffer;

  while ((buffer = g_async_queue_try_pop (video->undecoded))) {
    if (GST_BUFFER_PTS (buffer) == time)
      return buffer;
    if (GST_BUFFER_PTS (buffer) > time) {
      g_async_queue_push_front (video->undecoded, buffer);
      break;
    }
    gst_buffer_unref (buffer);
  }
  return NULL;
}

gboolean
video_read (Video *video, Frame **result)
{
  const Plan *plan = video->plan;
  g_autoptr (GstSample) sample = NULL;
  GstClockTime time, end;
  Picture *picture;
  Frame *frame;
  GstBuffer *buffer;

  *result = NULL;
  if (plan->one_picture && video->n_frames > 0)
    return TRUE;
  if (!feed_pull (&video->feed, &sample))
    return FALSE;
  /* A file that is still being recorded has grown since the survey. */
  if (!sample || plan->start + video->reached >= plan->stop)
    return TRUE;

  if (!(picture = picture_from_sample (sample)))
    return FALSE;
  frame = g_new0 (Frame, 1);
  frame->picture = picture;
  buffer = gst_sample_get_buffer (sample);
  time = GST_BUFFER_PTS (buffer);
  end = GST_BUFFER_DURATION_IS_VALID (buffer)
      ? MIN (time + GST_BUFFER_DURATION (buffer), plan->stop)
      : time;
  frame->start = video->reached;
  frame->end = MAX (end, plan->start + frame->start) - plan->start;
  if (video->undecoded)
    frame->chunks = take_undecoded (video, time);
  /* The warning does not say which image the decoder left out. */
  if (video->feed.met_damage)
    gst_clear_buffer (&frame->chunks);

  video->reached = frame->end;
  video->n_frames++;
  *result = frame;
  return TRUE;
}
