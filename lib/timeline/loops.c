/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/loops.h"

typedef struct
{
  MngLoop loop;
  guint64 serial;
  guint64 done; /* iterations */
  /* The position at the LOOP chunk. Only its `changes` is updated, at each
   * iteration. */
  MngLoopMark start;
} OpenLoop;

/* Whether the count and iteration_max allow no iteration after the @n-th. */
static gboolean
must_end (const MngLoop *loop, guint64 n)
{
  guint32 most = MIN (loop->count, loop->max);

  return most < MNG_INFINITY && n >= most;
}

static guint
depth (const MngLoops *loops)
{
  return loops->open ? loops->open->len : 0;
}

void
mng_loops_clear (MngLoops *loops)
{
  g_clear_pointer (&loops->open, g_array_unref);
  loops->skipping = 0;
}

void
mng_loops_copy (MngLoops *loops, const MngLoops *from)
{
  *loops = *from;
  loops->open = depth (from) ? g_array_copy (from->open) : NULL;
}

gsize
mng_loops_size (const MngLoops *loops)
{
  return depth (loops) * sizeof (OpenLoop);
}

guint64
mng_loops_min_offset (const MngLoops *loops)
{
  for (guint i = 0; i < depth (loops); i++) {
    const OpenLoop *open = &g_array_index (loops->open, OpenLoop, i);

    if (!must_end (&open->loop, open->done + 1))
      return open->start.offset;
  }
  return G_MAXUINT64;
}

void
mng_loops_update_round (const MngLoops *loops, MngRound *round, guint64 frame)
{
  for (guint i = 0; i < depth (loops); i++) {
    const OpenLoop *open = &g_array_index (loops->open, OpenLoop, i);

    if (open->loop.condition < MNG_CONDITION_USER)
      continue;
    if (round->serial != open->serial)
      *round = (MngRound){
        .serial = open->serial, .first_frame = frame, .loop = open->loop
      };
    round->number = open->done;
    return;
  }
  round->serial = 0;
}

void
mng_loops_skip (MngLoops *loops, guint32 type)
{
  if (type == MNG_LOOP)
    loops->skipping++;
  else if (type == MNG_ENDL)
    loops->skipping--;
}

gboolean
mng_loops_enter (MngLoops *loops, const MngChunk *chunk,
    const MngLoopMark *mark, MngProblem *problem)
{
  OpenLoop open = { .serial = ++loops->n_entered, .start = *mark };

  if (!mng_parse_loop (chunk, &open.loop))
    return mng_chunk_malformed (chunk, problem);
  if (must_end (&open.loop, 0)) {
    loops->skipping = 1;
    return TRUE;
  }
  if (!mng_limit_check (MNG_LIMIT_LOOP_DEPTH, depth (loops) + 1, problem))
    return FALSE;
  if (!loops->open)
    loops->open = g_array_new (FALSE, FALSE, sizeof (OpenLoop));
  g_array_append_val (loops->open, open);
  return TRUE;
}

/* After iteration_min, an infinite loop ends once an iteration changes nothing
 * or the endless time is up, unless the file is played as it asks. */
static gboolean
should_repeat (MngLoops *loops, OpenLoop *open, const MngLoopMark *mark,
    const MngPlaySettings *settings, const MngRate *rate)
{
  const MngLoop *loop = &open->loop;

  if (must_end (loop, ++open->done))
    return FALSE;
  if (loop->count < MNG_INFINITY)
    return TRUE;
  if (rate && settings->loop_count == MNG_LOOP_AS_ASKED &&
      !mark->is_before_part) {
    loops->endless |= loop->max >= MNG_INFINITY;
    return TRUE;
  }
  if (loop->min < MNG_INFINITY && open->done < loop->min)
    return TRUE;
  return rate && mark->changes != open->start.changes &&
      mng_rate_time (*rate, mark->ticks - open->start.ticks) <
      settings->endless_time;
}

gboolean
mng_loops_end_iteration (MngLoops *loops, const MngChunk *chunk,
    MngLoopMark *mark, const MngPlaySettings *settings, const MngRate *rate,
    MngProblem *problem)
{
  OpenLoop *open = depth (loops)
      ? &g_array_index (loops->open, OpenLoop, depth (loops) - 1)
      : NULL;

  if (chunk->length != 1)
    return mng_chunk_malformed (chunk, problem);
  if (!open || open->loop.level != chunk->data[0])
    return mng_problem_damaged (problem, "an ENDL chunk matches no LOOP");
  if (should_repeat (loops, open, mark, settings, rate)) {
    open->start.changes = mark->changes;
    mark->offset = open->start.offset;
  } else {
    g_array_set_size (loops->open, depth (loops) - 1);
  }
  return TRUE;
}
