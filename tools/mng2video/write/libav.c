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

static void
release_picture (void *picture, uint8_t *data)
{
  picture_unref (picture);
}

static gint
share_picture (AVFrame *frame, Picture *picture)
{
  frame->buf[0] = av_buffer_create (picture->data[0], picture->info.size,
      release_picture, picture, AV_BUFFER_FLAG_READONLY);
  if (!frame->buf[0])
    return AVERROR (ENOMEM);
  picture_ref (picture);
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (picture); i++) {
    frame->data[i] = picture->data[i];
    frame->linesize[i] = picture->info.stride[i];
  }
  return 0;
}

/* From big-endian RGBA to planes of green, blue, red and perhaps alpha. */
static gint
split_deep_picture (AVFrame *frame, const Picture *picture)
{
  static const gsize components[] = { 1, 2, 0, 3 };
  gint result = av_frame_get_buffer (frame, 0);

  for (guint i = 0; result >= 0 && i < 4 && frame->data[i]; i++) {
    for (gint y = 0; y < frame->height; y++) {
      const guint8 *in = picture_at (picture, 0, y) + 2 * components[i];
      guint16 *out =
          (guint16 *) (frame->data[i] + (gsize) y * frame->linesize[i]);

      for (gint x = 0; x < frame->width; x++, in += 8)
        out[x] = GST_READ_UINT16_BE (in);
    }
  }
  return result;
}

gboolean
track_fill_frame (Track *track, Picture *picture, gint64 time)
{
  AVFrame *frame = track->frame;

  av_frame_unref (frame);
  frame->format = track->codec->pix_fmt;
  frame->width = track->codec->width;
  frame->height = track->codec->height;
  frame->sample_aspect_ratio = track->codec->sample_aspect_ratio;
  frame->color_range = track->codec->color_range;
  frame->color_primaries = track->codec->color_primaries;
  frame->color_trc = track->codec->color_trc;
  frame->colorspace = track->codec->colorspace;
  frame->pts = time;
  return libav_check (picture->info.finfo->bits > 8
          ? split_deep_picture (frame, picture)
          : share_picture (frame, picture),
      track->name);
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
