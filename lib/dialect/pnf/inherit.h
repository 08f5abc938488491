/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a PND inherits beside pixels and colours, and the COPY and NOCO lists
 * that govern all of it. */
#pragma once

#include "dialect/pnf/chunks.h"

/* An oFFs or a pHYs chunk. */
typedef struct
{
  gboolean present;
  gboolean metric; /* micrometres, or pixels per metre */
  guint32 x, y;
} MngPnfPair;

typedef struct
{
  MngPnfPair offset, density;
} MngPnfLayout;

/* A bit for each name that bears on the picture. */
typedef struct
{
  guint16 copy, noco;
} MngPnfLists;

/* These two take intact chunks. FALSE if the list is malformed. */
void mng_pnf_layout_take (MngPnfLayout *layout, const MngChunk *chunk);
gboolean mng_pnf_lists_take (MngPnfLists *lists, const MngChunk *chunk);

/* Returns the lists in force for a PND that has @own, and moves @lists on from
 * those of its basis to those that it hands down. */
MngPnfLists mng_pnf_lists_inherit (MngPnfLists *lists, MngPnfLists own);
gboolean mng_pnf_lists_drop (MngPnfLists lists, guint32 type);
/* Writes the DROP chunk that does the same, if there is anything to drop. */
void mng_pnf_lists_write (MngPnfLists lists, GByteArray *out);

void mng_pnf_layout_inherit (
    MngPnfLayout *layout, const MngPnfLayout *own, MngPnfLists lists);
