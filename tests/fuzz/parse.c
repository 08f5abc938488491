/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "knobs.h"
#include "targets.h"
#include "timeline/events.h"
#include "timeline/stored.h"

#include <string.h>

/* Loops can make more frames than anyone could wait for. */
#define MAX_READS 20000
#define N_SEEKS 3

/* Each read gives memory of its own, so that a sanitizer sees any use of bytes
 * that were not asked for, or are no longer valid. */
typedef struct
{
  MngSource source;
  const guint8 *data;
  gsize size;
  gsize arrived;
  gsize step; /* what arrives after each MNG_AGAIN */
  guint reads_left;
  guint8 *copy;
} Trickle;

typedef struct
{
  guint64 time, duration;
  guint32 crc;
} Seen;

static MngStatus
read_trickle (
    MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Trickle *trickle = (Trickle *) source;

  g_clear_pointer (&trickle->copy, g_free);
  if (trickle->reads_left == 0)
    return MNG_STOPPED;
  trickle->reads_left--;
  if (offset + size > trickle->arrived)
    return trickle->arrived < trickle->size ? MNG_AGAIN : MNG_END;
  *data = trickle->copy = g_memdup2 (trickle->data + offset, size);
  return MNG_OK;
}

static gboolean
comes_again (Trickle *trickle, MngStatus status)
{
  if (status == MNG_AGAIN)
    trickle->arrived = MIN (trickle->arrived + trickle->step, trickle->size);
  return status == MNG_AGAIN;
}

static MngStatus
see_frame (
    MngSequencer *sequencer, Trickle *trickle, MngTimedFrame *timed, Seen *seen)
{
  g_autofree guint8 *bytes = NULL;
  MngChunkIter iter;
  MngChunk chunk;
  MngStatus status;

  while (comes_again (trickle,
      status = mng_sequencer_peek (sequencer, &trickle->source, timed)))
    continue;
  if (status != MNG_OK)
    return status;
  bytes = g_malloc (timed->frame->size);
  if ((status = mng_frame_read (timed->frame, &trickle->source, bytes)) ==
      MNG_STOPPED)
    return status;
  g_assert_cmpint (status, ==, MNG_OK);

  iter = (MngChunkIter){ .at = bytes, .left = timed->frame->size };
  while (mng_chunk_iter_next (&iter, &chunk))
    g_assert_true (chunk.type != MNG_LOOP && chunk.type != MNG_ENDL);
  g_assert_cmpuint (iter.left, ==, 0);
  *seen = (Seen){ timed->time, timed->duration,
    mng_crc (0, bytes, timed->frame->size) };
  return MNG_OK;
}

/* MNG_END if @frames are all that there are. */
static MngStatus
play (MngIndex *index, Trickle *trickle, guint most, GArray *frames)
{
  MngSequencer *sequencer = mng_sequencer_new (index);
  MngStatus status = MNG_OK;
  MngTimedFrame timed;
  Seen seen;

  trickle->reads_left = MAX_READS;
  while (frames->len < most &&
      (status = see_frame (sequencer, trickle, &timed, &seen)) == MNG_OK) {
    if (!timed.preparatory) {
      const Seen *last =
          frames->len ? &g_array_index (frames, Seen, frames->len - 1) : NULL;

      g_assert_cmpuint (timed.number, ==, frames->len);
      g_assert_cmpuint (seen.time, ==, last ? last->time + last->duration : 0);
      g_array_append_val (frames, seen);
    }
    mng_sequencer_advance (sequencer);
  }
  /* The frames past this limit are counted, but not played. */
  if (mng_sequencer_problem (sequencer)->kind == MNG_PROBLEM_LIMIT)
    status = MNG_STOPPED;
  mng_sequencer_free (sequencer);
  return status;
}

static void
check_seek (
    MngIndex *index, Trickle *trickle, const GArray *frames, GRand *rand)
{
  guint n = fuzz_pick (rand, frames->len + 1);
  gboolean known = n < frames->len;
  Seen goal = known ? g_array_index (frames, Seen, n) : (Seen){ 0 };
  MngSeekTarget target = { .by_frame = fuzz_pick (rand, 2) ||
        (known && goal.duration == 0) };
  MngLocator locator = { 0 };
  MngTimedFrame timed;
  MngSequencer *sequencer;
  MngStatus status;
  Seen seen;

  target.snap = fuzz_pick (rand, 2) ? MNG_SNAP_NONE
                                    : fuzz_pick (rand, MNG_SNAP_NEAREST + 1);
  target.value = !known ? (guint64) G_MAXINT64 >> fuzz_pick (rand, 63)
      : target.by_frame ? n
                        : goal.time;
  target.bounded = !known;
  trickle->reads_left = MAX_READS;
  mng_locator_start (&locator, &target);
  status = mng_locator_run (&locator, index, &trickle->source);
  mng_locator_clear (&locator);
  if (status != MNG_OK)
    return;
  if (known && target.snap == MNG_SNAP_NONE) {
    g_assert_false (locator.location.past_end);
    g_assert_cmpuint (locator.location.number, ==, n);
  }

  sequencer = mng_sequencer_new (index);
  mng_sequencer_jump (sequencer, &locator.location);
  for (guint i = 0;
       i < 4 && see_frame (sequencer, trickle, &timed, &seen) == MNG_OK; i++) {
    if (!timed.preparatory && timed.number < frames->len &&
        seen.duration != MNG_TIME_NONE)
      g_assert_cmpuint (
          seen.time, ==, g_array_index (frames, Seen, timed.number).time);
    mng_sequencer_advance (sequencer);
  }
  mng_sequencer_free (sequencer);
}

static void
check_note (const MngMetadataEntry *note, gpointer data)
{
  g_assert_true (g_utf8_validate (note->text, -1, NULL));
  for (const char *at = note->text; *at; at = g_utf8_next_char (at))
    g_assert_true (*at == '\n' || !g_unichar_iscntrl (g_utf8_get_char (at)));
}

/* @frames is NULL unless the play has reached its end. */
static void
check_scan (MngIndex *index, Trickle *trickle, const GArray *frames)
{
  guint64 duration, n_frames;
  MngSchedule schedule;
  MngRate rate, grid;

  trickle->reads_left = MAX_READS;
  mng_index_probe (index, &trickle->source);
  mng_index_scan (index, &trickle->source);
  mng_metadata_foreach (mng_index_metadata (index), check_note, NULL);
  mng_index_get_schedule (index, &schedule);
  mng_schedule_get_rates (&schedule, &rate, &grid);
  g_assert_true (rate.den > 0 && rate.den <= G_MAXINT && rate.num <= G_MAXINT);
  g_assert_true (grid.den > 0 && grid.den <= G_MAXINT && grid.num <= G_MAXINT);
  if (!mng_schedule_get_totals (&schedule, &duration, &n_frames) || !frames)
    return;
  g_assert_cmpuint (n_frames, ==, frames->len);
  if (n_frames > 0 && !schedule.still) {
    const Seen *last = &g_array_index (frames, Seen, frames->len - 1);

    g_assert_cmpuint (duration, ==, last->time + last->duration);
  }
}

static void
check_snapshot (const MngMetadataEntry *note, gpointer source)
{
  MngSignature signature;
  g_autoptr (GBytes) file = note->kind == MNG_TEXT_SNAPSHOT
      ? mng_stored_read_snapshot (source, note->offset, &signature)
      : NULL;

  if (file)
    g_assert_cmpuint (
        g_bytes_get_size (file), >, MNG_SIGNATURE_SIZE + MNG_CHUNK_OVERHEAD);
}

/* What the demuxer reads beside the frames. */
static void
check_extras (MngIndex *index, Trickle *trickle, GRand *rand)
{
  gboolean lacks_mask;
  MngSummary summary;
  MngEvents *events;

  trickle->reads_left = MAX_READS;
  mng_metadata_foreach (
      mng_index_metadata (index), check_snapshot, &trickle->source);
  mng_index_get_summary (index, &summary);
  if (summary.events_offset == 0 ||
      !(events = mng_events_load (
            &trickle->source, summary.events_offset, &lacks_mask)))
    return;
  for (MngEventType type = MNG_EVENT_ENTER; type <= MNG_EVENT_RELEASE; type++) {
    const char *name = mng_events_match (events, type,
        (gint32) fuzz_pick (rand, 6) - 1, (gint32) fuzz_pick (rand, 6) - 1);

    g_assert_true (!name || g_utf8_validate (name, -1, NULL));
  }
  mng_events_free (events);
}

void
fuzz_parse (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  TestOptions options = fuzz_pick_options (rand);
  g_autoptr (MngIndex) played = mng_index_new (&options.play),
                       trickled = mng_index_new (&options.play),
                       scanned = mng_index_new (&options.play);
  g_autoptr (GArray) frames = g_array_new (FALSE, FALSE, sizeof (Seen)),
                     again = g_array_new (FALSE, FALSE, sizeof (Seen));
  Trickle trickle = { { .read = read_trickle }, data, size,
    .step = 1 + fuzz_pick (rand, 200) };
  guint most = 4 * options.max_frames;
  MngStatus slow = play (trickled, &trickle, most, again), status;

  trickle.arrived = size;
  status = play (played, &trickle, most, frames);
  if (status != MNG_STOPPED && slow != MNG_STOPPED)
    g_assert_cmpuint (again->len, ==, frames->len);
  for (guint n = 0; n < MIN (again->len, frames->len); n++) {
    g_assert_cmpuint (g_array_index (again, Seen, n).duration, ==,
        g_array_index (frames, Seen, n).duration);
    g_assert_cmpuint (g_array_index (again, Seen, n).crc, ==,
        g_array_index (frames, Seen, n).crc);
  }

  /* The first seek finds an empty index, and the others what a scan leaves. */
  for (guint n = 0; n < N_SEEKS; n++) {
    check_seek (scanned, &trickle, frames, rand);
    if (n == 0)
      check_scan (scanned, &trickle, status == MNG_END ? frames : NULL);
  }
  check_extras (scanned, &trickle, rand);
  g_free (trickle.copy);
}
