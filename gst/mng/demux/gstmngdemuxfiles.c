/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream may hold one file after another, as from multifilesrc, concat or
 * cat. Each has an index and a sequencer of its own, whose times, frame numbers
 * and offsets count from the file's start. */

#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* Seeks reach back over at most so many files. */
#define MAX_EARLIER_FILES 65536

guint64
gst_mng_demux_min_offset (gpointer data, gboolean later)
{
  const GstMngDemux *self = data;
  const GstMngFile *file = &self->play.file;
  guint64 min_offset = 0;

  if (file->probed)
    min_offset = mng_locator_is_running (&file->locator)
        ? mng_locator_min_offset (&file->locator, later)
        : mng_sequencer_min_offset (file->sequencer, later);
  return self->start.offset + MIN (min_offset, G_MAXINT64);
}

void
gst_mng_demux_close_file (GstMngDemux *self)
{
  GstMngPlay *play = &self->play;

  g_clear_pointer (&play->file.sequencer, mng_sequencer_free);
  mng_locator_clear (&play->file.locator);
  g_clear_pointer (&play->file.events, mng_events_free);
  g_clear_pointer (&play->file.preview, gst_sample_unref);
  gst_clear_tag_list (&play->file.frame_tags);
  gst_mng_reader_clear (&play->reader);
  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->index, mng_index_unref);
  if (self->toc)
    gst_toc_unref (g_steal_pointer (&self->toc));
  GST_OBJECT_UNLOCK (self);
}

void
gst_mng_demux_open_file (GstMngDemux *self, const GstMngFileStart *start)
{
  GstMngPlay *play = &self->play;

  GST_DEBUG_OBJECT (self,
      "a file starts at byte %" G_GUINT64_FORMAT " and time %" GST_TIME_FORMAT,
      start->offset, GST_TIME_ARGS (start->time));
  gst_mng_demux_close_file (self);
  GST_OBJECT_LOCK (self);
  self->index = mng_index_new (&self->settings);
  self->start = *start;
  self->estimated_duration = self->estimated_frames = 0;
  if (play->earlier_files->len == 0)
    self->earliest_time = start->time;
  GST_OBJECT_UNLOCK (self);

  play->file = (GstMngFile){ .sequencer = mng_sequencer_new (self->index),
    .aspect = { 1, 1 } };
  play->reader.base = start->offset;
  play->viewer.shown.valid = FALSE;
  play->viewer.loop = (GstMngLoopPlay){ 0 };
  play->serial = gst_util_seqnum_next ();

  if (play->segment_ends_with_file)
    play->has_segment = FALSE;
}

gboolean
gst_mng_demux_get_file_end (GstMngDemux *self, MngIndex *index,
    const GstMngFileStart *start, GstMngFileStart *end)
{
  MngRate rate = gst_mng_demux_get_upstream_rate (self);
  guint64 duration, frames;
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  mng_schedule_init (&schedule, mng_index_settings (index), &summary);
  if (!mng_schedule_get_totals (&schedule, &duration, &frames))
    return FALSE;
  *end = (GstMngFileStart){ .offset = start->offset + summary.file_size,
    .time = start->time + duration,
    .number = start->number + frames };
  end->stills_time = end->time;
  /* A still lasts one frame at upstream's rate, or else at the fallback rate,
   * which is the schedule's. */
  if (schedule.still && duration == 0) {
    guint64 elapsed = mng_rate_time (
        rate.num > 0 ? rate : schedule.rate, start->n_stills + 1);

    end->n_stills = start->n_stills + 1;
    end->stills_time = start->stills_time;
    end->time = start->stills_time + MIN (elapsed, G_MAXINT64);
  }
  return end->time < G_MAXINT64;
}

/* Moves the offset of @next up to the signature of another file. */
static MngStatus
find_next_file (
    GstMngDemux *self, MngSignature signature, GstMngFileStart *next)
{
  GstMngReader *reader = &self->play.reader;
  guint64 offset = next->offset - reader->base;
  MngStatus status;

  reader->min_offset = gst_mng_reader_need_nothing;
  status = mng_source_find_next_file (&reader->source, &offset, signature);
  reader->min_offset = gst_mng_demux_min_offset;
  next->offset = reader->base + offset;
  return status;
}

/* Opens @next, and remembers the current file for seeks if it is in the same
 * stream. */
static GstFlowReturn
switch_to_file (
    GstMngDemux *self, const GstMngFileStart *next, gboolean same_stream)
{
  GstMngPlay *play = &self->play;
  guint32 serial = play->serial;
  gboolean after_jng = play->format.is_jng;

  if (!same_stream || play->earlier_files->len == MAX_EARLIER_FILES)
    g_array_set_size (play->earlier_files, 0);
  if (same_stream)
    g_array_append_val (play->earlier_files, self->start);
  gst_mng_demux_open_file (self, next);
  /* A new serial makes the decoder drain its queue. A JNG leaves no state, so
   * keep the serial and let a series of them be decoded in parallel. */
  if (after_jng && play->goal == GST_MNG_GOAL_NONE)
    play->serial = serial;
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_demux_open_next_file (GstMngDemux *self, gboolean for_seek)
{
  GstMngStore *store = self->play.reader.store;
  guint64 size = store ? gst_mng_pad_query_size (self->sinkpad) : 0;
  GstMngFileStart next;
  MngSummary summary;
  gboolean search;

  mng_index_get_summary (self->index, &summary);
  if (mng_index_settings (self->index)->fragment.kind != MNG_FRAGMENT_NONE ||
      !gst_mng_demux_get_file_end (self, self->index, &self->start, &next))
    return GST_FLOW_EOS;
  /* Avoid a byte seek to the very end of the stream, which servers refuse. */
  search = summary.file_size > 0 &&
      (!store || next.offset < size ||
          (!for_seek &&
              (size == 0 || gst_mng_store_has_reached (store, next.offset))));
  if (search) {
    MngStatus status = find_next_file (self, summary.signature, &next);

    if (status != MNG_END)
      return status == MNG_OK ? switch_to_file (self, &next, TRUE)
                              : self->play.reader.flow;
  }
  if (!store || for_seek)
    return GST_FLOW_EOS;
  if (search && gst_mng_store_drain (store) != GST_FLOW_OK)
    return GST_FLOW_FLUSHING;
  if (!gst_mng_store_take_next_stream (store))
    return GST_FLOW_EOS;
  next.offset = 0;
  return switch_to_file (self, &next, FALSE);
}

gboolean
gst_mng_demux_is_last_file (GstMngDemux *self, const MngSummary *summary)
{
  GstMngFileStart next = { .offset = self->start.offset + summary->file_size };
  GstMngStore *store = self->play.reader.store;
  guint64 size;

  if (mng_index_settings (self->index)->fragment.kind != MNG_FRAGMENT_NONE)
    return TRUE;
  /* A file that is cut short may still be growing. */
  if (!store)
    return summary->file_size > 0
        ? find_next_file (self, summary->signature, &next) == MNG_END
        : summary->problem.kind != MNG_PROBLEM_TRUNCATED;
  if (gst_mng_store_ended_before (store,
          summary->file_size > 0 ? next.offset + MNG_SIGNATURE_SIZE
                                 : G_MAXUINT64))
    return TRUE;
  size = gst_mng_pad_query_size (self->sinkpad);
  return size == next.offset &&
      (!gst_mng_store_has_reached (store, size) ||
          gst_mng_store_wait_for_eos (store));
}

gboolean
gst_mng_demux_open_earlier_file (GstMngDemux *self)
{
  const MngSeekTarget *target = &self->play.seek_target;
  GArray *earlier = self->play.earlier_files;
  GstMngFileStart start = self->start;
  guint n = earlier->len;

  while (
      n > 0 && target->value < (target->by_frame ? start.number : start.time))
    start = g_array_index (earlier, GstMngFileStart, --n);
  if (n == earlier->len)
    return FALSE;
  g_array_set_size (earlier, n);
  gst_mng_demux_open_file (self, &start);
  return TRUE;
}

void
gst_mng_demux_check_growth (GstMngDemux *self)
{
  guint64 size = GST_PAD_MODE (self->sinkpad) == GST_PAD_MODE_PULL
      ? gst_mng_pad_query_size (self->sinkpad)
      : 0;

  GST_OBJECT_LOCK (self);
  if (size > self->upstream_size) {
    self->upstream_size = size;
    self->has_total = FALSE;
    if (self->index)
      mng_index_reopen (self->index);
  }
  GST_OBJECT_UNLOCK (self);
}
