/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sound of a movie, which is read as the video goes on. */
#pragma once

#include "write/libav.h"
#include "write/writer.h"

/* Starts zeroed. */
typedef struct
{
  Track track;
  Sound *sound;
  guint8 *samples; /* interleaved, for one frame of the encoder */
  gsize frame_size;
  gboolean has_ended;
} SoundTrack;

gboolean sound_track_open (
    SoundTrack *sound, AVFormatContext *muxer, const Writer *writer);
/* Writes the whole frames of the encoder that end before @time. */
gboolean sound_track_advance (SoundTrack *sound, GstClockTime time);
/* Writes the rest, up to the sample at @time. */
gboolean sound_track_finish (SoundTrack *sound, GstClockTime time);
void sound_track_clear (SoundTrack *sound);
