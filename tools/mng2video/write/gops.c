/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/gops.h"

#include <libavutil/imgutils.h>

#include "signals.h"
#include "write/jobs.h"

/* libvpx's own distance between key frames, so the cuts add none. */
#define GOP_SIZE 128
/* For the frames that wait. */
#define MAX_BYTES (256 << 20)
/* Two that are being encoded, and one that is ready for a free core. */
#define MIN_GOPS 3

typedef struct
{
  GQueue frames; /* AVFrame; those that have not been encoded */
  GQueue packets; /* AVPacket */
  gint result;
} Gop;

struct Gops
{
  const Writer *writer;
  Track *track;
  TrackPacketFunc func;
  AVDictionary *settings;
  AVCodecParameters *parameters; /* a copy, as the muxer changes its own */
  gint n_threads; /* for each encoder */
  gint is_closing; /* atomic */
  guint n_encoded; /* atomic; frames, for the progress */

  /* For the main thread only. */
  Jobs *jobs;
  Gop *next; /* is being filled, or NULL */
  guint64 n_dropped;
};

static guint
count_gops_that_fit (const AVCodecContext *codec)
{
  gint size =
      av_image_get_buffer_size (codec->pix_fmt, codec->width, codec->height, 1);

  return size > 0 ? MAX_BYTES / GOP_SIZE / (guint) size : 0;
}

gboolean
gops_are_useful (const AVCodecContext *codec, guint64 n_frames)
{
  return n_frames > GOP_SIZE && g_get_num_processors () > 1 &&
      count_gops_that_fit (codec) >= MIN_GOPS;
}

static void
free_frame (gpointer data)
{
  AVFrame *frame = data;

  av_frame_free (&frame);
}

static void
free_packet (gpointer data)
{
  AVPacket *packet = data;

  av_packet_free (&packet);
}

static void
free_gop (gpointer data)
{
  Gop *gop = data;

  g_queue_clear_full (&gop->frames, free_frame);
  g_queue_clear_full (&gop->packets, free_packet);
  g_free (gop);
}

static gint
open_encoder (const Gops *self, AVCodecContext *codec)
{
  const AVCodecContext *pattern = self->track->codec;
  AVDictionary *settings = NULL;
  gint result = avcodec_parameters_to_context (codec, self->parameters);

  codec->flags = pattern->flags;
  codec->time_base = pattern->time_base;
  codec->framerate = pattern->framerate;
  codec->thread_count = self->n_threads;
  if (result >= 0)
    result = av_dict_copy (&settings, self->settings, 0);
  if (result >= 0)
    result = avcodec_open2 (codec, NULL, &settings);
  av_dict_free (&settings);
  return result;
}

/* Whether the packets will be thrown away. */
static gboolean
is_given_up (Gops *self)
{
  return g_atomic_int_get (&self->is_closing) || signals_have_second ();
}

/* Encodes @frame, or with NULL what is left. */
static gint
encode (
    Gops *self, AVCodecContext *codec, const AVFrame *frame, GQueue *packets)
{
  gint result = avcodec_send_frame (codec, frame);

  while (result >= 0 && !is_given_up (self)) {
    AVPacket *packet = av_packet_alloc ();

    result = packet ? avcodec_receive_packet (codec, packet) : AVERROR (ENOMEM);
    if (result >= 0) {
      g_queue_push_tail (packets, packet);
      g_atomic_int_inc (&self->n_encoded);
    } else {
      av_packet_free (&packet);
    }
  }
  return result == AVERROR (EAGAIN) || result == AVERROR_EOF ? 0 : result;
}

/* Encodes at least one frame, so that an interrupted video is not empty. */
static void
run_gop (gpointer job, gpointer data)
{
  Gops *self = data;
  Gop *gop = job;
  AVCodecContext *codec;

  if (is_given_up (self))
    return;
  codec = avcodec_alloc_context3 (self->track->codec->codec);
  gop->result = codec ? open_encoder (self, codec) : AVERROR (ENOMEM);
  while (gop->result >= 0 && gop->frames.length > 0) {
    AVFrame *frame = g_queue_pop_head (&gop->frames);

    gop->result = encode (self, codec, frame, &gop->packets);
    av_frame_free (&frame);
    if (signals_get_first () || is_given_up (self))
      break;
  }
  if (gop->result >= 0 && !is_given_up (self))
    gop->result = encode (self, codec, NULL, &gop->packets);
  avcodec_free_context (&codec);
}

/* Counts the work of all encoders, though it is written only group by group. */
static void
show_progress (gpointer data)
{
  Gops *self = data;
  guint n_encoded = g_atomic_int_get (&self->n_encoded);

  writer_report_progress (self->writer,
      libav_to_clock_time (
          n_encoded, av_inv_q (self->track->codec->framerate)));
}

static gboolean
write_gop (gpointer job, gpointer data)
{
  Gops *self = data;
  Gop *gop = job;

  if (!libav_check (gop->result, self->track->name) ||
      !signals_allow_finishing ())
    return FALSE;
  /* What follows a group that was cut short would leave a gap. */
  if (self->n_dropped > 0) {
    self->n_dropped += gop->packets.length + gop->frames.length;
    return TRUE;
  }
  for (const GList *link = gop->packets.head; link; link = link->next) {
    av_packet_move_ref (self->track->packet, link->data);
    if (!self->func (self->track))
      return FALSE;
  }
  self->n_dropped = gop->frames.length;
  show_progress (self);
  return TRUE;
}

Gops *
gops_new (Track *track, const AVDictionary *settings, TrackPacketFunc func,
    const Writer *writer)
{
  guint n_cores = g_get_num_processors ();
  guint depth = MIN (n_cores, count_gops_that_fit (track->codec) - 1);
  Gops *self = g_new (Gops, 1);

  /* With two threads or more, the last group too has more than one core. */
  *self = (Gops){ .writer = writer,
    .track = track,
    .func = func,
    .parameters = avcodec_parameters_alloc (),
    .n_threads = (gint) (n_cores / depth + 1),
    .jobs = jobs_new (run_gop, write_gop, free_gop, self, depth) };
  jobs_set_waiting_func (self->jobs, show_progress);
  if (libav_check (self->parameters
              ? avcodec_parameters_from_context (self->parameters, track->codec)
              : AVERROR (ENOMEM),
          track->name) &&
      libav_check (av_dict_copy (&self->settings, settings, 0), track->name))
    return self;
  gops_free (self);
  return NULL;
}

void
gops_free (Gops *self)
{
  g_atomic_int_set (&self->is_closing, TRUE);
  jobs_free (self->jobs);
  g_clear_pointer (&self->next, free_gop);
  avcodec_parameters_free (&self->parameters);
  av_dict_free (&self->settings);
  g_free (self);
}

gboolean
gops_add (Gops *self, AVFrame *frame)
{
  AVFrame *taken = av_frame_alloc ();

  if (!taken)
    return libav_check (AVERROR (ENOMEM), self->track->name);
  av_frame_move_ref (taken, frame);
  if (!self->next)
    self->next = g_new0 (Gop, 1);
  g_queue_push_tail (&self->next->frames, taken);
  return self->next->frames.length < GOP_SIZE ||
      jobs_push (self->jobs, g_steal_pointer (&self->next));
}

gboolean
gops_finish (Gops *self, guint64 *n_dropped)
{
  gboolean ok =
      (!self->next || jobs_push (self->jobs, g_steal_pointer (&self->next))) &&
      jobs_finish (self->jobs);

  *n_dropped = self->n_dropped;
  return ok;
}
