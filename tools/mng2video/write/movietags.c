/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/movietags.h"

typedef struct
{
  AVFormatContext *muxer;
  const Plan *plan;
  gboolean has_chapters;
} Tagging;

/* It lasts to the end, until another one follows. */
static void
add_chapter (const Tagging *tagging, const MngMetadataEntry *entry)
{
  AVFormatContext *muxer = tagging->muxer;
  const Survey *survey = tagging->plan->survey;
  gint64 start =
      (gint64) mng_rate_time (survey->summary.rate, entry->position.ticks);
  gint count = (gint) muxer->nb_chapters;
  AVChapter *chapter = av_mallocz (sizeof *chapter);

  if (!chapter ||
      av_dynarray_add_nofree (&muxer->chapters, &count, chapter) < 0) {
    av_free (chapter);
    return;
  }
  muxer->nb_chapters = (guint) count;
  *chapter = (AVChapter){ .id = count,
    .time_base = { 1, GST_SECOND },
    .start = start,
    .end = MAX (start, (gint64) survey->duration) };
  av_dict_set (&chapter->metadata, "title", entry->text, 0);
  if (count > 1)
    muxer->chapters[count - 2]->end = start;
}

static void
add_entry (const MngMetadataEntry *entry, gpointer data)
{
  static const gchar *const keys[] = {
    [MNG_TEXT_TITLE] = "title",
    [MNG_TEXT_AUTHOR] = "artist",
    [MNG_TEXT_DESCRIPTION] = "description",
    [MNG_TEXT_COPYRIGHT] = "copyright",
    [MNG_TEXT_COMMENT] = "comment",
    [MNG_TEXT_CREATED] = "date",
  };
  const Tagging *tagging = data;

  if (entry->kind == MNG_TEXT_CHAPTER) {
    if (tagging->has_chapters)
      add_chapter (tagging, entry);
  } else if (entry->kind < G_N_ELEMENTS (keys) && keys[entry->kind]) {
    av_dict_set (&tagging->muxer->metadata, keys[entry->kind], entry->text,
        AV_DICT_DONT_OVERWRITE);
  }
}

void
movie_add_tags (AVFormatContext *muxer, const Plan *plan)
{
  /* Their times are those of the whole file. In MP4 and QuickTime they would be
   * one more track, which editors stumble over. */
  Tagging tagging = { muxer, plan,
    plan->start == 0 && plan->options->fragment.kind == MNG_FRAGMENT_NONE &&
        !GST_CLOCK_TIME_IS_VALID (plan->options->end) &&
        (libav_is_matroska (muxer) ||
            g_str_equal (muxer->oformat->name, "webm")) };

  mng_metadata_foreach (
      mng_index_metadata (plan->survey->index), add_entry, &tagging);
}
