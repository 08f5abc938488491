/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The module holds all the code that uses FFmpeg, whose libraries take longer
 * to load than a short job takes to run. The program calls it through this
 * table, and it calls what the program marks as in module/shared.h. For the
 * main thread only. */
#pragma once

#include "read/footage/kind.h"
#include "write/writer.h"

typedef struct
{
  const gchar *stamp; /* keeps module_stamp in the file */

  const WriterClass *movie_writer;

  /* As in read/sound.h. */
  gboolean (*sound_open) (Sound *sound, const GArray *cues,
      const SoundCodec *codec, GstClockTime start);
  void (*sound_clear) (Sound *sound);
  gboolean (*sound_find_end) (
      const SoundCue *cue, const SoundCodec *codec, GstClockTimeDiff *end);

  /* As in read/footage/kind.h. NULL in a build without libswscale. */
  const FootageKind *film_footage;
  gboolean (*film_is_known) (const Input *input);
} Module;

/* The module's only export. */
extern __attribute__ ((visibility ("default"))) const Module mng2video_module;

/* A checksum of the compiled code. The program and the module each have one. */
extern const gchar module_stamp[];

/* GStreamer must have been started. NULL after a report that @job needs the
 * module. */
const Module *module_load (const gchar *job);

/* For a job with sound. Its format is a movie, so format_load_writer() has
 * loaded the module. */
static inline const Module *
module_get (void)
{
  const Module *module = module_load ("sound");

  g_assert (module);
  return module;
}
