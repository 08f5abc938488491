/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the bytes of a stream come from. Offsets count from the start of the
 * stream, which may hold one file after another. */
#pragma once

#include "chunk/source.h"
#include "timeline/clock.h"

typedef struct _MngInput MngInput;

/* The lowest offsets that the reader needs now, and may go back to later. */
typedef struct
{
  guint64 now, later;
} MngKeep;

/* What comes after a file. */
typedef enum
{
  MNG_SEQUEL_UNKNOWN,
  MNG_SEQUEL_NONE,
  MNG_SEQUEL_BYTES, /* which may or may not be another file */
  MNG_SEQUEL_STREAM, /* whose offsets start at 0 again */
} MngSequel;

typedef struct
{
  gboolean is_slow; /* the bytes come over a network */
  gboolean is_live;
  gboolean can_seek;
} MngFeedTraits;

/* How the source of a stream times a still. */
typedef struct
{
  guint64 time, duration; /* each MNG_TIME_NONE if it is not stated */
  MngRate rate; /* 0/1 if it is not stated */
} MngStamp;

#define MNG_STAMP_NONE ((MngStamp){ MNG_TIME_NONE, MNG_TIME_NONE, { 0, 1 } })

/* For an input whose bytes arrive over time, and of which only a part is held.
 */
typedef struct
{
  /* Waits until a read of this range no longer gives MNG_AGAIN. Bytes before
   * @keep may be dropped. Gives MNG_OK or MNG_STOPPED. */
  MngStatus (*wait) (MngInput *input, guint64 offset, gsize size, MngKeep keep);
  MngFeedTraits (*get_traits) (MngInput *input);
  /* Of the file that starts at @offset. */
  MngStamp (*get_stamp) (MngInput *input, guint64 offset);
  /* Of the file that ends at @end. With @waits, it may take a moment to find
   * out. */
  MngSequel (*get_sequel) (MngInput *input, guint64 end, gboolean waits);
  /* Turns to the next stream; MNG_END if there is none. With @drains, it first
   * waits for the end of this one. */
  MngStatus (*next_stream) (MngInput *input, gboolean drains);
} MngFeed;

struct _MngInput
{
  MngSource source; /* whose reads do not wait for a feed */
  guint64 (*get_size) (MngInput *input); /* 0 if it is not known */
  const MngFeed *feed; /* NULL if any byte can be read at any time */
};
