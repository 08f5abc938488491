/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "read/soundfile.h"
#include "report.h"
#include "write/libav.h"

/* In seconds. Timestamps may be off by this much with no sample missing. */
#define MAX_JITTER 0.04
/* Beyond these, the clock has started anew, as where two files were joined. */
#define MAX_OVERLAP 0.5
#define MAX_STREAM_GAP 10

typedef struct
{
  SoundFile file;
  const gchar *name;
  AVFormatContext *demuxer;
  const AVStream *stream;
  AVCodecContext *decoder;
  AVPacket *packet;
  AVFrame *first; /* has samples until it is read */
  gint first_rate;
  gdouble next_time; /* where the last frame ended, or NAN */
  gboolean lost_packet; /* since the last frame */
  gboolean hides_warnings;
} LibavFile;

static void
free_file (SoundFile *file)
{
  LibavFile *self = (LibavFile *) file;

  av_frame_free (&self->first);
  av_packet_free (&self->packet);
  avcodec_free_context (&self->decoder);
  avformat_close_input (&self->demuxer);
  g_free (self);
}

static void
warn_once (LibavFile *self, const gchar *text)
{
  if (!self->hides_warnings)
    report_warning ("%s: %s", self->name, text);
  self->hides_warnings = TRUE;
}

/* Gives the decoder the next packet, or tells it of the end. */
static gint
send_packet (LibavFile *self)
{
  const AVIOContext *io = self->demuxer->pb;
  gint result = av_read_frame (self->demuxer, self->packet);

  if (result < 0 && io && io->error < 0)
    return io->error;
  if (result < 0) {
    if (result != AVERROR_EOF && !isnan (self->next_time))
      warn_once (self, "the rest of the sound is damaged, and is left out");
    return avcodec_send_packet (self->decoder, NULL);
  }
  if (self->packet->stream_index == self->stream->index)
    self->lost_packet |= avcodec_send_packet (self->decoder, self->packet) < 0;
  av_packet_unref (self->packet);
  return 0;
}

/* Goes on after a packet that does not decode. */
static gint
decode_frame (LibavFile *self, AVFrame *frame)
{
  while (TRUE) {
    gint result = avcodec_receive_frame (self->decoder, frame);

    if (result == AVERROR_EOF ||
        (result >= 0 && frame->nb_samples > 0 && frame->sample_rate > 0))
      return result;
    self->lost_packet |= result != AVERROR (EAGAIN);
    if ((result = send_packet (self)) < 0 && result != AVERROR (EAGAIN))
      return result;
  }
}

/* How long after the file's other streams the sound begins. */
static gdouble
get_lead (const LibavFile *self)
{
  const AVStream *stream = self->stream;

  if (self->demuxer->nb_streams == 1 || stream->start_time == AV_NOPTS_VALUE ||
      self->demuxer->start_time == AV_NOPTS_VALUE)
    return 0;
  return (gdouble) stream->start_time * av_q2d (stream->time_base) -
      (gdouble) self->demuxer->start_time / AV_TIME_BASE;
}

static gdouble
measure_gap (LibavFile *self, const AVFrame *frame)
{
  gboolean may_jump = self->demuxer->iformat->flags & AVFMT_TS_DISCONT;
  gdouble time = frame->pts == AV_NOPTS_VALUE
      ? self->next_time
      : (gdouble) frame->pts * av_q2d (self->stream->time_base);
  gdouble gap = time - self->next_time;

  /* In a bare stream, libav counts the time at the first rate throughout. */
  if (isnan (gap) || gap < -MAX_OVERLAP || (may_jump && gap > MAX_STREAM_GAP) ||
      frame->sample_rate != self->first_rate) {
    gap = 0;
  } else if (self->lost_packet) {
    warn_once (self, "silence takes the place of sound that is damaged");
  } else if (fabs (gap) <= MAX_JITTER) {
    time = self->next_time;
    gap = 0;
  }
  self->lost_packet = FALSE;
  self->next_time = time + (gdouble) frame->nb_samples / frame->sample_rate;
  return gap;
}

static gboolean
read_frame (SoundFile *file, AVFrame *frame, gdouble *gap)
{
  LibavFile *self = (LibavFile *) file;
  gint result = 0;

  av_frame_unref (frame);
  *gap = 0;
  if (self->first->nb_samples > 0) {
    av_frame_move_ref (frame, self->first);
    self->first_rate = frame->sample_rate;
    *gap = get_lead (self);
  } else {
    result = decode_frame (self, frame);
  }
  if (result >= 0)
    *gap += measure_gap (self, frame);
  return result == AVERROR_EOF || libav_check (result, self->name);
}

static gboolean
start_decoder (LibavFile *self)
{
  const AVCodec *codec = NULL;
  gint index = av_find_best_stream (
      self->demuxer, AVMEDIA_TYPE_AUDIO, -1, -1, &codec, 0);

  if (index < 0 || !(self->decoder = avcodec_alloc_context3 (codec)))
    return FALSE;
  self->stream = self->demuxer->streams[index];
  for (guint i = 0; i < self->demuxer->nb_streams; i++) {
    if (self->demuxer->streams[i] != self->stream)
      self->demuxer->streams[i]->discard = AVDISCARD_ALL;
  }
  self->decoder->pkt_timebase = self->stream->time_base;
  return avcodec_parameters_to_context (
             self->decoder, self->stream->codecpar) >= 0 &&
      avcodec_open2 (self->decoder, NULL, NULL) >= 0;
}

SoundFile *
sound_file_open_libav (const Input *input, gboolean hides_warnings)
{
  /* Without the prefix, a colon in the path would name a protocol. With it, a
   * playlist cannot lead to the network either. */
  g_autofree gchar *url = g_strconcat ("file:", input->path, NULL);
  LibavFile *self = g_new (LibavFile, 1);

  *self = (LibavFile){ .file = { read_frame, free_file },
    .name = input->name,
    .packet = av_packet_alloc (),
    .first = av_frame_alloc (),
    .next_time = NAN,
    .hides_warnings = hides_warnings };
  libav_init ();
  if (self->packet && self->first &&
      avformat_open_input (&self->demuxer, url, NULL, NULL) >= 0 &&
      avformat_find_stream_info (self->demuxer, NULL) >= 0 &&
      start_decoder (self) && decode_frame (self, self->first) >= 0)
    return &self->file;
  free_file (&self->file);
  return NULL;
}
