/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ordinary video, through libavformat and libavcodec. The scan reads only the
 * packets, and has a frame for each of their times. A frame then shows the
 * latest picture that the decoder has for its time, so the two always agree. */

#include <libavutil/display.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
#include <math.h>
#include <stdlib.h>

#include "read/footage/kind.h"
#include "report.h"
#include "write/libav.h"

/* Not all that libavformat reads: some formats are lists of other files, and
 * one makes a video of any text. */
#define CONTAINERS                                                             \
  "mov,matroska,avi,mpegts,mpeg,ogg,flv,asf,mxf,nut,dv,ivf,yuv4mpegpipe,h264," \
  "hevc,mpegvideo,m4v,flic"
#define USUAL_RATE 25
#define MAX_SD_HEIGHT 576
/* In seconds. */
#define LENGTH_TOLERANCE 0.1

typedef struct
{
  Decoder decoder;
  AVFormatContext *demuxer;
  AVStream *stream;
  AVCodecContext *codec;
  AVPacket *packet;
  AVFrame *shown, *next; /* each may be empty */
  gboolean needs_key_frame;
  gdouble reached; /* in seconds; where the packets so far end, of any stream */
  guint64 n_taken; /* pictures that have become the one that is shown */
  struct SwsContext *scaler;
} Film;

static gint
open_container (const Input *input, AVFormatContext **demuxer)
{
  /* Without the prefix, a colon in the path would name a protocol. */
  g_autofree gchar *url = g_strconcat ("file:", input->path, NULL);
  AVDictionary *settings = NULL;
  gint result = av_dict_set (&settings, "format_whitelist", CONTAINERS, 0);

  libav_init ();
  if (result >= 0)
    result = avformat_open_input (demuxer, url, NULL, &settings);
  av_dict_free (&settings);
  return result;
}

gboolean
film_is_known (const Input *input)
{
  AVFormatContext *demuxer = NULL;
  gboolean is_known = open_container (input, &demuxer) >= 0 &&
      demuxer->probe_score > AVPROBE_SCORE_RETRY;

  avformat_close_input (&demuxer);
  return is_known;
}

static gboolean
open_stream (Film *self)
{
  const Input *input = self->decoder.footage->input;
  gint result = open_container (input, &self->demuxer), index;

  if (result < 0 ||
      (result = avformat_find_stream_info (self->demuxer, NULL)) < 0)
    return report_error (
        "%s: cannot be played: %s", input->name, av_err2str (result));
  index =
      av_find_best_stream (self->demuxer, AVMEDIA_TYPE_VIDEO, -1, -1, NULL, 0);
  if (index < 0)
    return report_error ("%s: cannot be played: it has no video", input->name);
  self->stream = self->demuxer->streams[index];
  self->packet = av_packet_alloc ();
  self->shown = av_frame_alloc ();
  self->next = av_frame_alloc ();
  return (self->packet && self->shown && self->next) ||
      libav_check (AVERROR (ENOMEM), input->name);
}

static void
film_clear (Decoder *decoder)
{
  Film *self = (Film *) decoder;

  av_frame_free (&self->shown);
  av_frame_free (&self->next);
  av_packet_free (&self->packet);
  avcodec_free_context (&self->codec);
  avformat_close_input (&self->demuxer);
  g_clear_pointer (&self->scaler, sws_freeContext);
}

/* The next of the video. */
static gint
read_packet (Film *self)
{
  AVPacket *packet = self->packet;

  while (TRUE) {
    gint result;

    av_packet_unref (packet);
    if ((result = av_read_frame (self->demuxer, packet)) < 0)
      return result;
    if (packet->pts != AV_NOPTS_VALUE || packet->dts != AV_NOPTS_VALUE)
      self->reached = fmax (self->reached,
          ((gdouble) MAX (packet->pts, packet->dts) +
              (gdouble) packet->duration) *
              av_q2d (self->demuxer->streams[packet->stream_index]->time_base));
    if (packet->stream_index == self->stream->index)
      return 0;
  }
}

/* For after the last packet. Most demuxers take a cut for the end. */
static gboolean
is_shorter_than_stated (const Film *self, guint64 n_packets)
{
  const AVFormatContext *demuxer = self->demuxer;

  return n_packets <
      (guint64) avformat_index_get_entries_count (self->stream) ||
      (demuxer->duration_estimation_method == AVFMT_DURATION_FROM_STREAM &&
          (gdouble) demuxer->duration / AV_TIME_BASE >
              self->reached + LENGTH_TOLERANCE);
}

/* A phone states how it was held. */
static gint
get_rotation (const AVStream *stream)
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData *side =
      av_packet_side_data_get (stream->codecpar->coded_side_data,
          stream->codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
  const void *matrix = side ? side->data : NULL;
#else
  const void *matrix =
      av_stream_get_side_data (stream, AV_PKT_DATA_DISPLAYMATRIX, NULL);
#endif
  gdouble angle = matrix ? av_display_rotation_get (matrix) : 0;

  return isnan (angle) ? 0 : (gint) (4 - lround (angle / 90)) % 4 * 90;
}

static void
read_facts (Film *self, Footage *footage)
{
  const AVCodecParameters *parameters = self->stream->codecpar;
  const AVPixFmtDescriptor *format = av_pix_fmt_desc_get (parameters->format);
  AVRational aspect =
      av_guess_sample_aspect_ratio (self->demuxer, self->stream, NULL);

  footage->size =
      (MngSize){ (guint32) parameters->width, (guint32) parameters->height };
  footage->deep = format && format->comp[0].depth > 8;
  if (aspect.num > 0 && aspect.den > 0)
    footage->aspect = (MngAspect){ (guint32) aspect.num, (guint32) aspect.den };
  if (get_rotation (self->stream) % 180 != 0) {
    footage->size = (MngSize){ footage->size.height, footage->size.width };
    footage->aspect = (MngAspect){ footage->aspect.den, footage->aspect.num };
  }
  if (parameters->color_trc == AVCOL_TRC_SMPTE2084 ||
      parameters->color_trc == AVCOL_TRC_ARIB_STD_B67 ||
      parameters->color_primaries == AVCOL_PRI_BT2020)
    report_warning (
        "%s: its HDR or wide colours are taken for sRGB, and will look pale",
        footage->input->name);
  if (av_find_best_stream (
          self->demuxer, AVMEDIA_TYPE_AUDIO, -1, -1, NULL, 0) >= 0)
    report_hint ("%s: its sound is left out", footage->input->name);
}

typedef struct
{
  Times times;
  gboolean are_usable; /* all packets have a time, on one clock */
  gint64 last_duration; /* of the packet that is shown last; 0 if unknown */
  gboolean is_cut_short;
} Packets;

static gint
compare_times (gconstpointer a, gconstpointer b)
{
  const gint64 *x = a, *y = b;

  return (*x > *y) - (*x < *y);
}

/* FALSE after a report. */
static gboolean
list_packets (Film *self, Packets *packets)
{
  Times *times = &packets->times;
  const AVPacket *packet = self->packet;
  gint64 last_dts = G_MININT64, last_pts = G_MININT64;
  guint64 count = 0;
  gint result;

  for (; (result = read_packet (self)) >= 0 && times->len <= FOOTAGE_MAX_FRAMES;
       count++) {
    packets->is_cut_short = (packet->flags & AV_PKT_FLAG_CORRUPT) != 0;
    if (packet->flags & AV_PKT_FLAG_DISCARD)
      continue;
    /* The bounds keep differences from overflowing. */
    packets->are_usable &= packet->pts > G_MININT64 / 4 &&
        packet->pts < G_MAXINT64 / 4 &&
        (packet->dts == AV_NOPTS_VALUE || packet->dts >= last_dts);
    last_dts = MAX (last_dts, packet->dts);
    if (packet->pts >= last_pts)
      packets->last_duration = MAX (packet->duration, 0);
    last_pts = MAX (last_pts, packet->pts);
    if (!times_append (times, packet->pts, self->decoder.footage->input))
      return FALSE;
  }
  packets->is_cut_short |=
      result != AVERROR_EOF || is_shorter_than_stated (self, count);
  if (times->len > 0)
    qsort (times->at, times->len, sizeof *times->at, compare_times);
  for (guint i = 1; i < times->len; i++)
    packets->are_usable &= times->at[i] > times->at[i - 1];
  return TRUE;
}

/* Matroska rounds the times of a constant rate to milliseconds. */
static gboolean
is_near (gint64 time, AVRational time_base, guint64 n_frames, AVRational rate)
{
  return fabs ((gdouble) time * av_q2d (time_base) -
             (gdouble) n_frames / av_q2d (rate)) <= 0.00101;
}

static gboolean
add_frames (Footage *footage, const Packets *packets, AVRational time_base,
    AVRational rate)
{
  const Times *times = &packets->times;
  gboolean is_even = TRUE, ok = TRUE;

  for (guint i = 1; packets->are_usable && i < times->len; i++)
    is_even &= is_near (times->at[i] - times->at[0], time_base, i, rate);
  for (guint i = 0; ok && i < times->len; i++) {
    gboolean is_last = i + 1 == times->len;
    gint64 delay = 0;

    if (packets->are_usable)
      delay =
          is_last ? packets->last_duration : times->at[i + 1] - times->at[i];
    if (delay == 0 ||
        (is_even && (!is_last || is_near (delay, time_base, 1, rate))))
      ok = footage_add_frame (footage, (guint) rate.den, (guint) rate.num);
    else
      ok = footage_add_frame (footage,
          gst_util_uint64_scale_int ((guint64) delay, time_base.num, 1),
          (guint) time_base.den);
  }
  return ok;
}

/* Without stamps, the pictures are counted. */
static gboolean
scan_stream (Film *self, Footage *footage)
{
  AVRational rate = av_guess_frame_rate (self->demuxer, self->stream, NULL);
  Packets packets = { .are_usable = TRUE };
  gboolean ok = list_packets (self, &packets);

  if (ok) {
    read_facts (self, footage);
    ok = add_frames (footage, &packets, self->stream->time_base,
        rate.num > 0 && rate.den > 0 ? rate : (AVRational){ USUAL_RATE, 1 });
    if (packets.is_cut_short)
      footage_warn_of_end (footage);
  }
  if (packets.are_usable)
    footage->stamps = packets.times;
  else
    g_free (packets.times.at);
  return ok;
}

static gboolean
film_scan (Footage *footage)
{
  Film self = { .decoder.footage = footage };
  gboolean ok =
      open_stream (&self) && self.packet && scan_stream (&self, footage);

  film_clear (&self.decoder);
  return ok;
}

/* FFmpeg's own decoders drop the alpha of a WebM. */
static const AVCodec *
find_decoder (const Film *self)
{
  enum AVCodecID id = self->stream->codecpar->codec_id;
  const AVCodec *codec = NULL;

  if (av_dict_get (self->stream->metadata, "alpha_mode", NULL, 0) &&
      (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9) &&
      !(codec = avcodec_find_decoder_by_name (
            id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9")) &&
      !self->decoder.hides_warnings)
    report_warning (
        "%s: libavcodec was built without libvpx, so the alpha is lost",
        self->decoder.footage->input->name);
  return codec ? codec : avcodec_find_decoder (id);
}

static gboolean
open_codec (Film *self)
{
  const gchar *name = self->decoder.footage->input->name;
  const AVCodec *codec = find_decoder (self);

  if (!codec)
    return report_error ("%s: libavcodec was built without a decoder for %s",
        name, avcodec_get_name (self->stream->codecpar->codec_id));
  if (!(self->codec = avcodec_alloc_context3 (codec)))
    return libav_check (AVERROR (ENOMEM), name);
  self->codec->pkt_timebase = self->stream->time_base;
  self->codec->thread_count = 0; /* one for each core */
  self->codec->max_pixels = (gint64) footage_get_max_pixels ();
  self->decoder.rotation = get_rotation (self->stream);
  return libav_check (avcodec_parameters_to_context (
                          self->codec, self->stream->codecpar),
             name) &&
      libav_check (avcodec_open2 (self->codec, NULL, NULL), name);
}

/* Leaves the next picture empty at the end. Goes on after damage. */
static void
decode_next (Film *self, guint64 frame)
{
  gint result;

  while ((result = avcodec_receive_frame (self->codec, self->next)) < 0 &&
      result != AVERROR_EOF) {
    gboolean has_packet;
    gint sent;

    do
      has_packet = read_packet (self) >= 0;
    while (has_packet && self->needs_key_frame &&
        !(self->packet->flags & AV_PKT_FLAG_KEY));
    self->needs_key_frame = FALSE;
    sent = avcodec_send_packet (self->codec, has_packet ? self->packet : NULL);
    if (result != AVERROR (EAGAIN) || (sent < 0 && sent != AVERROR_EOF))
      decoder_note_damage (&self->decoder, frame, "its data does not decode");
  }
  if (result < 0)
    return;
  self->decoder.n_decoded++;
  if (self->next->decode_error_flags ||
      self->next->flags & AV_FRAME_FLAG_CORRUPT)
    decoder_note_damage (
        &self->decoder, frame, "its data decodes only in part");
}

static gboolean
next_is_due (const Film *self, guint64 frame)
{
  const Times *times = &self->decoder.footage->stamps;

  return self->next->buf[0] &&
      (times->len > 0 ? self->next->best_effort_timestamp <= times->at[frame]
                      : self->n_taken <= frame);
}

/* A seek may land too late, and the film is then read from its start. */
static gboolean
start (Film *self, guint64 frame, gboolean may_seek)
{
  const Times *times = &self->decoder.footage->stamps;

  if (!open_stream (self) || !open_codec (self))
    return FALSE;
  may_seek &= times->len > 0 && frame > 0;
  if (may_seek)
    av_seek_frame (self->demuxer, self->stream->index, times->at[frame],
        AVSEEK_FLAG_BACKWARD);
  self->needs_key_frame = may_seek;
  decode_next (self, frame);
  if (!may_seek || next_is_due (self, frame))
    return TRUE;
  film_clear (&self->decoder);
  return start (self, frame, FALSE);
}

/* Where no matrix is stated, players go by the height. */
static void
set_matrix (struct SwsContext *scaler, const AVFrame *frame)
{
  gint matrix = frame->colorspace, is_full, ignored, *table;

  if (matrix == AVCOL_SPC_UNSPECIFIED)
    matrix = frame->height > MAX_SD_HEIGHT ? SWS_CS_ITU709 : SWS_CS_ITU601;
  /* Some pixel formats imply the full range. */
  if (sws_getColorspaceDetails (scaler, &table, &is_full, &table, &ignored,
          &ignored, &ignored, &ignored) >= 0)
    sws_setColorspaceDetails (scaler, sws_getCoefficients (matrix),
        is_full || frame->color_range == AVCOL_RANGE_JPEG,
        sws_getCoefficients (matrix), TRUE, 0, 1 << 16, 1 << 16);
}

static Picture *
convert (Film *self, const AVFrame *frame)
{
  const Footage *footage = self->decoder.footage;
  g_autoptr (Picture) picture = footage_make_picture (
      footage, (MngSize){ (guint32) frame->width, (guint32) frame->height });

  if (!picture)
    return NULL;
  self->scaler = sws_getCachedContext (self->scaler, frame->width,
      frame->height, frame->format, frame->width, frame->height,
      footage->deep ? AV_PIX_FMT_RGBA64BE : AV_PIX_FMT_RGBA,
      SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_BITEXACT, NULL,
      NULL, NULL);
  if (self->scaler)
    set_matrix (self->scaler, frame);
  if (!self->scaler ||
      sws_scale (self->scaler, (const guint8 *const *) frame->data,
          frame->linesize, 0, frame->height, (guint8 *[4]){ picture->data[0] },
          (gint[4]){ picture->info.stride[0] }) < 0) {
    report_error (
        "%s: its pictures cannot be converted to RGB", footage->input->name);
    return NULL;
  }
  return g_steal_pointer (&picture);
}

static Picture *
film_decode (Decoder *decoder, guint64 frame)
{
  Film *self = (Film *) decoder;

  if (!self->codec && !start (self, frame, TRUE))
    return NULL;
  while (next_is_due (self, frame)) {
    av_frame_unref (self->shown);
    av_frame_move_ref (self->shown, self->next);
    self->n_taken++;
    decode_next (self, frame + 1);
  }
  /* A stream that starts between two key frames has no picture at first. */
  if (self->shown->buf[0] || self->next->buf[0])
    return convert (self, self->shown->buf[0] ? self->shown : self->next);
  report_error (
      "%s: no picture could be decoded", decoder->footage->input->name);
  return NULL;
}

const FootageKind film_footage = { film_scan, sizeof (Film), film_decode,
  film_clear };
