/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an application can set: the elements' properties, and the caps that
 * downstream asks for. */
#pragma once

#include <gst/gst.h>

#define KNOB_MAX_VALUES 12

typedef enum
{
  /* These decide the picture of a frame, */
  KNOB_FORMAT,
  KNOB_BACKGROUND,
  KNOB_BACKGROUND_COLOR,
  KNOB_COLOR_MANAGEMENT,
  /* these whether it is repeated, */
  KNOB_FRAMERATE,
  KNOB_REPEAT_FRAMES,
  /* and these must change nothing. */
  KNOB_MAX_MEMORY,
  KNOB_N_THREADS,
  /* The demuxer's. */
  KNOB_LOOP_COUNT,
  KNOB_ENDLESS_TIME,
  KNOB_FINAL_HOLD,
  KNOB_FALLBACK_FRAMERATE,
  KNOB_FRAME_SIZE,
  KNOB_DISPOSE,
  KNOB_DISPLAY_ASPECT_RATIO,
  KNOB_FRAGMENT,
  N_KNOBS,

  N_PICTURE_KNOBS = KNOB_FRAMERATE,
  /* The others can be set only in READY. */
  N_LIVE_KNOBS = KNOB_N_THREADS,
} Knob;

/* For each knob, the number of its value. 0 is the plainest. */
typedef struct
{
  guint8 of[N_KNOBS];
} Settings;

const gchar *knob_name (Knob knob);
/* NULL past the last. */
const gchar *knob_value (Knob knob, guint n);
/* Some values need a film: see Subject. */
guint knob_draw (Knob knob, GRand *rand, gboolean is_film);
/* The pipeline's elements must be named after their factories. */
void knob_apply (Knob knob, const Settings *settings, GstElement *pipeline);

gboolean settings_have (
    const Settings *settings, Knob knob, const gchar *value);

/* A property that is neither a knob nor named as out of scope, or NULL. */
const gchar *knobs_find_missing (void);
