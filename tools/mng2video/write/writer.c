/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/writer.h"

/* Matroska and WebP count in milliseconds. */
#define USUAL_TOLERANCE (2 * GST_MSECOND)

static const WriterClass *
get_class (const Writer *writer)
{
  return writer->plan->format->writer;
}

static gboolean
is_coded_already (const Writer *writer, const Frame *frame)
{
  return writer->frames_stand_alone && frame_is_repeat (frame);
}

static void
code_frame (gpointer frame, gpointer writer)
{
  if (!is_coded_already (writer, frame))
    get_class (writer)->code (writer, frame);
}

static gboolean
write_frame (gpointer job, gpointer data)
{
  Writer *writer = data;
  Frame *frame = job;

  if (writer->codes && is_coded_already (writer, frame))
    frame->coded = g_steal_pointer (&writer->last_coded);
  if (writer->codes && !frame->coded)
    return report_error (
        "%s: not enough memory to code a frame", writer->target->name);
  if (!get_class (writer)->write (writer, frame))
    return FALSE;
  g_bytes_unref (writer->last_coded);
  writer->last_coded = g_steal_pointer (&frame->coded);
  return TRUE;
}

static void
warn_of_colors (const Writer *writer)
{
  const Plan *plan = writer->plan;
  const Colors *colors = &plan->playlist->colors;
  const gchar *name = writer->target->name;

  if (!writer->keeps_colors && !colors_are_srgb (colors))
    report_warning ("%s: .%s has no place for the colour tags of the input, so "
                    "players will show other colours",
        name, plan->format->name);
  else if (colors->are_mixed && (!plan->remuxes || plan->playlist->is_joined))
    report_warning ("%s: the images have different colour tags, and it states "
                    "only those of the first",
        name);
  if (colors->lost_profile)
    report_warning ("%s: the colour profile is not one for RGB pixels, and is "
                    "left out",
        name);
}

Writer *
writer_new (const Plan *plan, Target *target, Sound *sound)
{
  Writer *writer = g_malloc0 (plan->format->writer->size);

  *writer = (Writer){ .plan = plan,
    .target = target,
    .sound = sound,
    .keeps_colors = format_has (plan->format, FORMAT_PNG),
    .start_time = gst_util_get_timestamp (),
    .tolerance = USUAL_TOLERANCE };
  if (!get_class (writer)->open (writer)) {
    writer_free (writer);
    return NULL;
  }
  if (plan->format != format_find ("framemd5"))
    warn_of_colors (writer);
  writer->jobs = jobs_new (writer->codes ? code_frame : NULL, write_frame,
      (GDestroyNotify) frame_free, writer, jobs_choose_depth (&plan->shape));
  return writer;
}

void
writer_free (Writer *writer)
{
  g_clear_pointer (&writer->jobs, jobs_free);
  get_class (writer)->clear (writer);
  g_bytes_unref (writer->last_coded);
  g_free (writer);
}

gboolean
writer_add (Writer *writer, Frame *frame)
{
  if (frame_is_repeat (frame))
    return jobs_push_light (writer->jobs, frame);
  return frame->chunks && writer->frames_stand_alone &&
          options_get_effort (writer->plan->options) <= USUAL_EFFORT
      ? jobs_push_quick (writer->jobs, frame)
      : jobs_push (writer->jobs, frame);
}

gboolean
writer_finish (Writer *writer)
{
  return jobs_finish (writer->jobs) && get_class (writer)->finish (writer);
}
