/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that steer a walk: the header, TERM, LOOP and ENDL. */

#include "timeline/private.h"

#define MHDR_SIZE (28 + MNG_CHUNK_OVERHEAD)
/* Checking this many bytes of a loop chunk counts as a step. */
#define STEP_BYTES 256

gboolean
mng_parser_run_header (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;
  MngMhdr mhdr = { 0 };

  summary->signature = parser->reader.signature;
  if (chunk->type !=
      (summary->signature == MNG_SIGNATURE_JNG ? MNG_JHDR : MNG_MHDR))
    return mng_problem_damaged (
        &summary->problem, "it does not begin with a header chunk");
  if (!mng_parser_feed (
          parser, frame, chunk, mng_chunk_reader_is_made (&parser->reader)))
    return FALSE;
  summary->width = (guint32) mng_scene_get_frame (parser->scene).right;
  summary->height = (guint32) mng_scene_get_frame (parser->scene).bottom;
  summary->has_rate = chunk->type == MNG_MHDR &&
      mng_parse_mhdr (chunk, &mhdr) && mhdr.ticks_per_second > 0;
  if (summary->has_rate)
    summary->rate = (MngRate){ MIN (mhdr.ticks_per_second, G_MAXINT32), 1 };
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
  /* It is too late for a rate once layers have been merged for lack of one. */
  if (summary->term.count > 0 ||
      (mng_summary_is_untimed (summary) &&
          mng_scene_progress (parser->scene)->delay > 0))
    return TRUE;
  summary->term = term;
  parser->term_trails = TRUE;
  /* One that stands before any layer repeats the whole file. */
  parser->after_term =
      summary->end.frame > 0 || mng_scene_frame_is_open (parser->scene);
  /* TERM is not passed on, so the header has to tell of the animation. */
  if (!summary->has_rate && term.repeats && frame->pieces &&
      summary->signature != MNG_SIGNATURE_JNG) {
    mng_parser_write_header (parser, mng_parser_get_scratch (parser));
    mng_frame_replace_start (frame, MHDR_SIZE, parser->scratch);
  }
  return TRUE;
}

/* LOOP, ENDL and TERM, which no scene sees. */
gboolean
mng_parser_run_control (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  MngSummary *summary = &parser->summary;
  MngLoopMark mark = { .ticks = summary->end.ticks,
    .changes = mng_scene_changes (parser->scene) };

  parser->pending.steps += 1 + chunk->length / STEP_BYTES;
  if (!mng_chunk_check_crc (chunk, &summary->problem))
    return FALSE;
  mng_chunk_reader_consume (&parser->reader, chunk);
  mark.offset = parser->reader.offset;
  parser->effort.offset = MAX (parser->effort.offset, mark.offset);
  if (chunk->type == MNG_TERM)
    return run_term (parser, frame, chunk);
  summary->features |= MNG_FEATURE_LOOPS;
  if (chunk->type == MNG_LOOP)
    return mng_loops_enter (&parser->loops, chunk, &mark, &summary->problem);
  if (!mng_loops_end_round (&parser->loops, chunk, &mark, &parser->settings,
          mng_summary_is_untimed (summary) ? NULL : &summary->rate,
          &summary->problem))
    return FALSE;
  if (mark.offset != parser->reader.offset)
    mng_chunk_reader_jump (&parser->reader, mark.offset);
  return TRUE;
}
