/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/memoryinput.h"

#include <string.h>

static MngStatus
read_input (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  const MngMemoryInput *self = (MngMemoryInput *) source;

  if (offset > self->size || size > self->size - offset)
    return self->input.feed ? MNG_AGAIN : MNG_END;
  *data = self->size > 0 ? self->data + offset : (const guint8 *) "";
  return MNG_OK;
}

static guint64
get_size (MngInput *input)
{
  return input->feed ? 0 : ((MngMemoryInput *) input)->size;
}

void
mng_memory_input_init (MngMemoryInput *self, const guint8 *data, gsize size)
{
  *self = (MngMemoryInput){ .input = { .source.read = read_input,
                                .get_size = get_size },
    .data = data,
    .size = size };
}

/* Only the caller can bring more bytes, so every wait returns to it. */

static MngStatus
wait_for_bytes (MngInput *input, guint64 offset, gsize size, MngKeep keep)
{
  return MNG_STOPPED;
}

static MngStatus
next_stream (MngInput *input, gboolean drains)
{
  return MNG_STOPPED;
}

static MngFeedTraits
get_traits (MngInput *input)
{
  return (MngFeedTraits){ .can_seek = TRUE };
}

static MngStamp
get_stamp (MngInput *input, guint64 offset)
{
  return MNG_STAMP_NONE;
}

/* Another file is looked for until the feed ends, so that the times do not
 * depend on where the pieces were cut. */
static MngSequel
get_sequel (MngInput *input, guint64 end, gboolean waits)
{
  return MNG_SEQUEL_BYTES;
}

void
mng_memory_input_init_feed (MngMemoryInput *self)
{
  static const MngFeed feed = { wait_for_bytes, get_traits, get_stamp,
    get_sequel, next_stream };

  mng_memory_input_init (self, NULL, 0);
  self->input.feed = &feed;
}

void
mng_memory_input_clear (MngMemoryInput *self)
{
  g_free (self->copy);
}

static gboolean
make_room (MngMemoryInput *self, gsize more, MngProblem *problem)
{
  const gsize most = (gsize) mng_limit (MNG_LIMIT_HELD_INPUT);
  gsize needed = self->size + MIN (more, most + 1);
  gsize capacity = MIN (needed + needed / 2, most);
  guint8 *copy;

  if (needed <= self->capacity)
    return TRUE;
  if (!mng_limit_check (MNG_LIMIT_HELD_INPUT, needed, problem))
    return FALSE;
  if (!(copy = g_try_realloc (self->copy, capacity)))
    return mng_problem_set (problem, MNG_PROBLEM_MEMORY,
        "there is not enough memory to hold %" G_GSIZE_FORMAT " bytes of it",
        needed);
  self->data = self->copy = copy;
  self->capacity = capacity;
  return TRUE;
}

gboolean
mng_memory_input_append (
    MngMemoryInput *self, const guint8 *data, gsize size, MngProblem *problem)
{
  if (!make_room (self, size, problem)) {
    problem->offset = self->size;
    return FALSE;
  }
  if (size > 0)
    memcpy (self->copy + self->size, data, size);
  self->size += size;
  return TRUE;
}

void
mng_memory_input_end_feed (MngMemoryInput *self)
{
  self->input.feed = NULL;
}
