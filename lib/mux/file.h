/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays the frames out as a file: the header, TERM, SAVE and its index, loops
 * over frames that are alike, and MEND. What has been given out is at all times
 * a file that plays up to its last whole frame. */
#pragma once

#include "chunk/fields.h"
#include "mux/name.h"

typedef struct _MngMuxFile MngMuxFile;

/* Bytes for the output. */
typedef struct
{
  guint64 offset; /* lower than the end so far only if it can seek */
  GBytes *bytes;
} MngMuxBlock;

/* What precedes a place in the file. */
typedef struct
{
  guint64 layers, frames, ticks;
  /* A frame waits for the viewer, so the ticks are only a guess. */
  gboolean has_endless_delay;
  gboolean is_within_frame; /* whose earlier layers still show */
} MngCounts;

/* Blocks go to the end of @blocks, which must outlive the file. @term is
 * written after MHDR unless it is NULL. */
MngMuxFile *mng_mux_file_new (const MngMhdr *mhdr, const MngTerm *term,
    gboolean can_seek, GQueue *blocks);
void mng_mux_file_free (MngMuxFile *self);
/* A guess at the ticks of the whole, by which room is kept for the index. */
void mng_mux_file_expect (MngMuxFile *self, guint64 ticks);

/* Where the chunks of the current frame go. It changes with each call below. */
GByteArray *mng_mux_file_get_chunks (MngMuxFile *self);
/* The same with room for @size bytes of the input, or NULL. Call it with 0
 * after those are written, and now and then between small chunks, so that the
 * array never has to grow far by itself. */
GByteArray *mng_mux_file_reserve (
    MngMuxFile *self, gsize size, MngProblem *problem);
/* Unless it @freezes objects, it is left out as long as nothing needs it. */
void mng_mux_file_write_save (MngMuxFile *self, gboolean freezes);
/* @term goes before the SEEK unless it is NULL. */
void mng_mux_file_write_seek (MngMuxFile *self, const MngName *name,
    const MngTerm *term, const MngCounts *counts);
/* Whether the segment is long enough for another to start. */
gboolean mng_mux_file_wants_seek (const MngMuxFile *self);
gboolean mng_mux_file_end_frame (
    MngMuxFile *self, const MngCounts *counts, MngProblem *problem);

/* @profile has the bits that the chunks do not show. */
gboolean mng_mux_file_finish (MngMuxFile *self, const MngCounts *counts,
    guint32 profile, guint32 last_delay, guint64 index_threshold,
    MngProblem *problem);
