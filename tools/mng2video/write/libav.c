/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/libav.h"

#include "report.h"
#include "signals.h"

void
libav_init (void)
{
  av_log_set_level (AV_LOG_QUIET);
}

gboolean
libav_check (gint result, const gchar *name)
{
  return result >= 0 || report_error ("%s: %s", name, av_err2str (result));
}

gboolean
libav_add_settings (AVDictionary **settings, const gchar *text)
{
  return !text ||
      libav_check (av_dict_parse_string (settings, text, "=", ":", 0), text);
}

gboolean
libav_check_taken (AVDictionary **settings, const gchar *taker)
{
  const AVDictionaryEntry *left =
      av_dict_get (*settings, "", NULL, AV_DICT_IGNORE_SUFFIX);
  gboolean ok = !left ||
      report_error ("%s does not take %s=%s", taker, left->key, left->value);

  av_dict_free (settings);
  return ok;
}

gboolean
track_init (Track *track, AVFormatContext *muxer, const gchar *encoder,
    const gchar *name)
{
  const AVCodec *codec =
      encoder ? avcodec_find_encoder_by_name (encoder) : NULL;

  if (encoder && !codec)
    return report_error ("libavcodec was built without the encoder %s; install "
                         "one that has it, or write another format",
        encoder);
  *track = (Track){ .name = name,
    .muxer = muxer,
    .stream = avformat_new_stream (muxer, NULL),
    .codec = codec ? avcodec_alloc_context3 (codec) : NULL,
    .packet = av_packet_alloc (),
    .frame = av_frame_alloc () };
  return (track->stream && track->packet && track->frame &&
             (track->codec || !codec)) ||
      libav_check (AVERROR (ENOMEM), name);
}

gboolean
track_start_encoder (Track *track, AVDictionary **settings)
{
  AVCodecContext *codec = track->codec;
  const gchar *encoder = codec->codec->name;
  gint result;

  if (track->muxer->oformat->flags & AVFMT_GLOBALHEADER)
    codec->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  if ((result = avcodec_open2 (codec, NULL, settings)) < 0) {
    av_dict_free (settings);
    return report_error (
        "%s: %s does not start: %s", track->name, encoder, av_err2str (result));
  }
  track->stream->time_base = codec->time_base;
  return libav_check_taken (settings, encoder) &&
      libav_check (
          avcodec_parameters_from_context (track->stream->codecpar, codec),
          track->name);
}

void
track_clear (Track *track)
{
  avcodec_free_context (&track->codec);
  av_packet_free (&track->packet);
  av_frame_free (&track->frame);
}

gboolean
track_encode (Track *track, const AVFrame *frame, TrackPacketFunc func)
{
  gint result = avcodec_send_frame (track->codec, frame);

  while (result >= 0) {
    if (!signals_allow_finishing ())
      return FALSE;
    result = avcodec_receive_packet (track->codec, track->packet);
    if (result == AVERROR (EAGAIN) || result == AVERROR_EOF)
      return TRUE;
    if (result >= 0 && !func (track))
      return FALSE;
  }
  return libav_check (result, track->name);
}

gboolean
track_write (Track *track, AVRational time_base)
{
  AVPacket *packet = track->packet;
  gboolean has_duration = packet->duration > 0;
  gint result;

  packet->stream_index = track->stream->index;
  av_packet_rescale_ts (packet, time_base, track->stream->time_base);
  /* For a duration that is rounded to 0, the muxer would assume a whole frame.
   */
  packet->duration = MAX (packet->duration, has_duration);
  /* FFV1 and FLAC hold nothing back, so their packets come in order. */
  result = libav_is_matroska (track->muxer)
      ? av_write_frame (track->muxer, packet)
      : av_interleaved_write_frame (track->muxer, packet);
  av_packet_unref (packet);
  return libav_check (result, track->name);
}
