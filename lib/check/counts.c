/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/counts.h"

#include "base/limit.h"
#include "timeline/index.h"

#define SECTION "MNG-LC 4.1.1"
/* Each image has been decoded by the walk, so more would find little. */
#define MAX_REPEATED_FRAMES 10000

static const MngChunk mhdr = { .type = MNG_MHDR, .offset = MNG_SIGNATURE_SIZE };

typedef struct
{
  guint64 least, most;
} Range;

typedef struct
{
  Range layers, frames, ticks;
  gboolean waits; /* a delay is infinite */
  gboolean is_complete;
  guint64 n_to_play;
} Counts;

static void
compare (MngFindings *findings, const char *name, guint32 stated, Range counted)
{
  if (stated != 0 &&
      (stated < MIN (counted.least, MNG_INFINITY) ||
          stated > MIN (counted.most, MNG_INFINITY)))
    mng_findings_add (findings, MNG_CODE_FALSE_COUNT, &mhdr, SECTION,
        "the header states %u %s, and the file has %" G_GUINT64_FORMAT, stated,
        name, counted.most);
}

static void
add_layers (Counts *counts, const MngProgress *progress)
{
  counts->layers.most += progress->foregrounds + progress->backgrounds;
  counts->waits |= progress->delay >= MNG_INFINITY;
}

/* @index may be NULL. */
static Counts
count (MngParser *parser, MngSource *source, MngIndexCheck *index,
    MngFindings *findings)
{
  const MngProgress *progress = mng_scene_progress (mng_parser_scene (parser));
  const MngSummary *summary = mng_parser_summary (parser);
  Counts counts = { .n_to_play = G_MAXUINT64 };
  guint64 n_repeated = 0, n_segments = 0, offset = 0;
  MngFrame frame = { 0 };

  while (mng_parser_next (parser, source, &frame) == MNG_OK) {
    gboolean is_too_long = mng_parser_stats (parser).repeated_steps >
        mng_limit (MNG_LIMIT_SCAN_STEPS);

    for (; n_segments < frame.cues.segment; n_segments++) {
      if (index && !counts.waits)
        mng_index_check_take_start (index, frame.position, findings);
    }
    add_layers (&counts, progress);
    /* The last frame need not have a delay of its own (MNG-LC 2). */
    counts.ticks =
        (Range){ counts.ticks.most, counts.ticks.most + progress->delay };
    n_repeated += summary->offset == offset;
    offset = summary->offset;
    if (n_repeated == MAX_REPEATED_FRAMES || is_too_long)
      counts.n_to_play = MIN (counts.n_to_play, summary->end.frame);
    if (is_too_long)
      return counts;
  }
  /* A background that no delay follows is not shown, but may be counted. So may
   * the one with which a player starts each segment. */
  counts.frames = (Range){ summary->end.frame,
    summary->end.frame + (progress->backgrounds > 0) };
  counts.layers.least =
      counts.layers.most - MIN (n_segments, counts.layers.most);
  add_layers (&counts, progress);
  counts.is_complete = summary->file_size > 0;
  return counts;
}

static void
compare_all (const Counts *counts, const MngWalkResult *walk,
    const MngSummary *summary, MngFindings *findings)
{
  compare (findings, "layers", walk->n_layers, counts->layers);
  /* With no tick rate, all layers are played as one frame. */
  if (mng_summary_is_untimed (summary))
    return;
  compare (findings, "frames", walk->n_frames, counts->frames);
  if (!counts->waits)
    compare (findings, "ticks", walk->n_ticks, counts->ticks);
}

guint64
mng_check_counts (MngSource *source, MngWalkResult *walk, gboolean is_whole,
    MngFindings *findings)
{
  gboolean compares = is_whole && walk->follows_mng && !walk->has_endless_loop;
  MngPlaySettings settings = mng_play_settings_default ();
  MngMetadata *metadata = mng_metadata_new ();
  const MngSummary *summary;
  MngParser *parser;
  Counts counts;

  settings.dispose = MNG_DISPOSE_FILE;
  settings.frame_size = MNG_FRAME_SIZE_HEADER;
  parser = mng_parser_new (&settings, metadata);
  summary = mng_parser_summary (parser);
  counts = count (parser, source, compares ? &walk->index : NULL, findings);
  if (compares && counts.is_complete)
    compare_all (&counts, walk, summary, findings);
  if (walk->follows_mng && !summary->has_rate && summary->end.frame > 1)
    mng_findings_add (findings, MNG_CODE_BAD_VALUE, &mhdr, SECTION,
        "the tick rate is 0, but the file is an animation");
  if (counts.n_to_play != G_MAXUINT64)
    mng_findings_add (findings, MNG_CODE_UNCHECKED,
        &(MngChunk){ .offset = summary->offset }, NULL,
        "its loops are so long that only %" G_GUINT64_FORMAT
        " frames are played%s",
        counts.n_to_play, summary->complete ? "" : ", and none are counted");
  mng_parser_free (parser);
  mng_metadata_free (metadata);
  return counts.n_to_play;
}

void
mng_check_writer (MngSource *source, MngFindings *findings)
{
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (MngIndex) index = mng_index_new (&settings);
  MngSummary summary;

  mng_index_scan (index, source);
  mng_index_get_summary (index, &summary);
  if (summary.clearing != MNG_CLEARING_NONE && summary.end.frame > 1)
    mng_findings_add (findings, MNG_CODE_WRITER_MISTAKE, &mhdr, "MNG-LC 4.3.2",
        "its chunks lay each frame over the last, but it is shown %s",
        mng_clearing_describe (summary.clearing));
  for (guint i = 0; i < summary.sizes.count; i++) {
    const MngSizeCount *size = &summary.sizes.entries[i];

    if (size->width != summary.width || size->height != summary.height)
      mng_findings_add (findings, MNG_CODE_WRITER_MISTAKE, &mhdr, SECTION,
          "%s states a size of %ux%u, and means its images of %ux%u",
          mng_writer_get_name (summary.writer), summary.width, summary.height,
          size->width, size->height);
  }
}
