/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/index.h"

#include "base/lock.h"
#include "base/log.h"
#include "timeline/overlap.h"

#define FIRST_SPACING 16
/* Entries are also spaced by bytes, this many for each frame of the spacing,
 * since a seek in push mode has to fetch the data after the entry. */
#define BYTES_PER_FRAME 65536
/* An entry may take this many bytes for each step of parsing that it saves, so
 * that copying many objects never outweighs the parsing. */
#define COPY_BYTES_PER_STEP 256
#define PROBE_STEPS 32768
#define PROBE_BYTES (64 << 20)

struct _MngIndex
{
  MngPlaySettings settings;
  MngMetadata *metadata;

  GMutex lock; /* for all below */
  GPtrArray *parsers; /* in order; the first is at the start */
  guint64 bytes;
  guint64 spacing; /* in frames */
  /* The next entry is added when either is reached. */
  guint64 next_frame, next_offset;
  guint64 steps; /* of the parser that was last copied */
  MngSummary summary;
  gboolean too_long;
  /* The first parser holds the decision on disposal, once it is made. */
  gboolean knows_disposal;
  MngOverlap *overlap; /* a look at the file that has to go on; or NULL */

  MngGuide *guide;
  MngTrust trust;
  /* While there is trust, that of the furthest parser which has not leapt. */
  MngSummary gapless;
};

MngIndex *
mng_index_new (const MngPlaySettings *settings)
{
  MngIndex *index = g_atomic_rc_box_new0 (MngIndex);

  g_mutex_init (&index->lock);
  index->settings = *settings;
  index->metadata = mng_metadata_new ();
  index->parsers =
      g_ptr_array_new_with_free_func ((GDestroyNotify) mng_parser_free);
  g_ptr_array_add (index->parsers, mng_parser_new (settings, index->metadata));
  index->summary = *mng_parser_summary (index->parsers->pdata[0]);
  index->knows_disposal = settings->dispose != MNG_DISPOSE_AUTO;
  index->spacing = index->next_frame = FIRST_SPACING;
  index->next_offset = index->spacing * BYTES_PER_FRAME;
  return index;
}

static void
clear_index (gpointer data)
{
  MngIndex *index = data;

  g_clear_pointer (&index->overlap, mng_overlap_free);
  g_clear_pointer (&index->guide, mng_guide_free);
  g_ptr_array_unref (index->parsers);
  mng_metadata_free (index->metadata);
  g_mutex_clear (&index->lock);
}

MngIndex *
mng_index_ref (MngIndex *index)
{
  return g_atomic_rc_box_acquire (index);
}

void
mng_index_unref (MngIndex *index)
{
  g_atomic_rc_box_release_full (index, clear_index);
}

const MngPlaySettings *
mng_index_settings (const MngIndex *index)
{
  return &index->settings;
}

MngMetadata *
mng_index_metadata (const MngIndex *index)
{
  return index->metadata;
}

void
mng_index_get_summary (MngIndex *index, MngSummary *summary)
{
  MNG_HOLD (&index->lock);

  *summary = index->summary;
}

void
mng_index_get_schedule (MngIndex *index, MngSchedule *schedule)
{
  MNG_HOLD (&index->lock);

  mng_schedule_init (schedule, &index->settings, &index->summary);
}

static guint
find_entry (const MngIndex *index, MngPosition most)
{
  guint low = 0, high = index->parsers->len;

  while (high - low > 1) {
    guint middle = (low + high) / 2;
    MngPosition at = mng_parser_summary (index->parsers->pdata[middle])->end;

    if (at.frame <= most.frame && at.ticks <= most.ticks)
      low = middle;
    else
      high = middle;
  }
  return low;
}

MngParser *
mng_index_find (MngIndex *index, MngPosition most)
{
  MNG_HOLD (&index->lock);

  return mng_parser_copy (index->parsers->pdata[find_entry (index, most)]);
}

static void
thin_out (MngIndex *index)
{
  GPtrArray *parsers = index->parsers;
  guint kept = 1;

  index->bytes = 0;
  for (guint i = 2; i < parsers->len; i += 2, kept++) {
    MngParser *parser = parsers->pdata[i];

    parsers->pdata[i] = parsers->pdata[kept];
    parsers->pdata[kept] = parser;
    index->bytes += mng_parser_size (parser, parsers->pdata[kept - 1]);
  }
  g_ptr_array_set_size (parsers, (gint) kept);
  index->spacing *= 2;
  MNG_DEBUG (index->settings.logger,
      "the index is full, and now has an entry every %" G_GUINT64_FORMAT
      " frames",
      index->spacing);
}

/* Whether a later parser may find more, because the file is being written. */
static gboolean
may_grow (const MngSummary *summary)
{
  return summary->complete && summary->problem.kind == MNG_PROBLEM_TRUNCATED &&
      !mng_summary_is_untimed (summary);
}

static gboolean
supersedes (const MngSummary *summary, const MngSummary *known)
{
  if (may_grow (known))
    return summary->end.frame > known->end.frame || summary->file_size > 0;
  return !known->complete &&
      (summary->end.frame > known->end.frame || summary->complete);
}

void
mng_index_reopen (MngIndex *index)
{
  MNG_HOLD (&index->lock);

  if (!may_grow (&index->summary))
    return;
  index->summary.complete = FALSE;
  index->summary.problem = (MngProblem){ 0 };
}

static gboolean
is_entry_due (const MngIndex *index, const MngParser *parser)
{
  MngParserStats stats = mng_parser_stats (parser);

  return stats.offset >= index->next_offset ||
      (mng_parser_summary (parser)->end.frame >= index->next_frame &&
          stats.steps >= index->steps +
                  mng_parser_size (parser, NULL) / COPY_BYTES_PER_STEP);
}

static void
refute_guide (MngIndex *index)
{
  if (index->trust == MNG_TRUST_NONE)
    return;
  MNG_DEBUG (index->settings.logger, "the file's own index is false");
  index->trust = MNG_TRUST_NONE;
  for (guint i = index->parsers->len; i-- > 0;) {
    if (mng_parser_summary (index->parsers->pdata[i])->has_gap)
      g_ptr_array_remove_index (index->parsers, i);
  }
  if (!index->summary.has_gap)
    return;
  index->summary = index->gapless;
  index->next_frame = index->next_offset = 0;
  mng_metadata_forget (index->metadata, index->summary.offset);
}

/* Every parser tests the guide as it goes. FALSE if @summary is not to be
 * believed. */
static gboolean
compare_with_guide (MngIndex *index, const MngSummary *summary)
{
  if (index->trust == MNG_TRUST_NONE)
    return !summary->has_gap;
  if (!summary->has_gap && supersedes (summary, &index->gapless))
    index->gapless = *summary;
  if (mng_guide_is_refuted (index->guide, summary))
    refute_guide (index);
  else if (index->gapless.complete)
    index->summary = index->gapless;
  return index->trust != MNG_TRUST_NONE || !summary->has_gap;
}

static void
record (MngIndex *index, const MngParser *parser)
{
  MNG_HOLD (&index->lock);
  const MngSummary *summary = mng_parser_summary (parser);

  if (!compare_with_guide (index, summary) ||
      !supersedes (summary, &index->summary))
    return;
  index->summary = *summary;
  if (summary->complete || !is_entry_due (index, parser))
    return;
  index->steps = mng_parser_stats (parser).steps;
  index->bytes +=
      mng_parser_size (parser, index->parsers->pdata[index->parsers->len - 1]);
  g_ptr_array_add (index->parsers, mng_parser_copy (parser));
  while (index->bytes > mng_limit (MNG_LIMIT_INDEX_BYTES))
    thin_out (index);
  index->next_frame = summary->end.frame + index->spacing;
  index->next_offset =
      mng_parser_stats (parser).offset + index->spacing * BYTES_PER_FRAME;
}

/* Called with the lock held, and releases it while it reads. If two threads
 * look at once, the first to finish decides. */
static MngStatus
decide_disposal (MngIndex *index, MngSource *source)
{
  g_autoptr (MngOverlap) overlap = index->overlap
      ? g_steal_pointer (&index->overlap)
      : mng_overlap_new (MNG_OVERLAP_REPLACES);
  gboolean replaces, vanishes;
  MngStatus status;

  g_mutex_unlock (&index->lock);
  status = mng_overlap_run (overlap, source, &replaces);
  g_mutex_lock (&index->lock);
  if (index->knows_disposal)
    return status;
  g_clear_pointer (&index->overlap, mng_overlap_free);
  if (status != MNG_OK) {
    index->overlap = g_steal_pointer (&overlap);
    return status;
  }
  MNG_DEBUG (index->settings.logger, "disposal: %s",
      replaces ? mng_clearing_describe (MNG_CLEARING_BY_RULE)
               : "the rule for whole pictures does not apply");
  index->knows_disposal = TRUE;
  if (!replaces)
    return MNG_OK;
  vanishes = mng_overlap_vanishes_on_background (overlap);
  if (vanishes)
    MNG_DEBUG (index->settings.logger,
        "the advisory background would hide the pictures, and is left out");
  mng_parser_replace_pictures (index->parsers->pdata[0], vanishes);
  return MNG_OK;
}

/* For a parser that may have been copied before the decision was made. */
static MngStatus
apply_disposal (MngIndex *index, MngParser *parser, MngSource *source)
{
  MNG_HOLD (&index->lock);
  MngStatus status =
      index->knows_disposal ? MNG_OK : decide_disposal (index, source);
  const MngSummary *decided = mng_parser_summary (index->parsers->pdata[0]);

  if (decided->clearing == MNG_CLEARING_BY_RULE)
    mng_parser_replace_pictures (parser, decided->drops_background);
  return status;
}

MngStatus
mng_index_parse (
    MngIndex *index, MngParser *parser, MngSource *source, MngFrame *frame)
{
  MngStatus status = mng_parser_summary (parser)->end.frame == 0
      ? apply_disposal (index, parser, source)
      : MNG_OK;

  if (status != MNG_OK)
    return status;
  status = mng_parser_next (parser, source, frame);
  if (status == MNG_OK || status == MNG_END)
    record (index, parser);
  return status;
}

/* Parses on from the last entry. MNG_OK if it stopped at @most, at @max_frames
 * or in an endless loop, rather than at the file's end. */
static MngStatus
parse_ahead (
    MngIndex *index, MngSource *source, MngParserStats most, guint64 max_frames)
{
  g_autoptr (MngParser) parser =
      mng_index_find (index, (MngPosition){ G_MAXUINT64, G_MAXUINT64 });
  MngParserStats start = mng_parser_stats (parser), current;
  MngFrame frame = { 0 };
  MngStatus status;

  do {
    status = mng_index_parse (index, parser, source, &frame);
    current = mng_parser_stats (parser);
  } while (status == MNG_OK && !mng_parser_summary (parser)->endless &&
      current.steps - start.steps < most.steps &&
      current.repeated_steps - start.repeated_steps < most.repeated_steps &&
      current.offset < most.offset &&
      mng_parser_summary (parser)->end.frame < max_frames);
  return status;
}

void
mng_index_probe (MngIndex *index, MngSource *source)
{
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  if (!summary.complete)
    parse_ahead (index, source,
        (MngParserStats){ PROBE_STEPS, PROBE_STEPS, PROBE_BYTES }, G_MAXUINT64);
}

void
mng_index_read_ahead (
    MngIndex *index, MngSource *source, guint64 frames, guint64 bytes)
{
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  if (!summary.complete && summary.end.frame < frames)
    parse_ahead (index, source,
        (MngParserStats){ PROBE_STEPS, PROBE_STEPS, bytes }, frames);
}

gboolean
mng_index_scan (MngIndex *index, MngSource *source)
{
  gboolean complete, too_long;
  MngStatus status;

  g_mutex_lock (&index->lock);
  complete = index->summary.complete;
  too_long = index->too_long;
  g_mutex_unlock (&index->lock);
  if (complete || too_long)
    return complete;

  status = parse_ahead (index, source,
      (MngParserStats){
          G_MAXUINT64, mng_limit (MNG_LIMIT_SCAN_STEPS), G_MAXUINT64 },
      G_MAXUINT64);
  g_mutex_lock (&index->lock);
  index->too_long |= status == MNG_OK;
  g_mutex_unlock (&index->lock);
  return status == MNG_END;
}

gboolean
mng_index_may_pile_up (MngIndex *index, MngSource *source)
{
  g_autoptr (MngOverlap) overlap = NULL;
  gboolean shows_through;
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  if (summary.piled_frames == 0 ||
      summary.piled_frames + 1 != summary.end.frame)
    return FALSE;
  overlap = mng_overlap_new (MNG_OVERLAP_SHOWS_THROUGH);
  return mng_overlap_run (overlap, source, &shows_through) == MNG_OK &&
      shows_through;
}

MngStatus
mng_index_read_guide (
    MngIndex *index, MngSource *source, guint64 size, gboolean can_seek)
{
  MngSummary summary;
  MngStatus status;
  MngGuide *guide;

  mng_index_get_summary (index, &summary);
  if (summary.complete || index->settings.fragment.kind != MNG_FRAGMENT_NONE)
    return MNG_OK;
  status = mng_guide_read (&summary, source, size, &guide);
  g_mutex_lock (&index->lock);
  if (guide && !index->guide) {
    index->guide = g_steal_pointer (&guide);
    index->trust = can_seek ? MNG_TRUST_UNTESTED : MNG_TRUST_LENGTH;
    index->gapless = index->summary;
  }
  g_mutex_unlock (&index->lock);
  g_clear_pointer (&guide, mng_guide_free);
  return status;
}

const MngGuide *
mng_index_get_guide (MngIndex *index, MngTrust *trust)
{
  MNG_HOLD (&index->lock);

  *trust = index->trust;
  return index->guide;
}

static void
insert_entry (MngIndex *index, const MngParser *parser)
{
  guint before = find_entry (index, mng_parser_summary (parser)->end);

  index->bytes += mng_parser_size (parser, index->parsers->pdata[before]);
  g_ptr_array_insert (
      index->parsers, (gint) before + 1, mng_parser_copy (parser));
}

void
mng_index_add_leap (MngIndex *index, const MngParser *origin,
    const MngParser *parser, const MngSegmentStart *start)
{
  MNG_HOLD (&index->lock);
  const MngSummary *summary = mng_parser_summary (parser);

  if (index->trust == MNG_TRUST_NONE)
    return;
  index->trust = MNG_TRUST_TESTED;
  mng_guide_add_names (index->guide, start, index->metadata);
  if (supersedes (summary, &index->summary))
    index->summary = *summary;
  while (index->bytes > mng_limit (MNG_LIMIT_INDEX_BYTES))
    thin_out (index);
  /* The first entry cannot leap, and would have to fetch the start again. */
  if (find_entry (index, mng_parser_summary (origin)->end) == 0)
    insert_entry (index, origin);
  insert_entry (index, parser);
}

void
mng_index_refute_guide (MngIndex *index)
{
  MNG_HOLD (&index->lock);

  refute_guide (index);
}

gboolean
mng_index_disowns (MngIndex *index, const MngParser *parser)
{
  MNG_HOLD (&index->lock);

  return index->trust == MNG_TRUST_NONE && mng_parser_summary (parser)->has_gap;
}
