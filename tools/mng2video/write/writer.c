/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/writer.h"

/* Matroska and WebP count in milliseconds. */
#define USUAL_TOLERANCE (2 * GST_MSECOND)

static gboolean
is_coded_already (const Writer *writer, const Frame *frame)
{
  return writer->frames_stand_alone && frame_is_repeat (frame);
}

static void
code_frame (gpointer frame, gpointer data)
{
  const Writer *writer = data;

  if (!is_coded_already (writer, frame))
    writer->class->code (writer, frame);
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
  if (!writer->class->write (writer, frame))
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
  const WriterClass *class = format_load_writer (plan->format);
  Writer *writer;

  if (!class)
    return NULL;
  writer = g_malloc0 (class->size);
  *writer = (Writer){ .class = class,
    .plan = plan,
    .target = target,
    .sound = sound,
    .keeps_colors = format_has (plan->format, FORMAT_PNG),
    .start_time = gst_util_get_timestamp (),
    .tolerance = USUAL_TOLERANCE };
  if (!writer->class->open (writer)) {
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
  writer->class->clear (writer);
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
  return jobs_finish (writer->jobs) && writer->class->finish (writer);
}
