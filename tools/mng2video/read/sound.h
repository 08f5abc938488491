/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sound of --audio, decoded to what the output's codec takes. */
#pragma once

#include <gst/audio/audio.h>
#include <gst/base/gstadapter.h>

#include "format.h"
#include "read/feed.h"

typedef struct
{
  GstAudioInfo info; /* interleaved */
  guint64 position; /* how many samples of each channel were read */

  /*< private >*/
  Feed feed;
  GstAdapter *adapter;
} Sound;

/* @sound starts zeroed. Reports it if nothing is left after @start. */
gboolean sound_open (Sound *sound, const Input *input, const SoundCodec *codec,
    GstClockTime start);
void sound_clear (Sound *sound);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Sound, sound_clear)

/* Reads @count samples of each channel, and lowers it at the sound's end.
 * @data is NULL to skip them. */
gboolean sound_read (Sound *sound, guint8 *data, gsize *count);

/* Decodes all of it, since the length in an MP3 or AAC stream is a guess. */
gboolean sound_measure (
    const Input *input, const SoundCodec *codec, GstClockTime *duration);
