/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks of one frame: spans of the file, and chunks of our own making. */
#pragma once

#include "chunk/fields.h"
#include "chunk/source.h"

typedef struct
{
  guint64 offset; /* in the file; for made chunks, of what they stand for */
  guint32 size;
  gint32 made_at; /* in the frame's made bytes, or -1 for a span of the file */
} MngPiece;

/* A place in one pass over the file. */
typedef struct
{
  guint64 frame, ticks;
} MngPosition;

typedef struct
{
  GArray *pieces; /* MngPiece; NULL in a scan, which only counts */
  GByteArray *made;
  guint64 size;
  guint64 oldest; /* the least offset of a span */

  MngPosition position;
  guint32 delay;
  gboolean sync;
  guint64 seek_at; /* how many bytes stand before the SEEK that makes it so */
  MngSize canvas;
  MngAspect aspect; /* 0/0 for that of the frame before */
  MngSize cropped; /* of a plain image that is larger than the canvas; or 0x0 */
  MngProblem warning; /* of damage that was stepped over */
} MngFrame;

/* A zeroed frame, not initialised, serves for a scan. */
void mng_frame_init (MngFrame *frame);
void mng_frame_clear (MngFrame *frame);
void mng_frame_reset (MngFrame *frame);

void mng_frame_add (MngFrame *frame, const MngChunk *chunk, gboolean made);
void mng_frame_truncate (MngFrame *frame, guint64 size);
/* Puts @chunks in place of the first @size bytes. */
void mng_frame_replace_start (
    MngFrame *frame, guint64 size, const GByteArray *chunks);

/* Copies the frame's bytes to @out. MNG_END if the file has lost them. */
MngStatus mng_frame_read (
    const MngFrame *frame, MngSource *source, guint8 *out);
