/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/series.h"

#include "base/lock.h"

/* Seeks reach back over at most so many files. */
#define MAX_EARLIER_FILES 65536
/* A new estimate is taken if it differs by more than this part. */
#define TOLERANCE 50
/* A step of the parser reads a chunk's head and its body. */
#define READS_PER_STEP 2

static const MngPoint unknown = { MNG_TIME_NONE, MNG_TIME_NONE };

/* How many files the stream has. */
typedef enum
{
  COUNT_UNKNOWN,
  COUNT_ONE,
  COUNT_SEVERAL,
} Count;

struct _MngSeries
{
  MngPlaySettings settings;

  GMutex lock; /* for all below */
  MngFile file;
  GArray *earlier; /* MngFileStart, of the files that a seek can reach */
  MngPoint estimate; /* of the file's end; zero if there is none */
  guint64 size; /* of the stream, when it was last asked */
  Count count;
  MngPoint total; /* of all files, if there are several */
};

static void
open_file (MngFile *file, const MngPlaySettings *settings, MngFileStart start)
{
  mng_file_clear (file);
  *file = (MngFile){ mng_index_new (settings), start, MNG_STAMP_NONE };
}

MngSeries *
mng_series_new_scanned (MngIndex *index, guint64 offset)
{
  MngSeries *self = g_atomic_rc_box_new0 (MngSeries);

  self->settings = *mng_index_settings (index);
  g_mutex_init (&self->lock);
  self->earlier = g_array_new (FALSE, FALSE, sizeof (MngFileStart));
  self->file =
      (MngFile){ mng_index_ref (index), { .offset = offset }, MNG_STAMP_NONE };
  return self;
}

MngSeries *
mng_series_new (const MngPlaySettings *settings)
{
  g_autoptr (MngIndex) index = mng_index_new (settings);

  return mng_series_new_scanned (index, 0);
}

MngSeries *
mng_series_ref (MngSeries *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear_series (gpointer data)
{
  MngSeries *self = data;

  mng_file_clear (&self->file);
  g_array_unref (self->earlier);
  g_mutex_clear (&self->lock);
}

void
mng_series_unref (MngSeries *self)
{
  g_atomic_rc_box_release_full (self, clear_series);
}

MngFile
mng_series_get_file (MngSeries *self)
{
  MNG_HOLD (&self->lock);

  mng_index_ref (self->file.index);
  return self->file;
}

void
mng_series_open_next (
    MngSeries *self, const MngFileStart *start, gboolean same_stream)
{
  MNG_HOLD (&self->lock);

  if (!same_stream || self->earlier->len == MAX_EARLIER_FILES)
    g_array_set_size (self->earlier, 0);
  if (same_stream)
    g_array_append_val (self->earlier, self->file.start);
  open_file (&self->file, &self->settings, *start);
  self->estimate = (MngPoint){ 0 };
}

static guint64
count_like (MngPoint point, const MngSeekTarget *target)
{
  return target->by_frame ? point.number : point.time;
}

/* The start of the file that has @target, unless that is a later one. Gives the
 * number of files before it. */
static guint
find_start (MngSeries *self, const MngSeekTarget *target, MngFileStart *start)
{
  guint n = self->earlier->len;

  *start = self->file.start;
  while (n > 0 && target->value < count_like (start->point, target))
    *start = g_array_index (self->earlier, MngFileStart, --n);
  return n;
}

gboolean
mng_series_open_earlier (MngSeries *self, const MngSeekTarget *target)
{
  MNG_HOLD (&self->lock);
  MngFileStart start;
  guint n = find_start (self, target, &start);

  if (n == self->earlier->len)
    return FALSE;
  g_array_set_size (self->earlier, n);
  open_file (&self->file, &self->settings, start);
  self->estimate = (MngPoint){ 0 };
  return TRUE;
}

void
mng_series_stamp (MngSeries *self, const MngStamp *stamp)
{
  MNG_HOLD (&self->lock);
  MngFileStart *start = &self->file.start;

  self->file.stamp = *stamp;
  if (stamp->time >= G_MAXINT64)
    return;
  start->point.time = start->stills_time = stamp->time;
  start->n_stills = 0;
}

gboolean
mng_series_offer_estimate (MngSeries *self, MngPoint end, guint64 time)
{
  MNG_HOLD (&self->lock);
  guint64 old = self->estimate.time;

  if (MAX (old, end.time) - MIN (old, end.time) <= old / TOLERANCE &&
      old > time)
    return FALSE;
  self->estimate = end;
  return TRUE;
}

guint64
mng_series_get_earliest_time (MngSeries *self)
{
  MNG_HOLD (&self->lock);
  const MngFileStart *first = self->earlier->len > 0
      ? &g_array_index (self->earlier, MngFileStart, 0)
      : &self->file.start;

  return first->point.number == 0 ? 0 : first->point.time;
}

void
mng_series_check_growth (MngSeries *self, MngInput *input)
{
  guint64 size = input->feed ? 0 : input->get_size (input);
  MNG_HOLD (&self->lock);

  if (size <= self->size)
    return;
  self->size = size;
  self->count = COUNT_UNKNOWN;
  mng_index_reopen (self->file.index);
}

MngPoint
mng_series_get_known_length (MngSeries *self)
{
  MNG_HOLD (&self->lock);
  const MngFile *file = &self->file;
  MngSchedule schedule;
  MngFileStart end;

  mng_index_get_schedule (file->index, &schedule);
  if (!schedule.complete)
    return self->estimate.time > 0 ? self->estimate : unknown;
  if (self->settings.loop_count == MNG_LOOP_FOREVER ||
      !mng_file_get_end (file, &end))
    return unknown;
  /* GstDiscoverer tells an image by its lack of a duration. */
  if (end.point.time == 0 ||
      (schedule.still && schedule.final_hold == 0 &&
          file->start.point.number == 0))
    end.point.time = MNG_TIME_NONE;
  return end.point;
}

/* Moves @file and @source on to the next file. MNG_END if there is none. @end
 * is that of @file. */
static MngStatus
turn_to_next_file (
    MngSeries *self, MngFile *file, MngFileSource *source, MngFileStart end)
{
  const MngFeed *feed = source->input->feed;
  MngSummary summary;
  MngStatus status;

  mng_index_get_summary (file->index, &summary);
  if (summary.file_size == 0 || mng_file_has_fragment (file) ||
      (feed &&
          feed->get_sequel (source->input, end.offset, FALSE) ==
              MNG_SEQUEL_NONE))
    return MNG_END;
  if ((status = mng_source_find_next_file (
           &source->source, &summary.file_size, summary.signature)) != MNG_OK)
    return status;
  end.offset = source->base += summary.file_size;
  open_file (file, &self->settings, end);
  if (feed)
    file->stamp = feed->get_stamp (source->input, end.offset);
  return MNG_OK;
}

/* The scan of one file has a limit on loops, and this is the limit for all of
 * them. Without loops, there are fewer reads than bytes. */
static gboolean
has_looped_too_long (const MngFileSource *source)
{
  return source->n_reads >
      source->base + READS_PER_STEP * mng_limit (MNG_LIMIT_SCAN_STEPS);
}

/* COUNT_UNKNOWN if reading has stopped. @total is set if there are several. */
static Count
measure_all_files (
    MngSeries *self, MngFile *file, MngFileSource *source, MngPoint *total)
{
  MngStatus status = MNG_OK;
  MngFileStart end = { 0 };
  Count count;

  g_mutex_lock (&self->lock);
  count = self->count;
  *total = self->total;
  g_mutex_unlock (&self->lock);
  if (count == COUNT_SEVERAL ||
      (count == COUNT_ONE && file->start.point.number == 0))
    return count;

  while (status == MNG_OK && !has_looped_too_long (source) &&
      mng_index_scan (file->index, &source->source) &&
      mng_file_get_end (file, &end))
    status = turn_to_next_file (self, file, source, end);
  /* No file can follow one that ends with the input. */
  if (source->has_stopped &&
      (file->start.point.number > 0 ||
          end.offset != source->input->get_size (source->input)))
    return COUNT_UNKNOWN;
  count = file->start.point.number == 0 ? COUNT_ONE : COUNT_SEVERAL;
  *total = status == MNG_END ? end.point : unknown;
  g_mutex_lock (&self->lock);
  self->count = count;
  self->total = *total;
  g_mutex_unlock (&self->lock);
  return count;
}

MngPoint
mng_series_measure (MngSeries *self, MngInput *input)
{
  g_auto (MngFile) file = mng_series_get_file (self);
  MngFileSource source;
  gboolean is_scanned;
  MngPoint total;
  Count count;

  if (self->settings.loop_count == MNG_LOOP_FOREVER)
    return unknown;
  mng_series_check_growth (self, input);
  mng_file_source_init (&source, input, &file);
  is_scanned = mng_index_scan (file.index, &source.source);
  if (input->feed)
    return mng_series_get_known_length (self);
  if (!is_scanned)
    return unknown;
  count = measure_all_files (self, &file, &source, &total);
  if (count == COUNT_ONE)
    return mng_series_get_known_length (self);
  /* If a seek has stopped the reading, the files so far are a wrong sum. */
  return count == COUNT_SEVERAL ? total : unknown;
}

/* The file that is playing, or an earlier one if that has @target. */
static MngFile
get_file_for (MngSeries *self, const MngSeekTarget *target)
{
  MNG_HOLD (&self->lock);
  MngFile file = self->file;
  MngFileStart start;

  mng_index_ref (file.index);
  if (find_start (self, target, &start) < self->earlier->len)
    open_file (&file, &self->settings, start);
  return file;
}

static MngStatus
find_in_file (const MngFile *file, MngSource *source,
    const MngSeekTarget *target, MngPoint *point)
{
  MngPoint start = file->start.point;
  MngLocator locator = { 0 };
  MngStatus status;

  mng_locator_start (&locator,
      &(MngSeekTarget){ .by_frame = target->by_frame,
          .value = target->value - count_like (start, target),
          .bounded = TRUE });
  status = mng_locator_run (&locator, file->index, source);
  mng_locator_clear (&locator);
  *point = (MngPoint){ start.time + locator.location.time,
    start.number + locator.location.number };
  return status;
}

gboolean
mng_series_find (MngSeries *self, MngInput *input, const MngSeekTarget *target,
    MngPoint *point)
{
  g_auto (MngFile) file = get_file_for (self, target);
  MngStatus status = MNG_OK;
  MngFileSource source;
  MngFileStart end;

  if (target->value < count_like (file.start.point, target))
    return FALSE;
  mng_file_source_init (&source, input, &file);
  while (status == MNG_OK) {
    if (has_looped_too_long (&source) ||
        find_in_file (&file, &source.source, target, point) != MNG_OK)
      return FALSE;
    if (!mng_file_get_end (&file, &end) ||
        target->value < count_like (end.point, target))
      return TRUE;
    /* A single still has no end. */
    if (file.start.point.number > 0 || point->number > 0)
      *point = end.point;
    if (target->by_frame && target->value == end.point.number)
      return TRUE;
    status = turn_to_next_file (self, &file, &source, end);
  }
  return status == MNG_END;
}
