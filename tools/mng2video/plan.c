/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan.h"

#include "image/format.h"
#include "module/module.h"
#include "read/sound.h"
#include "report.h"
#include "values.h"

/* A finer grid than the first is replaced by the second. */
#define MAX_GRID_RATE 120
#define USUAL_RATE 60

/* A cut moves to the next frame, which must not be far. */
#define MIN_CUT_RATE 10
#define MAX_RATE_TERM 1000000

/* With one frame and no rate, FFmpeg would take a still for 1000 a second. */
#define LOSSLESS_STILL_DELAY GST_SECOND
#define LATEST_THUMBNAIL (30 * GST_SECOND)

static gboolean
is_instant (const Playlist *playlist)
{
  return !playlist->is_joined && clip_is_instant (playlist->main);
}

/* GST_CLOCK_TIME_NONE if the pictures have no end, or none that is known. */
static GstClockTime
get_animation_end (const Plan *plan)
{
  const Playlist *playlist = plan->playlist;

  return playlist->has_totals && !playlist->is_still && !plan->held
      ? playlist->duration
      : GST_CLOCK_TIME_NONE;
}

static gboolean
cuts_between_frames (const Plan *plan, MngRate rate)
{
  const Options *options = plan->options;

  return !timing_is_on_frame (rate, options->start) ||
      (options->end < get_animation_end (plan) &&
          !timing_is_on_frame (rate, options->end));
}

/* The lowest multiple of @rate that is at least MIN_CUT_RATE. */
static MngRate
multiply_rate (MngRate rate)
{
  guint64 least = (guint64) MIN_CUT_RATE * rate.den;
  guint64 num = (least + rate.num - 1) / rate.num * rate.num;
  guint64 divisor = mng_gcd (num, rate.den);

  return num / divisor > MAX_RATE_TERM
      ? (MngRate){ MIN_CUT_RATE, 1 }
      : (MngRate){ (guint32) (num / divisor), (guint32) (rate.den / divisor) };
}

/* 0/1 if the frames keep their own delays. */
static MngRate
choose_rate (const Plan *plan)
{
  const Options *options = plan->options;
  MngRate grid = plan->playlist->grid;

  if (options->fps_n > 0 && !plan->one_picture)
    return (MngRate){ (guint32) options->fps_n, (guint32) options->fps_d };
  if (!format_has (plan->format, FORMAT_YUV) &&
      options->profile != MNG_ENCODE_VLC)
    return (MngRate){ 0, 1 };
  if (plan->held || grid.num == 0)
    return (MngRate){ STILL_RATE, 1 };
  if (grid.num > (guint64) MAX_GRID_RATE * grid.den)
    return (MngRate){ USUAL_RATE, 1 };
  if (grid.num < (guint64) MIN_CUT_RATE * grid.den &&
      cuts_between_frames (plan, grid))
    return multiply_rate (grid);
  return grid;
}

static gboolean
end_still (const Plan *plan, Interval *asked)
{
  const GArray *cues = plan->playlist->cues;
  const SoundCue *cue = (const SoundCue *) cues->data;
  GstClockTimeDiff end;

  if (GST_CLOCK_TIME_IS_VALID (asked->end))
    return TRUE;
  asked->end = asked->start + STILL_TIME;
  if (cues->len == 0)
    return TRUE;
  if (!module_get ()->sound_find_end (cue, &plan->format->sound, &end))
    return FALSE;
  asked->end = (GstClockTime) MAX (end, 0);
  return asked->start < asked->end ||
      report_error ("%s: the sound ends at %.3f s, before the video starts",
          cue->input->name, (gdouble) end / GST_SECOND);
}

/* Animations and recordings tend to open on an empty picture. Of a long file,
 * the duration is how far the probe got. */
static GstClockTime
choose_thumbnail_time (const Playlist *playlist, GstClockTime end)
{
  if (is_instant (playlist))
    return MAX (playlist->duration, 1) - 1;
  if (!playlist->is_endless)
    end = MIN (end, playlist->duration);
  return MIN (end / 3, LATEST_THUMBNAIL);
}

/* The part that the options ask for, before its cuts move to frames. */
static gboolean
choose_part (const Plan *plan, Interval *asked)
{
  const Options *options = plan->options;
  const Playlist *playlist = plan->playlist;

  *asked = (Interval){ options->start, options->end };
  if (playlist->is_still || plan->held)
    return end_still (plan, asked);
  if (options->thumbnail && options->start == 0)
    asked->start = choose_thumbnail_time (playlist, asked->end);
  return asked->start < get_animation_end (plan) ||
      report_error ("%s: --start is past its end, at %.3f s",
          playlist->is_joined ? "the joined animation"
                              : plan->survey->input.name,
          (gdouble) playlist->duration / GST_SECOND);
}

static Timing
choose_timing (const Plan *plan, Interval asked)
{
  const Format *format = plan->format;
  MngRate tick_rate = plan->playlist->tick_rate;
  GstClockTime end = get_animation_end (plan);
  MngRate rate = choose_rate (plan);

  if (rate.num > 0)
    return timing_for_rate (asked, end, rate, format->max_delay);
  if (plan->playlist->is_still)
    return timing_for_delays (asked, end, (MngRate){ 0, 1 },
        format_has (format, FORMAT_ARCHIVE) ? LOSSLESS_STILL_DELAY
                                            : format->max_delay);
  if (format_has (format, FORMAT_SEQUENCE) && !plan->one_picture)
    return timing_for_files (asked, end, tick_rate);
  return timing_for_delays (asked, end, tick_rate, format->max_delay);
}

static gboolean
plan_time (Plan *plan)
{
  GstClockTime end = get_animation_end (plan);
  Interval asked;

  if (!choose_part (plan, &asked))
    return FALSE;
  plan->timing = choose_timing (plan, asked);
  plan->fps_n = (gint) plan->timing.rate.num;
  plan->fps_d = (gint) plan->timing.rate.den;
  plan->start = plan->timing.part.start;
  plan->stop = plan->timing.part.end;
  plan->reads_to_end = !plan->one_picture &&
      (plan->held || !GST_CLOCK_TIME_IS_VALID (asked.end) ||
          (asked.end > end && asked.end - end >= GST_MSECOND));
  if (plan->start == 0 && plan->stop == end && GST_CLOCK_TIME_IS_VALID (end) &&
      plan->fps_n == 0 && !plan->one_picture)
    plan->n_frames = plan->playlist->frames;
  return TRUE;
}

static guint
count_plays (const Options *options, const Playlist *playlist)
{
  guint plays = survey_count_plays (&playlist->main->survey);

  if (options->loop != 0)
    return options->loop == MNG_LOOP_FOREVER ? PLAYS_FOREVER
                                             : (guint) options->loop;
  if (options->fragment.kind != MNG_FRAGMENT_NONE)
    return 1;
  for (guint i = 0; i < playlist->clips->len; i++) {
    if (survey_count_plays (&playlist_at (playlist, i)->survey) != plays)
      return 1;
  }
  return plays;
}

/* The decoder converts only what has changed, so it makes the YUV unless the
 * picture must be resampled or padded first. At an even scale each source pixel
 * has chroma samples of its own, so converting the small picture is enough. */
static GstVideoFormat
choose_source_of_i420 (const Plan *plan)
{
  const Options *options = plan->options;
  const Playlist *playlist = plan->playlist;
  MngSize size = plan->survey->size;

  if (options->width || options->height || options->aspect_n > 0 ||
      options_reframe (options) || !playlist->inventory.square ||
      !playlist->has_one_size ||
      MIN (size.width, size.height) < plan->format->min_side)
    return GST_VIDEO_FORMAT_RGBA;
  if (options->scale % 2 == 0)
    return GST_VIDEO_FORMAT_Y444;
  return options->scale == 1 && size.width % 2 == 0 && size.height % 2 == 0
      ? GST_VIDEO_FORMAT_I420
      : GST_VIDEO_FORMAT_RGBA;
}

/* Whether each frame of the input becomes one of the same pixels. */
static gboolean
keeps_frames (const Plan *plan)
{
  const Options *options = plan->options;

  return plan->fps_n == 0 && options->scale == 1 && !options->width &&
      !options->height && !options_reframe (options) && !options->sheet;
}

gboolean
plan_copies (const Plan *plan, const Clip *clip)
{
  return format_has (plan->format, FORMAT_PNG) && !plan->deep &&
      clip->survey.inventory.plain_type == (plan->alpha ? MNG_RGBA : MNG_RGB) &&
      keeps_frames (plan);
}

static gboolean
may_remux (const Plan *plan)
{
  const Options *options = plan->options;

  return plan->format == format_find ("mng") && keeps_frames (plan) &&
      !options->has_background && !options->has_profile &&
      options->effort == EFFORT_UNSET && options->quality == QUALITY_UNSET;
}

gboolean
plan_remuxes (const Plan *plan, const Clip *clip)
{
  return plan->remuxes && !clip->survey.footage &&
      clip->survey.summary.signature != MNG_SIGNATURE_PNF &&
      mng_size_equal (clip->survey.size, plan->survey->size) &&
      (plan->options->aspect_n > 0 ||
          clip_has_shape_of (clip, plan->playlist->main));
}

static void
plan_alpha (Plan *plan)
{
  const Options *options = plan->options;
  const Playlist *playlist = plan->playlist;
  gboolean is_opaque = playlist->inventory.plain_type == MNG_RGB;
  /* A sheet has cells to spare. */
  gboolean needs_clear = options->sheet ||
      (options->transparent && (options->pad.width > 0 || playlist->is_joined));

  plan->alpha = options->transparent ||
      (format_has (plan->format, FORMAT_ALPHA) && !options->has_background);
  plan->pads_clear = plan->alpha && (options->transparent || !is_opaque);
  if (format_has (plan->format, FORMAT_PNG) && is_opaque && !needs_clear)
    plan->alpha = plan->pads_clear = FALSE;
}

static void
plan_pixels (Plan *plan)
{
  const Format *format = plan->format;
  const Playlist *playlist = plan->playlist;

  plan_alpha (plan);
  plan->remuxes = may_remux (plan);
  plan->deep = playlist->inventory.deep && format_has (format, FORMAT_DEEP);
  for (guint i = 0; i < playlist->clips->len; i++)
    plan->copies |= plan_copies (plan, playlist_at (playlist, i));

  if (plan->deep)
    plan->decoded_format = GST_VIDEO_FORMAT_RGBA64_BE;
  else if (format->video.name && !format_has (format, FORMAT_YUV))
    plan->decoded_format = GST_VIDEO_FORMAT_BGRA;
  else
    plan->decoded_format = GST_VIDEO_FORMAT_RGBA;
  plan->written_format = plan->decoded_format;
  if (format_has (format, FORMAT_YUV))
    plan->written_format =
        plan->alpha ? GST_VIDEO_FORMAT_A420 : GST_VIDEO_FORMAT_I420;
  if (plan->written_format == GST_VIDEO_FORMAT_I420)
    plan->decoded_format = choose_source_of_i420 (plan);
}

gboolean
plan_make (Plan *plan, const Options *options, const Playlist *playlist)
{
  const Format *format = options->format;
  gboolean is_timed = !format_has (format, FORMAT_SEQUENCE);

  *plan = (Plan){
    .options = options,
    .format = format,
    .playlist = playlist,
    .survey = &playlist->main->survey,
    .one_picture = !is_timed && (options->thumbnail || playlist->is_still),
    .held = (is_timed && playlist->is_still) ||
        (format_has (format, FORMAT_YUV) && is_instant (playlist)),
    .plays = count_plays (options, playlist),
    .padding = options->background,
  };
  if (!plan_time (plan))
    return FALSE;
  plan_pixels (plan);
  return TRUE;
}

Plan
plan_for_looking (const Plan *plan, guint index)
{
  const Playlist *playlist = plan->playlist;
  Interval all = playlist_get_span (playlist, index);

  if (playlist->has_totals)
    all.end = MIN (all.end, MAX (playlist->duration, 1));
  return (Plan){ .options = plan->options,
    .format = plan->format,
    .playlist = playlist,
    .survey = plan->survey,
    .one_picture = playlist->is_still,
    .timing = timing_for_delays (all, all.end, (MngRate){ 0, 1 }, 0),
    .start = all.start,
    .stop = all.end,
    .reads_to_end = !playlist->is_joined,
    .alpha = TRUE,
    .decoded_format = GST_VIDEO_FORMAT_RGBA };
}

guint64
plan_count_frames (const Plan *plan)
{
  if (plan->fps_n > 0)
    return plan->timing.n_frames;
  if (plan->playlist->is_still)
    return 1;
  return plan->n_frames > 0
      ? plan->n_frames
      : playlist_count_frames (plan->playlist, plan->timing.part);
}

GstClockTime
plan_get_duration (const Plan *plan)
{
  return GST_CLOCK_TIME_IS_VALID (plan->stop) ? plan->stop - plan->start
                                              : GST_CLOCK_TIME_NONE;
}

/* Of a still that is divided into equal frames. */
static MngRate
get_rate_of_still (const Plan *plan)
{
  GstClockTime duration = plan_get_duration (plan);
  guint64 n_frames = timing_count_pieces (&plan->timing, duration);
  gint num, den;

  gst_util_double_to_fraction (
      MIN ((gdouble) n_frames * GST_SECOND / (gdouble) duration, MAX_FPS), &num,
      &den);
  return (MngRate){ (guint32) num, (guint32) den };
}

MngRate
plan_get_rate (const Plan *plan)
{
  if (plan->timing.rate.num > 0)
    return plan->timing.rate;
  return plan->held ? get_rate_of_still (plan) : plan->playlist->rate;
}
