/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays a file with the player, and keeps all that it gives. */
#pragma once

#include "play/player.h"

typedef struct
{
  guint64 time,
      duration; /* in nanoseconds; MNG_TIME_NONE for a still's duration */
  gboolean sync;
  guint width;
  GBytes *chunks; /* as the demuxer gives them */
  GBytes *pixels;
} TestFrame;

typedef struct
{
  guint width, height;
  GArray *frames; /* TestFrame */
  GArray *warnings; /* MngProblem, a truncation among them, but no cropping */
  MngProblem error;
} TestPlay;

typedef struct
{
  MngPlaySettings play;
  MngRenderSettings render;
  guint n_threads;
  guint max_frames;
  const MngSeekTarget
      *seek; /* if set, the frames are those from its target on */
  /* If not 0, the first max_frames are painted from the last to the first, so
   * many at a time. They are given in order of time all the same. */
  guint reverse_window;
} TestOptions;

/* Those of the elements, with RGBA, one thread and at most 10000 frames. */
TestOptions test_default_options (void);

/* @options may be NULL. */
TestPlay *test_play (const GByteArray *file, const TestOptions *options);
/* Also asserts that there is no warning and no error. */
TestPlay *test_play_clean (const GByteArray *file, const TestOptions *options);
void test_play_free (TestPlay *play);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestPlay, test_play_free)

const TestFrame *test_frame (const TestPlay *play, guint n);
/* 0xRRGGBBAA, of 8-bit RGBA output. */
guint32 test_pixel (const TestPlay *play, guint n, guint x, guint y);

/* The paths of all files under MNG_CORPUS, sorted; NULL if that is not set. */
GPtrArray *test_corpus_files (void);
GByteArray *test_read_file (const char *path);
