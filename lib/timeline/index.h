/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The seek index: a bounded set of parser copies from which parsing can resume,
 * and the summary of the parser that has got furthest. Thread-safe. */
#pragma once

#include "timeline/guide.h"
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

/* Returns a copy of the last entry whose frame and ticks are not past @most. */
MngParser *mng_index_find (MngIndex *index, MngPosition most);
/* As mng_parser_next(), and updates the summary and the entries. With
 * MNG_DISPOSE_AUTO, the file's first frame waits for the decision whether whole
 * pictures replace each other, which then holds for every parser. */
MngStatus mng_index_parse (
    MngIndex *index, MngParser *parser, MngSource *source, MngFrame *frame);

/* Both parse on from the last entry, and decode no pixels. A probe goes a short
 * way. A scan goes to the end unless loops are too long, and returns whether it
 * got there. */
void mng_index_probe (MngIndex *index, MngSource *source);
gboolean mng_index_scan (MngIndex *index, MngSource *source);
/* A probe that stops at frame @frames or at offset @bytes. */
void mng_index_read_ahead (
    MngIndex *index, MngSource *source, guint64 frames, guint64 bytes);
/* After a scan: whether the file is a run of translucent images of the canvas's
 * size that is never cleared, and would look different if it were. Such images
 * were often meant to replace each other. This decodes some of them. */
gboolean mng_index_may_pile_up (MngIndex *index, MngSource *source);
/* Call when the file has grown. If it was truncated, its end becomes unknown
 * again. */
void mng_index_reopen (MngIndex *index);

/* How far the index in the file's SAVE chunk is relied on. */
typedef enum
{
  MNG_TRUST_NONE, /* there is none, or it has proved false */
  MNG_TRUST_LENGTH, /* only for an estimate of the length */
  MNG_TRUST_UNTESTED, /* for leaps too, each after a test */
  MNG_TRUST_TESTED, /* the first of those has been made */
} MngTrust;

/* Reads that index, if a parser has passed it. This is for files whose bytes
 * are dear; others are scanned. @size may be 0. */
MngStatus mng_index_read_guide (
    MngIndex *index, MngSource *source, guint64 size, gboolean can_seek);
/* The guide lives as long as @index, even after it has proved false. */
const MngGuide *mng_index_get_guide (MngIndex *index, MngTrust *trust);
/* Adds a copy of @parser, which has leapt from @origin to @start. */
void mng_index_add_leap (MngIndex *index, const MngParser *origin,
    const MngParser *parser, const MngSegmentStart *start);
/* Forgets all that was learnt by way of the guide. */
void mng_index_refute_guide (MngIndex *index);
/* Whether @parser has leapt by a guide that has proved false since. */
gboolean mng_index_disowns (MngIndex *index, const MngParser *parser);
