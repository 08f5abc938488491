/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan.h"

#include "image/format.h"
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
#define STILL_RATE 10
#define STILL_TIME (3 * GST_SECOND)
#define LATEST_THUMBNAIL (30 * GST_SECOND)

/* Pictures that are built up in a few ticks, too fast to be seen. */
static gboolean
is_instant (const Survey *survey)
{
  return survey->has_totals && survey->duration < GST_SECOND / USUAL_RATE;
}

/* GST_CLOCK_TIME_NONE if the pictures have no end, or none that is known. */
static GstClockTime
get_animation_end (const Plan *plan)
{
  const Survey *survey = plan->survey;

  return survey->has_totals && !survey->schedule.still && !plan->held
      ? survey->duration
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
  MngRate rate, grid;

  if (options->fps_n > 0 && !plan->one_picture)
    return (MngRate){ (guint32) options->fps_n, (guint32) options->fps_d };
  if (!format_has (plan->format, FORMAT_YUV))
    return (MngRate){ 0, 1 };
  mng_schedule_get_rates (&plan->survey->schedule, &rate, &grid);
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
end_still (const Plan *plan, const Input *audio, Interval *asked)
{
  if (GST_CLOCK_TIME_IS_VALID (asked->end))
    return TRUE;
  asked->end = asked->start + STILL_TIME;
  if (audio && !sound_measure (audio, &plan->format->sound, &asked->end))
    return FALSE;
  return !audio || asked->start < asked->end ||
      report_error ("%s: the sound ends at %.3f s, before the video starts",
          audio->name, (gdouble) asked->end / GST_SECOND);
}

/* Of a file that was only probed, that is how far the probe got. */
static GstClockTime
get_known_length (const Survey *survey)
{
  return survey->schedule.passes == MNG_PASSES_ENDLESS ? GST_CLOCK_TIME_NONE
                                                       : survey->duration;
}

/* The part that the options ask for, before its cuts move to frames. */
static gboolean
choose_part (const Plan *plan, const Input *audio, Interval *asked)
{
  const Options *options = plan->options;
  const Survey *survey = plan->survey;

  *asked = (Interval){ options->start, options->end };
  if (survey->schedule.still || plan->held)
    return end_still (plan, audio, asked);
  /* Animations and recordings tend to open on an empty picture. */
  if (options->thumbnail && options->start == 0)
    asked->start = is_instant (survey)
        ? MAX (survey->duration, 1) - 1
        : MIN (MIN (get_known_length (survey), asked->end) / 3,
              LATEST_THUMBNAIL);
  return asked->start < get_animation_end (plan) ||
      report_error ("%s: --start is past its end, at %.3f s",
          survey->input.name, (gdouble) survey->duration / GST_SECOND);
}

static Timing
choose_timing (const Plan *plan, Interval asked)
{
  const Format *format = plan->format;
  const MngSchedule *schedule = &plan->survey->schedule;
  GstClockTime end = get_animation_end (plan);
  MngRate rate = choose_rate (plan);

  if (rate.num > 0)
    return timing_for_rate (asked, end, rate, format->max_delay);
  if (schedule->still)
    return timing_for_delays (asked, end, (MngRate){ 0, 1 },
        format->muxer ? LOSSLESS_STILL_DELAY : format->max_delay);
  if (format_has (format, FORMAT_SEQUENCE) && !plan->one_picture)
    return timing_for_files (asked, end, schedule->rate);
  return timing_for_delays (asked, end, schedule->rate, format->max_delay);
}

static gboolean
plan_time (Plan *plan, const Input *audio)
{
  const Survey *survey = plan->survey;
  GstClockTime end = get_animation_end (plan);
  Interval asked;

  if (!choose_part (plan, audio, &asked))
    return FALSE;
  plan->timing = choose_timing (plan, asked);
  plan->fps_n = (gint) plan->timing.rate.num;
  plan->fps_d = (gint) plan->timing.rate.den;
  plan->start = plan->timing.part.start;
  plan->stop = plan->timing.part.end;
  plan->reads_to_end = !plan->one_picture && !survey->has_next_file &&
      (plan->held || !GST_CLOCK_TIME_IS_VALID (asked.end) ||
          (asked.end > end && asked.end - end >= GST_MSECOND));
  if (plan->start == 0 && plan->stop == end && GST_CLOCK_TIME_IS_VALID (end) &&
      plan->fps_n == 0 && !plan->one_picture)
    plan->n_frames = survey->frames;
  return TRUE;
}

static guint
count_plays (const Options *options, const Survey *survey)
{
  const MngTerm *term = &survey->summary.term;

  if (options->loop != 0)
    return options->loop == MNG_LOOP_FOREVER ? PLAYS_FOREVER
                                             : (guint) options->loop;
  if (options->fragment.kind != MNG_FRAGMENT_NONE)
    return 1;
  if (survey->inventory.endless)
    return PLAYS_FOREVER;
  if (!term->repeats || term->delay >= MNG_INFINITY)
    return 1;
  return term->count >= MNG_INFINITY ? PLAYS_FOREVER : term->count;
}

/* The decoder converts only what has changed, so it makes the YUV unless the
 * picture must be resampled or padded first. At an even scale each source pixel
 * has chroma samples of its own, so converting the small picture is enough. */
static GstVideoFormat
choose_source_of_i420 (const Plan *plan)
{
  const Options *options = plan->options;
  const Survey *survey = plan->survey;
  MngSize size = survey->size;

  if (options->width || options->height || options->aspect_n > 0 ||
      !survey->inventory.square || survey->summary.sizes.count > 1 ||
      MIN (size.width, size.height) < plan->format->min_side)
    return GST_VIDEO_FORMAT_RGBA;
  if (options->scale % 2 == 0)
    return GST_VIDEO_FORMAT_Y444;
  return options->scale == 1 && size.width % 2 == 0 && size.height % 2 == 0
      ? GST_VIDEO_FORMAT_I420
      : GST_VIDEO_FORMAT_RGBA;
}

static void
plan_pixels (Plan *plan)
{
  const Options *options = plan->options;
  const Format *format = plan->format;
  const MngInventory *inventory = &plan->survey->inventory;

  plan->alpha = options->transparent ||
      (format_has (format, FORMAT_ALPHA) && !options->has_background);
  plan->deep = inventory->deep && format_has (format, FORMAT_DEEP);
  if (format_has (format, FORMAT_PNG) && inventory->plain_type != 0) {
    plan->alpha &= inventory->plain_type == MNG_RGBA;
    plan->copies = plan->alpha == (inventory->plain_type == MNG_RGBA) &&
        plan->fps_n == 0 && options->scale == 1 && !options->width &&
        !options->height;
  }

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
plan_make (Plan *plan, const Options *options, const Survey *survey,
    const Input *audio)
{
  const Format *format = options->format;
  gboolean is_timed = !format_has (format, FORMAT_SEQUENCE);

  *plan = (Plan){
    .options = options,
    .format = format,
    .survey = survey,
    .one_picture = !is_timed && (options->thumbnail || survey->schedule.still),
    .held = (is_timed && survey->schedule.still) ||
        (format_has (format, FORMAT_YUV) && is_instant (survey)),
    .plays = count_plays (options, survey),
    .has_background = options->has_background,
    .background = options->background,
  };
  if (!plan_time (plan, audio))
    return FALSE;
  plan_pixels (plan);
  return TRUE;
}

Plan
plan_for_looking (const Plan *plan)
{
  const Survey *survey = plan->survey;
  Interval all = { 0,
    survey->has_totals ? MAX (survey->duration, 1) : GST_CLOCK_TIME_NONE };

  return (Plan){ .options = plan->options,
    .format = plan->format,
    .survey = survey,
    .one_picture = survey->schedule.still,
    .timing = timing_for_delays (all, all.end, (MngRate){ 0, 1 }, 0),
    .stop = all.end,
    .reads_to_end = !survey->has_next_file,
    .alpha = TRUE,
    .decoded_format = GST_VIDEO_FORMAT_RGBA };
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
  MngRate rate = plan->timing.rate, grid;

  if (rate.num > 0)
    return rate;
  if (plan->held)
    return get_rate_of_still (plan);
  mng_schedule_get_rates (&plan->survey->schedule, &rate, &grid);
  return rate;
}
