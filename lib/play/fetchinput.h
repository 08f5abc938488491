/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An input whose owner hands out pieces of it that are already in memory. It
 * keeps the last one as its window, and shares frames without a copy. */
#pragma once

#include "play/file.h"

typedef struct _MngFetchInput MngFetchInput;

/* Gives @bytes that hold @size from @offset on, and moves @offset back if they
 * start before it. It is worth getting as many as @ahead. MNG_OK with no bytes
 * means that memory is short. */
typedef MngStatus (*MngFetchFunc) (MngFetchInput *input, guint64 *offset,
    gsize size, gsize ahead, GBytes **bytes);

/* Its owner sets `input.get_size`, `fetch`, and `input.feed` if it has one. */
struct _MngFetchInput
{
  MngInput input;
  MngFetchFunc fetch;
  /* Why a read last gave MNG_STOPPED: MNG_PROBLEM_CANCELLED if it was
   * interrupted, and none if a fetch has stopped, of which the owner knows. */
  MngProblem problem;

  /*< private >*/
  GBytes *window;
  const guint8 *data;
  guint64 start, end; /* of the window */
  guint64 last_read;
  gsize read_ahead;
  guint64 next_refresh;
};

/* While the atomic @interrupted is set, reads stop. */
void mng_fetch_input_init (MngFetchInput *input, const gint *interrupted);
/* Drops the window. The input can still be used. */
void mng_fetch_input_clear (MngFetchInput *input);
/* Drops it now and then, as @now goes on in nanoseconds. An owner that has been
 * told to stop says so only at the next fetch, which a loop that fits in the
 * window would never make. */
void mng_fetch_input_refresh (MngFetchInput *input, guint64 now);
/* For a feed: notes @problem, or an interruption if that is NULL, and returns
 * MNG_STOPPED. */
MngStatus mng_fetch_input_stop (
    MngFetchInput *input, const MngProblem *problem);

/* The bytes of @frame, with no copy if they are one span. @source reads
 * through @input. NULL if that has stopped. */
GBytes *mng_fetch_input_get_frame (
    MngFetchInput *input, MngFileSource *source, const MngFrame *frame);
