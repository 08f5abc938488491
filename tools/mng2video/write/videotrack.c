/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/videotrack.h"

#include <string.h>

#include "write/ffv1.h"
#include "write/h264.h"
#include "write/moviecolors.h"

#define USUAL_QUALITY 75

/* Fine enough for a cut, and coarse enough for a long frame in 31 bits. */
#define MIN_TIME_SCALE 10000
#define MAX_TIME_SCALE 1000000

typedef struct
{
  gint64 time, duration;
} Span;

/* A multiple of the input's tick rate, so that its times are exact. */
static AVRational
choose_time_base (const Plan *plan)
{
  guint32 rate =
      plan->fps_n > 0 ? (guint32) plan->fps_n : plan->playlist->tick_rate.num;

  if (rate == 0 || rate > MAX_TIME_SCALE)
    rate = MAX_TIME_SCALE;
  return (
      AVRational){ 1, (gint) (rate * ((MIN_TIME_SCALE + rate - 1) / rate)) };
}

static enum AVPixelFormat
get_pixel_format (const Plan *plan)
{
  if (format_has (plan->format, FORMAT_YUV))
    return plan->alpha ? AV_PIX_FMT_YUVA420P : AV_PIX_FMT_YUV420P;
  if (plan->deep)
    return plan->alpha ? AV_PIX_FMT_GBRAP16 : AV_PIX_FMT_GBRP16;
  return plan->alpha ? AV_PIX_FMT_BGRA : AV_PIX_FMT_BGR0;
}

static gint
find_crf (const VideoCodec *video, gint quality)
{
  gboolean is_lower = quality < USUAL_QUALITY;
  gint crf = is_lower ? video->worst_crf : video->best_crf;
  gint reach = (is_lower ? 0 : 100) - USUAL_QUALITY;

  return video->usual_crf +
      (crf - video->usual_crf) * (quality - USUAL_QUALITY) / reach;
}

/* Players guess whatever is not stated. */
static void
state_colors (AVCodecParameters *parameters, Writer *writer)
{
  const Plan *plan = writer->plan;
  gboolean is_yuv = format_has (plan->format, FORMAT_YUV);

  writer->keeps_colors |=
      movie_state_colors (parameters, &plan->playlist->colors);
  parameters->color_space = is_yuv ? AVCOL_SPC_BT709 : AVCOL_SPC_RGB;
  parameters->color_range = is_yuv ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  if (is_yuv)
    parameters->chroma_location = AVCHROMA_LOC_CENTER;
}

static gboolean
set_up_lossy (VideoTrack *self, AVDictionary **settings)
{
  const VideoCodec *video = &self->plan->format->video;
  AVCodecContext *codec = self->track.codec;
  const CodecEffort *effort =
      &video->efforts[options_get_effort (self->plan->options)];
  gint crf = find_crf (video, writer_get_quality (self->writer, USUAL_QUALITY));

  if (codec->codec_id == AV_CODEC_ID_H264)
    h264_check_level (codec, self->track.name);
  if (self->uses_other_h264) {
    h264_set_quality (codec, crf);
    if (self->plan->options->effort != EFFORT_UNSET)
      report_warning ("%s: --effort needs libx264, and has no effect on %s",
          self->track.name, codec->codec->name);
    return TRUE;
  }
  av_dict_set_int (settings, "crf", crf + effort->crf_change, 0);
  return libav_add_settings (settings, video->settings) &&
      libav_add_settings (settings, effort->settings);
}

static gboolean write_encoded (Track *track);

/* Roughly, at a constant rate. */
static guint64
count_frames (const Plan *plan, AVRational rate)
{
  GstClockTime duration = plan_get_duration (plan);

  return GST_CLOCK_TIME_IS_VALID (duration)
      ? gst_util_uint64_scale (duration, rate.num, rate.den * GST_SECOND)
      : G_MAXUINT64;
}

static gboolean
start_encoder (VideoTrack *self)
{
  Writer *writer = self->writer;
  const Plan *plan = self->plan;
  AVCodecContext *codec = self->track.codec;
  AVStream *stream = self->track.stream;
  AVDictionary *settings = NULL;
  gboolean ok =
      libav_check (avcodec_parameters_to_context (codec, stream->codecpar),
          self->track.name);

  codec->width = (gint) plan->shape.padded.width;
  codec->height = (gint) plan->shape.padded.height;
  codec->pix_fmt = get_pixel_format (plan);
  codec->sample_aspect_ratio = stream->sample_aspect_ratio;
  codec->time_base = self->time_base;
  codec->framerate = stream->avg_frame_rate;
  codec->thread_count = 0; /* one for each core */
  if (format_has (plan->format, FORMAT_LOSSY)) {
    ok = ok && set_up_lossy (self, &settings);
  } else {
    ok = ok && ffv1_set_up (codec, &settings, plan, self->track.name);
    self->last_packet = av_packet_alloc ();
  }
  if (ok && plan->format->video.in_gops &&
      gops_are_useful (codec, count_frames (plan, codec->framerate))) {
    self->gops = gops_new (&self->track, settings, write_encoded, writer);
    writer->reports_progress = TRUE;
    ok = self->gops != NULL;
  }
  ok = ok && track_start_encoder (&self->track, &settings);
  av_dict_free (&settings);
  return ok;
}

static void
describe_pngs (VideoTrack *self)
{
  const Plan *plan = self->plan;
  AVStream *stream = self->track.stream;
  AVCodecParameters *parameters = stream->codecpar;

  stream->time_base = self->time_base;
  parameters->width = (gint) plan->shape.padded.width;
  parameters->height = (gint) plan->shape.padded.height;
  parameters->sample_aspect_ratio = stream->sample_aspect_ratio;
  /* Editors look for alpha if the depth is 32. */
  parameters->bits_per_coded_sample = plan->alpha ? 32 : 24;
}

/* In Matroska, a block's duration has to be stated, or the last frame loses its
 * delay. Since FFmpeg 6.1 the muxer does that where it differs from the track's
 * @rate, so the track needs one. For earlier versions see write_packet(). */
static void
provide_for_durations (VideoTrack *self, MngRate *rate)
{
  if (LIBAVFORMAT_VERSION_INT < AV_VERSION_INT (60, 16, 0))
    self->poses_as_subtitles = rate->num == 0 || self->plan->n_frames == 0;
  else if (rate->num == 0)
    *rate = self->plan->playlist->grid;
}

/* Distributions that avoid patents build libavcodec without libx264. */
static gboolean
choose_encoder (VideoTrack *self, MngRate rate, const gchar **name)
{
  MngSize size = self->plan->shape.padded;
  const AVCodec *other;

  *name = self->plan->format->video.name;
  if (g_strcmp0 (*name, "libx264") != 0 || avcodec_find_encoder_by_name (*name))
    return TRUE;
  other = h264_find_encoder ((gint) size.width, (gint) size.height,
      (AVRational){ (gint) rate.num, (gint) rate.den },
      self->writer->target->name);
  *name = other ? other->name : NULL;
  self->uses_other_h264 = TRUE;
  return other != NULL;
}

gboolean
video_track_open (
    VideoTrack *self, AVFormatContext *muxer, Writer *writer, SoundTrack *sound)
{
  const Plan *plan = writer->plan;
  MngRate rate = plan_get_rate (plan);
  const gchar *encoder;
  AVStream *stream;

  self->writer = writer;
  self->plan = plan;
  self->sound = sound;
  self->time_base = choose_time_base (plan);
  self->durations =
      g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  if (libav_is_matroska (muxer))
    provide_for_durations (self, &rate);
  if (!choose_encoder (self, rate, &encoder) ||
      !track_init (&self->track, muxer, encoder, writer->target->name))
    return FALSE;
  stream = self->track.stream;
  stream->avg_frame_rate = (AVRational){ (gint) rate.num, (gint) rate.den };
  stream->sample_aspect_ratio =
      (AVRational){ plan->shape.par_n, plan->shape.par_d };
  stream->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
  stream->codecpar->codec_id =
      encoder ? self->track.codec->codec_id : AV_CODEC_ID_PNG;
  state_colors (stream->codecpar, writer);
  if (self->track.codec)
    return start_encoder (self);
  describe_pngs (self);
  return TRUE;
}

/* Before FFmpeg 6.1, the Matroska muxer writes a block's duration only for
 * subtitles. The track passes for one while a block is written, which also
 * marks that block as a key frame. */
static gboolean
write_packet (VideoTrack *self)
{
  AVCodecParameters *parameters = self->track.stream->codecpar;
  const AVPacket *packet = self->track.packet;
  GstClockTime time = libav_to_clock_time (packet->dts, self->time_base);
  gboolean ok;

  if (self->sound && !sound_track_advance (self->sound, time))
    return FALSE;
  self->written = MAX (self->written, packet->pts + packet->duration);
  if (self->poses_as_subtitles)
    parameters->codec_type = AVMEDIA_TYPE_SUBTITLE;
  ok = track_write (&self->track, self->time_base);
  parameters->codec_type = AVMEDIA_TYPE_VIDEO;
  return ok;
}

/* Encoders do not pass durations on. */
static gboolean
write_encoded (Track *track)
{
  VideoTrack *self = (VideoTrack *) track;
  const Span *span = g_hash_table_lookup (self->durations, &track->packet->pts);

  if (span) {
    track->packet->duration = span->duration;
    g_hash_table_remove (self->durations, span);
  }
  if (self->last_packet) {
    av_packet_unref (self->last_packet);
    if (!libav_check (
            av_packet_ref (self->last_packet, track->packet), track->name))
      return FALSE;
  }
  return write_packet (self);
}

static gboolean
encode_picture (VideoTrack *self, Picture *picture, const Span *span)
{
  Track *track = &self->track;

  g_hash_table_add (self->durations, g_memdup2 (span, sizeof *span));
  return track_fill_frame (track, picture, span->time) &&
      (self->gops ? gops_add (self->gops, track->frame)
                  : track_encode (track, track->frame, write_encoded));
}

static gboolean
write_png (VideoTrack *self, GBytes *file, const Span *span)
{
  AVPacket *packet = self->track.packet;
  gsize size;
  gconstpointer data = g_bytes_get_data (file, &size);

  if (!libav_check (av_new_packet (packet, (gint) size), self->track.name))
    return FALSE;
  memcpy (packet->data, data, size);
  packet->pts = packet->dts = span->time;
  packet->duration = span->duration;
  packet->flags = AV_PKT_FLAG_KEY;
  return write_packet (self);
}

/* Whether the last packet is that of the last frame, and can stand alone. */
static gboolean
can_repeat_packet (const VideoTrack *self)
{
  return self->last_packet && self->last_packet->flags & AV_PKT_FLAG_KEY &&
      g_hash_table_size (self->durations) == 0;
}

static gboolean
repeat_packet (VideoTrack *self, const Span *span)
{
  AVPacket *packet = self->track.packet;

  if (!libav_check (
          av_packet_ref (packet, self->last_packet), self->track.name))
    return FALSE;
  packet->pts = packet->dts = span->time;
  packet->duration = span->duration;
  return write_packet (self);
}

gboolean
video_track_write (VideoTrack *self, const Frame *frame)
{
  gint64 end =
      av_rescale ((gint64) frame->end, self->time_base.den, GST_SECOND);
  Span span = { self->reached, MAX (end - self->reached, 1) };

  self->reached += span.duration;
  if (frame_is_repeat (frame) && can_repeat_packet (self))
    return repeat_packet (self, &span);
  return self->track.codec ? encode_picture (self, frame->picture, &span)
                           : write_png (self, frame->coded, &span);
}

gboolean
video_track_finish (VideoTrack *self)
{
  Writer *writer = self->writer;

  if (!self->gops)
    return !self->track.codec ||
        track_encode (&self->track, NULL, write_encoded);
  if (!gops_finish (self->gops, &writer->n_dropped))
    return FALSE;
  if (writer->n_dropped > 0)
    writer->dropped_time =
        libav_to_clock_time (self->reached - self->written, self->time_base);
  return TRUE;
}

void
video_track_clear (VideoTrack *self)
{
  g_clear_pointer (&self->gops, gops_free);
  track_clear (&self->track);
  av_packet_free (&self->last_packet);
  g_clear_pointer (&self->durations, g_hash_table_unref);
}
