/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the frames of files through the muxer, as the elements do. */
#pragma once

#include "mux/muxer.h"
#include "timeline/settings.h"

typedef struct
{
  MngMuxer *muxer;
  GByteArray *file; /* what has been written so far */
  gboolean can_seek;
  guint64 time; /* the length of what has been added */
  gboolean source_is_pipe; /* it is neither sought in nor read ahead */
  guint max_frames; /* from each source */
  MngSize recording_size; /* to which the frames of a recording are scaled */
  const char *chapter; /* for the next frame that is shown */
  MngProblem problem;
} TestMux;

/* NULL stands for the defaults, with an output that can seek and an index for
 * any file of 2 MiB. */
TestMux *test_mux_new (const MngMuxSettings *settings);
void test_mux_free (TestMux *mux);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestMux, test_mux_free)

gboolean test_mux_add (TestMux *mux, const MngMuxFrame *frame);
/* Adds the part of @file between two times, as after a seek. @settings may be
 * NULL, and @stop MNG_TIME_NONE. FALSE if the muxer refuses. */
gboolean test_mux_add_file (TestMux *mux, const GByteArray *file,
    const MngPlaySettings *settings, guint64 start, guint64 stop);
gboolean test_mux_finish (TestMux *mux);

/* All of it for a whole file, which must succeed. */
GByteArray *test_remux (
    const GByteArray *file, const MngPlaySettings *settings);

/* What the checker finds in @file, a line for each; to be freed. */
char *test_describe_findings (const GByteArray *file);

/* Chunk number @n of this type in @file. Its data is NULL if there is none. */
MngChunk test_find_chunk (const GByteArray *file, const char *type, guint n);
guint test_count_chunks (const GByteArray *file, const char *type);
