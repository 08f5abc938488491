/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "inspect/facts.h"

#include "timeline/sequencer.h"

const Feature facts_features[] = {
  { MNG_FEATURE_JNG, "jng", "JNG images" },
  { MNG_FEATURE_DELTA, "delta-png", "Delta-PNG" },
  { MNG_FEATURE_OBJECTS, "objects", "stored objects" },
  { MNG_FEATURE_LOOPS, "loops", "loops" },
  { MNG_FEATURE_MAGN, "magnification", "magnification" },
  { MNG_FEATURE_SEGMENTS, "segments", "segments" },
  { 0 },
};

void
facts_foreach_delay (Survey *survey, DelayFunc func, gpointer data)
{
  MngSequencer *sequencer = mng_sequencer_new (survey->index);
  guint64 left = survey->schedule.still ? 0 : survey->frames;
  guint64 count = 0, total = 0, first = 0;
  MngTimedFrame timed;

  for (; left > 0 &&
       mng_sequencer_peek (sequencer, &survey->input.source, &timed) == MNG_OK;
       mng_sequencer_advance (sequencer)) {
    if (timed.preparatory)
      continue;
    /* Equal delays differ by the rounding of their times to nanoseconds. */
    if (count > 0 &&
        MAX (first, timed.duration) - MIN (first, timed.duration) > 1) {
      func (count, (gdouble) total / GST_SECOND / (gdouble) count, data);
      count = total = 0;
    }
    if (count++ == 0)
      first = timed.duration;
    total += timed.duration;
    left--;
  }
  if (count > 0)
    func (count, (gdouble) total / GST_SECOND / (gdouble) count, data);
  mng_sequencer_free (sequencer);
}

gdouble
facts_get_seconds (const Survey *survey, const MngMetadataEntry *entry)
{
  return (gdouble) mng_rate_time (survey->summary.rate, entry->position.ticks) /
      GST_SECOND;
}
