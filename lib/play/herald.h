/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is said about a stream before its frames: format, end, tags and
 * chapters. The herald knows what has been said, and gives only the news. */
#pragma once

#include "play/cursor.h"
#include "play/tags.h"

typedef struct _MngHerald MngHerald;

typedef struct
{
  MngSize size;
  MngRate rate, max_rate; /* as from mng_schedule_get_rates() */
  MngAspect aspect; /* of a pixel */
  gboolean is_jng;
  gboolean is_scaled; /* every frame is to be scaled to the size */
} MngStreamFormat;

/* A pointer is NULL if there is no news. It is valid until the next headers,
 * frame or file. */
typedef struct
{
  MngSignature signature;
  const MngStreamFormat *format;
  guint64 file_end; /* in the stream; MNG_TIME_NONE if it is not known */
  const MngTags *frame_tags, *file_tags;
  GBytes *preview; /* a PNG or a JNG that goes with the file's tags, or NULL */
  gboolean preview_is_jng;
  const GArray *chapters; /* MngChapter */
  gboolean replaces_chapters; /* of the same file */
  gboolean has_new_duration;
  MngLoss loss; /* only the first of a file */
} MngHeaders;

/* @cursor must outlive the herald. @display_aspect is the shape of the whole
 * picture, or 0/1 if the file decides. */
MngHerald *mng_herald_new (MngCursor *cursor, MngAspect display_aspect);
void mng_herald_free (MngHerald *herald);

void mng_herald_note_file (MngHerald *herald);
/* Takes the texts in the next frame's @chunks, which are NULL if it has none.
 */
void mng_herald_note_frame (MngHerald *herald, GBytes *chunks);
/* For what may have been lost on its way. */
void mng_herald_repeat_format (MngHerald *herald);
void mng_herald_repeat_tags (MngHerald *herald);

/* @frame is the next one, or NULL if none is at hand. The play is at @time, and
 * with @has_played a frame has gone out. */
MngHeaders mng_herald_get_headers (MngHerald *herald, const MngFrame *frame,
    guint64 time, gboolean has_played);
/* That of the last format. */
MngSize mng_herald_get_size (const MngHerald *herald);
