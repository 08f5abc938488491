/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/soundtrack.h"

#include <string.h>

/* For encoders that take any number of samples. */
#define USUAL_FRAME_SIZE 4096
#define WIDE_BITS 24

static enum AVSampleFormat
get_sample_format (const GstAudioInfo *info, const AVCodecContext *codec)
{
  if (GST_AUDIO_INFO_IS_FLOAT (info))
    return codec->codec_id == AV_CODEC_ID_AAC ? AV_SAMPLE_FMT_FLTP
                                              : AV_SAMPLE_FMT_FLT;
  return GST_AUDIO_INFO_WIDTH (info) > 16 ? AV_SAMPLE_FMT_S32
                                          : AV_SAMPLE_FMT_S16;
}

gboolean
sound_track_open (
    SoundTrack *self, AVFormatContext *muxer, const Writer *writer)
{
  const SoundCodec *choice = &writer->plan->format->sound;
  const GstAudioInfo *info = &writer->sound->info;
  gboolean is_wide = GST_AUDIO_INFO_WIDTH (info) > 16;
  AVDictionary *settings = NULL;
  AVCodecContext *codec;

  self->sound = writer->sound;
  if (!track_init (&self->track, muxer,
          is_wide && choice->wide_name ? choice->wide_name : choice->name,
          writer->target->name))
    return FALSE;
  codec = self->track.codec;
  codec->sample_fmt = get_sample_format (info, codec);
  codec->sample_rate = info->rate;
  codec->time_base = (AVRational){ 1, info->rate };
  codec->bit_rate = (gint64) choice->bit_rate * info->channels;
  if (codec->sample_fmt == AV_SAMPLE_FMT_S32)
    codec->bits_per_raw_sample = WIDE_BITS;
  av_channel_layout_default (&codec->ch_layout, info->channels);
  if (!track_start_encoder (&self->track, &settings))
    return FALSE;
  self->frame_size =
      codec->frame_size > 0 ? (gsize) codec->frame_size : USUAL_FRAME_SIZE;
  self->samples = g_malloc_n (self->frame_size, (gsize) info->bpf);
  return TRUE;
}

static gboolean
write_packet (Track *track)
{
  /* Before FFmpeg 6, the WebM muxer states the codec's delay but does not add
   * it to the times. It would delay the video instead. */
  if (LIBAVFORMAT_VERSION_MAJOR < 60 &&
      track->codec->codec_id == AV_CODEC_ID_OPUS) {
    track->packet->pts += track->codec->initial_padding;
    track->packet->dts = track->packet->pts;
  }
  return track_write (track, track->codec->time_base);
}

static void
fill_frame (AVFrame *frame, const guint8 *samples, const GstAudioInfo *info)
{
  const gfloat *in = (const gfloat *) samples;

  if (frame->format != AV_SAMPLE_FMT_FLTP) {
    memcpy (frame->data[0], samples, (gsize) frame->nb_samples * info->bpf);
    return;
  }
  for (gint i = 0; i < frame->nb_samples; i++) {
    for (gint c = 0; c < info->channels; c++)
      ((gfloat *) frame->data[c])[i] = *in++;
  }
}

static gboolean
encode_samples (SoundTrack *self, gsize count)
{
  Track *track = &self->track;
  AVFrame *frame = track->frame;

  av_frame_unref (frame);
  frame->pts = (gint64) self->sound->position;
  if (!sound_read (self->sound, self->samples, &count))
    return FALSE;
  self->has_ended = count < self->frame_size;
  if (count == 0)
    return TRUE;
  frame->format = track->codec->sample_fmt;
  frame->sample_rate = track->codec->sample_rate;
  frame->nb_samples = (gint) count;
  av_channel_layout_default (&frame->ch_layout, self->sound->info.channels);
  if (!libav_check (av_frame_get_buffer (frame, 0), track->name))
    return FALSE;
  fill_frame (frame, self->samples, &self->sound->info);
  return track_encode (track, frame, write_packet);
}

/* How many samples are still missing before @time. */
static guint64
count_missing (const SoundTrack *self, GstClockTime time)
{
  guint64 end = GST_CLOCK_TIME_TO_FRAMES (time, self->sound->info.rate);

  return self->has_ended ? 0 : end - MIN (self->sound->position, end);
}

gboolean
sound_track_advance (SoundTrack *self, GstClockTime time)
{
  while (count_missing (self, time) >= self->frame_size) {
    if (!encode_samples (self, self->frame_size))
      return FALSE;
  }
  return TRUE;
}

gboolean
sound_track_finish (SoundTrack *self, GstClockTime time)
{
  return sound_track_advance (self, time) &&
      encode_samples (self, count_missing (self, time)) &&
      track_encode (&self->track, NULL, write_packet);
}

void
sound_track_clear (SoundTrack *self)
{
  track_clear (&self->track);
  g_free (self->samples);
}
