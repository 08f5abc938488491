/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/parser.h"

#include "base/log.h"
#include "chunk/writer.h"
#include "timeline/private.h"

#define MAX_EXPI_LENGTH 81

MngParser *
mng_parser_new (const MngPlaySettings *settings, MngMetadata *metadata)
{
  MngParser *parser = g_new0 (MngParser, 1);

  parser->settings = *settings;
  parser->metadata = metadata;
  parser->reader.logger = settings->logger;
  parser->scene = mng_scene_new ();
  parser->priority = G_MAXUINT8;
  parser->summary.part.pending = settings->fragment.kind != MNG_FRAGMENT_NONE;
  if (settings->dispose == MNG_DISPOSE_BACKGROUND)
    parser->summary.clearing = MNG_CLEARING_BY_SETTING;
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
  if (copy->save_index)
    g_bytes_ref (copy->save_index);
  return copy;
}

void
mng_parser_free (MngParser *parser)
{
  mng_chunk_reader_clear (&parser->reader);
  mng_loops_clear (&parser->loops);
  mng_scene_free (parser->scene);
  g_clear_pointer (&parser->scratch, g_byte_array_unref);
  g_clear_pointer (&parser->save_index, g_bytes_unref);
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

void
mng_parser_replace_pictures (MngParser *parser, gboolean drops_background)
{
  parser->summary.clearing = MNG_CLEARING_BY_RULE;
  parser->summary.drops_background = drops_background;
}

gboolean
mng_parser_can_leap (const MngParser *parser)
{
  const MngSummary *summary = &parser->summary;

  /* A TERM may stand before any SEEK. */
  return summary->segment.number > 0 && !summary->complete &&
      !parser->pending.begun && !parser->after_term && !summary->is_recording &&
      parser->settings.frame_size != MNG_FRAME_SIZE_IMAGE &&
      (parser->settings.loop_count != MNG_LOOP_AS_ASKED ||
          summary->term.count > 0);
}

MngParser *
mng_parser_leap (const MngParser *parser, const MngSegmentStart *start,
    MngMetadata *metadata)
{
  MngParser *copy = mng_parser_copy (parser);
  MngSummary *summary = &copy->summary;

  copy->metadata = metadata;
  mng_chunk_reader_jump (&copy->reader, start->offset);
  mng_loops_clear (&copy->loops);
  copy->split.type = copy->mode_before_split = 0;
  copy->stats.offset = summary->offset = start->offset;
  /* Of the delays between, only the sum is known. */
  if (start->position.ticks != start->position.frame) {
    summary->uneven = TRUE;
    summary->common_delay = 1;
  }
  summary->end = start->position;
  summary->segment.number = start->number - 1;
  summary->has_gap = TRUE;
  return copy;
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

MngParserStats
mng_parser_stats (const MngParser *parser)
{
  return parser->stats;
}

guint64
mng_parser_min_offset (const MngParser *parser, gboolean with_loops)
{
  return MIN (parser->reader.previous,
      with_loops ? mng_loops_min_offset (&parser->loops) : G_MAXUINT64);
}

static gboolean
run_header (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;
  MngMhdr mhdr = { 0 };

  summary->signature = parser->reader.signature;
  if (chunk->type !=
      (summary->signature == MNG_SIGNATURE_JNG ? MNG_JHDR : MNG_MHDR))
    return mng_problem_damaged (
        &summary->problem, "it does not begin with a header chunk");
  if (!mng_parser_feed (parser, frame, chunk,
          mng_chunk_reader_is_generated (&parser->reader)))
    return FALSE;
  summary->width = (guint32) mng_scene_get_frame (parser->scene).right;
  summary->height = (guint32) mng_scene_get_frame (parser->scene).bottom;
  summary->has_rate = chunk->type == MNG_MHDR &&
      mng_parse_mhdr (chunk, &mhdr) && mhdr.ticks_per_second > 0;
  /* A rate past the range is a writer's mistake, so the fallback stays. */
  if (summary->has_rate && mhdr.ticks_per_second <= G_MAXINT32)
    summary->rate = (MngRate){ mhdr.ticks_per_second, 1 };
  MNG_DEBUG (parser->settings.logger, "canvas of %ux%u, %u/%u ticks a second%s",
      summary->width, summary->height, summary->rate.num, summary->rate.den,
      summary->has_rate ? "" : " if it is no still");
  mng_chunk_reader_consume (&parser->reader, chunk);
  return TRUE;
}

static gboolean
run_term (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;
  MngTerm term;

  if (!mng_parse_term (chunk, &term))
    return mng_chunk_malformed (chunk, &summary->problem);
  /* Only the first TERM counts. It is also ignored once layers have been merged
   * into one frame because the file had no tick rate. */
  if (summary->term.count > 0 ||
      (mng_summary_is_untimed (summary) &&
          mng_scene_progress (parser->scene)->delay > 0))
    return TRUE;
  if (term.delay > MNG_INFINITY) {
    term.delay = 0;
  } else if (term.delay == MNG_INFINITY) {
    /* With an infinite delay only the viewer could start the next pass, so an
     * endless repeat is played once. */
    if (term.count >= MNG_INFINITY)
      term.count = 1;
    term.delay = mng_parser_get_waiting_ticks (parser);
  }
  MNG_DEBUG (parser->settings.logger, "TERM asks for %u passes, %u ticks apart",
      term.count, term.delay);
  summary->term = term;
  parser->term_is_trailing = TRUE;
  /* One that stands before any layer repeats the whole file. */
  parser->after_term =
      summary->end.frame > 0 || mng_scene_frame_is_open (parser->scene);
  /* The decoder never sees TERM, so give it an MHDR with a tick rate to show
   * that this is an animation. */
  if (!summary->has_rate && term.repeats && frame->pieces &&
      summary->signature != MNG_SIGNATURE_JNG) {
    mng_summary_write_header (summary, mng_parser_get_scratch (parser));
    mng_frame_replace_start (
        frame, MNG_MHDR_LENGTH + MNG_CHUNK_OVERHEAD, parser->scratch);
  }
  return TRUE;
}

static gboolean
is_endless_loop (const MngChunk *chunk)
{
  MngLoop loop;

  return chunk->type == MNG_LOOP && mng_parse_loop (chunk, &loop) &&
      MIN (loop.count, loop.max) >= MNG_INFINITY;
}

/* LOOP, ENDL and TERM, which no scene sees. */
static gboolean
run_control (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;
  MngLoopMark mark = { .ticks = summary->end.ticks,
    .changes = mng_scene_changes (parser->scene),
    .is_before_part = summary->part.pending &&
        parser->settings.fragment.kind == MNG_FRAGMENT_NAME };

  parser->pending.steps += mng_chunk_steps (chunk, TRUE);
  if (!mng_chunk_check_crc (chunk, &summary->problem))
    return FALSE;
  mng_chunk_reader_consume (&parser->reader, chunk);
  mark.offset = parser->reader.offset;
  parser->stats.offset = MAX (parser->stats.offset, mark.offset);
  if (chunk->type == MNG_TERM)
    return run_term (parser, frame, chunk);
  summary->features |= MNG_FEATURE_LOOPS;
  summary->has_endless_loop |= is_endless_loop (chunk);
  if (chunk->type == MNG_LOOP)
    return mng_loops_enter (&parser->loops, chunk, &mark, &summary->problem);
  if (!mng_loops_end_iteration (&parser->loops, chunk, &mark, &parser->settings,
          mng_parser_ignores_delays (parser) ? NULL : &summary->rate,
          &summary->problem))
    return FALSE;
  if (mark.offset != parser->reader.offset)
    mng_chunk_reader_jump (&parser->reader, mark.offset);
  return TRUE;
}

/* Hands @chunk to the scene, whole or in parts. */
static gboolean
run_in_scene (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  if (mng_parser_write_rest_of_fram (parser, chunk)) {
    mng_chunk_reader_consume (&parser->reader, chunk);
    return mng_parser_feed_scratch (parser, frame);
  }
  if ((mng_parser_ignores_delays (parser) ||
          !mng_scene_split (parser->scene, chunk, &parser->split)) &&
      !mng_parser_feed (parser, frame, chunk,
          mng_chunk_reader_is_generated (&parser->reader)))
    return FALSE;
  mng_chunk_reader_consume (&parser->reader, chunk);
  return TRUE;
}

/* Only the parser may make a cvAS, so one in the file is ignored. */
static gboolean
is_left_out (const MngParser *parser, const MngChunk *chunk)
{
  return chunk->type == MNG_cvAS ||
      ((chunk->type == MNG_BACK || chunk->type == MNG_bKGD) &&
          parser->summary.drops_background && !parser->seen_image &&
          !mng_scene_in_image (parser->scene));
}

static gboolean
run_chunk (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  gboolean wants_name = parser->settings.fragment.kind == MNG_FRAGMENT_NAME;
  MngSummary *summary = &parser->summary;

  if (summary->width == 0)
    return run_header (parser, frame, chunk);
  if (parser->loops.skipping && chunk->type != MNG_MEND) {
    parser->pending.steps++;
    mng_loops_skip (&parser->loops, chunk->type);
    mng_chunk_reader_consume (&parser->reader, chunk);
    return TRUE;
  }
  /* Check the CRC, since one flipped bit turns IEND into MEND. */
  if (chunk->type == MNG_MEND &&
      !mng_chunk_check_crc (chunk, &summary->problem))
    return FALSE;
  if (mng_parser_write_missing (parser, chunk) ||
      mng_parser_write_canvas (parser, frame, chunk))
    return mng_parser_feed_scratch (parser, frame);
  if (chunk->type == MNG_SEEK && mng_parser_end_frame_at_seek (parser, frame))
    return TRUE;
  if (chunk->type == MNG_SAVE || chunk->type == MNG_SEEK)
    mng_parser_note_excerpt (parser, frame, chunk);
  if (wants_name && !mng_parser_before_chunk (parser, frame, chunk))
    return FALSE;
  if (summary->complete)
    return TRUE;
  if (is_left_out (parser, chunk)) {
    parser->pending.steps += mng_chunk_steps (chunk, FALSE);
    mng_chunk_reader_consume (&parser->reader, chunk);
    return TRUE;
  }

  switch (chunk->type) {
    case MNG_LOOP:
    case MNG_ENDL:
    case MNG_TERM:
      return run_control (parser, frame, chunk);

    case MNG_MHDR:
      return mng_problem_damaged (
          &summary->problem, "it has a second MHDR chunk");
    case MNG_MEND:
      summary->file_size = parser->reader.offset +
          (mng_chunk_reader_is_generated (&parser->reader)
                  ? 0
                  : mng_chunk_size (chunk));
      mng_parser_end (parser, frame);
      return TRUE;
    default:
      return run_in_scene (parser, frame, chunk) &&
          (!wants_name || mng_parser_after_chunk (parser, frame, chunk));
  }
}

/* Whether @chunk has a tag or a name for the metadata. A SEEK is taken
 * once the subframe before it is closed, when its time is known. Text inside
 * any image but the first describes only its frame. */
static gboolean
is_metadata (MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  gboolean in_image = mng_scene_in_image (parser->scene);

  if (mng_chunk_is_text (chunk->type)) {
    frame->has_text |= in_image && parser->seen_image;
    return !in_image || !parser->seen_image;
  }
  return !in_image && mng_chunk_has_name (chunk) &&
      (chunk->type != MNG_SEEK || !mng_parser_seek_must_wait (parser));
}

static MngStatus
note_priority (MngParser *parser, MngSource *source, MngChunk *chunk)
{
  MngStatus status = chunk->data
      ? MNG_OK
      : mng_source_read_body (source, chunk, TRUE, &parser->summary.problem);

  if (status != MNG_OK || !mng_chunk_is_intact (chunk) || chunk->data[0] > 1)
    return status;
  parser->priority =
      (guint8) (chunk->data[0] * parser->priority + chunk->data[1]);
  parser->summary.has_priorities = TRUE;
  return MNG_OK;
}

/* Notes what bears on no picture, and loads @chunk if need be. */
static MngStatus
collect_metadata (
    MngParser *parser, MngSource *source, MngFrame *frame, MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;
  MngStatus status;

  if (parser->loops.skipping && !mng_chunk_is_text (chunk->type))
    return MNG_OK;
  if (chunk->type == MNG_fPRI && chunk->length == 2)
    return note_priority (parser, source, chunk);
  if (chunk->type == MNG_evNT && summary->events_offset == 0 &&
      !mng_scene_is_saved (parser->scene))
    summary->events_offset = chunk->offset;
  if (!is_metadata (parser, frame, chunk))
    return MNG_OK;
  /* The search for a fragment needs each name, even if another parser has noted
   * it. */
  if (!chunk->data &&
      (chunk->type == MNG_eXPI ? chunk->length <= MAX_EXPI_LENGTH
                               : mng_metadata_want (parser->metadata, chunk)) &&
      (status = mng_source_read_body (
           source, chunk, TRUE, &summary->problem)) != MNG_OK)
    return status;
  return !chunk->data ||
          mng_metadata_add (parser->metadata, chunk,
              mng_parser_get_next_position (parser, chunk), &summary->problem)
      ? MNG_OK
      : MNG_END;
}

static void
update_writer (MngParser *parser)
{
  MngSummary *summary = &parser->summary;

  if (parser->seen_image || !parser->reader.dialect)
    return;
  summary->writer = mng_dialect_get_writer (parser->reader.dialect);
  parser->quirks = mng_writer_get_quirks (summary->writer);
  summary->is_recording = (parser->quirks & MNG_QUIRK_IMAGE_IS_SCREEN) != 0;
  if (mng_parser_has_disposal_quirk (parser, MNG_QUIRK_FRAMES_REPLACE))
    summary->clearing = MNG_CLEARING_BY_WRITER;
}

static guint64
count_steps (const MngParser *parser)
{
  return parser->pending.steps + mng_scene_progress (parser->scene)->steps;
}

/* Handles one chunk, generated or read. MNG_END is a failure, with a problem in
 * the summary. */
static MngStatus
parse_chunk (MngParser *parser, MngSource *source, MngFrame *frame)
{
  MngReadMode mode = frame->pieces ? MNG_READ_PLAY : MNG_READ_SCAN;
  MngProblem *problem = &parser->summary.problem;
  MngChunk chunk;
  MngStatus status;

  if (mng_parser_write_disposal (parser) ||
      (parser->split.type &&
          mng_scene_split_next (
              parser->scene, &parser->split, mng_parser_get_scratch (parser))))
    return mng_parser_feed_scratch (parser, frame) ? MNG_OK : MNG_END;
  status = mng_chunk_reader_peek (&parser->reader, source,
      parser->loops.skipping ? MNG_READ_SKIP : mode, &chunk, problem);
  if (status != MNG_OK)
    return status;
  MNG_TRACE (parser->settings.logger,
      "%s %s of %u bytes at %" G_GUINT64_FORMAT "%s",
      frame->pieces ? "playing" : "scanning", mng_chunk_name (chunk.type).text,
      chunk.length, chunk.offset,
      mng_chunk_reader_is_generated (&parser->reader) ? ", made by the dialect"
                                                      : "");
  update_writer (parser);
  if (!parser->loops.skipping && !mng_parser_is_repeating (parser))
    mng_inventory_note (&parser->summary, &chunk);
  /* No frame comes out before a fragment, so nobody else could stop a long
   * loop. */
  if (parser->summary.part.pending &&
      !mng_limit_check (
          MNG_LIMIT_SCAN_STEPS, parser->stats.repeated_steps, problem))
    return MNG_END;
  status = collect_metadata (parser, source, frame, &chunk);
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
                       : parse_chunk (parser, source, frame);
    if (status == MNG_END)
      mng_parser_fail (parser, source, frame);
    else if (status != MNG_OK)
      return status;
    parser->stats.steps += count_steps (parser) - before;
    if (mng_parser_is_repeating (parser))
      parser->stats.repeated_steps += count_steps (parser) - before;
    parser->stats.offset = MAX (parser->stats.offset, parser->reader.offset);
    parser->summary.offset = parser->stats.offset;
  }
  pending->begun = FALSE;
  return MNG_OK;
}
