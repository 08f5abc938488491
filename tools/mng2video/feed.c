/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "feed.h"

/* Longer than any video; the seek's stop gives a still its length. */
#define STILL_HOLD (100000 * GST_SECOND)

void
feed_init (Feed *feed)
{
  *feed = (Feed){ .cut = GST_CLOCK_TIME_NONE };
  g_mutex_init (&feed->lock);
}

void
feed_clear (Feed *feed)
{
  g_mutex_clear (&feed->lock);
}

static Chain
open_file (Feed *feed, GstBin *pipeline, const gchar *path)
{
  Chain outer = { .bin = pipeline }, inner = { 0 };

  feed->bin = gst_bin_new (NULL);
  feed->pad = gst_ghost_pad_new_no_target ("src", GST_PAD_SRC);
  gst_element_add_pad (feed->bin, feed->pad);
  chain_append (&outer, feed->bin);
  CHAIN_ADD (&outer, "fakesink", "enable-last-sample", "false");
  feed->sink = outer.last;

  inner.bin = GST_BIN (feed->bin);
  inner.failed = outer.failed;
  CHAIN_ADD (&inner, "filesrc", NULL);
  chain_set (&inner, "location", path, NULL);
  return inner;
}

gboolean
feed_open_video (Feed *feed, GstBin *pipeline, const Plan *plan)
{
  const Options *options = plan->options;
  const Format *format = options->format;
  gboolean opaque = options->has_background || !format->with_alpha;
  const gchar *own_background = opaque ? "file" : "transparent";
  Chain chain = open_file (feed, pipeline, options->input);
  GstCaps *caps = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      opaque ? format->opaque : format->with_alpha, NULL);
  g_autoptr (GstPad) pad = NULL;

  CHAIN_ADD (&chain, "mngdemux", NULL);
  chain_set (&chain, "loop-count", options->loop, "final-hold",
      (guint64) (plan->held ? STILL_HOLD : 0), NULL);
  CHAIN_ADD (&chain, "mngdec", "background",
      options->has_background ? "color" : own_background);
  chain_set (
      &chain, "background-color", 0xff000000 | options->background, NULL);
  if (plan->fps_n > 0)
    gst_caps_set_simple (
        caps, "framerate", GST_TYPE_FRACTION, plan->fps_n, plan->fps_d, NULL);
  chain_filter (&chain, caps);
  if (chain.failed)
    return FALSE;
  /* Their times are those of the whole file. */
  feed->drops_chapters =
      options->start > 0 || GST_CLOCK_TIME_IS_VALID (options->end);
  pad = gst_element_get_static_pad (chain.last, "src");
  return gst_ghost_pad_set_target (GST_GHOST_PAD (feed->pad), pad);
}

static void
take_sound_pad (GstElement *decoder, GstPad *pad, GstGhostPad *ghost)
{
  g_autoptr (GstPad) taken = gst_ghost_pad_get_target (ghost);

  if (!taken)
    gst_ghost_pad_set_target (ghost, pad);
}

gboolean
feed_open_sound (Feed *feed, GstBin *pipeline, const Plan *plan)
{
  Chain chain = open_file (feed, pipeline, plan->options->audio);

  CHAIN_ADD (&chain, "decodebin", "caps", "audio/x-raw", "expose-all-streams",
      "false");
  if (chain.failed)
    return FALSE;
  feed->drops_chapters = TRUE;
  g_signal_connect (
      chain.last, "pad-added", G_CALLBACK (take_sound_pad), feed->pad);
  return TRUE;
}

static GstPadProbeReturn
watch_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Feed *feed = data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&feed->lock);
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  GstClockTime time = GST_BUFFER_PTS_IS_VALID (buffer) ? GST_BUFFER_PTS (buffer)
                                                       : feed->state.reached;

  if (time >= feed->cut && feed->state.n_buffers > 0) {
    gst_buffer_unref (buffer);
    GST_PAD_PROBE_INFO_FLOW_RETURN (info) = GST_FLOW_EOS;
    return GST_PAD_PROBE_HANDLED;
  }
  feed->state.n_buffers++;
  feed->state.reached = time;
  if (GST_BUFFER_DURATION_IS_VALID (buffer))
    feed->state.reached += GST_BUFFER_DURATION (buffer);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
watch_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstEventType type = GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info));
  Feed *feed = data;

  if (type == GST_EVENT_EOS && feed->follower)
    feed_cut (feed->follower, feed_get_state (feed).reached);
  return type == GST_EVENT_TOC && feed->drops_chapters ? GST_PAD_PROBE_DROP
                                                       : GST_PAD_PROBE_OK;
}

/* The streaming thread still waits in the sink, so that is what to flush. */
static GstPadProbeReturn
divert_flush (GstPad *pad, GstPadProbeInfo *info, gpointer sink_pad)
{
  gst_pad_send_event (sink_pad, GST_PAD_PROBE_INFO_EVENT (info));
  return GST_PAD_PROBE_HANDLED;
}

gboolean
feed_start (Feed *feed, GstElement *next, const Plan *plan)
{
  g_autoptr (GstPad) sink_pad = gst_element_get_static_pad (feed->sink, "sink");
  gulong diversion = gst_pad_add_probe (
      feed->pad, GST_PAD_PROBE_TYPE_EVENT_FLUSH, divert_flush, sink_pad, NULL);
  gboolean ok;

  gst_pad_add_probe (
      feed->pad, GST_PAD_PROBE_TYPE_BUFFER, watch_buffer, feed, NULL);
  gst_pad_add_probe (
      feed->pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, watch_event, feed, NULL);
  g_object_set (feed->sink, "async", FALSE, NULL);
  gst_pad_unlink (feed->pad, sink_pad);
  ok = gst_element_link (feed->bin, next) &&
      gst_pad_send_event (feed->pad,
          gst_event_new_seek (1, GST_FORMAT_TIME,
              GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
              (gint64) plan->start, GST_SEEK_TYPE_SET, (gint64) plan->stop));
  gst_pad_remove_probe (feed->pad, diversion);
  gst_element_set_state (feed->sink, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (GST_OBJECT_PARENT (feed->sink)), feed->sink);
  feed->sink = NULL;
  return ok;
}

void
feed_cut (Feed *feed, GstClockTime time)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&feed->lock);

  feed->cut = MIN (feed->cut, time);
}

FeedState
feed_get_state (Feed *feed)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&feed->lock);

  return feed->state;
}
