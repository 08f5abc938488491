/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan.h"

#include "report.h"

/* mp4mux and webmmux take nothing smaller, and x264 nothing larger. */
#define MIN_SUBSAMPLED_SIDE 16
#define MAX_SIDE 16384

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

static gboolean
plan_size (Plan *plan, const MngSummary *summary)
{
  const Options *options = plan->options;
  guint64 width = (guint64) summary->width * (guint) options->scale;
  guint64 height = (guint64) summary->height * (guint) options->scale;

  if (MAX (width, height) > MAX_SIDE &&
      (options->scale > 1 || options->format->subsampled))
    return report_error ("the output would be %" G_GUINT64_FORMAT
                         "x%" G_GUINT64_FORMAT ", and the limit is %d a side",
        width, height, MAX_SIDE);
  plan->width = (gint) width;
  plan->height = (gint) height;
  if (options->format->subsampled) {
    plan->width = MAX (GST_ROUND_UP_2 (plan->width), MIN_SUBSAMPLED_SIDE);
    plan->height = MAX (GST_ROUND_UP_2 (plan->height), MIN_SUBSAMPLED_SIDE);
  }
  plan->resized = (guint) plan->width != summary->width ||
      (guint) plan->height != summary->height;
  return TRUE;
}

static void
plan_rate (Plan *plan, const MngSchedule *schedule)
{
  const Options *options = plan->options;
  MngRate rate, grid;

  if (options->fps_n > 0 || !(options->format->subsampled || plan->held)) {
    plan->fps_n = plan->one_picture ? 0 : options->fps_n;
    plan->fps_d = options->fps_d;
    return;
  }
  mng_schedule_get_rates (schedule, &rate, &grid);
  if (!options->format->subsampled)
    grid = (MngRate){ LOSSLESS_STILL_RATE, 1 };
  else if (plan->held || grid.num == 0)
    grid = (MngRate){ STILL_RATE, 1 };
  else if (grid.num > (guint64) MAX_GRID_RATE * grid.den)
    grid = (MngRate){ USUAL_RATE, 1 };
  plan->fps_n = (gint) grid.num;
  plan->fps_d = (gint) grid.den;
}

static gboolean
plan_span (Plan *plan, const Survey *survey)
{
  const Options *options = plan->options;

  plan->start = options->start;
  plan->stop = options->end;
  if (survey->schedule.still || plan->held)
    return TRUE;
  /* Animations and recordings tend to open on an empty picture. */
  if (options->thumbnail && options->start == 0)
    plan->start = is_instant (survey)
        ? MAX (survey->duration, 1) - 1
        : MIN (MIN (survey->duration, plan->stop) / 3, LATEST_THUMBNAIL);
  if (!survey->has_totals)
    return TRUE;
  plan->stop = MIN (plan->stop, survey->duration);
  return plan->start < plan->stop ||
      report_error ("%s: --start is past its end, at %.3f s", options->input,
          (gdouble) survey->duration / GST_SECOND);
}

gboolean
plan_make (Plan *plan, const Options *options, const Survey *survey)
{
  gboolean is_video = options->format->muxer.factory != NULL;

  *plan = (Plan){
    .options = options,
    .one_picture = !is_video && (options->thumbnail || survey->schedule.still),
    .held = (is_video && survey->schedule.still) ||
        (options->format->subsampled && is_instant (survey)),
  };
  plan_rate (plan, &survey->schedule);
  return plan_size (plan, &survey->summary) && plan_span (plan, survey);
}

gboolean
plan_fit_sound (Plan *plan, GstClockTime duration)
{
  if (duration <= plan->start)
    return report_error (
        "%s: the sound ends at %.3f s, before the video starts",
        plan->options->audio, (gdouble) duration / GST_SECOND);
  if (plan->held && !GST_CLOCK_TIME_IS_VALID (plan->stop))
    plan->stop = GST_CLOCK_TIME_IS_VALID (duration) ? duration
                                                    : plan->start + STILL_TIME;
  return TRUE;
}
