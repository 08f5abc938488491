/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The blocks of a GIF file, through giflib. Calls that return FALSE have
 * reported why. */
#pragma once

#include <gif_lib.h>

#include "write/output.h"
#include "write/quantize.h"

typedef struct
{
  Output output;
  GifFileType *gif;
  GByteArray *pending; /* giflib writes a few bytes at a time */
} GifStream;

typedef struct
{
  MngRect rect;
  Indexed pixels;
  guint delay; /* in hundredths of a second */
  gboolean clears; /* its rectangle is made transparent afterwards */
} GifImage;

/* @stream starts zeroed. */
gboolean gif_stream_open (GifStream *stream, Target *target, const Plan *plan);
gboolean gif_stream_write (GifStream *stream, const GifImage *image);
gboolean gif_stream_close (GifStream *stream);
void gif_stream_clear (GifStream *stream);
