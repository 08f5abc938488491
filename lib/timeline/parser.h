/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One pass over a file, frame by frame: runs the loops, feeds a scene, and
 * steps over damage. It can stop wherever the source has no data, and go on
 * later. */
#pragma once

#include "scene/scene.h"
#include "timeline/metadata.h"
#include "timeline/settings.h"
#include "timeline/summary.h"

typedef struct _MngParser MngParser;

/* @metadata must outlive the parser and its copies. */
MngParser *mng_parser_new (
    const MngPlaySettings *settings, MngMetadata *metadata);
/* Between frames only. */
MngParser *mng_parser_copy (const MngParser *parser);
void mng_parser_free (MngParser *parser);
/* The memory that a copy takes, less what it shares with @neighbour, which may
 * be NULL. */
gsize mng_parser_size (const MngParser *parser, const MngParser *neighbour);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngParser, mng_parser_free)

/* Fills @frame, which must be the same one again after MNG_AGAIN or
 * MNG_STOPPED. At MNG_END the summary tells why. */
MngStatus mng_parser_next (
    MngParser *parser, MngSource *source, MngFrame *frame);
/* Makes the parser stop at SAVE, which then ends a last frame with no delay. */
void mng_parser_stop_at_save (MngParser *parser);
/* Makes it clear the canvas between frames and, with @drops_background, leave
 * out the BACK and bKGD before the first image. Call before the first frame. */
void mng_parser_replace_pictures (MngParser *parser, gboolean drops_background);

/* Whether nothing that a leap passes over could bear on the frames after it. */
gboolean mng_parser_can_leap (const MngParser *parser);
/* A copy that stands before the SEEK at @start, and adds to @metadata. */
MngParser *mng_parser_leap (const MngParser *parser,
    const MngSegmentStart *start, MngMetadata *metadata);

const MngSummary *mng_parser_summary (const MngParser *parser);
const MngScene *mng_parser_scene (const MngParser *parser);

static inline MngSize
mng_parser_get_canvas (const MngParser *parser)
{
  MngRect frame = mng_scene_get_frame (mng_parser_scene (parser));

  return (MngSize){ (guint32) frame.right, (guint32) frame.bottom };
}

typedef struct
{
  guint64 steps;
  guint64 repeated_steps; /* those in repeated iterations of loops */
  guint64 offset; /* the furthest that it has read */
} MngParserStats;

MngParserStats mng_parser_stats (const MngParser *parser);
/* The lowest file offset that it may read again. */
guint64 mng_parser_min_offset (const MngParser *parser, gboolean with_loops);
