/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/movietags.h"

#include "chapters.h"
#include "write/texts.h"

typedef struct
{
  AVFormatContext *muxer;
  gboolean is_matroska; /* or WebM */
} Tagging;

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

static void
add_chapter (AVFormatContext *muxer, const Chapter *from)
{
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
    .start = (gint64) from->span.start,
    .end = (gint64) from->span.end };
  av_dict_set (&chapter->metadata, "title", from->title, 0);
}

static void
add_chapters (AVFormatContext *muxer, const Plan *plan, GstClockTime duration)
{
  g_autoptr (GArray) chapters = chapters_list (
      plan->playlist, (Interval){ plan->start, plan->start + duration });

  for (guint i = 0; i < chapters->len; i++)
    add_chapter (muxer, &g_array_index (chapters, Chapter, i));
}

static gboolean
is_matroska_or_webm (const AVFormatContext *muxer)
{
  return libav_is_matroska (muxer) ||
      g_str_equal (muxer->oformat->name, "webm");
}

void
movie_add_tags (AVFormatContext *muxer, const Plan *plan)
{
  const Options *options = plan->options;
  Tagging tagging = { muxer, is_matroska_or_webm (muxer) };
  GstClockTime duration = plan_get_duration (plan);
  gboolean is_whole = plan->start == 0 &&
      options->fragment.kind == MNG_FRAGMENT_NONE &&
      !GST_CLOCK_TIME_IS_VALID (options->end);

  texts_foreach (plan->playlist, add_text, &tagging);
  if (tagging.is_matroska && (is_whole || options->join))
    add_chapters (muxer, plan,
        GST_CLOCK_TIME_IS_VALID (duration) ? duration
                                           : plan->playlist->duration);
}

/* In MP4 and QuickTime chapters are one more track, which editors stumble over.
 * So only joined inputs get them. */
void
movie_add_last_tags (
    AVFormatContext *muxer, const Plan *plan, GstClockTime duration)
{
  if (plan->options->join && !is_matroska_or_webm (muxer))
    add_chapters (muxer, plan, duration);
}
