/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/leap.h"

#include "base/log.h"

/* A shorter way is read as quickly as a new request is answered. */
#define MIN_SAVED_BYTES (2 << 20)

void
mng_leap_clear (MngLeap *leap)
{
  g_clear_pointer (&leap->origin, mng_parser_free);
  g_clear_pointer (&leap->metadata, mng_metadata_free);
}

static void
replace (MngParser **parser, MngParser *next)
{
  g_clear_pointer (parser, mng_parser_free);
  *parser = next;
}

static void
begin_test (MngLeap *leap, MngParser **parser, const MngSegmentStart *start)
{
  leap->tested = start;
  replace (parser, mng_parser_leap (leap->origin, start, leap->metadata));
}

static gboolean
begin (MngLeap *leap, MngIndex *index, MngParser **parser, MngPosition goal)
{
  MngTrust trust;
  const MngGuide *guide = mng_index_get_guide (index, &trust);
  const MngSegmentStart *target, *last;
  guint64 cost;

  if (trust < MNG_TRUST_UNTESTED || !mng_parser_can_leap (*parser) ||
      !(target = mng_guide_find (guide, goal)))
    return FALSE;
  last = trust == MNG_TRUST_UNTESTED
      ? mng_guide_find (guide, (MngPosition){ G_MAXUINT64, G_MAXUINT64 })
      : target;
  cost =
      MAX (mng_guide_measure (guide, target), mng_guide_measure (guide, last));
  if (target->offset <=
      mng_parser_stats (*parser).offset + MAX (cost, MIN_SAVED_BYTES))
    return FALSE;
  *leap = (MngLeap){ .origin = g_steal_pointer (parser),
    .metadata = mng_metadata_new (),
    .target = target };
  begin_test (leap, parser, last);
  return TRUE;
}

/* MNG_END if the guide is false. */
static MngStatus
test (
    MngLeap *leap, const MngGuide *guide, MngParser *parser, MngSource *source)
{
  const MngSegmentStart *next = mng_guide_get_next (guide, leap->tested);
  const MngSummary *summary = mng_parser_summary (parser);
  MngProblem ignored;
  MngStatus status;
  MngChunk seek;

  /* At any other chunk, the parser would search for a SEEK. */
  if (summary->segment.number < leap->tested->number) {
    status =
        mng_source_read_head (source, leap->tested->offset, &seek, &ignored);
    if (status != MNG_OK || seek.type != MNG_SEEK)
      return status == MNG_OK ? MNG_END : status;
  }
  do {
    status = mng_parser_next (parser, source, &leap->frame);
    if (status == MNG_AGAIN || status == MNG_STOPPED)
      return status;
    if (leap->frame.warning.kind != MNG_PROBLEM_NONE ||
        mng_guide_is_refuted (guide, summary) ||
        mng_parser_stats (parser).repeated_steps >
            mng_parser_stats (leap->origin).repeated_steps +
                mng_limit (MNG_LIMIT_SCAN_STEPS))
      return MNG_END;
  } while (
      status == MNG_OK && (!next || summary->segment.number < next->number));
  return MNG_OK;
}

MngStatus
mng_leap_run (MngLeap *leap, MngIndex *index, MngParser **parser,
    MngPosition goal, MngSource *source)
{
  const MngGuide *guide;
  MngStatus status;
  MngTrust trust;

  if (!leap->origin && !begin (leap, index, parser, goal))
    return MNG_OK;
  guide = mng_index_get_guide (index, &trust);
  while ((status = test (leap, guide, *parser, source)) == MNG_OK &&
      leap->tested != leap->target)
    begin_test (leap, parser, leap->target);
  if (status == MNG_AGAIN || status == MNG_STOPPED)
    return status;
  if (status == MNG_OK) {
    MNG_DEBUG (mng_index_settings (index)->logger,
        "leaping to frame %" G_GUINT64_FORMAT " at byte %" G_GUINT64_FORMAT
        " by the file's index",
        leap->target->position.frame, leap->target->offset);
    replace (parser,
        mng_parser_leap (
            leap->origin, leap->target, mng_index_metadata (index)));
    mng_index_add_leap (index, leap->origin, *parser, leap->target);
  } else {
    replace (parser, g_steal_pointer (&leap->origin));
    mng_index_refute_guide (index);
  }
  mng_leap_clear (leap);
  return MNG_OK;
}
