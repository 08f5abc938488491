/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/room.h"

#include "base/limit.h"

#define SLACK 1024

gboolean
mng_room_reserve (MngRoom *self, gsize size, MngProblem *problem)
{
  const gsize length = mng_room_get_length (self);
  /* Growing by a share keeps the time linear. */
  const gsize capacity = length + length / 2 + size + SLACK;
  guint8 *old, *data;

  if (!mng_limit_check (
          MNG_LIMIT_FRAME_BYTES, (guint64) length + size, problem))
    return FALSE;
  if (length + size + SLACK <= self->capacity)
    return TRUE;
  old = self->bytes ? g_byte_array_free (self->bytes, FALSE) : NULL;
  data = g_try_realloc (old, capacity);
  self->capacity = data ? capacity : length;
  self->bytes = g_byte_array_new_take (data ? data : old, self->capacity);
  /* An array that is made shorter keeps its memory. */
  g_byte_array_set_size (self->bytes, (guint) length);
  return data ||
      mng_problem_set (problem, MNG_PROBLEM_MEMORY,
          "there is not enough memory to hold %" G_GSIZE_FORMAT " bytes",
          length + size);
}

void
mng_room_clear (MngRoom *self)
{
  g_clear_pointer (&self->bytes, g_byte_array_unref);
  self->capacity = 0;
}
