/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the part of a file that a fragment names. Frames before it are parsed
 * as always, since it may build on them, and the file ends with it. */

#include "base/log.h"
#include "chunk/saveindex.h"
#include "chunk/writer.h"
#include "timeline/excerpt.h"
#include "timeline/private.h"

/* Holds the image of a snapshot that has no object. */
#define SPARE_ID G_MAXUINT16

static gboolean
has_wanted_name (const MngParser *parser, const MngChunk *chunk)
{
  g_autofree char *name = NULL;
  MngProblem ignored;
  MngTextKind kind;
  guint64 spent = 0;

  if (chunk->data && mng_chunk_has_name (chunk))
    name = mng_text_parse (chunk, &kind, &spent, &ignored);
  return name && g_str_equal (name, parser->settings.fragment.text);
}

/* Feeds all chunks of the scratch buffer as the last of the file. */
static gboolean
end_with_scratch (MngParser *parser, MngFrame *frame)
{
  MngChunkIter iter = { parser->scratch->data, parser->scratch->len,
    parser->reader.previous };

  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (!mng_parser_feed (parser, frame, &chunk, TRUE))
      return FALSE;
  }
  mng_parser_end_with_picture (parser, frame);
  return TRUE;
}

/* Shows object @id alone, on a canvas of its own size. */
static gboolean
show_snapshot (MngParser *parser, MngFrame *frame, guint16 id)
{
  GByteArray *out = mng_parser_get_scratch (parser);
  MngPlace place = { .range = { id, id } };
  MngSize size;

  parser->name_search = MNG_NAME_NOT_FOUND;
  if (!mng_scene_get_object_size (parser->scene, id, &size))
    return TRUE;
  parser->name_search = MNG_NAME_IS_SNAPSHOT;
  place.rect = mng_rect_at (0, 0, size.width, size.height);
  mng_write_fram (out,
      &(MngFram){
          .mode = 1, .change_clip = MNG_CHANGE_ONCE, .clip = place.rect });
  mng_write_back (out, &(MngBack){ 0 });
  mng_write_cvas (out, &(MngCvas){ TRUE, size.width, size.height });
  mng_write_place (out, MNG_MOVE, &place);
  mng_write_place (out, MNG_CLIP, &place);
  mng_write_show (out, &(MngShow){ place.range, MNG_SHOW_DISPLAY });
  return end_with_scratch (parser, frame);
}

gboolean
mng_parser_before_chunk (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  guint32 type = chunk->type;

  if (mng_scene_in_image (parser->scene))
    return TRUE;
  if (parser->name_search == MNG_NAME_IS_SEGMENT && type == MNG_SEEK) {
    mng_parser_end (parser, frame);
  } else if (parser->name_search == MNG_NAME_IS_SUBFRAME &&
      (type == MNG_FRAM || type == MNG_SEEK || type == MNG_MEND)) {
    mng_write_fram (mng_parser_get_scratch (parser), &(MngFram){ .mode = 1 });
    return end_with_scratch (parser, frame);
  } else if (parser->name_search == MNG_NAME_IS_NEXT_IMAGE &&
      type != MNG_DHDR && mng_chunk_begins_image (type) &&
      mng_scene_get_current_id (parser->scene) == 0) {
    mng_write_defi (mng_parser_get_scratch (parser),
        &(MngDefi){ .id = SPARE_ID, .has_visible = TRUE });
    parser->name_search = MNG_NAME_IS_SNAPSHOT;
    return mng_parser_feed_scratch (parser, frame);
  }
  return TRUE;
}

gboolean
mng_parser_after_chunk (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  if (mng_scene_in_image (parser->scene))
    return TRUE;
  if (parser->name_search == MNG_NAME_IS_SNAPSHOT)
    return show_snapshot (parser, frame, SPARE_ID);
  if (parser->name_search != MNG_NAME_NOT_FOUND ||
      !has_wanted_name (parser, chunk))
    return TRUE;
  if (chunk->type != MNG_eXPI)
    parser->name_search =
        chunk->type == MNG_SEEK ? MNG_NAME_IS_SEGMENT : MNG_NAME_IS_SUBFRAME;
  else if (mng_read_u16 (chunk->data) == 0)
    parser->name_search = MNG_NAME_IS_NEXT_IMAGE;
  else
    return show_snapshot (parser, frame, mng_read_u16 (chunk->data));
  return TRUE;
}

/* The ticks of a clock() fragment, as the whole animation counts them. */
static void
get_clock_ticks (const MngParser *parser, guint64 *start, guint64 *stop)
{
  const MngFragment *fragment = &parser->settings.fragment;
  MngRate rate = parser->summary.rate;

  *start = mng_rate_ticks (rate, fragment->first);
  *stop = mng_rate_ticks (rate, MAX (fragment->last, 1) - 1) + 1;
}

/* Whether the fragment is a range that ends before @position of the whole
 * animation. */
static gboolean
ends_before (const MngParser *parser, MngPosition position)
{
  const MngFragment *fragment = &parser->settings.fragment;
  guint64 start, stop;

  if (fragment->kind == MNG_FRAGMENT_CLOCK) {
    get_clock_ticks (parser, &start, &stop);
    return stop <= position.ticks;
  }
  return (fragment->kind == MNG_FRAGMENT_FRAME ||
             fragment->kind == MNG_FRAGMENT_FRAMES) &&
      fragment->last < position.frame;
}

void
mng_parser_note_excerpt (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  g_autoptr (GBytes) index = g_steal_pointer (&parser->save_index);
  MngSummary *summary = &parser->summary;
  MngPosition start, end = summary->end;

  if (chunk->type == MNG_SAVE && !mng_scene_is_saved (parser->scene))
    index = mng_save_index_copy (chunk);
  if (chunk->type != MNG_SEEK) {
    parser->save_index = g_steal_pointer (&index);
    return;
  }
  if (!index || !mng_excerpt_find_start (index, chunk, &start) ||
      start.frame <= end.frame || start.ticks < end.ticks)
    return;
  MNG_DEBUG (parser->settings.logger,
      "an excerpt that starts at frame %" G_GUINT64_FORMAT
      " and tick %" G_GUINT64_FORMAT,
      start.frame, start.ticks);
  parser->omitted =
      (MngPosition){ start.frame - end.frame, start.ticks - end.ticks };
  if (!ends_before (parser, start))
    return;
  if (summary->part.pending) {
    mng_problem_fill (&summary->problem, MNG_PROBLEM_UNSUPPORTED,
        "it is an excerpt that starts after the fragment, at frame "
        "%" G_GUINT64_FORMAT,
        start.frame);
    mng_problem_locate (&summary->problem, chunk->type, chunk->offset);
  }
  mng_parser_end (parser, frame);
}

/* The ticks at which the part starts and stops, as far as they bear on @frame.
 */
static void
find_bounds (const MngParser *parser, const MngFrame *frame, guint64 *start,
    guint64 *stop)
{
  const MngFragment *fragment = &parser->settings.fragment;
  guint64 number = frame->position.frame + parser->omitted.frame;
  gboolean has_begun;

  if (fragment->kind == MNG_FRAGMENT_CLOCK) {
    get_clock_ticks (parser, start, stop);
    *start -= MIN (*start, parser->omitted.ticks);
    *stop -= parser->omitted.ticks;
    return;
  }
  has_begun = fragment->kind == MNG_FRAGMENT_NAME
      ? parser->name_search != MNG_NAME_NOT_FOUND &&
          parser->name_search != MNG_NAME_IS_NEXT_IMAGE
      : number >= fragment->first;
  *start = has_begun ? 0 : G_MAXUINT64;
  *stop = fragment->kind != MNG_FRAGMENT_NAME && number >= fragment->last
      ? frame->position.ticks + frame->delay
      : G_MAXUINT64;
}

guint32
mng_parser_cut_to_part (MngParser *parser, MngFrame *frame)
{
  MngSummary *summary = &parser->summary;
  MngPosition at = frame->position;
  guint64 start, stop;

  if (parser->settings.fragment.kind == MNG_FRAGMENT_NONE)
    return frame->delay;
  find_bounds (parser, frame, &start, &stop);
  if (at.ticks + frame->delay <= start) {
    summary->part.origin =
        (MngPosition){ at.frame + 1, at.ticks + frame->delay };
    return 0;
  }
  if (at.ticks + frame->delay >= stop) {
    frame->delay = (guint32) (stop - at.ticks);
    summary->complete = TRUE;
  }
  start = MAX (start, at.ticks);
  if (summary->part.pending)
    summary->part = (MngPart){ .origin = { at.frame, start },
      .sync = summary->sync,
      .is_picture = parser->settings.fragment.kind == MNG_FRAGMENT_FRAME ||
          parser->name_search == MNG_NAME_IS_SUBFRAME ||
          parser->name_search == MNG_NAME_IS_SNAPSHOT };
  return (guint32) (at.ticks + frame->delay - start);
}
