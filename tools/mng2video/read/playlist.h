/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files that make up one output, laid end to end on one clock. Without
 * --join that is one file, whose passes the demuxer plays. */
#pragma once

#include "read/colors.h"
#include "read/sound.h"
#include "read/survey.h"
#include "timing.h"

#define WHITE 0xffffff
#define STILL_RATE 10
#define STILL_TIME (3 * GST_SECOND)

typedef struct Clip
{
  Survey survey;
  gboolean starts_input; /* it does not follow another file in its input */
  gboolean is_held; /* its last picture stays for as long as a still does */
  gboolean on_white; /* set later, if its pictures would vanish on black */

  /*< private >*/
  MngPosition start; /* in a pass over joined clips */
  guint64 ticks;
} Clip;

typedef struct
{
  GPtrArray *clips;
  const Clip *main; /* the first of the size that is on screen longest */
  gboolean is_joined;
  GArray *cues; /* a SoundCue for each --audio */

  /* These describe all clips and passes, as a survey does one file. */
  MngInventory inventory;
  Colors colors; /* of the pictures that the decoder gives */
  gboolean has_one_size;
  gboolean is_still, is_scanned, is_endless;
  gboolean has_totals;
  guint64 duration, frames;
  MngRate tick_rate;
  MngRate rate, grid; /* see mng_schedule_get_rates() */

  /*< private >*/
  Input *sounds;
  guint n_sounds;
  guint64 passes;
  MngPosition pass; /* the length of one */
} Playlist;

/* @playlist starts zeroed. @paths has one input, unless they are joined. */
gboolean playlist_open (
    Playlist *playlist, const Options *options, const gchar *const *paths);
void playlist_clear (Playlist *playlist);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Playlist, playlist_clear)

/* A turn is one play of one clip. Turns count on through the passes. */

/* NULL after the last turn. */
Clip *playlist_get_clip (const Playlist *playlist, guint64 turn);
/* The turn that is playing at @time, or else the last. */
guint64 playlist_find_turn (const Playlist *playlist, GstClockTime time);
/* A single clip has no end here. */
Interval playlist_get_span (const Playlist *playlist, guint64 turn);
/* From the times of a frame in its file to those in the playlist. */
Interval playlist_place (
    const Playlist *playlist, guint64 turn, Interval frame);

/* How many frames are on screen in @part, give or take one at each end.
 * G_MAXUINT64 if they are too many to count. */
guint64 playlist_count_frames (const Playlist *playlist, Interval part);

/* Whether the file's pictures are built up in a few ticks, too fast to be seen.
 */
gboolean clip_is_instant (const Clip *clip);

static inline Clip *
playlist_at (const Playlist *playlist, guint index)
{
  return playlist->clips->pdata[index];
}
