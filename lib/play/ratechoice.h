/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The choice of the frame rate that is stated to whoever takes the frames, and
 * of whether frames are repeated for it. */
#pragma once

#include "play/pacing.h"

typedef enum
{
  MNG_REPEAT_FRAMES_AUTO,
  MNG_REPEAT_FRAMES_NEVER,
  MNG_REPEAT_FRAMES_ALWAYS,
} MngRepeatFrames;

typedef struct
{
  MngRate rate; /* may be MNG_VARIABLE_RATE */
  gboolean repeats; /* frames are repeated or left out to meet it */
  gboolean is_demanded; /* by the sink, rather than chosen by us */
} MngRateChoice;

typedef struct
{
  MngRate rate; /* MNG_VARIABLE_RATE if the frames differ in duration */
  MngRate grid; /* this and the next are as for mng_pacing_suggest_rate() */
  guint32 ticks_per_second;
  MngRepeatFrames setting;
  const MngRateChoice *previous; /* NULL if nothing has been output */
  gboolean is_new_stream; /* the previous choice was for another */
} MngRateSource;

/* Whoever takes the frames. */
typedef struct
{
  MngRate fixed; /* the one rate that it prefers, or MNG_VARIABLE_RATE */
  gboolean loses_times; /* it would get the times of uneven frames wrong */
  gboolean converts; /* it converts any other rate to the fixed one */

  gboolean (*takes) (gpointer data, MngRate rate);
  /* Gives the nearest constant rate that it takes, or MNG_VARIABLE_RATE. */
  MngRate (*find_nearest) (gpointer data, MngRate rate);
  gpointer data;
} MngRateSink;

/* FALSE if @sink takes no rate that will do. @choice may be the previous. */
gboolean mng_rate_choose (const MngRateSource *source, const MngRateSink *sink,
    MngRateChoice *choice);
