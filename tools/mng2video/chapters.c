/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chapters.h"

#include <string.h>

typedef struct
{
  const Playlist *playlist;
  Interval part;
  GArray *chapters;
  guint turn;
} Listing;

static void
chapter_clear (gpointer chapter)
{
  g_free (((Chapter *) chapter)->title);
}

/* The chapter lasts to the end, until another follows. Joined inputs may be
 * cut, so there one that is left with no length goes. */
static void
add_chapter (
    Listing *self, GstClockTime time, const gchar *title, gboolean is_input)
{
  GArray *all = self->chapters;
  Interval part = self->part;
  Chapter chapter;

  if (time >= part.end)
    return;
  chapter =
      (Chapter){ { MAX (time, part.start) - part.start, part.end - part.start },
        g_strdup (title), is_input };
  if (all->len > 0) {
    Interval *last = &g_array_index (all, Chapter, all->len - 1).span;

    last->end = chapter.span.start;
    if (self->playlist->is_joined && last->end <= last->start)
      g_array_set_size (all, all->len - 1);
  }
  g_array_append_val (all, chapter);
}

static void
add_own_chapter (const MngMetadataEntry *entry, gpointer data)
{
  Listing *self = data;
  const Playlist *playlist = self->playlist;
  const Clip *clip = playlist_at (playlist, self->turn);
  GstClockTime time =
      mng_rate_time (clip->survey.summary.rate, entry->position.ticks);

  /* The input's name stands for a chapter at its very start. */
  if (entry->kind != MNG_TEXT_CHAPTER ||
      (playlist->is_joined && clip->starts_input && time == 0))
    return;
  time = playlist_place (playlist, self->turn, (Interval){ time, time }).start;
  if (time < playlist_get_span (playlist, self->turn).end)
    add_chapter (self, time, entry->text, FALSE);
}

static void
add_input_chapter (Listing *self, const Input *input)
{
  g_autofree gchar *name = g_filename_display_basename (input->name);
  gchar *dot = strrchr (name, '.');

  if (dot && dot != name)
    *dot = '\0';
  add_chapter (
      self, playlist_get_span (self->playlist, self->turn).start, name, TRUE);
}

GArray *
chapters_list (const Playlist *playlist, Interval part)
{
  Listing self = { playlist, part,
    .chapters = g_array_new (FALSE, FALSE, sizeof (Chapter)) };

  g_array_set_clear_func (self.chapters, chapter_clear);
  for (; self.turn < playlist->clips->len; self.turn++) {
    const Clip *clip = playlist_at (playlist, self.turn);

    if (playlist->is_joined && clip->starts_input)
      add_input_chapter (&self, &clip->survey.input);
    mng_metadata_foreach (
        mng_index_metadata (clip->survey.index), add_own_chapter, &self);
  }
  return self.chapters;
}
