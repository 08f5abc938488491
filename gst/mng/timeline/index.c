/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/index.h"

#include "base/lock.h"

#define FIRST_SPACING 16
/* Large frames count for several, since a seek in push mode fetches them. */
#define BYTES_FOR_A_FRAME 65536
#define PROBE_STEPS 32768
#define PROBE_BYTES (64 << 20)

struct _MngIndex
{
  MngPlaySettings settings;
  MngNotes *notes;

  GMutex lock; /* for all below */
  GPtrArray *walkers; /* in order; the first is at the start */
  guint64 bytes;
  guint64 spacing; /* in frames */
  guint64 next_frame, next_offset; /* at either, another walker is kept */
  MngSummary summary;
  gboolean too_long;
};

MngIndex *
mng_index_new (const MngPlaySettings *settings)
{
  MngIndex *index = g_atomic_rc_box_new0 (MngIndex);

  g_mutex_init (&index->lock);
  index->settings = *settings;
  index->notes = mng_notes_new ();
  index->walkers =
      g_ptr_array_new_with_free_func ((GDestroyNotify) mng_walker_free);
  g_ptr_array_add (index->walkers, mng_walker_new (settings, index->notes));
  index->summary = *mng_walker_summary (index->walkers->pdata[0]);
  index->spacing = index->next_frame = FIRST_SPACING;
  index->next_offset = index->spacing * BYTES_FOR_A_FRAME;
  return index;
}

static void
clear_index (gpointer data)
{
  MngIndex *index = data;

  g_ptr_array_unref (index->walkers);
  mng_notes_free (index->notes);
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

MngNotes *
mng_index_notes (const MngIndex *index)
{
  return index->notes;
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

MngWalker *
mng_index_find (MngIndex *index, MngPosition most)
{
  MNG_HOLD (&index->lock);
  guint low = 0, high = index->walkers->len;

  while (high - low > 1) {
    guint middle = (low + high) / 2;
    MngPosition at = mng_walker_summary (index->walkers->pdata[middle])->end;

    if (at.frame <= most.frame && at.ticks <= most.ticks)
      low = middle;
    else
      high = middle;
  }
  return mng_walker_copy (index->walkers->pdata[low]);
}

static void
thin_out (MngIndex *index)
{
  GPtrArray *walkers = index->walkers;
  guint kept = 1;

  index->bytes = 0;
  for (guint i = 2; i < walkers->len; i += 2, kept++) {
    MngWalker *walker = walkers->pdata[i];

    walkers->pdata[i] = walkers->pdata[kept];
    walkers->pdata[kept] = walker;
    index->bytes += mng_walker_size (walker, walkers->pdata[kept - 1]);
  }
  g_ptr_array_set_size (walkers, (gint) kept);
  index->spacing *= 2;
}

static void
record (MngIndex *index, const MngWalker *walker)
{
  MNG_HOLD (&index->lock);
  const MngSummary *summary = mng_walker_summary (walker);

  if (index->summary.complete ||
      (summary->end.frame <= index->summary.end.frame && !summary->complete))
    return;
  index->summary = *summary;
  if (summary->complete ||
      (summary->end.frame < index->next_frame &&
          mng_walker_effort (walker).offset < index->next_offset))
    return;
  index->bytes +=
      mng_walker_size (walker, index->walkers->pdata[index->walkers->len - 1]);
  g_ptr_array_add (index->walkers, mng_walker_copy (walker));
  while (index->bytes > mng_limit (MNG_LIMIT_INDEX_BYTES))
    thin_out (index);
  index->next_frame = summary->end.frame + index->spacing;
  index->next_offset =
      mng_walker_effort (walker).offset + index->spacing * BYTES_FOR_A_FRAME;
}

MngStatus
mng_index_walk (
    MngIndex *index, MngWalker *walker, MngSource *source, MngFrame *frame)
{
  MngStatus status = mng_walker_next (walker, source, frame);

  if (status == MNG_OK || status == MNG_END)
    record (index, walker);
  return status;
}

/* MNG_OK if it has used up its effort. */
static MngStatus
walk_on (MngIndex *index, MngSource *source, MngEffort most)
{
  g_autoptr (MngWalker) walker =
      mng_index_find (index, (MngPosition){ G_MAXUINT64, G_MAXUINT64 });
  MngEffort start = mng_walker_effort (walker), now;
  MngFrame frame = { 0 };
  MngStatus status;

  do {
    status = mng_index_walk (index, walker, source, &frame);
    now = mng_walker_effort (walker);
  } while (status == MNG_OK && !mng_walker_summary (walker)->endless &&
      now.steps - start.steps < most.steps &&
      now.repeated_steps - start.repeated_steps < most.repeated_steps &&
      now.offset < most.offset);
  return status;
}

void
mng_index_probe (MngIndex *index, MngSource *source)
{
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  if (!summary.complete)
    walk_on (
        index, source, (MngEffort){ PROBE_STEPS, PROBE_STEPS, PROBE_BYTES });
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

  status = walk_on (index, source,
      (MngEffort){
          G_MAXUINT64, mng_limit (MNG_LIMIT_SCAN_STEPS), G_MAXUINT64 });
  g_mutex_lock (&index->lock);
  index->too_long |= status == MNG_OK;
  g_mutex_unlock (&index->lock);
  return status == MNG_END;
}
