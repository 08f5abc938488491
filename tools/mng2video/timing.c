/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timing.h"

/* People give times to the millisecond, and some formats count no finer. */
#define ROUNDING GST_MSECOND

/* Rounded down, as the demuxer's times are. So a frame that starts exactly at a
 * slot compares equal to it. */
static GstClockTime
get_slot_time (MngRate rate, guint64 slot)
{
  return gst_util_uint64_scale (slot, rate.den * GST_SECOND, rate.num);
}

/* The number of slots that start before @time. */
static guint64
count_slots (MngRate rate, GstClockTime time)
{
  return GST_CLOCK_TIME_IS_VALID (time)
      ? gst_util_uint64_scale_ceil (time, rate.num, rate.den * GST_SECOND)
      : G_MAXUINT64;
}

/* The first slot of the part that follows a cut at @time. */
static guint64
find_slot_after_cut (MngRate rate, GstClockTime time)
{
  if (!GST_CLOCK_TIME_IS_VALID (time))
    return G_MAXUINT64;
  if (time < ROUNDING)
    return 0;
  return 1 +
      gst_util_uint64_scale (time - ROUNDING, rate.num, rate.den * GST_SECOND);
}

gboolean
timing_is_on_frame (MngRate rate, GstClockTime time)
{
  return get_slot_time (rate, find_slot_after_cut (rate, time)) <
      time + ROUNDING;
}

static GstClockTime
round_to_tick (MngRate rate, GstClockTime time)
{
  if (rate.num == 0 || !GST_CLOCK_TIME_IS_VALID (time) ||
      !timing_is_on_frame (rate, time))
    return time;
  return get_slot_time (rate,
      gst_util_uint64_scale_round (time, rate.num, rate.den * GST_SECOND));
}

Timing
timing_for_delays (Interval asked, GstClockTime duration, MngRate tick_rate,
    GstClockTime max_delay)
{
  Interval part = { round_to_tick (tick_rate, asked.start),
    MIN (round_to_tick (tick_rate, asked.end), duration) };

  if (part.end <= part.start)
    part = (Interval){ asked.start, MIN (asked.end, duration) };
  return (Timing){ TIMING_DELAYS, part, max_delay, .rate = { 0, 1 } };
}

Timing
timing_for_files (Interval asked, GstClockTime duration, MngRate tick_rate)
{
  Timing timing = timing_for_delays (asked, duration, tick_rate, 0);

  timing.kind = TIMING_FILES;
  return timing;
}

/* The time of the animation that frame @n of the output shows. */
static GstClockTime
get_frame_time (const Timing *timing, guint64 n)
{
  return timing->origin + get_slot_time (timing->rate, timing->first + n);
}

Timing
timing_for_rate (
    Interval asked, GstClockTime duration, MngRate rate, GstClockTime max_delay)
{
  guint64 first = find_slot_after_cut (rate, asked.start);
  guint64 end =
      MIN (find_slot_after_cut (rate, asked.end), count_slots (rate, duration));
  Timing timing = { TIMING_RATE, .max_delay = max_delay, .rate = rate };

  if (end <= first) {
    timing.origin = asked.start;
    timing.n_frames = 1;
  } else {
    timing.first = first;
    timing.n_frames = end == G_MAXUINT64 ? end : end - first;
  }
  timing.part.start = get_frame_time (&timing, 0);
  timing.part.end = end == G_MAXUINT64
      ? GST_CLOCK_TIME_NONE
      : get_frame_time (&timing, timing.n_frames);
  return timing;
}

Interval
timing_get_needed (const Timing *timing)
{
  Interval needed = timing->part;

  if (timing->kind == TIMING_RATE && GST_CLOCK_TIME_IS_VALID (needed.end))
    needed.end = get_frame_time (timing, timing->n_frames - 1) + 1;
  return needed;
}

void
pacer_init (Pacer *self, const Timing *timing)
{
  *self = (Pacer){ .timing = timing };
}

guint64
timing_count_pieces (const Timing *timing, GstClockTime length)
{
  return timing->max_delay > 0 && length > 0
      ? (length - 1) / timing->max_delay + 1
      : 1;
}

static guint64
count_pieces_of_slot (const Timing *timing)
{
  return timing_count_pieces (timing, get_slot_time (timing->rate, 1));
}

static void
add_at_rate (Pacer *self, Interval frame)
{
  const Timing *timing = self->timing;
  guint64 n_slots;

  if (frame.end <= timing->part.start)
    return;
  n_slots = GST_CLOCK_TIME_IS_VALID (frame.end)
      ? count_slots (timing->rate, frame.end - timing->origin) - timing->first
      : G_MAXUINT64;
  n_slots = CLAMP (n_slots, self->n_slots, timing->n_frames);
  self->n_left = (n_slots - self->n_slots) * count_pieces_of_slot (timing);
  self->n_slots = n_slots;
}

static gboolean
is_in_part (const Timing *timing, Interval frame)
{
  if (frame.start >= timing->part.start)
    return frame.start < timing->part.end;
  /* A file for the frame that the first cut is in belongs to the part before,
   * unless this part has no other. */
  return timing->kind == TIMING_FILES ? frame.end >= timing->part.end
                                      : frame.end > timing->part.start;
}

void
pacer_add (Pacer *self, Interval frame)
{
  const Timing *timing = self->timing;
  Interval part = timing->part;

  self->input_end = frame.end;
  if (timing->kind == TIMING_RATE) {
    add_at_rate (self, frame);
  } else if (is_in_part (timing, frame)) {
    self->end =
        CLAMP (frame.end, part.start + self->reached, part.end) - part.start;
    self->n_left = timing_count_pieces (timing, self->end - self->reached);
  }
}

gboolean
pacer_take (Pacer *self, Interval *frame)
{
  const Timing *timing = self->timing;

  if (self->n_left == 0)
    return FALSE;
  frame->start = self->reached;
  if (timing->kind == TIMING_RATE)
    self->reached =
        gst_util_uint64_scale (++self->n_pieces, timing->rate.den * GST_SECOND,
            timing->rate.num * count_pieces_of_slot (timing));
  else
    self->reached += (self->end - self->reached) / self->n_left;
  self->n_left--;
  frame->end = self->reached;
  return TRUE;
}

gboolean
pacer_is_done (const Pacer *self)
{
  const Timing *timing = self->timing;

  return timing->kind == TIMING_RATE ? self->n_slots == timing->n_frames
                                     : self->input_end >= timing->part.end;
}
