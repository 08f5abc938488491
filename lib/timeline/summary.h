/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a parser has learnt of the file so far. */
#pragma once

#include "chunk/writer.h"
#include "dialect/writers.h"
#include "timeline/clock.h"
#include "timeline/frame.h"
#include "timeline/inventory.h"
#include "timeline/sizes.h"

/* A frame at which decoding can start. */
typedef struct
{
  MngPosition position;
  gboolean at_seek;
  gboolean needs_prologue; /* there are frozen objects */
  /* This is set only for the sync point that TERM goes back to, if its frame
   * has layers from before the TERM. Later passes leave those out, so in the
   * first pass the frame may be no sync point. */
  gboolean drops_layers;
} MngSyncPoint;

/* A SEEK chunk. */
typedef struct
{
  guint64 number; /* from 1 */
  guint64 offset;
  MngPosition position;
} MngSegmentStart;

typedef enum
{
  MNG_FEATURE_JNG = 1 << 0,
  MNG_FEATURE_DELTA = 1 << 1,
  MNG_FEATURE_OBJECTS = 1 << 2,
  MNG_FEATURE_LOOPS = 1 << 3,
  MNG_FEATURE_MAGN = 1 << 4,
  MNG_FEATURE_SEGMENTS = 1 << 5,
} MngFeatures;

/* Why the canvas is cleared between frames, whatever the chunks say. */
typedef enum
{
  MNG_CLEARING_NONE,
  MNG_CLEARING_BY_SETTING,
  MNG_CLEARING_BY_WRITER,
  MNG_CLEARING_BY_RULE, /* whole pictures replace each other; see overlap.h */
} MngClearing;

/* Where the part that a fragment names begins. With a fragment, the summary
 * ends where the part does, and counts only its delays and sizes. */
typedef struct
{
  gboolean pending; /* none of its frames has been reached */
  gboolean is_picture; /* a frame, a subframe or a snapshot */
  /* The start, which may lie within a frame. While the part is pending, this is
   * the end of the frames so far. */
  MngPosition origin;
  /* The last sync point that is not after the origin. */
  MngSyncPoint sync;
} MngPart;

struct _MngSummary
{
  MngSignature signature;
  guint32 width, height; /* 0 before the header */
  MngRate rate;
  gboolean has_rate; /* otherwise it is the fallback */
  MngTerm term;
  MngFeatures features;
  MngTally tally; /* for mng_inventory_take() */
  MngWriter writer;
  MngClearing clearing;
  /* The advisory background is left out, since it would hide the pictures. */
  gboolean drops_background;
  /* The file is an emulator's recording, whose screen can change its size. */
  gboolean is_recording;

  MngPosition end; /* of the frames so far */
  guint64 offset; /* in the file, up to which it has been read */
  guint32 last_delay;
  guint32 common_delay; /* greatest common divisor of all delays */
  gboolean uneven;
  MngSizes sizes;
  MngAspect last_aspect;
  gboolean aspect_varies;
  /* Frames with a canvas-sized image that lets the one before show through. */
  guint64 piled_frames;
  MngSyncPoint sync; /* the last */
  MngSyncPoint restart; /* where TERM goes back to */
  guint32 restart_delay;
  guint64 save_offset; /* 0 before SAVE */
  MngSegmentStart segment; /* the last; zeroed before the first */
  /* Some frames were not parsed, and the file's index vouches for their time.
   */
  gboolean has_gap;
  MngPart part; /* zeroed without a fragment */
  guint64 events_offset; /* of the evNT chunk, or 0 */
  /* The first frame of the highest priority, if there is an fPRI chunk. */
  gboolean has_priorities;
  guint8 best_priority;
  guint64 best_frame; /* as a fragment counts it */

  gboolean has_endless_loop; /* as the file has it, however it is played */
  gboolean endless; /* a loop will never be left */
  gboolean complete;
  guint64 file_size; /* up to the end of MEND; 0 if that was not reached */
  /* What ended the file, unless that was MEND. */
  MngProblem problem;
};

/* Whether all layers make one frame, whatever the delays. */
static inline gboolean
mng_summary_is_untimed (const MngSummary *summary)
{
  return !summary->has_rate && !summary->term.repeats;
}

/* Says, as a clause, whether the canvas is cleared between frames, and why. */
static inline const char *
mng_clearing_describe (MngClearing clearing)
{
  static const char *const clauses[] = {
    [MNG_CLEARING_NONE] = "as the file says",
    [MNG_CLEARING_BY_SETTING] = "cleared between frames, as was asked",
    [MNG_CLEARING_BY_WRITER] = "cleared between frames, as its writer means it",
    [MNG_CLEARING_BY_RULE] =
        "cleared between frames, since whole pictures replace each other",
  };

  return clauses[clearing];
}

/* An MHDR for a decoder that does not get the file's own. */
static inline void
mng_summary_write_header (const MngSummary *summary, GByteArray *out)
{
  mng_write_mhdr (out,
      &(MngMhdr){ .width = summary->width,
          .height = summary->height,
          .ticks_per_second = MAX (summary->rate.num / summary->rate.den, 1) });
}
