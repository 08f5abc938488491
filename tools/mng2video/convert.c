/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "convert.h"

#include "module/module.h"
#include "read/video.h"
#include "report.h"
#include "scaler.h"
#include "signals.h"
#include "visibility.h"
#include "write/writer.h"

/* Browsers show a frame with a shorter delay for a tenth of a second, since
 * they round down to milliseconds and ignore 10 or less. Our times are rounded
 * too. */
#define BROWSERS_SHORTEST_DELAY (11 * GST_MSECOND - GST_USECOND)

typedef struct
{
  Playlist playlist;
  Plan plan;
  Target target;
  Video video;
  Sound sound;
  Scaler *scaler;
  Writer *writer;
  Picture *previous;
  guint64 n_frames; /* given to the writer */
  Coverage coverage; /* of a GIF that keeps alpha */
  guint64 n_short; /* of those, how many a browser would show too long */
  guint64 n_earlier_warnings; /* of other conversions */
} Conversion;

static void
conversion_clear (Conversion *self)
{
  g_clear_pointer (&self->writer, writer_free);
  g_clear_pointer (&self->previous, picture_unref);
  g_clear_pointer (&self->scaler, scaler_free);
  if (self->sound.cues)
    module_get ()->sound_clear (&self->sound);
  video_clear (&self->video);
  target_clear (&self->target);
  playlist_clear (&self->playlist);
}

static gboolean
open_writer (Conversion *self)
{
  const Plan *plan = &self->plan;

  self->scaler = scaler_new (plan, TRUE);
  self->writer = writer_new (
      plan, &self->target, plan->options->audio ? &self->sound : NULL);
  return self->writer != NULL;
}

/* Takes @frame. */
static gboolean
add_frame (Conversion *self, Frame *frame)
{
  if (!scaler_apply (self->scaler, frame)) {
    frame_free (frame);
    return FALSE;
  }
  if (self->plan.alpha && self->plan.format == format_find ("gif") &&
      frame->picture != self->previous)
    coverage_add (&self->coverage, frame->picture);
  frame->previous = self->previous;
  self->previous = picture_ref (frame->picture);
  self->n_frames++;
  self->n_short += frame->end - frame->start < BROWSERS_SHORTEST_DELAY;
  return writer_add (self->writer, frame);
}

static gboolean
check_strict (const Conversion *self)
{
  return report_check_strict (
      self->plan.survey->input.name, self->n_earlier_warnings);
}

/* Takes the first frame, and goes on to the end or to a signal. */
static gboolean
add_frames (Conversion *self, Frame *frame)
{
  while (frame) {
    if (!add_frame (self, frame) || !check_strict (self))
      return FALSE;
    if (!self->writer->reports_progress)
      writer_report_progress (self->writer, self->video.reached);
    if (!video_read (&self->video, &frame))
      return FALSE;
  }
  return TRUE;
}

static gboolean
finish_writer (Conversion *self)
{
  if (!writer_finish (self->writer))
    return FALSE;
  self->n_frames -= self->writer->n_dropped;
  self->video.reached -= self->writer->dropped_time;
  return TRUE;
}

static gboolean
is_near (GstClockTime a, GstClockTime b, GstClockTime tolerance)
{
  return MAX (a, b) - MIN (a, b) <= tolerance;
}

/* The decoder must have given what the survey counted, and the output must hold
 * what the decoder gave. */
static gboolean
check_result (const Conversion *self)
{
  const Plan *plan = &self->plan;
  const Writer *writer = self->writer;
  const Video *video = &self->video;
  gboolean is_whole = !signals_get_first () && !plan->one_picture;
  /* A file whose loops were too long to scan may end before --end. */
  gboolean is_scanned = plan->playlist->is_scanned;
  GstClockTime duration =
      is_whole && is_scanned && GST_CLOCK_TIME_IS_VALID (plan->stop)
      ? plan_get_duration (plan)
      : video->reached;
  GstClockTime written = format_has (plan->format, FORMAT_SEQUENCE)
      ? video->reached
      : writer->duration;
  guint64 n_frames = self->n_frames;

  if (is_whole && plan->n_frames > 0)
    n_frames += plan->n_frames - video->n_decoded;
  return (writer->n_frames == n_frames &&
             is_near (written, duration, writer->tolerance)) ||
      report_error ("%s: it came out as %" G_GUINT64_FORMAT
                    " frames in %.3f s, "
                    "instead of %" G_GUINT64_FORMAT " in %.3f s",
          self->target.name, writer->n_frames, (gdouble) written / GST_SECOND,
          n_frames, (gdouble) duration / GST_SECOND);
}

static void
give_clip_hints (Clip *clip, const Options *options)
{
  Survey *survey = &clip->survey;

  if (clip->on_white)
    report_hint ("%s: it would vanish on black, so it is blended on white; "
                 "--background chooses another colour",
        survey->input.name);
  if (options->dispose == MNG_DISPOSE_AUTO &&
      mng_index_may_pile_up (survey->index, &survey->input.source))
    report_hint ("%s: its frames are drawn over each other; if they leave "
                 "trails, try --dispose background",
        survey->input.name);
  input_release (&survey->input);
}

static void
give_hints (Conversion *self)
{
  const Options *options = self->plan.options;
  const Survey *survey = self->plan.survey;
  MngSize size = survey->size;
  gboolean is_turned = options->rotation % 180 != 0;

  if (options->thumbnail)
    return;
  for (guint i = 0; i < self->playlist.clips->len; i++)
    give_clip_hints (playlist_at (&self->playlist, i), options);
  if (survey->summary.is_recording && options->aspect_n == 0 &&
      (size.width > 2 * size.height || size.height > 2 * size.width))
    report_hint ("%s: %ux%u is hardly the shape of its screen; try --aspect %s",
        survey->input.name, size.width, size.height,
        (size.width > size.height) != is_turned ? "4:3" : "3:4");
  if (format_has (options->format, FORMAT_SHORT_DELAYS) && self->n_short > 1)
    report_hint ("%s: browsers slow down frames of less than 11 ms; --fps 50 "
                 "keeps the pace",
        self->target.name);
}

static void
report_output (const Conversion *self)
{
  const Target *target = &self->target;
  MngSize size = self->plan.shape.padded;
  g_autofree gchar *first = target_get_path (target, 1);
  g_autofree gchar *last = target_get_path (target, target->n_files);

  if (target->is_stream)
    report_end_progress ();
  else if (self->plan.options->sheet)
    report_result ("Wrote %s and %s: %" G_GUINT64_FORMAT " frame%s of %ux%u",
        first, last, self->n_frames, self->n_frames == 1 ? "" : "s", size.width,
        size.height);
  else if (target->n_files > 1)
    report_result ("Wrote %s to %s", first, last);
  else if (format_has (self->plan.format, FORMAT_SEQUENCE) ||
      (self->playlist.is_still &&
          format_has (self->plan.format, FORMAT_REPEATS)))
    report_result ("Wrote %s", first);
  else
    report_result ("Wrote %s: %ux%u, %.3f s", first, size.width, size.height,
        (gdouble) self->video.reached / GST_SECOND);
}

static void
choose_backgrounds (Conversion *self)
{
  for (guint i = 0; i < self->playlist.clips->len; i++)
    playlist_at (&self->playlist, i)->on_white =
        visibility_is_lost_on_black (&self->plan, i);
  if (self->playlist.main->on_white)
    self->plan.padding = WHITE;
}

static gboolean
run (Conversion *self, const Options *options, Guard *guard,
    const gchar *const *inputs, const gchar *output)
{
  Playlist *playlist = &self->playlist;
  Plan *plan = &self->plan;
  g_autoptr (Frame) first = NULL;

  if (!playlist_open (playlist, options, inputs) ||
      !plan_make (plan, options, playlist) ||
      !target_init (&self->target, plan, guard, output))
    return FALSE;
  choose_backgrounds (self);
  if ((options->audio &&
          !module_get ()->sound_open (&self->sound, playlist->cues,
              &plan->format->sound, plan->start)) ||
      !video_open (&self->video, plan, VIDEO_REPORTS_ALL) ||
      !video_read (&self->video, &first))
    return FALSE;
  if (!first)
    return report_error ("%s: no frame to convert", plan->survey->input.name);
  if (!shape_make (&plan->shape, options, playlist, &first->picture->info))
    return FALSE;

  /* Until now a signal could end the program and leave nothing behind. */
  signals_catch ();
  if (!open_writer (self) || !add_frames (self, g_steal_pointer (&first)) ||
      !video_check_images (&self->video) || !finish_writer (self) ||
      !check_result (self))
    return FALSE;
  if (self->coverage.lost > self->coverage.kept)
    report_warning ("%s: GIF has no partly transparent pixels, so most of the "
                    "picture is lost; --background keeps it",
        self->target.name);
  if (signals_get_first ())
    report_warning ("interrupted; the part converted so far is %s",
        options->strict ? "given up" : "kept");
  if (!check_strict (self) || !target_commit (&self->target))
    return FALSE;
  give_hints (self);
  report_output (self);
  return TRUE;
}

gboolean
convert (const Options *options, Guard *guard, const gchar *const *inputs,
    const gchar *output)
{
  Conversion self = { .n_earlier_warnings = report_count_warnings () };
  gboolean ok = run (&self, options, guard, inputs, output);

  conversion_clear (&self);
  signals_release ();
  return ok;
}
