/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One file of a stream. Its index, sequencer and source count times, frames and
 * offsets from the file's own start. */
#pragma once

#include "play/input.h"
#include "timeline/index.h"

/* A point in the stream, or the length up to there. */
typedef struct
{
  guint64 time, number; /* in nanoseconds, and in frames */
} MngPoint;

typedef struct
{
  guint64 offset;
  MngPoint point;
  /* How many stills directly precede it, and the time of the first of them.
   * Their times are computed from that, so rounding errors do not add up. */
  guint64 n_stills, stills_time;
} MngFileStart;

typedef struct
{
  MngIndex *index; /* a reference */
  MngFileStart start;
  MngStamp stamp;
} MngFile;

void mng_file_clear (MngFile *file);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (MngFile, mng_file_clear)

/* Where a file would start that follows this one. FALSE if that is not known.
 */
gboolean mng_file_get_end (const MngFile *file, MngFileStart *end);
gboolean mng_file_has_fragment (const MngFile *file);
/* Whether it is known to be a single picture, which has no length of its own.
 */
gboolean mng_file_is_still (const MngFile *file);
/* Whether it is known to repeat for ever. */
gboolean mng_file_is_endless (const MngFile *file);
/* At the end of the file: a clause that says that the part which the fragment
 * names is missing. NULL if it was found. */
char *mng_file_describe_missing_part (const MngFile *file);

/* Gives the offsets in the file that must be kept while a read waits. */
typedef MngKeep (*MngKeepFunc) (gconstpointer data);

/* Needs no earlier bytes, so that a feed may seek straight to each read. */
MngKeep mng_keep_nothing (gconstpointer data);

typedef struct
{
  MngSource source;
  MngInput *input;
  guint64 base; /* the file's offset in the stream */
  MngKeepFunc keep; /* NULL if reads are not to wait */
  gconstpointer keep_data;
  guint64 n_reads;
  gboolean has_stopped; /* a read has given MNG_STOPPED */
} MngFileSource;

/* Its reads do not wait until `keep` is set. */
void mng_file_source_init (
    MngFileSource *source, MngInput *input, const MngFile *file);
