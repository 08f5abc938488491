/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/file.h"

void
mng_file_clear (MngFile *file)
{
  g_clear_pointer (&file->index, mng_index_unref);
}

gboolean
mng_file_get_end (const MngFile *file, MngFileStart *end)
{
  const MngFileStart *start = &file->start;
  const MngStamp *stamp = &file->stamp;
  guint64 duration, frames;
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (file->index, &summary);
  mng_schedule_init (&schedule, mng_index_settings (file->index), &summary);
  if (!mng_schedule_get_totals (&schedule, &duration, &frames))
    return FALSE;
  if (schedule.still && stamp->duration != MNG_TIME_NONE)
    duration = MAX (duration, MIN (stamp->duration, G_MAXINT64));
  *end = (MngFileStart){ .offset = start->offset + summary.file_size,
    .point = { start->point.time + duration, start->point.number + frames } };
  end->stills_time = end->point.time;
  /* A still lasts one frame at its source's rate, or else at the fallback rate,
   * which is the schedule's. */
  if (schedule.still && duration == 0) {
    guint64 elapsed = mng_rate_time (
        stamp->rate.num > 0 ? stamp->rate : schedule.rate, start->n_stills + 1);

    end->n_stills = start->n_stills + 1;
    end->stills_time = start->stills_time;
    end->point.time = start->stills_time + MIN (elapsed, G_MAXINT64);
  }
  return end->point.time < G_MAXINT64;
}

gboolean
mng_file_has_fragment (const MngFile *file)
{
  return mng_index_settings (file->index)->fragment.kind != MNG_FRAGMENT_NONE;
}

gboolean
mng_file_is_still (const MngFile *file)
{
  MngSchedule schedule;

  mng_index_get_schedule (file->index, &schedule);
  return schedule.still;
}

gboolean
mng_file_is_endless (const MngFile *file)
{
  const MngPlaySettings *settings = mng_index_settings (file->index);
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (file->index, &summary);
  mng_schedule_init (&schedule, settings, &summary);
  return settings->loop_count == MNG_LOOP_FOREVER || summary.endless ||
      schedule.passes == MNG_PASSES_ENDLESS;
}

char *
mng_file_describe_missing_part (const MngFile *file)
{
  MngSummary summary;

  mng_index_get_summary (file->index, &summary);
  return summary.part.pending ? mng_fragment_describe_missing (
                                    &mng_index_settings (file->index)->fragment,
                                    mng_index_metadata (file->index))
                              : NULL;
}

MngKeep
mng_keep_nothing (gconstpointer data)
{
  return (MngKeep){ G_MAXUINT64, G_MAXUINT64 };
}

static MngStatus
wait_for_bytes (MngFileSource *self, guint64 offset, gsize size)
{
  MngKeep keep = self->keep (self->keep_data);

  return self->input->feed->wait (self->input, offset, size,
      (MngKeep){ self->base + MIN (keep.now, G_MAXINT64),
          self->base + MIN (keep.later, G_MAXINT64) });
}

static MngStatus
read_file (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  MngFileSource *self = (MngFileSource *) source;
  MngSource *stream = &self->input->source;
  MngStatus status;

  offset += self->base;
  self->n_reads++;
  while ((status = stream->read (stream, offset, size, data)) == MNG_AGAIN &&
      self->keep && (status = wait_for_bytes (self, offset, size)) == MNG_OK)
    continue;
  self->has_stopped |= status == MNG_STOPPED;
  return status;
}

void
mng_file_source_init (
    MngFileSource *source, MngInput *input, const MngFile *file)
{
  *source = (MngFileSource){ .source = { read_file, input->source.interrupted },
    .input = input,
    .base = file->start.offset };
}
