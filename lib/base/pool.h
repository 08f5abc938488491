/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All memory whose size a file chooses comes from a pool, which holds it to a
 * limit and reuses it. Everything here is thread-safe. */
#pragma once

#include "base/problem.h"

typedef struct _MngPool MngPool;

typedef struct
{
  guint8 *data; /* aligned to 64 bytes; not cleared */

  /*< private >*/
  gint refs;
  MngPool *pool;
  gsize capacity;
  gsize charge;
  GList link;
} MngBlock;

MngPool *mng_pool_new (guint64 limit);
/* Blocks that are still in use stay valid. */
void mng_pool_free (MngPool *pool);
void mng_pool_set_limit (MngPool *pool, guint64 limit);
guint64 mng_pool_get_limit (MngPool *pool);

/* Counts memory that a library allocates for us. */
gboolean mng_pool_charge (MngPool *pool, guint64 size, MngProblem *problem);
void mng_pool_refund (MngPool *pool, guint64 size);

MngBlock *mng_block_new (MngPool *pool, guint64 size, MngProblem *problem);
MngBlock *mng_block_ref (MngBlock *block);
/* @block may be NULL. */
void mng_block_unref (MngBlock *block);
/* Stops counting a block against the limit. For blocks sent downstream, whose
 * lifetime the file does not control. */
void mng_block_disown (MngBlock *block);

/* A shared block must not be written to. */
static inline gboolean
mng_block_is_shared (const MngBlock *block)
{
  return g_atomic_int_get (&block->refs) > 1;
}
