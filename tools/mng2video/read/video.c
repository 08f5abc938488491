/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/video.h"

#include "common/gstmngcontext.h"
#include "common/gstmngdecodedmeta.h"
#include "report.h"
#include "signals.h"

/* Decoded frames that wait count against the decoder's memory limit. */
#define MAX_WAITING_FRAMES 4
#define MAX_WAITING_PIXELS (8 << 20)

/* A time in a joined clip is off by less than this on the playlist's clock. */
#define CLOCK_ERROR GST_USECOND

static void
add_demuxer (Video *video)
{
  const Survey *survey = &video->clip->survey;
  g_autoptr (GstContext) context =
      gst_mng_index_context_new (survey->index, survey->input.base);
  Chain *chain = &video->feed.chain;

  chain_add (chain, "mngdemux", "interactive", "never", NULL);
  if (!chain->failed)
    gst_element_set_context (chain->last, context);
}

static void
add_decoder (Video *video)
{
  const Plan *plan = video->plan;
  const Options *options = plan->options;
  const gchar *own_background = plan->alpha ? "transparent" : "file";
  gboolean on_white = video->clip->on_white;
  Chain *chain = &video->feed.chain;

  chain_add (chain, "mngdec", "background",
      options->has_background || on_white ? "color" : own_background,
      "repeat-frames", "never", NULL);
  chain_set (chain, "background-color",
      0xff000000 | (on_white ? WHITE : options->background), "color-management",
      !options->keeps_samples, NULL);
}

static GstCaps *
make_caps (const Plan *plan)
{
  GstCaps *caps = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      gst_video_format_to_string (plan->decoded_format), NULL);
  guint height = plan->survey->size.height * plan->options->scale;

  if (GST_VIDEO_FORMAT_INFO_IS_YUV (
          gst_video_format_get_info (plan->decoded_format)))
    gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING,
        format_get_matrix (plan->format, height) == GST_VIDEO_COLOR_MATRIX_BT709
            ? GST_VIDEO_COLORIMETRY_BT709
            : GST_VIDEO_COLORIMETRY_BT601,
        NULL);
  return caps;
}

/* Whether the last picture stays for as long as the output lasts. */
static gboolean
holds_last_frame (const Plan *plan)
{
  return plan->held || plan->playlist->is_still;
}

/* Whether the clip is decoded until the demuxer ends it, so that what is wrong
 * with its end is heard of. It would go on into a file that follows. */
static gboolean
reads_to_end (const Video *video)
{
  const Plan *plan = video->plan;

  return video->clip->survey.next_file == 0 &&
      (plan->reads_to_end ||
          playlist_get_span (plan->playlist, video->turn).end < plan->stop);
}

/* In the times of the clip's own file. */
static Interval
choose_decoded_part (const Video *video)
{
  const Plan *plan = video->plan;
  GstClockTime duration = MAX (video->clip->survey.duration, 1);
  GstClockTime start = playlist_get_span (plan->playlist, video->turn).start;
  Interval part = timing_get_needed (&plan->timing);

  if (holds_last_frame (plan) || video->clip->is_held)
    part = (Interval){ 0, duration };
  else if (plan->playlist->is_joined)
    part = (Interval){ MIN (part.start - MIN (part.start, start + CLOCK_ERROR),
                           duration - 1),
      MIN (MAX (part.end, start) - start + CLOCK_ERROR, duration) };
  /* Without a stop there may be no need to seek. */
  if (reads_to_end (video) || (plan->one_picture && holds_last_frame (plan)))
    part.end = GST_CLOCK_TIME_NONE;
  /* With one, the decoder does not work ahead on frames that nobody wants. */
  else if (plan->one_picture)
    part.end = MIN (part.end, part.start + GST_MSECOND);
  return part;
}

static void
open_footage (Video *video, GstClockTime start)
{
  const Plan *plan = video->plan;
  const Survey *survey = &video->clip->survey;

  video->lead_in = NULL;
  video->projector = projector_new (survey->footage,
      &(ProjectorSettings){ .start = start,
          .passes = survey->schedule.passes,
          .deep = plan->deep,
          .is_opaque = plan->options->has_background,
          .background = plan->options->background,
          .hides_warnings = video->feed.hides_warnings });
}

/* Starts a pipeline for the clip of this turn. */
static gboolean
open_clip (Video *video)
{
  const Playlist *playlist = video->plan->playlist;
  const Survey *survey = &video->clip->survey;
  guint64 n_waiting =
      MAX_WAITING_PIXELS / ((guint64) survey->size.width * survey->size.height);
  Interval part = choose_decoded_part (video);
  g_autoptr (GstCaps) caps = make_caps (video->plan);
  Feed *feed = &video->feed;

  video->n_images = video->n_damaged_images = 0;
  feed_clear (feed);
  feed_init (feed, &survey->input);
  feed->hides_warnings = video->reports != VIDEO_REPORTS_ALL ||
      video->turn > video->first_turn + playlist->clips->len;
  feed->hides_errors = video->reports == VIDEO_REPORTS_NOTHING;
  g_clear_pointer (&video->projector, projector_free);
  if (survey->footage) {
    open_footage (video, part.start);
    return TRUE;
  }
  add_demuxer (video);
  video->lead_in =
      !feed->chain.failed && plan_remuxes (video->plan, video->clip)
      ? lead_in_watch (feed->chain.last, part.start)
      : NULL;
  feed_skip_preroll_frame (feed, part.start, part.end);
  add_decoder (video);
  return feed_preroll (feed, caps, CLAMP (n_waiting, 1, MAX_WAITING_FRAMES)) &&
      feed_play (feed, part.start, part.end);
}

gboolean
video_open (Video *video, const Plan *plan, VideoReports reports)
{
  video->plan = plan;
  video->reports = reports;
  pacer_init (&video->pacer, &plan->timing);
  video->turn = video->first_turn =
      playlist_find_turn (plan->playlist, plan->start);
  video->clip = playlist_get_clip (plan->playlist, video->turn);
  return open_clip (video);
}

void
video_clear (Video *video)
{
  g_clear_pointer (&video->latest, frame_free);
  g_clear_pointer (&video->projector, projector_free);
  feed_clear (&video->feed);
}

/* A repeat gets the very picture of the frame @before, which tells the later
 * steps that their work on it is done. */
static Picture *
get_picture (GstSample *sample, MngRect changed, const Frame *before)
{
  g_autoptr (Picture) picture = picture_from_sample (sample);

  if (picture && before && mng_rect_is_empty (changed) &&
      gst_video_info_is_equal (&picture->info, &before->picture->info))
    return picture_ref (before->picture);
  return g_steal_pointer (&picture);
}

/* Moves @frame from its clip's times to the playlist's. FALSE if it lies after
 * the clip, as in a file that is still being recorded and has grown since the
 * survey. */
static gboolean
place_frame (const Video *video, Interval *frame)
{
  const Plan *plan = video->plan;
  GstClockTime duration = video->clip->survey.duration;

  if (holds_last_frame (plan) && frame->end >= duration)
    frame->end = GST_CLOCK_TIME_NONE;
  if (plan->playlist->is_joined && frame->start >= MAX (duration, 1))
    return FALSE;
  *frame = playlist_place (plan->playlist, video->turn, *frame);
  return frame->start < plan->stop;
}

/* Takes @picture. */
static void
set_latest (Video *video, Picture *picture, Interval interval)
{
  video->latest = g_new0 (Frame, 1);
  video->latest->picture = picture;
  video->n_decoded++;
  video->decoded = interval.end;
  pacer_add (&video->pacer, interval);
}

static gboolean
take_from_projector (Video *video)
{
  Projection next;

  if (!projector_next (video->projector, &next))
    return FALSE;
  video->n_images += next.n_decoded;
  video->n_damaged_images += next.n_damaged;
  if (next.picture && place_frame (video, &next.interval))
    set_latest (video, next.picture, next.interval);
  else if (next.picture)
    picture_unref (next.picture);
  return TRUE;
}

static gboolean
take_from_feed (Video *video, const Frame *before)
{
  const Plan *plan = video->plan;
  g_autoptr (GstSample) sample = NULL;
  const GstMngDecodedMeta *meta;
  Interval interval;
  Picture *picture;

  video->feed.ends_on_signal = video->has_output;
  if (!feed_pull (&video->feed, &sample))
    return FALSE;
  if (!sample)
    return TRUE;
  meta = gst_buffer_get_mng_decoded_meta (gst_sample_get_buffer (sample));
  interval.start = interval.end = GST_BUFFER_PTS (meta->source);
  if (GST_BUFFER_DURATION_IS_VALID (meta->source))
    interval.end += GST_BUFFER_DURATION (meta->source);
  if (!place_frame (video, &interval))
    return TRUE;
  if (!(picture = get_picture (sample, meta->changed, before)))
    return FALSE;
  set_latest (video, picture, interval);
  /* At a sync point nothing shows through from earlier frames. */
  if (plan->copies && plan_copies (plan, video->clip) && meta->n_damaged == 0 &&
      !GST_BUFFER_FLAG_IS_SET (meta->source, GST_BUFFER_FLAG_DELTA_UNIT))
    video->latest->chunks = gst_buffer_ref (meta->source);
  if (plan_remuxes (plan, video->clip) && meta->n_damaged == 0)
    video->latest->source = gst_buffer_ref (meta->source);
  video->n_images += meta->n_decoded;
  video->n_damaged_images += meta->n_damaged;
  return TRUE;
}

/* Leaves the latest frame NULL at the end of the clip. */
static gboolean
decode_in_clip (Video *video)
{
  g_autoptr (Frame) before = g_steal_pointer (&video->latest);

  if (!reads_to_end (video) &&
      (pacer_is_done (&video->pacer) ||
          video->decoded >=
              playlist_get_span (video->plan->playlist, video->turn).end))
    return TRUE;
  return video->projector ? take_from_projector (video)
                          : take_from_feed (video, before);
}

/* Whether the output goes on into the turn after this one. */
static gboolean
needs_next_turn (const Video *video)
{
  const Plan *plan = video->plan;

  return playlist_get_clip (plan->playlist, video->turn + 1) &&
      !(video->has_output && signals_get_first ()) &&
      (plan->reads_to_end || !pacer_is_done (&video->pacer));
}

/* Leaves the latest frame NULL at the end. */
static gboolean
decode_next (Video *video)
{
  const Playlist *playlist = video->plan->playlist;

  while (decode_in_clip (video)) {
    if (video->latest || !needs_next_turn (video))
      return TRUE;
    if (video->decoded < playlist_get_span (playlist, video->turn).end)
      return report_error ("%s: it has become shorter while it was read",
          video->clip->survey.input.name);
    if (!video_check_images (video))
      return FALSE;
    video->clip = playlist_get_clip (playlist, ++video->turn);
    if (!open_clip (video))
      return FALSE;
  }
  return FALSE;
}

gboolean
video_read (Video *video, Frame **result)
{
  Interval due;

  *result = NULL;
  if (video->has_output && (video->plan->one_picture || signals_get_first ()))
    return TRUE;
  while (!pacer_take (&video->pacer, &due)) {
    if (video->lead_in && video->latest && video->latest->source)
      lead_in_add (video->lead_in, video->latest->source);
    else if (video->latest)
      video->lead_in = NULL;
    if (!decode_next (video))
      return FALSE;
    if (!video->latest)
      return TRUE;
  }
  *result = g_new (Frame, 1);
  **result = (Frame){ .picture = picture_ref (video->latest->picture),
    .clip = video->clip,
    .start = due.start,
    .end = due.end };
  gst_buffer_replace (&(*result)->chunks, video->latest->chunks);
  (*result)->source = g_steal_pointer (&video->latest->source);
  if (video->lead_in && (*result)->source)
    (*result)->lead_in = lead_in_take (video->lead_in, (*result)->source);
  video->lead_in = NULL;
  video->reached = due.end;
  video->has_output = TRUE;
  return TRUE;
}

gboolean
video_check_images (const Video *video)
{
  return video->n_images > 0 || video->n_damaged_images == 0 ||
      report_error ("%s: no picture could be decoded", video->feed.input->name);
}
