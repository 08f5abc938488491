/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which picture of the animation is due when in the output. The rules are those
 * of the frame rate and of cuts in docs/mng2video.md. */
#pragma once

#include <gst/gst.h>

#include "module/shared.h"
#include "timeline/clock.h"

/* From @start up to @end, which may be GST_CLOCK_TIME_NONE for no end. */
typedef struct
{
  GstClockTime start, end;
} Interval;

typedef enum
{
  TIMING_DELAYS, /* frames keep their delays, and a cut shortens them */
  TIMING_FILES, /* frames have no length, so a cut cannot divide one */
  TIMING_RATE, /* frames are repeated and dropped to give a constant rate */
} TimingKind;

typedef struct
{
  TimingKind kind;
  Interval part; /* of the animation: what the output holds */
  GstClockTime max_delay; /* a longer frame is divided; 0 for no limit */

  /* At a constant rate, frame n shows the time origin + (first + n) / rate. */
  MngRate rate;
  GstClockTime origin;
  guint64 first, n_frames; /* G_MAXUINT64 frames if there is no end */
} Timing;

/* @asked is what the user gave, and starts before @duration, which may be
 * GST_CLOCK_TIME_NONE. A @tick_rate of 0 leaves the cuts where they are. */
Timing timing_for_delays (Interval asked, GstClockTime duration,
    MngRate tick_rate, GstClockTime max_delay);
Timing timing_for_files (
    Interval asked, GstClockTime duration, MngRate tick_rate);
Timing timing_for_rate (Interval asked, GstClockTime duration, MngRate rate,
    GstClockTime max_delay) SHARED (timing_for_rate);

/* Whether a cut at @time needs no more than a rounding to meet a frame. */
gboolean timing_is_on_frame (MngRate rate, GstClockTime time);
/* Into how many frames one of this @length is divided. */
guint64 timing_count_pieces (const Timing *timing, GstClockTime length);
/* The part of the animation whose frames have to be decoded. */
Interval timing_get_needed (const Timing *timing);

/* Turns the animation's frames, in order, into those of the output. */
typedef struct
{
  GstClockTime reached; /* in the output */

  /*< private >*/
  const Timing *timing;
  GstClockTime input_end;
  /* What is left of the latest input frame: so many frames, up to this time of
   * the output. */
  guint64 n_left;
  GstClockTime end;
  guint64 n_slots; /* at a constant rate, the frames that have a picture */
  guint64 n_pieces; /* that were taken, at a constant rate */
} Pacer;

void pacer_init (Pacer *pacer, const Timing *timing);
/* Gives it the next frame of the animation, once pacer_take() is FALSE. */
void pacer_add (Pacer *pacer, Interval frame);
/* The next output frame that shows the frame that was added last, if any. */
gboolean pacer_take (Pacer *pacer, Interval *frame);
/* Whether no later frame of the animation would be shown. */
gboolean pacer_is_done (const Pacer *pacer);
