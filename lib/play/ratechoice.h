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
  gboolean is_demanded; /* by the taker, rather than chosen by us */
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

typedef struct
{
  MngRate fixed; /* that its first choice names; or MNG_VARIABLE_RATE */
  gboolean loses_times; /* without a constant rate, whatever it takes */
  gboolean converts; /* to the fixed rate, from any other */

  gboolean (*takes) (gpointer data, MngRate rate);
  /* The constant rate that it takes, or MNG_VARIABLE_RATE if there is none. */
  MngRate (*find_nearest) (gpointer data, MngRate rate);
  gpointer data;
} MngRateTaker;

/* FALSE if @taker takes no rate that will do. @choice may be the previous. */
gboolean mng_rate_choose (const MngRateSource *source,
    const MngRateTaker *taker, MngRateChoice *choice);
