/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MP4, WebM, Matroska and QuickTime files, through libavformat. */

#include "report.h"
#include "signals.h"
#include "write/moviecolors.h"
#include "write/movietags.h"
#include "write/png.h"
#include "write/soundtrack.h"
#include "write/videotrack.h"

typedef struct
{
  Writer writer;
  gchar *url;
  AVFormatContext *muxer;
  VideoTrack video;
  SoundTrack sound;
  GstClockTime reached;
} Movie;

static gboolean
write_header (Movie *self)
{
  const Format *format = self->writer.plan->format;
  const gchar *name = self->writer.target->name;
  AVDictionary *settings = NULL;
  gboolean ok = libav_add_settings (&settings, format->muxer_settings) &&
      libav_check (
          avio_open (&self->muxer->pb, self->url, AVIO_FLAG_WRITE), name) &&
      libav_check (avformat_write_header (self->muxer, &settings), name) &&
      libav_check_taken (&settings, format->muxer);

  av_dict_free (&settings);
  return ok;
}

static gboolean
attach_colors (Movie *self)
{
  Writer *writer = &self->writer;

  if (!libav_is_matroska (self->muxer))
    return TRUE;
  writer->keeps_colors = TRUE;
  return movie_attach_colors (self->muxer, &writer->plan->playlist->colors) ||
      libav_check (AVERROR (ENOMEM), writer->target->name);
}

static gboolean
movie_open (Writer *writer)
{
  Movie *self = (Movie *) writer;
  const Format *format = writer->plan->format;
  g_autofree gchar *path = target_stage_file (writer->target);

  if (!path)
    return FALSE;
  libav_init ();
  writer->codes = writer->frames_stand_alone = format_has (format, FORMAT_PNG);
  /* Without the prefix, a colon in the path would name a protocol. */
  self->url = g_strconcat ("file:", path, NULL);
  if (!libav_check (avformat_alloc_output_context2 (
                        &self->muxer, NULL, format->muxer, self->url),
          writer->target->name))
    return FALSE;
  movie_add_tags (self->muxer, writer->plan);
  return video_track_open (&self->video, self->muxer, writer,
             writer->sound ? &self->sound : NULL) &&
      (!writer->sound ||
          sound_track_open (&self->sound, self->muxer, writer)) &&
      attach_colors (self) && write_header (self);
}

static void
movie_code (const Writer *writer, Frame *frame)
{
  frame->coded = png_make_file (frame, writer->plan, NULL);
}

static gboolean
movie_write (Writer *writer, const Frame *frame)
{
  Movie *self = (Movie *) writer;

  self->reached = frame->end;
  return video_track_write (&self->video, frame);
}

/* Matroska has no count of its frames. Its one duration is that of the longest
 * track, and the sound's codec may add a little to it. */
static gboolean
count_packets (Writer *writer, AVFormatContext *demuxer)
{
  AVPacket *packet = av_packet_alloc ();
  gint result = packet ? 0 : AVERROR (ENOMEM);

  while (result >= 0 && (result = av_read_frame (demuxer, packet)) >= 0) {
    writer->n_frames += packet->stream_index == 0;
    av_packet_unref (packet);
  }
  av_packet_free (&packet);
  writer->duration = libav_to_clock_time (demuxer->duration, AV_TIME_BASE_Q);
  if (writer->sound)
    writer->tolerance += 30 * GST_MSECOND;
  return result == AVERROR_EOF || libav_check (result, writer->target->name);
}

/* Success is judged by what a demuxer finds in the file. */
static gboolean
read_back (Movie *self)
{
  Writer *writer = &self->writer;
  AVFormatContext *demuxer = NULL;
  gboolean ok = libav_check (
      avformat_open_input (&demuxer, self->url,
          av_find_input_format (writer->plan->format->muxer), NULL),
      writer->target->name);
  const AVStream *video =
      ok && demuxer->nb_streams > 0 ? demuxer->streams[0] : NULL;

  if (video && video->nb_frames > 0) {
    writer->n_frames = (guint64) video->nb_frames;
    writer->duration = libav_to_clock_time (video->duration, video->time_base);
  } else if (video) {
    ok = count_packets (writer, demuxer);
  }
  avformat_close_input (&demuxer);
  return ok;
}

static gboolean
movie_finish (Writer *writer)
{
  Movie *self = (Movie *) writer;
  const gchar *name = writer->target->name;
  GstClockTime end;

  if (!video_track_finish (&self->video))
    return FALSE;
  end = self->reached - writer->dropped_time;
  movie_add_last_tags (self->muxer, writer->plan, end);
  return (!writer->sound || sound_track_finish (&self->sound, end)) &&
      libav_check (av_write_trailer (self->muxer), name) &&
      libav_check (avio_closep (&self->muxer->pb), name) && read_back (self) &&
      signals_allow_finishing ();
}

static void
movie_clear (Writer *writer)
{
  Movie *self = (Movie *) writer;

  video_track_clear (&self->video);
  sound_track_clear (&self->sound);
  if (self->muxer)
    avio_closep (&self->muxer->pb);
  avformat_free_context (self->muxer);
  g_free (self->url);
}

const WriterClass movie_writer = { sizeof (Movie), movie_open, movie_code,
  movie_write, movie_finish, movie_clear };
