/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/headers.h"

#include <string.h>

#include "play/chapters.h"
#include "timeline/stored.h"

#define MAX_ROUNDED_ASPECT 1e6

/* What the file has given, and how much of it has been said. */
typedef struct
{
  MngAspect aspect; /* the last that it gave; 0/0 before any */
  gboolean was_complete; /* its end was known at the last headers */
  gboolean has_told_loss;

  MngTags frame_tags, file_tags;
  gboolean has_told_frame_tags, has_told_file_tags;
  guint n_tags, n_chapters; /* in its metadata, when they were last said */
  GArray *chapters; /* NULL until some have been said */
  gboolean has_sought_preview;
  GBytes *preview;
  MngSignature preview_signature;
} File;

struct _MngHeaderTracker
{
  MngCursor *cursor;
  MngAspect display_aspect;
  MngStreamFormat format;
  gboolean has_told_format;
  File file;
};

MngHeaderTracker *
mng_header_tracker_new (MngCursor *cursor, MngAspect display_aspect)
{
  MngHeaderTracker *self = g_new (MngHeaderTracker, 1);

  *self =
      (MngHeaderTracker){ .cursor = cursor, .display_aspect = display_aspect };
  return self;
}

void
mng_header_tracker_free (MngHeaderTracker *self)
{
  mng_header_tracker_note_file (self);
  g_free (self);
}

void
mng_header_tracker_note_file (MngHeaderTracker *self)
{
  mng_tags_clear (&self->file.frame_tags);
  mng_tags_clear (&self->file.file_tags);
  g_clear_pointer (&self->file.chapters, g_array_unref);
  g_clear_pointer (&self->file.preview, g_bytes_unref);
  self->file = (File){ 0 };
}

void
mng_header_tracker_note_frame (MngHeaderTracker *self, GBytes *chunks)
{
  MngTags tags = chunks ? mng_tags_of_frame (chunks) : (MngTags){ 0 };

  if (!mng_tags_equal (&tags, &self->file.frame_tags))
    self->file.has_told_frame_tags = FALSE;
  mng_tags_clear (&self->file.frame_tags);
  self->file.frame_tags = tags;
}

void
mng_header_tracker_repeat_format (MngHeaderTracker *self)
{
  self->has_told_format = FALSE;
}

void
mng_header_tracker_repeat_tags (MngHeaderTracker *self)
{
  self->file.has_told_frame_tags = self->file.has_told_file_tags = FALSE;
}

MngSize
mng_header_tracker_get_size (const MngHeaderTracker *self)
{
  return self->format.size;
}

/* The pixel aspect that gives a picture of @size the shape @display. It is
 * rounded if its terms need more than 31 bits. */
static MngAspect
find_pixel_aspect (MngSize size, MngAspect display)
{
  guint64 num = (guint64) display.num * size.height;
  guint64 den = (guint64) display.den * size.width;
  guint64 divisor = MAX (mng_gcd (num, den), 1);
  gdouble ratio;

  if (MAX (num, den) / divisor <= G_MAXINT32)
    return (MngAspect){ (guint32) (num / divisor), (guint32) (den / divisor) };
  ratio = CLAMP ((gdouble) num / (gdouble) den, 1 / MAX_ROUNDED_ASPECT,
      MAX_ROUNDED_ASPECT);
  den = (guint64) (G_MAXINT32 / MAX (ratio, 1));
  return (MngAspect){ (guint32) MIN (ratio * (gdouble) den + 0.5, G_MAXINT32),
    (guint32) den };
}

static const MngStreamFormat *
tell_format (MngHeaderTracker *self, const MngSummary *summary,
    const MngSchedule *schedule, const MngFrame *frame)
{
  const MngProbe *probe = mng_cursor_get_probe (self->cursor);
  MngSize scaled_size = probe ? probe->scaled_size : (MngSize){ 0 };
  MngStreamFormat format = { .size = { summary->width, summary->height },
    .aspect = { 1, 1 },
    .is_jng = summary->signature == MNG_SIGNATURE_JNG,
    .is_scaled = scaled_size.width > 0 };

  mng_schedule_get_rates (schedule, &format.rate, &format.max_rate);
  if (schedule->still && schedule->final_hold == 0)
    format.rate = mng_cursor_get_file (self->cursor)->stamp.rate;
  if (format.is_scaled)
    format.size = scaled_size;
  else if (frame && frame->canvas.width > 0)
    format.size = frame->canvas;
  if (frame && frame->aspect.num > 0)
    self->file.aspect = frame->aspect;
  if (self->display_aspect.num > 0)
    format.aspect = find_pixel_aspect (format.size, self->display_aspect);
  else if (self->file.aspect.num > 0)
    format.aspect = self->file.aspect;
  if (self->has_told_format &&
      memcmp (&format, &self->format, sizeof format) == 0)
    return NULL;
  self->format = format;
  self->has_told_format = TRUE;
  return &self->format;
}

/* This does not wait, so a feed gives a preview only while it holds the bytes.
 */
static void
find_preview (MngHeaderTracker *self, MngMetadata *metadata)
{
  MngFileSource source = *mng_cursor_get_source (self->cursor);
  File *file = &self->file;
  MngMetadataEntry entry;

  if (file->has_sought_preview ||
      !mng_metadata_find_thumbnail (metadata, &entry))
    return;
  source.keep = NULL;
  source.has_stopped = FALSE;
  file->preview = mng_stored_read_snapshot (
      &source.source, entry.offset, &file->preview_signature);
  file->has_sought_preview = file->preview || !source.has_stopped;
  if (file->preview)
    mng_header_tracker_repeat_tags (self);
}

static void
tell_chapters (MngHeaderTracker *self, MngHeaders *headers)
{
  g_autoptr (GArray) chapters =
      mng_file_get_chapters (mng_cursor_get_file (self->cursor));

  if (chapters->len == 0)
    return;
  headers->replaces_chapters = self->file.chapters != NULL;
  g_clear_pointer (&self->file.chapters, g_array_unref);
  headers->chapters = self->file.chapters = g_steal_pointer (&chapters);
}

/* Each list has all tags or chapters so far. Giving one only when they have
 * grown by a part keeps the time linear. */
static void
tell_metadata (
    MngHeaderTracker *self, gboolean is_complete, MngHeaders *headers)
{
  MngMetadata *metadata =
      mng_index_metadata (mng_cursor_get_file (self->cursor)->index);
  File *file = &self->file;
  guint n_tags, n_chapters;

  mng_metadata_count (metadata, &n_tags, &n_chapters);
  if (n_chapters > 0)
    find_preview (self, metadata);
  if (!file->has_told_frame_tags)
    headers->frame_tags = &file->frame_tags;
  if (!file->has_told_file_tags || n_tags > file->n_tags + file->n_tags / 4 ||
      (n_tags != file->n_tags && is_complete)) {
    file->n_tags = n_tags;
    mng_tags_clear (&file->file_tags);
    file->file_tags = mng_tags_of_file (metadata);
    headers->file_tags = &file->file_tags;
    headers->preview = file->preview;
    headers->preview_is_jng = file->preview_signature == MNG_SIGNATURE_JNG;
  }
  file->has_told_frame_tags = file->has_told_file_tags = TRUE;
  if (n_chapters > 2 * file->n_chapters ||
      (n_chapters > 0 && is_complete && !file->was_complete)) {
    file->n_chapters = n_chapters;
    tell_chapters (self, headers);
  }
}

MngHeaders
mng_header_tracker_get_headers (MngHeaderTracker *self, const MngFrame *frame,
    guint64 time, gboolean has_played)
{
  const MngFile *file = mng_cursor_get_file (self->cursor);
  gboolean has_new_estimate = mng_cursor_update_estimate (self->cursor, time);
  MngHeaders headers = { .file_end = MNG_TIME_NONE };
  guint64 duration, frames;
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (file->index, &summary);
  mng_schedule_init (&schedule, mng_index_settings (file->index), &summary);
  headers.signature = summary.signature;
  if (mng_schedule_get_totals (&schedule, &duration, &frames) && duration > 0)
    headers.file_end = file->start.point.time + duration;
  if (summary.width == 0)
    return headers;
  if (frame || !has_played)
    headers.format = tell_format (self, &summary, &schedule, frame);
  tell_metadata (self, schedule.complete, &headers);
  headers.has_new_duration = has_new_estimate ||
      (schedule.complete && !self->file.was_complete && has_played);
  self->file.was_complete = schedule.complete;
  if (frame && !self->file.has_told_loss) {
    headers.loss =
        mng_probe_find_loss (mng_cursor_get_probe (self->cursor), frame);
    self->file.has_told_loss = headers.loss.to.width > 0;
  }
  return headers;
}
