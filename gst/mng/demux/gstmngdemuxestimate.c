/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* In push mode the end of a long file is read only when the play gets there.
 * Until then its duration is estimated, so that players have a seek bar. The
 * estimate only answers queries: it never ends a segment or limits a seek. */

#include "demux/gstmngdemux.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* Applications are told of a change by more than this part. */
#define TOLERANCE 50
/* Writers get MHDR's play time wrong, so it is believed only within this factor
 * of what the size suggests. */
#define MAX_DISAGREEMENT 4

/* How many ticks the rest of the file would last at the rate of bytes so far.
 */
static guint64
extrapolate (const GstMngFile *file, const MngSummary *summary, guint64 size)
{
  guint64 bytes = summary->offset, ticks = summary->end.ticks;

  /* Often the first frame is the only whole picture. */
  if (summary->end.frame > 1 && bytes > file->first_frame_size) {
    bytes -= file->first_frame_size;
    ticks -= ticks / summary->end.frame;
  }
  return MIN (
      gst_util_uint64_scale (size - summary->offset, ticks, bytes), G_MAXINT64);
}

static guint64
estimate_ticks (const GstMngFile *file, const MngSummary *summary, guint64 size)
{
  guint64 rest = extrapolate (file, summary, size);
  guint64 nominal_rest = file->nominal_play_time -
      MIN (file->nominal_play_time, summary->end.ticks);

  if (nominal_rest > 0 && file->nominal_play_time < MNG_INFINITY &&
      nominal_rest >= rest / MAX_DISAGREEMENT &&
      (summary->end.frame == 1 || nominal_rest / MAX_DISAGREEMENT <= rest))
    return file->nominal_play_time;
  return summary->end.ticks + rest;
}

void
gst_mng_demux_update_estimate (GstMngDemux *self, const MngSummary *summary)
{
  GstMngFile *file = &self->play.file;
  gint loop_count = mng_index_settings (self->index)->loop_count;
  guint64 ticks, duration, old;
  gboolean changed;

  if (mng_index_settings (self->index)->fragment.kind != MNG_FRAGMENT_NONE ||
      summary->complete || summary->endless || summary->end.frame == 0 ||
      file->size <= summary->offset || loop_count == MNG_LOOP_FOREVER ||
      (loop_count == MNG_LOOP_AS_ASKED && summary->term.repeats) ||
      !g_uint64_checked_mul (&ticks, estimate_ticks (file, summary, file->size),
          (guint64) MAX (loop_count, 1)) ||
      (duration = mng_rate_time (summary->rate, ticks)) == MNG_TIME_NONE)
    return;
  duration += self->start.time;

  GST_OBJECT_LOCK (self);
  old = self->estimated_duration;
  changed = MAX (old, duration) - MIN (old, duration) > old / TOLERANCE ||
      old <= self->segment.position;
  if (changed) {
    self->estimated_duration = duration;
    self->estimated_frames = self->start.number +
        gst_util_uint64_scale (ticks, summary->end.frame, summary->end.ticks);
  }
  GST_OBJECT_UNLOCK (self);
  if (!changed)
    return;
  GST_DEBUG_OBJECT (self, "estimating a duration of %" GST_TIME_FORMAT,
      GST_TIME_ARGS (duration));
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_duration_changed (GST_OBJECT (self)));
}
