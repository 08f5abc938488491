/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "straight.h"

#include <string.h>

typedef struct
{
  Settings settings;
  Diary diary;
  GPtrArray *pictures; /* in the diary */
} Play;

struct _Straight
{
  GByteArray *file;
  Layout layout;
  gboolean is_endless;
  GPtrArray *plays; /* one for each choice of the picture knobs so far */
};

static void
free_play (gpointer data)
{
  Play *play = data;

  g_ptr_array_unref (play->pictures);
  diary_clear (&play->diary);
  g_free (play);
}

static const Play *
add_play (Straight *straight, const Settings *settings)
{
  Play *play = g_new0 (Play, 1);
  Stage *stage;

  play->settings = *settings;
  diary_init (&play->diary);
  stage = stage_new (straight->file, &straight->layout, &play->diary);
  stage_start (stage, settings, GST_STATE_PLAYING);
  stage_admit (stage, G_MAXUINT);
  stage_wait (stage, GST_SEQNUM_INVALID);
  stage_free (stage);

  play->pictures = g_ptr_array_new ();
  for (guint i = 0; i < play->diary.entries->len; i++) {
    Entry *entry = &g_array_index (play->diary.entries, Entry, i);

    if (entry->kind == ENTRY_PICTURE)
      g_ptr_array_add (play->pictures, &entry->picture);
  }
  g_ptr_array_add (straight->plays, play);
  return play;
}

static const Play *
first_play (const Straight *straight)
{
  return straight->plays->pdata[0];
}

static const gchar *
find_fault (const Play *play)
{
  GstClockTime end = 0;

  for (guint i = 0; i < play->diary.entries->len; i++) {
    const Entry *entry = &g_array_index (play->diary.entries, Entry, i);

    if (entry->kind == ENTRY_FAULT)
      return entry->text;
    if (entry->kind != ENTRY_PICTURE)
      continue;
    if (entry->picture.start != end)
      return "a frame does not start where the one before it ends";
    end = entry->picture.end;
  }
  return play->pictures->len == 0 ? "it has no frame" : NULL;
}

Straight *
straight_new (GByteArray *file, const Layout *layout, const Settings *settings,
    Diary *diary)
{
  Straight *straight = g_new0 (Straight, 1);
  Settings plain = *settings;
  const gchar *fault;

  straight->file = file;
  /* A converter has a say in the decoder's format. */
  straight->layout =
      (Layout){ FEED_PULL, .has_converter = layout->has_converter };
  straight->plays = g_ptr_array_new_with_free_func (free_play);
  straight->is_endless = settings_have (settings, KNOB_LOOP_COUNT, "-1");
  for (Knob knob = N_PICTURE_KNOBS; knob < KNOB_LOOP_COUNT; knob++)
    plain.of[knob] = 0;
  if (straight->is_endless)
    plain.of[KNOB_LOOP_COUNT] = plain.of[KNOB_FINAL_HOLD] = 0;
  if ((fault = find_fault (add_play (straight, &plain)))) {
    diary_say (diary, ENTRY_FAULT, "in the straight play, %s", fault);
    g_clear_pointer (&straight, straight_free);
  }
  return straight;
}

void
straight_free (Straight *straight)
{
  g_ptr_array_unref (straight->plays);
  g_free (straight);
}

gboolean
straight_is_endless (const Straight *straight)
{
  return straight->is_endless;
}

guint
straight_count (const Straight *straight)
{
  return first_play (straight)->pictures->len;
}

static const Picture *
get_frame (const Straight *straight, guint64 n)
{
  return first_play (straight)->pictures->pdata[n];
}

static GstClockTime
get_pass_length (const Straight *straight)
{
  return get_frame (straight, straight_count (straight) - 1)->end;
}

GstClockTime
straight_duration (const Straight *straight)
{
  return straight->is_endless ? GST_CLOCK_TIME_NONE
                              : get_pass_length (straight);
}

GstClockTime
straight_time (const Straight *straight, guint64 n)
{
  guint count = straight_count (straight);

  if (n >= count && !straight->is_endless)
    return get_pass_length (straight);
  return n / count * get_pass_length (straight) +
      get_frame (straight, n % count)->start;
}

guint64
straight_find (const Straight *straight, GstClockTime time)
{
  guint64 n = 0;

  if (time >= straight_duration (straight))
    return straight_count (straight);
  if (straight->is_endless)
    n = time / get_pass_length (straight) * straight_count (straight);
  while (straight_time (straight, n + 1) <= time)
    n++;
  return n;
}

const Picture *
straight_picture (Straight *straight, const Settings *settings, guint64 n)
{
  Settings wanted = first_play (straight)->settings;
  const Play *play = NULL;

  memcpy (wanted.of, settings->of, N_PICTURE_KNOBS);
  for (guint i = 0; i < straight->plays->len; i++) {
    const Play *known = straight->plays->pdata[i];

    if (memcmp (&known->settings, &wanted, sizeof wanted) == 0)
      play = known;
  }
  if (!play)
    play = add_play (straight, &wanted);
  if (straight->is_endless)
    n %= straight_count (straight);
  return n < play->pictures->len ? play->pictures->pdata[n] : NULL;
}
