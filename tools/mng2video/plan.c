/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan.h"

#include "image/format.h"
#include "read/sound.h"
#include "report.h"

/* A finer grid than the first is replaced by the second. */
#define MAX_GRID_RATE 120
#define USUAL_RATE 60

/* With one frame and no rate, FFmpeg would take a still for 1000 a second. */
#define LOSSLESS_STILL_RATE 1
#define STILL_RATE 10
#define STILL_TIME (3 * GST_SECOND)
#define LATEST_THUMBNAIL (30 * GST_SECOND)

/* Pictures that are built up in a few ticks, too fast to be seen. */
static gboolean
is_instant (const Survey *survey)
{
  return survey->has_totals && survey->duration < GST_SECOND / USUAL_RATE;
}

static void
plan_rate (Plan *plan)
{
  const Options *options = plan->options;
  gboolean is_yuv = format_has (plan->format, FORMAT_YUV);
  MngRate rate, grid;

  if (options->fps_n > 0 || !(is_yuv || (plan->held && plan->format->muxer))) {
    plan->fps_n = plan->one_picture ? 0 : options->fps_n;
    plan->fps_d = options->fps_d;
    return;
  }
  mng_schedule_get_rates (&plan->survey->schedule, &rate, &grid);
  if (!is_yuv)
    grid = (MngRate){ LOSSLESS_STILL_RATE, 1 };
  else if (plan->held || grid.num == 0)
    grid = (MngRate){ STILL_RATE, 1 };
  else if (grid.num > (guint64) MAX_GRID_RATE * grid.den)
    grid = (MngRate){ USUAL_RATE, 1 };
  plan->fps_n = (gint) grid.num;
  plan->fps_d = (gint) grid.den;
}

static gboolean
plan_still_span (Plan *plan, const Input *audio)
{
  if (!plan->held || GST_CLOCK_TIME_IS_VALID (plan->stop))
    return TRUE;
  plan->stop = plan->start + STILL_TIME;
  if (audio && !sound_measure (audio, &plan->format->sound, &plan->stop))
    return FALSE;
  return !audio || plan->start < plan->stop ||
      report_error ("%s: the sound ends at %.3f s, before the video starts",
          audio->name, (gdouble) plan->stop / GST_SECOND);
}

static gboolean
plan_span (Plan *plan, const Input *audio)
{
  const Options *options = plan->options;
  const Survey *survey = plan->survey;

  plan->start = options->start;
  plan->stop = options->end;
  if (survey->schedule.still || plan->held)
    return plan_still_span (plan, audio);
  /* Animations and recordings tend to open on an empty picture. */
  if (options->thumbnail && options->start == 0)
    plan->start = is_instant (survey)
        ? MAX (survey->duration, 1) - 1
        : MIN (MIN (survey->duration, plan->stop) / 3, LATEST_THUMBNAIL);
  if (!survey->has_totals)
    return TRUE;
  plan->stop = MIN (plan->stop, survey->duration);
  if (plan->start == 0 && plan->stop == survey->duration && plan->fps_n == 0 &&
      !plan->one_picture)
    plan->n_frames = survey->frames;
  return plan->start < plan->stop ||
      report_error ("%s: --start is past its end, at %.3f s",
          survey->input.name, (gdouble) survey->duration / GST_SECOND);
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
  const Inventory *inventory = &plan->survey->inventory;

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
  };
  plan_rate (plan);
  plan_pixels (plan);
  return plan_span (plan, audio);
}

GstClockTime
plan_get_duration (const Plan *plan)
{
  return GST_CLOCK_TIME_IS_VALID (plan->stop) ? plan->stop - plan->start
                                              : GST_CLOCK_TIME_NONE;
}

MngRate
plan_get_rate (const Plan *plan)
{
  MngRate rate = { (guint32) plan->fps_n, (guint32) plan->fps_d }, grid;

  if (plan->fps_n == 0)
    mng_schedule_get_rates (&plan->survey->schedule, &rate, &grid);
  return rate;
}
