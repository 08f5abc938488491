/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/pool.h"

#include "base/lock.h"

/* Reuse must not hide overruns from AddressSanitizer. The macros do nothing in
 * other builds. */
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size)
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

#ifdef __linux__
#include <sys/mman.h>
#endif

#define HUGE_PAGE ((gsize) 2 << 20)
#define ALIGNMENT 64
#define MAX_IDLE_BLOCKS 128
/* When no idle block fits a request, idle memory is trimmed to this. */
#define SPARE_IDLE_BYTES (16 << 20)

struct _MngPool
{
  GMutex lock; /* for all below */
  guint64 limit;
  guint64 used;
  guint64 idle_bytes;
  GQueue idle; /* the most recent, and so the most likely cached, first */
  guint users; /* the owner, and each block in use */
  gboolean closed;
};

MngPool *
mng_pool_new (guint64 limit)
{
  MngPool *pool = g_new0 (MngPool, 1);

  g_mutex_init (&pool->lock);
  pool->limit = limit;
  pool->users = 1;
  return pool;
}

static void
trim_idle (MngPool *pool, guint64 most_bytes)
{
  while (pool->idle_bytes > most_bytes || pool->idle.length > MAX_IDLE_BLOCKS) {
    MngBlock *block = g_queue_pop_tail_link (&pool->idle)->data;

    pool->idle_bytes -= block->capacity;
    g_free (block);
  }
}

static guint64
available (const MngPool *pool)
{
  return pool->limit - MIN (pool->used, pool->limit);
}

static void
unref_and_unlock (MngPool *pool)
{
  gboolean last = --pool->users == 0;

  trim_idle (pool, pool->closed ? 0 : available (pool));
  g_mutex_unlock (&pool->lock);
  if (last) {
    g_mutex_clear (&pool->lock);
    g_free (pool);
  }
}

void
mng_pool_free (MngPool *pool)
{
  g_mutex_lock (&pool->lock);
  pool->closed = TRUE;
  unref_and_unlock (pool);
}

void
mng_pool_set_limit (MngPool *pool, guint64 limit)
{
  MNG_HOLD (&pool->lock);

  pool->limit = limit;
}

guint64
mng_pool_get_limit (MngPool *pool)
{
  MNG_HOLD (&pool->lock);

  return pool->limit;
}

static gboolean
charge (MngPool *pool, guint64 size, MngProblem *problem)
{
  if (size > available (pool) || size > G_MAXSIZE / 2)
    return mng_problem_set (problem, MNG_PROBLEM_LIMIT,
        "it exceeds the limit on memory for the canvas, objects and images "
        "(max-memory, %" G_GUINT64_FORMAT " bytes)",
        pool->limit);
  pool->used += size;
  return TRUE;
}

gboolean
mng_pool_charge (MngPool *pool, guint64 size, MngProblem *problem)
{
  MNG_HOLD (&pool->lock);

  if (!charge (pool, size, problem))
    return FALSE;
  trim_idle (pool, available (pool));
  return TRUE;
}

void
mng_pool_refund (MngPool *pool, guint64 size)
{
  MNG_HOLD (&pool->lock);

  pool->used -= size;
}

/* Rounds up to one of eight sizes for each power of two, so that nearly equal
 * requests can reuse each other's blocks. */
static gsize
round_capacity (gsize size)
{
  gsize step = MAX ((gsize) 1 << g_bit_storage (size / 16), ALIGNMENT);

  return (size / step + 1) * step;
}

static MngBlock *
take_idle (MngPool *pool, gsize capacity)
{
  for (GList *link = pool->idle.head; link; link = link->next) {
    MngBlock *block = link->data;

    if (block->capacity == capacity) {
      g_queue_unlink (&pool->idle, link);
      pool->idle_bytes -= capacity;
      return block;
    }
  }
  return NULL;
}

/* Huge pages make a large block quicker to fault in, to paint in and to free.
 * The bytes that are skipped to align the block are never touched. */
static MngBlock *
allocate (MngPool *pool, gsize capacity)
{
  const gsize alignment = capacity >= HUGE_PAGE ? HUGE_PAGE : ALIGNMENT;
  MngBlock *block;
  guint8 *start;

  trim_idle (pool, MIN (available (pool), SPARE_IDLE_BYTES));
  if (!(block = g_try_malloc (sizeof *block + alignment + capacity)))
    return NULL;
  start = (guint8 *) (block + 1);
  start += -(guintptr) start & (alignment - 1);
#ifdef MADV_HUGEPAGE
  if (capacity >= HUGE_PAGE)
    madvise (start, capacity & ~(HUGE_PAGE - 1), MADV_HUGEPAGE);
#endif
  *block = (MngBlock){
    .data = start, .pool = pool, .capacity = capacity, .link.data = block
  };
  return block;
}

MngBlock *
mng_block_new (MngPool *pool, guint64 size, MngProblem *problem)
{
  MNG_HOLD (&pool->lock);
  MngBlock *block;

  if (!charge (pool, size, problem))
    return NULL;
  block = take_idle (pool, round_capacity (size));
  if (!block && !(block = allocate (pool, round_capacity (size)))) {
    pool->used -= size;
    mng_problem_fill (problem, MNG_PROBLEM_MEMORY,
        "there is not enough memory for %" G_GUINT64_FORMAT " more bytes",
        size);
    return NULL;
  }
  block->refs = 1;
  block->charge = size;
  pool->users++;
  ASAN_UNPOISON_MEMORY_REGION (block->data, size);
  ASAN_POISON_MEMORY_REGION (block->data + size, block->capacity - size);
  return block;
}

MngBlock *
mng_block_ref (MngBlock *block)
{
  g_atomic_int_inc (&block->refs);
  return block;
}

void
mng_block_disown (MngBlock *block)
{
  MNG_HOLD (&block->pool->lock);

  block->pool->used -= block->charge;
  block->charge = 0;
}

void
mng_block_unref (MngBlock *block)
{
  MngPool *pool;

  if (!block || !g_atomic_int_dec_and_test (&block->refs))
    return;
  pool = block->pool;
  ASAN_POISON_MEMORY_REGION (block->data, block->capacity);
  g_mutex_lock (&pool->lock);
  pool->used -= block->charge;
  pool->idle_bytes += block->capacity;
  g_queue_push_head_link (&pool->idle, &block->link);
  unref_and_unlock (pool);
}
