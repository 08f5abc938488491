/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sound of --audio, as one unbroken run of samples that the output's codec
 * takes. Calls that return FALSE have reported why. The program reaches them
 * through module/module.h. */
#pragma once

#include "format.h"
#include "read/input.h"
#include "read/speakers.h"

typedef enum
{
  SOUND_S16,
  SOUND_S32,
  SOUND_FLOAT,
} SoundSamples;

/* A sound's place on the clock of the pictures. */
typedef struct
{
  const Input *input; /* NULL for silence */
  GstClockTimeDiff origin; /* the time of its first sample */
  GstClockTime start; /* from which it is heard, until the next cue starts */
} SoundCue;

/* Starts zeroed. */
typedef struct
{
  SoundSamples samples; /* interleaved, in host order */
  gint rate;
  Speakers speakers;
  guint64 position; /* how many samples of each channel were read */
  const GArray *cues; /* NULL until it is opened */

  /*< private >*/
  GstClockTime start;
  guint next_cue;
  struct SoundReader *reader;
} Sound;

/* The bytes of one sample of each channel. */
static inline gsize
sound_get_unit (const Sound *sound)
{
  return (gsize) sound->speakers.count * (sound->samples == SOUND_S16 ? 2 : 4);
}

/* @cues are in order, and at least one has an input. If no sound is left after
 * @start, it is endless silence, with a warning. */
gboolean sound_open (Sound *sound, const GArray *cues, const SoundCodec *codec,
    GstClockTime start);
void sound_clear (Sound *sound);

/* Reads @count samples of each channel, and lowers it at the sound's end.
 * @data is NULL to skip them. */
gboolean sound_read (Sound *sound, guint8 *data, gsize *count);

/* How many samples lie before @time in the output. Parts that are cut at the
 * same time join to the sample. */
guint64 sound_count_before (const Sound *sound, GstClockTime time);

/* Decodes all of it, since the length in an MP3 or AAC stream is a guess. */
gboolean sound_find_end (
    const SoundCue *cue, const SoundCodec *codec, GstClockTimeDiff *end);
