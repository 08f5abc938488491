/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files of a stream: which one is playing, where the earlier ones start,
 * and how long they all last. Thread-safe, so that other threads can ask while
 * one plays; each reads through an input of its own. */
#pragma once

#include "play/file.h"
#include "timeline/locator.h"

typedef struct _MngSeries MngSeries;

/* Starts with a file at offset 0. */
MngSeries *mng_series_new (const MngPlaySettings *settings);
/* Starts with the file at @offset, of which @index holds the settings and what
 * has been scanned. */
MngSeries *mng_series_new_scanned (MngIndex *index, guint64 offset);
MngSeries *mng_series_ref (MngSeries *series);
void mng_series_unref (MngSeries *series);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngSeries, mng_series_unref)

/* The file that is playing, which the caller clears. */
MngFile mng_series_get_file (MngSeries *series);

/* These four are for the thread that plays. */

/* Without @same_stream, no seek can return to the files so far. */
void mng_series_open_next (
    MngSeries *series, const MngFileStart *start, gboolean same_stream);
/* Goes back to the file that has @target. FALSE if that is no earlier one. */
gboolean mng_series_open_earlier (
    MngSeries *series, const MngSeekTarget *target);
/* Times the file, which is a still, as its source says. */
void mng_series_stamp (MngSeries *series, const MngStamp *stamp);
/* TRUE if @end is taken, because it differs enough from the last estimate or
 * the play, which is at @time, has passed that. */
gboolean mng_series_offer_estimate (
    MngSeries *series, MngPoint end, guint64 time);

/* That a seek can reach. */
guint64 mng_series_get_earliest_time (MngSeries *series);
/* Forgets what was known of the stream's end, if @input has grown since. */
void mng_series_check_growth (MngSeries *series, MngInput *input);

/* In both, a count that is not known or has no end is MNG_TIME_NONE, as is the
 * time of a single still. */

/* The length up to the end of the file that is playing, or an estimate of it.
 * Nothing is read. */
MngPoint mng_series_get_known_length (MngSeries *series);
/* Scans all files, or of a feed the bytes that it holds. */
MngPoint mng_series_measure (MngSeries *series, MngInput *input);

/* Where the frame at @target starts. FALSE if it cannot be found without
 * waiting. */
gboolean mng_series_find (MngSeries *series, MngInput *input,
    const MngSeekTarget *target, MngPoint *point);
