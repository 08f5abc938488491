/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A bounded set of parsers, left along the file to go on from, and the furthest
 * summary that any walk has reached. Thread-safe. */
#pragma once

#include "timeline/parser.h"
#include "timeline/schedule.h"

typedef struct _MngIndex MngIndex;

MngIndex *mng_index_new (const MngPlaySettings *settings);
MngIndex *mng_index_ref (MngIndex *index);
void mng_index_unref (MngIndex *index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngIndex, mng_index_unref)

const MngPlaySettings *mng_index_settings (const MngIndex *index);
MngMetadata *mng_index_metadata (const MngIndex *index);
void mng_index_get_summary (MngIndex *index, MngSummary *summary);

void mng_index_get_schedule (MngIndex *index, MngSchedule *schedule);

/* A new parser, as far on as there is one with neither count past @most. */
MngParser *mng_index_find (MngIndex *index, MngPosition most);
/* As mng_parser_next(), and keeps what is learnt. */
MngStatus mng_index_parse (
    MngIndex *index, MngParser *parser, MngSource *source, MngFrame *frame);

/* Goes on from the furthest point, without pixels: a little way, or to the end
 * unless loops are too long. A scan tells whether it got there. */
void mng_index_probe (MngIndex *index, MngSource *source);
gboolean mng_index_scan (MngIndex *index, MngSource *source);
/* A shorter probe, which stops once the file has given so many frames or bytes.
 */
void mng_index_read_ahead (
    MngIndex *index, MngSource *source, guint64 frames, guint64 bytes);
/* Tells that the file has grown. If it was cut short, its end is unknown again.
 */
void mng_index_reopen (MngIndex *index);
