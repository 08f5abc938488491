/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A few sets of object ids. Finding the next member takes constant time,
 * however many ids lie between. A `sets` argument has one bit for each set. */
#pragma once

#include <glib.h>

#define MNG_N_ID_SETS 6

/* One word of each set's bitmap. */
typedef guint64 MngIdWords[MNG_N_ID_SETS];

/* Starts zeroed. Both bitmaps reach only as far as the highest id so far. */
typedef struct
{
  MngIdWords *ids; /* a bit for each id */
  MngIdWords *groups; /* a bit for each word of `ids` that is not 0 */
  guint n_groups, n_words;
} MngIdSets;

void mng_id_sets_clear (MngIdSets *self);
void mng_id_sets_copy (MngIdSets *self, const MngIdSets *from);
gsize mng_id_sets_size (const MngIdSets *self);

/* Puts @id into @sets, and takes it out of the others. */
void mng_id_sets_assign (MngIdSets *self, guint16 id, guint sets);
/* The nearest id that is in any of @sets, from @id on up or down; or -1. */
gint mng_id_sets_find (
    const MngIdSets *self, guint sets, gint id, gboolean upward);
