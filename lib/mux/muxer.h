/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes an MNG file of frames that are already coded: those of the demuxer or
 * the encoder, or image files. A frame that starts with MHDR starts afresh, so
 * several files can follow each other. */
#pragma once

#include "chunk/text.h"
#include "mux/file.h"
#include "timeline/origin.h"

typedef struct _MngMuxer MngMuxer;

#define MNG_MUX_LOOP_AS_SOURCE 0

typedef struct
{
  gint loop_count; /* plays; -1 is for ever */
  guint32 ticks_per_second; /* 0 to take it from the first frame */
  gboolean can_seek; /* the output can be overwritten */
  guint64 index_threshold; /* a file with fewer bytes gets no index */
} MngMuxSettings;

/* libmng reads out of bounds, and may crash, when it closes a file whose index
 * has two entries or more. So only files that are too long for it get one. */
#define MNG_MUX_DEFAULT_INDEX_THRESHOLD (G_GUINT64_CONSTANT (64) << 20)

/* Times are in nanoseconds, or MNG_TIME_NONE. */
typedef struct
{
  GBytes *data; /* the muxer takes a reference */
  gboolean is_image; /* see mux/wrap.h; otherwise whole chunks */
  gboolean is_lead_in; /* it is not shown, but a later frame builds on it */
  guint64 time, duration;
  guint64 time_left; /* from its start to the end of the stream */

  MngSize size; /* 0 by 0 for that of its canvas */
  gboolean is_scaled; /* a canvas of another size is scaled to that */
  MngAspect aspect; /* 0/0 for square pixels */
  MngRate framerate; /* on which all frames start; 0/1 if there is none */
  const char *chapter; /* UTF-8, of one that starts here; or NULL */
  MngOrigin origin;
} MngMuxFrame;

MngMuxer *mng_muxer_new (const MngMuxSettings *settings);
void mng_muxer_free (MngMuxer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngMuxer, mng_muxer_free)

/* See mux/texts.h. */
void mng_muxer_add_text (MngMuxer *self, MngTextKind kind, const char *text);
void mng_muxer_override_texts (MngMuxer *self, MngTextKind kind);

/* A frame is written when the next has come. After a failure, only
 * mng_muxer_finish() may follow, which keeps the frames before it if it can. */
gboolean mng_muxer_add (
    MngMuxer *self, const MngMuxFrame *frame, MngProblem *problem);
gboolean mng_muxer_finish (MngMuxer *self, MngProblem *problem);

/* The next bytes for the output, which the caller then owns. */
gboolean mng_muxer_pop_block (MngMuxer *self, MngMuxBlock *block);
/* Gives each kind of warning once. */
gboolean mng_muxer_pop_warning (MngMuxer *self, MngProblem *warning);
