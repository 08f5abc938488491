/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "convert.h"

#include <string.h>

#include "encode.h"
#include "feed.h"
#include "report.h"
#include "signals.h"

#define POLL_TIME (100 * GST_MSECOND)

typedef struct
{
  Plan *plan;
  GstElement *pipeline;
  Feed video, sound;
  GstClockTime start_time; /* by the system's clock */
} Conversion;

static gboolean
is_from (GstMessage *message, const Feed *feed)
{
  return feed->bin &&
      gst_object_has_as_ancestor (message->src, GST_OBJECT (feed->bin));
}

static void
report_message (const Conversion *self, GstMessage *message)
{
  const Options *options = self->plan->options;
  gboolean fatal = GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;
  const gchar *subject = options->output, *lead = "";
  g_autofree gchar *debug = NULL;
  g_autoptr (GError) error = NULL;
  const gchar *detail;

  (fatal ? gst_message_parse_error : gst_message_parse_warning) (
      message, &error, &debug);
  /* The first line is a place in the source code. */
  detail = debug ? strchr (debug, '\n') : NULL;
  if (is_from (message, &self->video)) {
    subject = options->input;
  } else if (is_from (message, &self->sound)) {
    subject = options->audio;
    lead = fatal ? "no sound can be read from it: " : "";
    detail = NULL;
  }
  if (fatal)
    report_error ("%s: %s%s%s%s%s", subject, lead, error->message,
        detail ? " (" : "", detail ? detail + 1 : "", detail ? ")" : "");
  else if (subject != options->audio)
    report_warning ("%s: %s", subject, error->message);
}

static void
steer (Conversion *self)
{
  const Plan *plan = self->plan;
  FeedState video = feed_get_state (&self->video);

  /* The sound may be ahead, and the two are to end together. */
  if (signals_get_first ()) {
    GstClockTime end =
        MAX (video.reached, feed_get_state (&self->sound).reached);

    feed_cut (&self->sound, end);
    feed_cut (&self->video, end);
  }
  report_progress (MAX (video.reached, plan->start) - plan->start,
      GST_CLOCK_TIME_IS_VALID (plan->stop) ? plan->stop - plan->start
                                           : GST_CLOCK_TIME_NONE,
      gst_util_get_timestamp () - self->start_time);
}

/* Goes to @state, and waits for a message of the type @goal. */
static gboolean
run (Conversion *self, GstState state, GstMessageType goal)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  gboolean stuck =
      gst_element_set_state (self->pipeline, state) == GST_STATE_CHANGE_FAILURE;

  while (!signals_insist ()) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (
        bus, POLL_TIME, goal | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

    if (!message && stuck)
      return report_error ("the pipeline does not start");
    if (message && GST_MESSAGE_TYPE (message) == goal)
      return TRUE;
    if (message)
      report_message (self, message);
    if (message && GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
      return FALSE;
    if (state == GST_STATE_PLAYING)
      steer (self);
  }
  return report_error ("interrupted again; nothing is kept");
}

static gboolean
open_inputs (Conversion *self)
{
  GstBin *bin = GST_BIN (self->pipeline);
  const gchar *audio = self->plan->options->audio;
  gint64 duration;

  if (!feed_open_video (&self->video, bin, self->plan) ||
      (audio &&
          !(survey_check_readable (audio) &&
              feed_open_sound (&self->sound, bin, self->plan))) ||
      !run (self, GST_STATE_PAUSED, GST_MESSAGE_ASYNC_DONE))
    return FALSE;
  if (!audio ||
      !gst_pad_query_duration (self->sound.pad, GST_FORMAT_TIME, &duration))
    duration = -1;
  return plan_fit_sound (self->plan, (GstClockTime) duration);
}

static gboolean
write_output (Conversion *self, const Target *target)
{
  const Plan *plan = self->plan;
  GstElement *video, *sound;

  if (!encode_build (GST_BIN (self->pipeline), plan, target, &video, &sound))
    return FALSE;
  if (plan->one_picture)
    feed_cut (&self->video, 0);
  self->video.follower = &self->sound;
  self->start_time = gst_util_get_timestamp ();
  if (gst_element_set_state (self->pipeline, GST_STATE_PAUSED) !=
      GST_STATE_CHANGE_FAILURE) {
    if (sound && !feed_start (&self->sound, sound, plan))
      return report_error ("%s: cannot seek in it", plan->options->audio);
    if (!feed_start (&self->video, video, plan))
      return report_error ("%s: cannot seek in it", plan->options->input);
  }
  return run (self, GST_STATE_PLAYING, GST_MESSAGE_EOS);
}

static gboolean
finish (const Plan *plan, Target *target, FeedState video)
{
  guint64 n_files = target->numbered ? video.n_buffers : 1;
  g_autofree gchar *first = target_get_path (target, 1);
  g_autofree gchar *last = target_get_path (target, n_files);

  if (video.n_buffers == 0)
    return report_error ("%s: no frame to convert", plan->options->input);
  if (!target_commit (target, n_files))
    return FALSE;
  if (signals_get_first ())
    report_warning ("interrupted; the part converted so far is kept");
  if (n_files > 1)
    report_result ("Wrote %s to %s", first, last);
  else if (plan->options->format->muxer.factory)
    report_result ("Wrote %s: %dx%d, %.3f s", first, plan->width, plan->height,
        (gdouble) (video.reached - plan->start) / GST_SECOND);
  else
    report_result ("Wrote %s", first);
  return TRUE;
}

gboolean
convert (Plan *plan)
{
  Conversion self = { .plan = plan, .pipeline = gst_pipeline_new (NULL) };
  g_auto (Target) target = { 0 };
  gboolean ok;

  feed_init (&self.video);
  feed_init (&self.sound);
  ok = target_init (&target, plan) && open_inputs (&self);
  /* Until now a signal could end the program and leave nothing behind. */
  signals_catch ();
  ok = ok && target_open (&target) && write_output (&self, &target);
  gst_element_set_state (self.pipeline, GST_STATE_NULL);
  gst_object_unref (self.pipeline);
  ok = ok && finish (plan, &target, feed_get_state (&self.video));
  feed_clear (&self.video);
  feed_clear (&self.sound);
  return ok;
}
