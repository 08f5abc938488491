/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The memory and work that one decoding or painting job may use. Long loops
 * call mng_budget_spend() as they go, which bounds the work for a frame and
 * lets another thread cancel it. */
#pragma once

#include "base/limit.h"
#include "base/pool.h"

/* Work units for each pixel; a unit is about half a nanosecond at worst. */
enum
{
  MNG_COST_COPY = 2,
  MNG_COST_INFLATE_BYTE = 2,
  MNG_COST_JPEG_SCAN = 2,
  MNG_COST_BLEND = 6,
  MNG_COST_JPEG = 10,
  MNG_COST_BY_SAMPLE = 16,
  MNG_COST_PROFILE = 24,
  MNG_COST_ROW = 32, /* for each row, however narrow */
};

typedef struct
{
  MngPool *pool;
  const gint *cancelled; /* atomic */
  guint64 work;
  /* May be NULL. Frees caches and work done ahead; FALSE if there are none. */
  gboolean (*reclaim) (gpointer data);
  gpointer reclaim_data;
  MngProblem problem; /* why a function that took this budget failed */
} MngBudget;

static inline gboolean
mng_budget_spend (MngBudget *budget, guint64 work)
{
  if (G_UNLIKELY (g_atomic_int_get (budget->cancelled)))
    return mng_problem_set (
        &budget->problem, MNG_PROBLEM_CANCELLED, "it was interrupted");
  budget->work += work;
  return mng_limit_check (MNG_LIMIT_FRAME_WORK, budget->work, &budget->problem);
}

static inline gboolean
mng_budget_spend_row (MngBudget *budget, guint64 pixels, guint cost)
{
  return mng_budget_spend (budget, pixels * cost + MNG_COST_ROW);
}

static inline gboolean
mng_budget_reclaim (MngBudget *budget)
{
  return budget->reclaim && budget->reclaim (budget->reclaim_data);
}

static inline MngBlock *
mng_budget_alloc (MngBudget *budget, guint64 size)
{
  MngBlock *block;

  do {
    block = mng_block_new (budget->pool, size, &budget->problem);
  } while (!block && mng_budget_reclaim (budget));
  return block;
}
