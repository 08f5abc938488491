/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shared by the parser's files only. */
#pragma once

#include "timeline/chunkreader.h"
#include "timeline/loops.h"
#include "timeline/parser.h"

/* The state of the frame that is being parsed. */
typedef struct
{
  gboolean begun, done;
  gboolean restorable; /* mng_scene_is_restorable() at its start */
  gboolean was_saved;
  gboolean at_seek;
  gboolean restarts; /* it has the SEEK that follows TERM */
  gboolean disposed; /* mng_parser_write_disposal() has run for it */
  /* The steps of work that the scene has not counted. */
  guint64 steps;
  guint64 repeated_bytes;
  guint64 foregrounds;
  guint64 content_size; /* up to the last foreground layer */
  gboolean content_covers;
  guint8 priority; /* of the last foreground layer */
} MngPendingFrame;

/* The state of the search for the name that a fragment gives: what it has been
 * found to name. */
typedef enum
{
  MNG_NAME_NOT_FOUND,
  MNG_NAME_IS_SEGMENT,
  MNG_NAME_IS_SUBFRAME,
  MNG_NAME_IS_NEXT_IMAGE, /* the next image of object 0 is the snapshot */
  MNG_NAME_IS_SNAPSHOT,
} MngNameSearch;

struct _MngParser
{
  MngPlaySettings settings;
  MngMetadata *metadata;
  MngChunkReader reader;
  MngLoops loops;
  MngScene *scene;
  MngSplit split;
  /* While a FRAM is fed in two parts, the framing mode before it; else 0. */
  guint8 mode_before_split;
  GByteArray *scratch;

  MngSummary summary;
  MngParserStats stats;
  MngPendingFrame pending;
  MngQuirks quirks;
  MngNameSearch name_search;
  GBytes *save_index; /* between SAVE and the first SEEK; or NULL */
  MngPosition omitted; /* the frames and ticks that an excerpt has left out */
  MngRound round; /* of the last layer */
  guint8 priority;
  gboolean places_images; /* the file is more than a series of plain images */
  gboolean seen_image;
  gboolean after_term; /* between a TERM and the next SEEK */
  gboolean term_is_trailing; /* no frame has ended since TERM */
  gboolean stops_at_save;
  gboolean searching; /* for the next SEEK, after damage */
};

static inline GByteArray *
mng_parser_get_scratch (MngParser *parser)
{
  if (!parser->scratch)
    parser->scratch = g_byte_array_new ();
  return g_byte_array_set_size (parser->scratch, 0);
}

static inline gboolean
mng_parser_is_repeating (const MngParser *parser)
{
  return parser->reader.offset < parser->stats.offset;
}

static inline gboolean
mng_parser_has_disposal_quirk (const MngParser *parser, MngQuirks quirk)
{
  return parser->settings.dispose == MNG_DISPOSE_AUTO && parser->quirks & quirk;
}

/* Whether layers go into one frame, whatever the delays. */
static inline gboolean
mng_parser_ignores_delays (const MngParser *parser)
{
  return mng_summary_is_untimed (&parser->summary) ||
      parser->name_search == MNG_NAME_IS_SUBFRAME ||
      parser->name_search == MNG_NAME_IS_SNAPSHOT;
}

/* On failure, the functions below set the summary's problem. */

/* cutting.c */
gboolean mng_parser_feed (MngParser *parser, MngFrame *frame,
    const MngChunk *chunk, gboolean generated);
gboolean mng_parser_feed_scratch (MngParser *parser, MngFrame *frame);
gboolean mng_parser_write_missing (MngParser *parser, const MngChunk *chunk);
/* Writes the rest of @chunk to the scratch buffer, if it is a FRAM that was
 * split and cannot be fed as it is. */
gboolean mng_parser_write_rest_of_fram (
    MngParser *parser, const MngChunk *chunk);
/* Call before a SEEK. TRUE if that has ended the frame, as it may in MNG 0.91.
 */
gboolean mng_parser_end_frame_at_seek (MngParser *parser, MngFrame *frame);
/* Whether a frame may still end before the SEEK that comes next. */
gboolean mng_parser_seek_must_wait (const MngParser *parser);
void mng_parser_end (MngParser *parser, MngFrame *frame);
/* Ends the file with a frame of the canvas as it is. */
void mng_parser_end_with_picture (MngParser *parser, MngFrame *frame);

/* Where the play will be once @chunk, if it is a FRAM, has closed its subframe.
 */
MngPosition mng_parser_get_next_position (
    const MngParser *parser, const MngChunk *chunk);

/* The ticks that stand in for a wait for the viewer. */
guint32 mng_parser_get_waiting_ticks (const MngParser *parser);

/* canvas.c; each tells whether it has written a chunk to the scratch buffer. */
/* At the start of a frame. */
gboolean mng_parser_write_disposal (MngParser *parser);
/* Before @chunk. If it returns TRUE, call it again with the same chunk. */
gboolean mng_parser_write_canvas (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk);

/* part.c. The first two go around each chunk if the fragment is a name; the
 * chunk must not be fed if the summary has become complete. */
gboolean mng_parser_before_chunk (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk);
gboolean mng_parser_after_chunk (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk);
/* Before a SAVE or a SEEK. Learns how fragments count in an excerpt, and ends
 * the file if the fragment lies before that. */
void mng_parser_note_excerpt (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk);
/* For a frame that has just ended. Returns how many of its ticks belong to the
 * part, and shortens it if the part ends within it. */
guint32 mng_parser_cut_to_part (MngParser *parser, MngFrame *frame);

/* recovery.c. After a failure, mng_parser_fail() ends the file or starts a
 * search for the next SEEK, which mng_parser_search() runs. */
void mng_parser_fail (MngParser *parser, MngSource *source, MngFrame *frame);
MngStatus mng_parser_search (
    MngParser *parser, MngSource *source, MngFrame *frame);
