/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the index in a file's SAVE chunk claims: where each segment starts, in
 * bytes and in time. It is immutable. timeline/leap.h tests the claims. */
#pragma once

#include "timeline/metadata.h"
#include "timeline/summary.h"

typedef struct _MngGuide MngGuide;

/* Sets @guide to NULL unless the index is in order, and agrees with MHDR and
 * with the file's @size, which may be 0. Gives MNG_OK or MNG_STOPPED. */
MngStatus mng_guide_read (const MngSummary *summary, MngSource *source,
    guint64 size, MngGuide **guide);
void mng_guide_free (MngGuide *guide);

/* The frames and ticks of the whole file. */
MngPosition mng_guide_get_end (const MngGuide *guide);
/* The last segment with a time that starts no later than @most; or NULL. */
const MngSegmentStart *mng_guide_find (const MngGuide *guide, MngPosition most);
/* The next one with a time, or NULL. */
const MngSegmentStart *mng_guide_get_next (
    const MngGuide *guide, const MngSegmentStart *start);
/* The bytes up to there. For the last one, that is an estimate. */
guint64 mng_guide_measure (const MngGuide *guide, const MngSegmentStart *start);

/* Whether a parser's last SEEK, or its end, is not where the guide says. */
gboolean mng_guide_is_refuted (
    const MngGuide *guide, const MngSummary *summary);
/* Adds the names of the segments before @start as chapters. */
void mng_guide_add_names (
    const MngGuide *guide, const MngSegmentStart *start, MngMetadata *metadata);
