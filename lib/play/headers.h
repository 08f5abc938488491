/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is said about a stream before its frames: format, end, tags and
 * chapters. The tracker knows what has been said, and gives only the news. */
#pragma once

#include "play/cursor.h"
#include "play/tags.h"

typedef struct _MngHeaderTracker MngHeaderTracker;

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
  MngSizeLoss loss; /* only the first of a file */
} MngHeaders;

/* @cursor must outlive the tracker. @display_aspect is the shape of the whole
 * picture, or 0/1 if the file decides. */
MngHeaderTracker *mng_header_tracker_new (
    MngCursor *cursor, MngAspect display_aspect);
void mng_header_tracker_free (MngHeaderTracker *tracker);

void mng_header_tracker_note_file (MngHeaderTracker *tracker);
/* Takes the texts in the next frame's @chunks, which are NULL if it has none.
 */
void mng_header_tracker_note_frame (MngHeaderTracker *tracker, GBytes *chunks);
/* For what may have been lost on its way. */
void mng_header_tracker_repeat_format (MngHeaderTracker *tracker);
void mng_header_tracker_repeat_tags (MngHeaderTracker *tracker);

/* @frame is the next one, or NULL if none is at hand. The play is at @time, and
 * with @has_played a frame has gone out. */
MngHeaders mng_header_tracker_get_headers (MngHeaderTracker *tracker,
    const MngFrame *frame, guint64 time, gboolean has_played);
/* That of the last format. */
MngSize mng_header_tracker_get_size (const MngHeaderTracker *tracker);
