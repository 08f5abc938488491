/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/movietags.h"

#include "write/texts.h"

typedef struct
{
  AVFormatContext *muxer;
  const Plan *plan;
  gboolean is_matroska; /* or WebM */
} Tagging;

/* It lasts to the end, until another one follows. */
static void
add_chapter (const MngMetadataEntry *entry, gpointer data)
{
  const Tagging *tagging = data;
  AVFormatContext *muxer = tagging->muxer;
  const Survey *survey = tagging->plan->survey;
  gint64 start =
      (gint64) mng_rate_time (survey->summary.rate, entry->position.ticks);
  gint count = (gint) muxer->nb_chapters;
  AVChapter *chapter =
      entry->kind == MNG_TEXT_CHAPTER ? av_mallocz (sizeof *chapter) : NULL;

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

/* libavformat drops or obeys a tag with one of these names. */
static gchar *
make_matroska_key (const gchar *keyword)
{
  static const gchar *const reserved[] = { "", "ALPHA_MODE", "CREATION_TIME",
    "DURATION", "ENCODER", "ENCODING_TOOL", "STEREO_MODE", NULL };
  g_autofree gchar *key = g_strdelimit (g_ascii_strup (keyword, -1), " ", '_');

  return g_strconcat (g_strv_contains (reserved, key) ? "MNG_" : "", key, NULL);
}

/* Texts with the same keyword become lines of one tag, since players show only
 * one tag of each name. */
static void
add_text (
    MngTextKind kind, const gchar *keyword, const gchar *text, gpointer data)
{
  static const gchar *const keys[MNG_TEXT_OTHER + 1] = {
    [MNG_TEXT_TITLE] = "title",
    [MNG_TEXT_AUTHOR] = "artist",
    [MNG_TEXT_DESCRIPTION] = "description",
    [MNG_TEXT_COPYRIGHT] = "copyright",
    [MNG_TEXT_COMMENT] = "comment",
    [MNG_TEXT_CREATED] = "date",
  };
  const Tagging *tagging = data;
  AVDictionary **tags = &tagging->muxer->metadata;
  g_autofree gchar *key =
      keys[kind] ? g_strdup (keys[kind]) : make_matroska_key (keyword);

  if (!keys[kind] && !tagging->is_matroska)
    return;
  if (av_dict_get (*tags, key, NULL, 0))
    av_dict_set (tags, key, "\n", AV_DICT_APPEND);
  av_dict_set (tags, key, text, AV_DICT_APPEND);
}

void
movie_add_tags (AVFormatContext *muxer, const Plan *plan)
{
  Tagging tagging = { muxer, plan,
    libav_is_matroska (muxer) || g_str_equal (muxer->oformat->name, "webm") };

  texts_foreach (plan->survey, add_text, &tagging);
  /* Their times are those of the whole file. In MP4 and QuickTime they would be
   * one more track, which editors stumble over. */
  if (tagging.is_matroska && plan->start == 0 &&
      plan->options->fragment.kind == MNG_FRAGMENT_NONE &&
      !GST_CLOCK_TIME_IS_VALID (plan->options->end))
    mng_metadata_foreach (
        mng_index_metadata (plan->survey->index), add_chapter, &tagging);
}
