/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/estimate.h"

#define NOMINAL_PLAY_TIME_AT 20
/* Writers get MHDR's play time wrong, so it is believed only within this factor
 * of what the size suggests. */
#define MAX_DISAGREEMENT 4

void
mng_estimator_init (
    MngEstimator *self, MngSource *source, guint64 size, const MngFrame *first)
{
  MngProblem ignored;
  MngChunk mhdr;

  *self = (MngEstimator){ .size = size, .first_frame_size = first->size };
  if (mng_source_read_head (source, MNG_SIGNATURE_SIZE, &mhdr, &ignored) ==
          MNG_OK &&
      mhdr.type == MNG_MHDR && mhdr.length == MNG_MHDR_LENGTH &&
      mng_source_read_body (source, &mhdr, TRUE, &ignored) == MNG_OK)
    self->nominal_play_time = mng_read_u32 (mhdr.data + NOMINAL_PLAY_TIME_AT);
}

/* An estimate can do with the precision of a double. */
static guint64
scale (guint64 value, guint64 num, guint64 den)
{
  return (guint64) MIN (
      (gdouble) value * (gdouble) num / (gdouble) MAX (den, 1),
      (gdouble) G_MAXINT64 / 2);
}

/* How many ticks the rest of the file would last at the rate of bytes so far.
 */
static guint64
extrapolate (const MngEstimator *self, const MngSummary *summary)
{
  guint64 bytes = summary->offset, ticks = summary->end.ticks;

  /* Often the first frame is the only whole picture. */
  if (summary->end.frame > 1 && bytes > self->first_frame_size) {
    bytes -= self->first_frame_size;
    ticks -= ticks / summary->end.frame;
  }
  return scale (self->size - summary->offset, ticks, bytes);
}

static guint64
estimate_ticks (const MngEstimator *self, const MngSummary *summary)
{
  guint64 rest = extrapolate (self, summary);
  guint64 nominal_rest = self->nominal_play_time -
      MIN (self->nominal_play_time, summary->end.ticks);

  if (nominal_rest > 0 && self->nominal_play_time < MNG_INFINITY &&
      nominal_rest >= rest / MAX_DISAGREEMENT &&
      (summary->end.frame == 1 || nominal_rest / MAX_DISAGREEMENT <= rest))
    return self->nominal_play_time;
  return summary->end.ticks + rest;
}

/* Of one pass. FALSE if there is nothing to go by. */
static gboolean
estimate_length (const MngEstimator *self, MngIndex *index,
    const MngSummary *summary, MngPosition *length)
{
  MngTrust trust;
  const MngGuide *guide = mng_index_get_guide (index, &trust);

  if (trust != MNG_TRUST_NONE) {
    *length = mng_guide_get_end (guide);
    return TRUE;
  }
  if (self->size <= summary->offset)
    return FALSE;
  length->ticks = estimate_ticks (self, summary);
  length->frame = scale (length->ticks, summary->end.frame, summary->end.ticks);
  return TRUE;
}

gboolean
mng_estimator_get_end (
    const MngEstimator *self, const MngFile *file, MngPoint *end)
{
  gint loop_count = mng_index_settings (file->index)->loop_count;
  guint64 passes = (guint64) MAX (loop_count, 1), ticks, duration;
  MngPosition length;
  MngSummary summary;

  if (self->first_frame_size == 0 || mng_file_has_fragment (file))
    return FALSE;
  mng_index_get_summary (file->index, &summary);
  if (summary.complete || summary.endless || summary.end.frame == 0 ||
      loop_count == MNG_LOOP_FOREVER ||
      (loop_count == MNG_LOOP_AS_ASKED && summary.term.repeats) ||
      !estimate_length (self, file->index, &summary, &length) ||
      !g_uint64_checked_mul (&ticks, length.ticks, passes) ||
      (duration = mng_rate_time (summary.rate, ticks)) == MNG_TIME_NONE)
    return FALSE;
  *end = (MngPoint){ file->start.point.time + duration,
    file->start.point.number + length.frame * passes };
  return TRUE;
}
