/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/ffv1.h"

#include "read/video.h"
#include "scaler.h"

/* Slices let FFV1 use several cores, and it takes no huge ones. But each costs
 * some bytes, and very thin ones lose their pixels. */
#define SLICE_PIXELS (128 << 10)
#define MIN_SLICE_SIDE 16
#define MAX_SLICES_ACROSS 16

#define SAMPLES_PER_EFFORT 8

/* The range coder saves a third on busy pictures, but needs several times the
 * bytes for flat ones. A file can have only one coder. The first is the
 * default. */
static const gchar *const coders[] = { "coder=rice", "coder=range_tab",
  "coder=range_tab:context=1" };

#define N_CODERS G_N_ELEMENTS (coders)

typedef struct
{
  Track track; /* with no muxer */
  guint64 size; /* of its packets so far */
} Trial;

/* With only key frames, damage to an archive costs one frame, or one slice. */
static void
choose_slices (AVCodecContext *codec)
{
  gint most = MIN (
      MIN (codec->width, codec->height) / MIN_SLICE_SIDE, MAX_SLICES_ACROSS);
  gint64 pixels = (gint64) codec->width * codec->height;
  gint across = 2;

  while (across < most && pixels / across / across > SLICE_PIXELS)
    across++;
  codec->gop_size = 1;
  codec->level = across <= most ? 3 : 1;
  codec->slices = across <= most ? across * across : 0;
}

static gboolean
start_trial (Trial *trial, const AVCodecContext *model, const gchar *coder,
    const gchar *name)
{
  Track *track = &trial->track;
  AVDictionary *settings = NULL;
  gboolean ok;

  *track = (Track){ .name = name,
    .codec = avcodec_alloc_context3 (model->codec),
    .packet = av_packet_alloc (),
    .frame = av_frame_alloc () };
  if (!track->codec || !track->packet || !track->frame)
    return libav_check (AVERROR (ENOMEM), name);
  track->codec->width = model->width;
  track->codec->height = model->height;
  track->codec->pix_fmt = model->pix_fmt;
  track->codec->time_base = model->time_base;
  track->codec->thread_count = model->thread_count;
  choose_slices (track->codec);
  ok = libav_add_settings (&settings, coder) &&
      libav_check (avcodec_open2 (track->codec, NULL, &settings), name);
  av_dict_free (&settings);
  return ok;
}

static gboolean
count_packet (Track *track)
{
  ((Trial *) track)->size += (guint) track->packet->size;
  return TRUE;
}

/* A recording tends to start with empty screens, so the samples are spread over
 * all of it. One with no known end is sampled once a second. */
static Plan
plan_samples (const Plan *plan, guint count)
{
  Interval part = plan->timing.part;
  Plan sampling = *plan;

  if (!GST_CLOCK_TIME_IS_VALID (part.end))
    part.end = part.start + count * GST_SECOND;
  sampling.timing = timing_for_rate (part, part.end,
      (MngRate){ count * 1000,
          (guint32) CLAMP (
              (part.end - part.start) / GST_MSECOND, count, G_MAXINT32) },
      0);
  sampling.start = sampling.timing.part.start;
  sampling.reads_to_end = FALSE;
  return sampling;
}

static gboolean
run_trials (Trial *trials, const Plan *plan)
{
  Plan sampling = plan_samples (plan,
      SAMPLES_PER_EFFORT * (options_get_effort (plan->options) - USUAL_EFFORT));
  g_autoptr (Scaler) scaler = scaler_new (plan, FALSE);
  g_auto (Video) video = { 0 };
  gboolean ok = video_open (&video, &sampling, VIDEO_REPORTS_ERRORS);

  for (gint64 n = 0; ok; n++) {
    g_autoptr (Frame) frame = NULL;

    if (!(ok = video_read (&video, &frame)) || !frame)
      break;
    ok = scaler_apply (scaler, frame);
    for (Trial *trial = trials; ok && trial < trials + N_CODERS; trial++)
      ok = track_fill_frame (&trial->track, frame->picture, n) &&
          track_encode (&trial->track, trial->track.frame, count_packet);
  }
  return ok;
}

gboolean
ffv1_set_up (AVCodecContext *codec, AVDictionary **settings, const Plan *plan,
    const gchar *name)
{
  Trial trials[N_CODERS] = { 0 };
  gboolean ok = TRUE;
  guint best = 0;

  choose_slices (codec);
  if (options_get_effort (plan->options) <= USUAL_EFFORT)
    return TRUE;
  for (guint i = 0; ok && i < N_CODERS; i++)
    ok = start_trial (&trials[i], codec, coders[i], name);
  ok = ok && run_trials (trials, plan);
  for (guint i = 0; i < N_CODERS; i++) {
    if (trials[i].size < trials[best].size)
      best = i;
    track_clear (&trials[i].track);
  }
  return ok && libav_add_settings (settings, coders[best]);
}
