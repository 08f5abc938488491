/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes a sound file from its start. libav reads what it can, since it drops
 * the samples that an encoder puts in front and tells unnamed speakers from
 * named ones. GStreamer reads the rest, such as MIDI. */
#pragma once

#include <libavutil/frame.h>

#include "read/input.h"

#define NO_SOUND "no sound can be read from it"

typedef struct SoundFile SoundFile;

struct SoundFile
{
  /* Fills @frame, which has no samples at the end. @gap is the seconds that are
   * missing before it, and is negative if it overlaps the frame before. FALSE
   * after an error, which is reported. */
  gboolean (*read) (SoundFile *file, AVFrame *frame, gdouble *gap);
  void (*free) (SoundFile *file);
};

/* NULL, with no report, if libav finds no sound in it that it can decode. */
SoundFile *sound_file_open_libav (const Input *input, gboolean hides_warnings);
/* Reports a failure, and gives NULL. */
SoundFile *sound_file_open_gstreamer (const Input *input);
