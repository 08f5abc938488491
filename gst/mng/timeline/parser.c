/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/parser.h"

#include "chunk/writer.h"
#include "timeline/private.h"

MngParser *
mng_parser_new (const MngPlaySettings *settings, MngMetadata *metadata)
{
  MngParser *parser = g_new0 (MngParser, 1);

  parser->settings = *settings;
  parser->metadata = metadata;
  parser->scene = mng_scene_new ();
  parser->summary.rate = (MngRate){ (guint32) settings->fallback_num,
    (guint32) settings->fallback_den };
  return parser;
}

MngParser *
mng_parser_copy (const MngParser *parser)
{
  MngParser *copy = g_memdup2 (parser, sizeof *parser);

  mng_chunk_reader_copy (&copy->reader, &parser->reader);
  mng_loops_copy (&copy->loops, &parser->loops);
  copy->scene = mng_scene_copy (parser->scene);
  copy->scratch = NULL;
  return copy;
}

void
mng_parser_free (MngParser *parser)
{
  mng_chunk_reader_clear (&parser->reader);
  mng_loops_clear (&parser->loops);
  mng_scene_free (parser->scene);
  g_clear_pointer (&parser->scratch, g_byte_array_unref);
  g_free (parser);
}

gsize
mng_parser_size (const MngParser *parser, const MngParser *neighbour)
{
  return sizeof *parser + mng_chunk_reader_size (&parser->reader) +
      mng_loops_size (&parser->loops) +
      mng_scene_size (parser->scene, neighbour ? neighbour->scene : NULL);
}

void
mng_parser_stop_at_save (MngParser *parser)
{
  parser->stops_at_save = TRUE;
}

const MngSummary *
mng_parser_summary (const MngParser *parser)
{
  return &parser->summary;
}

const MngScene *
mng_parser_scene (const MngParser *parser)
{
  return parser->scene;
}

MngEffort
mng_parser_effort (const MngParser *parser)
{
  return parser->effort;
}

guint64
mng_parser_oldest (const MngParser *parser, gboolean with_loops)
{
  return MIN (parser->reader.previous,
      with_loops ? mng_loops_oldest (&parser->loops) : G_MAXUINT64);
}

void
mng_parser_write_header (const MngParser *parser, GByteArray *out)
{
  const MngSummary *summary = &parser->summary;

  mng_write_fields (out, MNG_MHDR, "wwwwwww", summary->width, summary->height,
      MAX (summary->rate.num / summary->rate.den, 1), 0, 0, 0, 0);
}

static gboolean
run_chunk (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;

  if (summary->width == 0)
    return mng_parser_run_header (parser, frame, chunk);
  if (parser->loops.skipping && chunk->type != MNG_MEND) {
    parser->pending.steps++;
    mng_loops_skip (&parser->loops, chunk->type);
    mng_chunk_reader_consume (&parser->reader, chunk);
    return TRUE;
  }
  /* One bit turns IEND into MEND. */
  if (chunk->type == MNG_MEND &&
      !mng_chunk_check_crc (chunk, &summary->problem))
    return FALSE;
  if (mng_parser_write_missing (parser, chunk->type))
    return mng_parser_feed_scratch (parser, frame);

  switch (chunk->type) {
    case MNG_LOOP:
    case MNG_ENDL:
    case MNG_TERM:
      return mng_parser_run_control (parser, frame, chunk);
    case MNG_MHDR:
      return mng_problem_damaged (
          &summary->problem, "it has a second MHDR chunk");
    case MNG_MEND:
      mng_parser_end (parser, frame);
      return TRUE;
    default:
      break;
  }
  if ((mng_summary_is_untimed (summary) ||
          !mng_scene_split (parser->scene, chunk, &parser->split)) &&
      !mng_parser_feed (
          parser, frame, chunk, mng_chunk_reader_is_made (&parser->reader)))
    return FALSE;
  mng_chunk_reader_consume (&parser->reader, chunk);
  return TRUE;
}

/* Text in images after the first is theirs alone. A SEEK's time is known once
 * the subframe before it is closed. */
static MngStatus
collect_metadata (MngParser *parser, MngSource *source, MngChunk *chunk)
{
  MngProblem *problem = &parser->summary.problem;
  gboolean in_image = mng_scene_in_image (parser->scene);
  MngStatus status = MNG_OK;

  if (chunk->type == MNG_SEEK
          ? in_image || mng_scene_subframe_is_open (parser->scene, MNG_SEEK)
          : !mng_chunk_is_text (chunk->type) ||
              (in_image && parser->seen_image))
    return MNG_OK;
  if (!mng_metadata_want (parser->metadata, chunk))
    return MNG_OK;
  if (!chunk->data)
    status = mng_source_read_body (source, chunk, TRUE, problem);
  if (status == MNG_OK &&
      !mng_metadata_add (
          parser->metadata, chunk, parser->summary.end.ticks, problem))
    return MNG_END;
  return status;
}

static guint64
count_steps (const MngParser *parser)
{
  return parser->pending.steps + mng_scene_progress (parser->scene)->steps;
}

/* MNG_END is a failure. */
static MngStatus
step (MngParser *parser, MngSource *source, MngFrame *frame)
{
  MngReadMode mode = frame->pieces ? MNG_READ_PLAY : MNG_READ_SCAN;
  MngProblem *problem = &parser->summary.problem;
  MngChunk chunk;
  MngStatus status;

  if (parser->split.type &&
      mng_scene_split_next (
          parser->scene, &parser->split, mng_parser_get_scratch (parser)))
    return mng_parser_feed_scratch (parser, frame) ? MNG_OK : MNG_END;
  status = mng_chunk_reader_peek (&parser->reader, source,
      parser->loops.skipping ? MNG_READ_SKIP : mode, &chunk, problem);
  if (status != MNG_OK)
    return status;
  status = collect_metadata (parser, source, &chunk);
  if (status == MNG_OK &&
      !(mng_limit_check (
            MNG_LIMIT_FRAME_STEPS, count_steps (parser), problem) &&
          run_chunk (parser, frame, &chunk)))
    status = MNG_END;
  if (status == MNG_END)
    mng_problem_locate (problem, chunk.type, chunk.offset);
  return status;
}

MngStatus
mng_parser_next (MngParser *parser, MngSource *source, MngFrame *frame)
{
  MngPendingFrame *pending = &parser->pending;

  if (!pending->begun) {
    *pending = (MngPendingFrame){ .begun = TRUE,
      .restorable = mng_scene_is_restorable (parser->scene),
      .was_saved = mng_scene_is_saved (parser->scene) };
    mng_scene_begin_frame (parser->scene);
    mng_frame_reset (frame);
  }
  while (!pending->done) {
    gboolean searching = parser->searching;
    guint64 before = count_steps (parser);
    MngStatus status;

    if (parser->summary.complete)
      return MNG_END;
    status = searching ? mng_parser_search (parser, source, frame)
                       : step (parser, source, frame);
    if (status == MNG_END)
      mng_parser_fail (parser, source, frame);
    else if (status != MNG_OK)
      return status;
    parser->effort.steps += count_steps (parser) - before;
    if (mng_parser_is_repeating (parser))
      parser->effort.repeated_steps += count_steps (parser) - before;
    parser->effort.offset = MAX (parser->effort.offset, parser->reader.offset);
  }
  pending->begun = FALSE;
  return MNG_OK;
}
