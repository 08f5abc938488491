/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks of one frame: spans of the file, and generated chunks. */
#pragma once

#include "chunk/fields.h"
#include "chunk/source.h"

typedef struct
{
  /* In the file; for a generated chunk, that of the chunk it stands for. */
  guint64 offset;
  guint32 size;
  /* Offset in MngFrame.generated, or -1 for a span of the file. */
  gint32 generated_at;
} MngPiece;

/* A place in one pass over the file. */
typedef struct
{
  guint64 frame, ticks;
} MngPosition;

/* How long a frame may wait for the viewer, if there is one. */
typedef struct
{
  MngCondition condition;
  MngSignals signals;
  guint32 delay; /* the least ticks from the frame's start */
  guint32 timeout; /* the most that are added to those, or MNG_INFINITY */
} MngWait;

/* A round of the outermost loop that the viewer may end. */
typedef struct
{
  guint64 serial; /* differs each time a loop is entered; 0 for no loop */
  guint64 number, first_frame;
  MngLoop loop;
} MngRound;

/* The ways in which the viewer can act while a frame is shown. */
typedef struct
{
  MngWait wait;
  MngRound round;
  guint64 segment; /* 0 in the prologue */
} MngCues;

typedef struct
{
  GArray *pieces; /* MngPiece; NULL in a scan, which only counts */
  GByteArray *generated;
  guint64 size;
  guint64 min_offset; /* the lowest file offset of its spans */

  MngPosition position;
  guint32 delay;
  gboolean sync;
  /* The bytes before its SEEK chunk, if the frame starts a segment. */
  guint64 seek_at;
  /* The bytes before the SEEK that follows TERM, if they make layers. */
  guint64 term_at;
  MngSize canvas;
  MngAspect aspect; /* 0/0 for that of the frame before */
  /* The size of a plain image that is larger than the canvas, or 0x0. */
  MngSize cropped;
  MngCues cues;
  /* The frame has text in an image that is not the file's first. */
  gboolean has_text;
  MngProblem warning; /* of damage that was stepped over */
} MngFrame;

/* A scan uses a zeroed frame without this call, and so collects no pieces. */
void mng_frame_init (MngFrame *frame);
void mng_frame_clear (MngFrame *frame);
void mng_frame_reset (MngFrame *frame);

void mng_frame_add (MngFrame *frame, const MngChunk *chunk, gboolean generated);
void mng_frame_truncate (MngFrame *frame, guint64 size);
/* Puts @chunks in place of the first @size bytes. */
void mng_frame_replace_start (
    MngFrame *frame, guint64 size, const GByteArray *chunks);

/* Copies the frame's bytes to @out. MNG_END if the file has become shorter. */
MngStatus mng_frame_read (
    const MngFrame *frame, MngSource *source, guint8 *out);
