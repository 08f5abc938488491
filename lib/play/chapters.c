/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/chapters.h"

typedef struct
{
  MngSchedule schedule;
  guint64 file_start;
  GArray *chapters;
  guint counts[2]; /* of subframes, and of segments */
} Listing;

static guint64
get_time (const Listing *listing, guint64 ticks)
{
  return listing->file_start + mng_rate_time (listing->schedule.rate, ticks);
}

static void
add_chapter (const MngMetadataEntry *entry, gpointer data)
{
  Listing *listing = data;
  const MngSchedule *schedule = &listing->schedule;
  guint64 ticks = entry->position.ticks;
  MngChapter chapter = { entry->text, entry->kind == MNG_TEXT_CHAPTER,
    get_time (listing, ticks), MNG_TIME_NONE, "" };

  if ((!chapter.is_segment && entry->kind != MNG_TEXT_SUBFRAME) ||
      (schedule->complete &&
          (schedule->still ||
              ticks + schedule->last_delay > schedule->end.ticks)))
    return;
  g_snprintf (chapter.id, sizeof chapter.id, "%s-%u",
      chapter.is_segment ? "chapter" : "subframe",
      ++listing->counts[chapter.is_segment]);
  g_array_append_val (listing->chapters, chapter);
}

GArray *
mng_file_get_chapters (const MngFile *file)
{
  Listing listing = { .file_start = file->start.point.time,
    .chapters = g_array_new (FALSE, FALSE, sizeof (MngChapter)) };
  guint64 next_name, next_segment;

  if (mng_file_has_fragment (file))
    return listing.chapters;
  mng_index_get_schedule (file->index, &listing.schedule);
  mng_metadata_foreach (
      mng_index_metadata (file->index), add_chapter, &listing);
  next_name = next_segment = listing.schedule.complete
      ? get_time (&listing, listing.schedule.end.ticks)
      : MNG_TIME_NONE;
  for (guint i = listing.chapters->len; i-- > 0;) {
    MngChapter *chapter = &g_array_index (listing.chapters, MngChapter, i);

    chapter->end = chapter->is_segment ? next_segment : next_name;
    next_name = chapter->start;
    if (chapter->is_segment)
      next_segment = chapter->start;
  }
  return listing.chapters;
}

gboolean
mng_file_find_chapter (const MngFile *file, const char *id, guint64 *start)
{
  g_autoptr (GArray) chapters = mng_file_get_chapters (file);

  for (guint i = 0; i < chapters->len; i++) {
    const MngChapter *chapter = &g_array_index (chapters, MngChapter, i);

    if (g_strcmp0 (chapter->id, id) == 0) {
      *start = chapter->start;
      return TRUE;
    }
  }
  return FALSE;
}
