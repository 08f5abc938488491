/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The bytes of a stream that have arrived and are still held. */
#pragma once

#include <glib.h>

typedef struct
{
  guint64 start, end; /* their offsets in the stream */

  /*< private >*/
  GArray *entries;
  guint first; /* the entries before it have been dropped */
  GByteArray *tail; /* small pieces being merged; follows the entries */
} MngBacklog;

void mng_backlog_init (MngBacklog *backlog);
void mng_backlog_clear (MngBacklog *backlog);

/* Drops all. The next piece is the one at @offset. */
void mng_backlog_restart (MngBacklog *backlog, guint64 offset);
/* Keeps a reference to @piece, unless it is small enough to copy. */
void mng_backlog_append (MngBacklog *backlog, GBytes *piece);
/* Drops the whole pieces that lie before @offset. */
void mng_backlog_drop_before (MngBacklog *backlog, guint64 offset);

/* Bytes that include a range which is held, and their offset in @start. They
 * are copied only if the range spans pieces. NULL if memory is short. */
GBytes *mng_backlog_get (
    const MngBacklog *backlog, guint64 offset, gsize size, guint64 *start);
