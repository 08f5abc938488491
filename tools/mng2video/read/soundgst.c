/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/audio/audio.h>

#include "read/feed.h"
#include "read/soundfile.h"
#include "report.h"
#include "write/libav.h"

#define MAX_BUFFERS 32
#define SOUND_CAPS                    \
  "audio/x-raw, layout=interleaved, " \
  "format={" GST_AUDIO_NE (S16) "," GST_AUDIO_NE (S32) "}"

typedef struct
{
  SoundFile file;
  Feed feed;
} GstreamerFile;

static void
free_file (SoundFile *file)
{
  feed_clear (&((GstreamerFile *) file)->feed);
  g_free (file);
}

/* The two libraries number the speakers alike, up to the one at the back. */
static void
describe_speakers (const GstAudioInfo *info, AVChannelLayout *layout)
{
  guint64 mask = 0;

  *layout = (AVChannelLayout){ .nb_channels = info->channels };
  for (gint i = 0; i < info->channels; i++) {
    GstAudioChannelPosition position = info->position[i];

    if (position >= 0 && position <= GST_AUDIO_CHANNEL_POSITION_REAR_CENTER)
      mask |= 1u << position;
    else if (position == GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT)
      mask |= AV_CH_SIDE_LEFT;
    else if (position == GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT)
      mask |= AV_CH_SIDE_RIGHT;
    else
      return;
  }
  av_channel_layout_from_mask (layout, mask);
}

static gint
copy_sample (AVFrame *frame, GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  GstAudioInfo info;
  gsize count;
  gint result;

  if (!gst_audio_info_from_caps (&info, gst_sample_get_caps (sample)) ||
      (count = gst_buffer_get_size (buffer) / (gsize) info.bpf) > G_MAXINT)
    return AVERROR_INVALIDDATA;
  if (count == 0)
    return 0;
  frame->nb_samples = (gint) count;
  frame->sample_rate = info.rate;
  frame->format =
      GST_AUDIO_INFO_WIDTH (&info) > 16 ? AV_SAMPLE_FMT_S32 : AV_SAMPLE_FMT_S16;
  describe_speakers (&info, &frame->ch_layout);
  if ((result = av_frame_get_buffer (frame, 0)) >= 0)
    gst_buffer_extract (buffer, 0, frame->data[0], count * (gsize) info.bpf);
  return result;
}

/* audiorate has filled the gaps. */
static gboolean
read_frame (SoundFile *file, AVFrame *frame, gdouble *gap)
{
  Feed *feed = &((GstreamerFile *) file)->feed;

  av_frame_unref (frame);
  *gap = 0;
  while (frame->nb_samples == 0) {
    g_autoptr (GstSample) sample = NULL;

    if (!feed_pull (feed, &sample))
      return FALSE;
    if (!sample)
      break;
    if (!libav_check (copy_sample (frame, sample), feed->input->name))
      return FALSE;
  }
  return TRUE;
}

/* Only the first pad finds the converter free. */
static void
link_pad (GstElement *decoder, GstPad *pad, GstElement *converter)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (converter, "sink");

  gst_pad_link (pad, sink);
}

SoundFile *
sound_file_open_gstreamer (const Input *input)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (SOUND_CAPS);
  GstreamerFile *self = g_new0 (GstreamerFile, 1);
  Feed *feed = &self->feed;
  Chain *chain = &feed->chain;
  GstElement *decoder;

  self->file = (SoundFile){ read_frame, free_file };
  feed_init (feed, input);
  feed->error_lead = NO_SOUND;
  feed->hides_warnings = TRUE;
  chain_add (chain, "decodebin", "caps", "audio/x-raw", "expose-all-streams",
      "false", NULL);
  decoder = g_steal_pointer (&chain->last);
  chain_add (chain, "audioconvert", "dithering", "none", NULL);
  if (!chain->failed)
    g_signal_connect (decoder, "pad-added", G_CALLBACK (link_pad), chain->last);
  chain_add (chain, "audiorate", NULL);
  if (feed_preroll (feed, caps, MAX_BUFFERS) &&
      feed_play (feed, 0, GST_CLOCK_TIME_NONE))
    return &self->file;
  free_file (&self->file);
  return NULL;
}
