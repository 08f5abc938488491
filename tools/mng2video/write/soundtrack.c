/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/soundtrack.h"

#include <string.h>

/* For encoders that take any number of samples. */
#define USUAL_FRAME_SIZE 4096
#define WIDE_BITS 24
#define MAX_FLAC_CHANNELS 8

/* FLAC always names its speakers, so it would make the fourth of six unnamed
 * ones a subwoofer. PCM in Matroska never names them. */
static const gchar *
choose_encoder (const SoundCodec *codec, const Sound *sound)
{
  if (g_str_has_prefix (codec->name, "pcm") || sound->speakers.mask == 0)
    return sound->samples == SOUND_S16 ? "pcm_s16le" : "pcm_s24le";
  return sound->speakers.count > MAX_FLAC_CHANNELS ? "wavpack" : codec->name;
}

static enum AVSampleFormat
get_sample_format (const Sound *sound, const AVCodecContext *codec)
{
  enum AVSampleFormat format = AV_SAMPLE_FMT_FLT;

  if (sound->samples != SOUND_FLOAT)
    format =
        sound->samples == SOUND_S16 ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_S32;
  return codec->codec_id == AV_CODEC_ID_AAC ||
          codec->codec_id == AV_CODEC_ID_WAVPACK
      ? av_get_planar_sample_fmt (format)
      : format;
}

gboolean
sound_track_open (
    SoundTrack *self, AVFormatContext *muxer, const Writer *writer)
{
  const SoundCodec *choice = &writer->plan->format->sound;
  const Sound *sound = writer->sound;
  AVDictionary *settings = NULL;
  AVCodecContext *codec;

  self->sound = writer->sound;
  if (!track_init (&self->track, muxer, choose_encoder (choice, sound),
          writer->target->name))
    return FALSE;
  codec = self->track.codec;
  codec->sample_fmt = get_sample_format (sound, codec);
  codec->sample_rate = sound->rate;
  codec->time_base = (AVRational){ 1, sound->rate };
  codec->bit_rate = (gint64) choice->bit_rate * sound->speakers.count;
  if (sound->samples == SOUND_S32)
    codec->bits_per_raw_sample = WIDE_BITS;
  speakers_to_layout (sound->speakers, &codec->ch_layout);
  /* With the default family, libavcodec mixes up the speakers of 5.0 and 6.1.
   */
  if (codec->codec_id == AV_CODEC_ID_OPUS && sound->speakers.count > 2)
    av_dict_set (&settings, "mapping_family", "1", 0);
  if (!track_start_encoder (&self->track, &settings))
    return FALSE;
  self->frame_size =
      codec->frame_size > 0 ? (gsize) codec->frame_size : USUAL_FRAME_SIZE;
  self->samples = g_malloc_n (self->frame_size, sound_get_unit (sound));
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
fill_frame (AVFrame *frame, const guint8 *samples)
{
  gsize size = (gsize) av_get_bytes_per_sample (frame->format);
  gsize count = (gsize) frame->nb_samples;
  gint n_channels = frame->ch_layout.nb_channels;

  if (!av_sample_fmt_is_planar (frame->format)) {
    memcpy (frame->data[0], samples, count * n_channels * size);
    return;
  }
  for (gsize i = 0; i < count; i++) {
    for (gint c = 0; c < n_channels; c++, samples += size)
      memcpy (frame->extended_data[c] + i * size, samples, size);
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
  speakers_to_layout (self->sound->speakers, &frame->ch_layout);
  if (!libav_check (av_frame_get_buffer (frame, 0), track->name))
    return FALSE;
  fill_frame (frame, self->samples);
  return track_encode (track, frame, write_packet);
}

/* How many samples are still missing before @time. */
static guint64
count_missing (const SoundTrack *self, GstClockTime time)
{
  guint64 end = sound_count_before (self->sound, time);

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
